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

func parseTime(text []byte, format TimeFormat) (stamp, error) {
	if at, ok := parseISO(text); ok {
		return stamp{at: at}, nil
	}
	return parseAnyTime(text, format)
}

// parseISO is a short cut for the spelling that most large logs have, 2026-03-15T09:30:00.25+01:00,
// with or without the decimals and the zone. It leaves all else to parseAnyTime, and so all errors.
func parseISO(t []byte) (Time, bool) {
	if len(t) < len("2026-03-15T09:30:00") || t[4] != '-' || t[7] != '-' || t[10] != 'T' && t[10] != ' ' || t[13] != ':' || t[16] != ':' {
		return 0, false
	}
	pair := func(tens, ones byte) int {
		if !isDigit(tens) || !isDigit(ones) {
			return 10_000 // which is out of every range
		}
		return int(tens-'0')*10 + int(ones-'0')
	}
	year, month, day := 100*pair(t[0], t[1])+pair(t[2], t[3]), pair(t[5], t[6]), pair(t[8], t[9])
	hour, minute, second := pair(t[11], t[12]), pair(t[14], t[15]), pair(t[17], t[18])
	if year < firstYear || year > lastYear || month < 1 || month > 12 || day < 1 || day > 31 || hour > 23 || minute > 59 || second > 59 {
		return 0, false
	}
	date, p := time.Date(year, time.Month(month), day, hour, minute, second, 0, time.UTC), timeParser{t[19:]}
	at := Time(date.UnixNano())
	if p.take('.', '.') {
		at += p.fraction()
	}
	switch z := p.rest; {
	case day > 28 && date.Day() != day:
	case len(z) == 0, len(z) == 1 && z[0] == 'Z':
		return at, true
	case len(z) == len("+01:00") && z[3] == ':' && pair(z[1], z[2]) <= 18 && pair(z[4], z[5]) <= 59:
		offset := time.Duration(60*pair(z[1], z[2])+pair(z[4], z[5])) * time.Minute
		if z[0] == '-' {
			return at + offset, true
		}
		return at - offset, z[0] == '+'
	}
	return 0, false
}

// parseAnyTime reads a date, and then perhaps a time of day and a zone. These are all the same time:
//
//	2026-03-15T09:30:00.000+01:00    15.03.2026 08:30    Sun, 15 Mar 2026 08:30:00 GMT    20260315T083000Z
//	March 15, 2026 8:30 AM           1773563400          Sun Mar 15 09:30:00 CET 2026
func parseAnyTime(text []byte, format TimeFormat) (stamp, error) {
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
