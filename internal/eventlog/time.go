package eventlog

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A Time is the time since the start of 1970 in UTC.
type Time = time.Duration

// UTC returns a time as a date.
func UTC(t Time) time.Time { return time.Unix(0, int64(t)).UTC() }

// The years of events. Any two times in them are less than the longest time.Duration apart.
const (
	firstYear = 1900
	lastYear  = 2189
)

// A TimeFormat says how to read the times that could mean several things. The zero format refuses those.
type TimeFormat string

// The formats.
const (
	DayFirst    TimeFormat = "day-first"
	MonthFirst  TimeFormat = "month-first"
	YearFirst   TimeFormat = "year-first"
	UnixSeconds TimeFormat = "unix"
	UnixMillis  TimeFormat = "unix-ms"
	Spreadsheet TimeFormat = "excel" // days since 30 December 1899
)

// TimeFormats lists them all.
var TimeFormats = []TimeFormat{DayFirst, MonthFirst, YearFirst, UnixSeconds, UnixMillis, Spreadsheet}

// An order is what a date such as 03/04/2026 shows of its own format.
type order uint8

const (
	anyOrder order = iota // the question does not arise
	eitherOrder
	dayFirst
	monthFirst
)

func (o order) String() string {
	return [...]string{dayFirst: "day first", monthFirst: "month first"}[o]
}

// A stamp is a time as far as its own text tells it. In either order, at is the reading with the day first.
type stamp struct {
	at, ifMonthFirst Time
	order            order
}

var (
	errNoTime    = errors.New("write it like 2026-03-15 09:30:00, with a zone such as +01:00 unless it is UTC")
	errNoDay     = errors.New("there is no such day")
	errNoClock   = errors.New("there is no such time of day")
	errZone      = errors.New("its zone is unknown or has several meanings; write an offset such as +01:00")
	errYears     = fmt.Errorf("it is not within the years %d to %d", firstYear, lastYear)
	errShortYear = fmt.Errorf("with a year of two digits, the order of its parts is open; add --time-format %s, %s or %s", DayFirst, MonthFirst, YearFirst)
	errNumber    = fmt.Errorf("say what this number counts, with --time-format %s for seconds since 1970, %s for milliseconds, or %s for a spreadsheet's days", UnixSeconds, UnixMillis, Spreadsheet)
)

// ParseTime reads one time that stands alone.
func ParseTime(text string, format TimeFormat) (Time, error) {
	s, err := parseTime(trim([]byte(text)), format)
	if err == nil && s.order == eitherOrder {
		err = errors.New("it could be day first or month first; write it like 2026-03-15")
	}
	return s.at, err
}

// parseTime reads a date, and then perhaps a time of day and a zone. These are all the same time:
//
//	2026-03-15T09:30:00.000+01:00    15.03.2026 08:30    Sun, 15 Mar 2026 08:30:00 GMT    20260315T083000Z
//	March 15, 2026 8:30 AM           1773563400          Sun Mar 15 09:30:00 CET 2026
func parseTime(text []byte, format TimeFormat) (stamp, error) {
	p := timeParser{rest: text}
	p.skipWeekday()
	first := p.datePart()
	if first.digits > 0 && isDigit(text[0]) && len(p.rest)+first.digits == len(text) && p.isFraction() {
		return numberAsTime(text, first.digits, format)
	}
	parts, yearLast := [3]datePart{first}, false
	if first.digits == len("20260315") {
		parts = [3]datePart{{first.n / 10000, 4}, {first.n / 100 % 100, 2}, {first.n % 100, 2}}
	} else {
		p.skip("-/., ")
		parts[1] = p.datePart()
		p.skip("-/., ")
		if yearLast = first.isMonth() && len(p.rest) > 2 && p.rest[2] == ':'; !yearLast {
			parts[2] = p.datePart()
		}
	}
	var clock time.Duration
	var err error
	if yearLast {
		clock, err = p.timeOfDay()
		parts[2] = p.datePart()
	} else {
		clock, err = p.clock()
	}
	switch {
	case parts[0] == datePart{} || parts[1] == datePart{} || parts[2].digits == 0:
		return stamp{}, errNoTime
	case err != nil:
		return stamp{}, err
	case len(p.rest) > 0:
		return stamp{}, errNoTime
	}
	return onDate(parts, clock, format)
}

// A datePart is a number with its count of digits, or with none the name of a month.
type datePart struct{ n, digits int }

func (d datePart) isMonth() bool { return d.digits == 0 && d.n > 0 }

// onDate decides which part of a date is which, and adds the time since its midnight in UTC.
func onDate(parts [3]datePart, clock time.Duration, format TimeFormat) (s stamp, err error) {
	at := func(year, month, day datePart) (Time, error) {
		const pivot = 69 // as in POSIX
		if year.digits == 2 {
			year.n = 1900 + pivot + (year.n+100-pivot)%100
		}
		date := time.Date(year.n, time.Month(month.n), day.n, 0, 0, 0, 0, time.UTC)
		switch {
		case year.digits != 2 && year.digits != 4 || month.digits > 2 || day.digits > 2 || day.isMonth():
			return 0, errNoTime
		case year.n < firstYear || year.n > lastYear:
			return 0, errYears
		case month.n < 1 || month.n > 12 || day.n < 1 || day.n > 28 && date.Day() != day.n:
			return 0, errNoDay
		}
		return Time(date.UnixNano()) + clock, nil
	}
	a, b, c := parts[0], parts[1], parts[2]
	switch {
	case a.digits == 4, format == YearFirst && c.digits <= 2 && !a.isMonth():
		s.at, err = at(a, b, c)
	case a.isMonth(), format == MonthFirst && !b.isMonth():
		s.at, err = at(c, a, b)
	case format == DayFirst, b.isMonth() && c.digits == 4:
		s.at, err = at(c, b, a)
	case c.digits == 2:
		err = errShortYear
	default:
		var swapped error
		s.at, err = at(c, b, a)
		switch s.ifMonthFirst, swapped = at(c, a, b); {
		case swapped != nil:
			s.order = dayFirst
		case err != nil:
			s, err = stamp{at: s.ifMonthFirst, order: monthFirst}, nil
		case a.n != b.n:
			s.order = eitherOrder
		}
	}
	return s, err
}

// numberAsTime needs no format for a number that is only plausible in one: 20260315,
// 20260315083000, or the seconds since 1970 of a time from 2001 on, or their thousandths.
func numberAsTime(text []byte, digits int, format TimeFormat) (stamp, error) {
	p := timeParser{rest: text}
	whole, unit := p.number().n, time.Second
	startsWithYear := bytes.HasPrefix(text, []byte("19")) || bytes.HasPrefix(text, []byte("20"))
	switch {
	case format == UnixSeconds:
	case format == UnixMillis:
		unit = time.Millisecond
	case format == Spreadsheet:
		// A spreadsheet's fractions of a day are exact to about a millisecond.
		days, _ := strconv.ParseFloat(strings.Replace(string(text), ",", ".", 1), 64)
		const day, unixDay, firstSure, last = 24 * time.Hour, 25569, 61, 105_900
		if days < firstSure || days > last {
			return stamp{}, errYears
		}
		exact := time.Duration(math.Round((days-unixDay)*float64(day/time.Millisecond))) * time.Millisecond
		if decimals := len(text) - digits - 1; decimals < 9 {
			exact = exact.Round(time.Second)
		}
		return stamp{at: exact}, nil
	case startsWithYear && digits == 8 && len(text) == 8:
		return parseTime(slices.Concat(text, []byte("Z")), format)
	case startsWithYear && digits == 14:
		return parseTime(slices.Concat(text[:8], []byte("T"), text[8:]), format)
	case digits >= 10 && digits <= 19 && digits%3 == 1 && (digits > 10 || !startsWithYear):
		unit = time.Second / time.Duration(math.Pow10(digits-10))
	default:
		return stamp{}, errNumber
	}
	if end := time.Date(lastYear+1, 1, 1, 0, 0, 0, 0, time.UTC).UnixNano(); int64(whole) >= end/int64(unit) {
		return stamp{}, errYears
	}
	p.skip(".,")
	return stamp{at: Time(whole)*unit + p.fraction()/(time.Second/unit)}, nil
}

type timeParser struct{ rest []byte }

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

func (p *timeParser) skip(set string) {
	for len(p.rest) > 0 && !isDigit(p.rest[0]) && strings.IndexByte(set, p.rest[0]) >= 0 {
		p.rest = p.rest[1:]
	}
}

// take moves past one of some characters, if a digit follows it.
func (p *timeParser) take(a, b byte) bool {
	found := len(p.rest) > 1 && (p.rest[0] == a || p.rest[0] == b) && isDigit(p.rest[1])
	if found {
		p.rest = p.rest[1:]
	}
	return found
}

// isFraction reports whether at most the decimals of a number are left.
func (p timeParser) isFraction() bool {
	if p.take('.', ',') {
		p.number()
	}
	return len(p.rest) == 0
}

// number reads digits. One that is too large becomes the largest.
func (p *timeParser) number() (d datePart) {
	for ; d.digits < len(p.rest) && isDigit(p.rest[d.digits]); d.digits++ {
		if d.n >= math.MaxInt/10 {
			d.n = math.MaxInt
		} else {
			d.n = 10*d.n + int(p.rest[d.digits]-'0')
		}
	}
	p.rest = p.rest[d.digits:]
	return d
}

// fraction reads the decimals of a second.
func (p *timeParser) fraction() (d time.Duration) {
	for unit := time.Second / 10; len(p.rest) > 0 && isDigit(p.rest[0]); unit /= 10 {
		d, p.rest = d+unit*time.Duration(p.rest[0]-'0'), p.rest[1:]
	}
	return d
}

// word returns the letters that come next.
func (p *timeParser) word() []byte {
	n := 0
	for n < len(p.rest) && isLetter(p.rest[n]) {
		n++
	}
	return p.rest[:n]
}

// takeWord moves past the next word if it is one of some, and the spaces after it.
func (p *timeParser) takeWord(words ...string) bool {
	word := p.word()
	found := len(word) > 0 && slices.ContainsFunc(words, func(w string) bool { return strings.EqualFold(w, string(word)) })
	if found {
		p.rest = p.rest[len(word):]
		p.skip(" ")
	}
	return found
}

// takeName moves past an English name, or its first three letters or more.
func (p *timeParser) takeName(name string) bool {
	word := p.word()
	return len(word) >= 3 && len(word) <= len(name) && p.takeWord(name[:len(word)])
}

func (p *timeParser) skipWeekday() {
	for day := time.Sunday; day <= time.Saturday && len(p.word()) > 0; day++ {
		if p.takeName(day.String()) {
			p.skip(", ")
			return
		}
	}
}

// datePart skips the ending of "15th".
func (p *timeParser) datePart() datePart {
	if d := p.number(); d.digits > 0 {
		if len(p.rest) > 1 && isLetter(p.rest[1]) && isLetter(p.rest[0]) {
			p.takeWord("st", "nd", "rd", "th")
		}
		return d
	}
	for month := time.January; month <= time.December; month++ {
		if p.takeName(month.String()) {
			return datePart{n: int(month)}
		}
	}
	return datePart{}
}

// clock returns the time since midnight in UTC, which is 0 if only the date is given.
func (p *timeParser) clock() (time.Duration, error) {
	if p.take('T', 't') || p.take(':', '_') {
		return p.timeOfDay()
	}
	length := len(p.rest)
	p.skip(", ")
	if p.takeWord("at"); len(p.rest) > 0 && len(p.rest) < length && isDigit(p.rest[0]) {
		return p.timeOfDay()
	}
	if len(p.rest) > 0 && p.rest[0] == '-' {
		return 0, errNoTime // "2026-03-15-09:30" could have a zone or a time of day
	}
	offset, err := p.zone()
	return -offset, err
}

func (p *timeParser) timeOfDay() (time.Duration, error) {
	hour, minute, second := p.number(), datePart{digits: 2}, datePart{digits: 2}
	switch {
	case hour.digits == len("083000"):
		hour.n, minute.n, second.n = hour.n/10000, hour.n/100%100, hour.n%100
	case hour.digits == len("0830"):
		hour.n, minute.n = hour.n/100, hour.n%100
	case hour.digits > 2:
		return 0, errNoTime
	case p.take(':', '.'):
		if minute = p.number(); p.take(':', '.') {
			second = p.number()
		} else if p.take(',', ',') {
			return 0, errNoTime
		}
	case !bytes.ContainsAny(p.rest, "Mm"):
		return 0, errNoTime // a lone hour needs AM or PM, or it may be a time that is cut off
	}
	var fraction time.Duration
	if p.take('.', ',') {
		fraction = p.fraction()
	}
	if minute.digits != 2 || second.digits != 2 {
		return 0, errNoTime
	}
	p.rest = bytes.TrimPrefix(bytes.TrimPrefix(p.rest, []byte("\u202f")), []byte("\u00a0"))
	p.skip(" ")
	if len(p.rest) > 1 && p.rest[1]|0x20 == 'm' {
		switch morning := p.takeWord("am"); {
		case !morning && !p.takeWord("pm"):
		case hour.n > 12:
			return 0, errNoClock
		case morning:
			hour.n %= 12
		default:
			hour.n = hour.n%12 + 12
		}
	}
	clock := time.Duration(hour.n)*time.Hour + time.Duration(minute.n)*time.Minute + time.Duration(second.n)*time.Second + fraction
	if minute.n > 59 || second.n > 60 || hour.n > 23 && clock != 24*time.Hour {
		return 0, errNoClock
	}
	offset, err := p.zone()
	return clock - offset, err
}

// zones has the hours of the abbreviations that have one meaning in practice, which CST, IST and BST do not.
var zones = map[string]time.Duration{
	"Z": 0, "z": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "JST": 9,
	"EST": -5, "EDT": -4, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7,
}

// zone reads an abbreviation, an offset, or both as in "GMT+1". After an offset it skips the zone's name.
func (p *timeParser) zone() (offset time.Duration, err error) {
	if word := p.word(); len(word) > 0 {
		hours, known := zones[string(word)]
		if !known {
			return 0, errZone
		}
		p.rest = p.rest[len(word):]
		if p.skip(" "); hours != 0 {
			return hours * time.Hour, nil
		}
	} else if len(p.rest) == 0 || p.rest[0] != '+' && p.rest[0] != '-' {
		return 0, nil
	}
	if west := len(p.rest) > 0 && p.rest[0] == '-'; p.take('+', '-') {
		hours, minutes := p.number(), datePart{digits: 2}
		if hours.digits == len("0100") {
			hours, minutes.n = datePart{hours.n / 100, 2}, hours.n%100
		} else if p.take(':', ':') {
			minutes = p.number()
		}
		if hours.digits > 2 || minutes.digits != 2 || hours.n > 18 || minutes.n > 59 {
			return 0, errZone
		}
		if offset = time.Duration(hours.n)*time.Hour + time.Duration(minutes.n)*time.Minute; west {
			offset = -offset
		}
		p.skip(" ")
		if name := p.word(); len(name) > 2 { // and so neither AM nor PM
			p.rest = p.rest[len(name):]
		}
	}
	if n := len(p.rest); n > 1 && (p.rest[0] == '[' && p.rest[n-1] == ']' || p.rest[0] == '(' && p.rest[n-1] == ')') {
		p.rest = nil
	}
	return offset, nil
}
