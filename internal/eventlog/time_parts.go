package eventlog

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"time"
)

// A timeParser takes the parts of a time from the start of its text: numbers, names, a time of day, a zone.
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

// isTimeOfDay reports whether a text is like 09:30, 9.30.15 or 093015, with no date.
func isTimeOfDay(text []byte) bool {
	p := timeParser{rest: text}
	_, err := p.timeOfDay()
	return err == nil && len(p.rest) == 0 && isDigit(text[0])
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
	if hours, found := p.halfOfDay(); found && hour.n > 12 {
		return 0, errNoClock
	} else if found {
		hour.n = hour.n%12 + hours
	}
	clock := time.Duration(hour.n)*time.Hour + time.Duration(minute.n)*time.Minute + time.Duration(second.n)*time.Second + fraction
	if minute.n > 59 || second.n > 60 || hour.n > 23 && clock != 24*time.Hour {
		return 0, errNoClock
	}
	offset, err := p.zone()
	return clock - offset, err
}

// halfOfDay moves past AM or PM, with or without full stops, and returns the hour at which that half begins.
func (p *timeParser) halfOfDay() (hours int, found bool) {
	if len(p.rest) == 0 || p.rest[0]|0x20 != 'a' && p.rest[0]|0x20 != 'p' {
		return 0, false
	}
	if p.rest[0]|0x20 == 'p' {
		hours = 12
	}
	if n := len("a.m."); len(p.rest) >= n && bytes.EqualFold(p.rest[1:n], []byte(".m.")) {
		p.rest = p.rest[n:]
		p.skip(" ")
		return hours, true
	}
	return hours, p.takeWord("am", "pm")
}

// zones has the hours of the abbreviations that have one meaning in practice, which CST, IST and BST do not.
var zones = map[string]time.Duration{
	"Z": 0, "z": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "JST": 9,
	"EST": -5, "EDT": -4, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7,
}

// zone reads an abbreviation, an offset, or both as in "GMT+1". After an offset it skips the zone's name.
func (p *timeParser) zone() (offset time.Duration, err error) {
	if p.isInBrackets() {
		inner := timeParser{rest: p.rest[1 : len(p.rest)-1]}
		if p.rest = nil; inner.isInBrackets() {
			return 0, errZone
		}
		if offset, err = inner.zone(); len(inner.rest) > 0 {
			err = errZone
		}
		return offset, err
	}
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
	if p.isInBrackets() {
		p.rest = nil
	}
	return offset, nil
}

func (p *timeParser) isInBrackets() bool {
	n := len(p.rest)
	return n > 1 && (p.rest[0] == '[' && p.rest[n-1] == ']' || p.rest[0] == '(' && p.rest[n-1] == ')')
}
