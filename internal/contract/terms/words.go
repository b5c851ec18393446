package terms

import (
	"cmp"
	"time"

	"github.com/troth-verify/troth/internal/base/phrase"
)

// A Unit is one in which a contract gives durations.
type Unit struct {
	Name   string // in the singular
	Length time.Duration
}

// Units lists them all, the longest first.
var Units = []Unit{{"week", 7 * Day}, {"day", Day}, {"hour", time.Hour}, {"minute", time.Minute}, {"second", time.Second}}

// InWords writes a duration in days and smaller units: "2 days and 1 hour".
func InWords(d time.Duration) string {
	var parts []string
	for _, unit := range Units[1:] {
		if n := int(d / unit.Length); n > 0 {
			parts, d = append(parts, phrase.Counted(n, unit.Name)), d%unit.Length
		}
	}
	if d >= time.Millisecond {
		parts = append(parts, phrase.Counted(int(d.Milliseconds()), "millisecond"))
	}
	return cmp.Or(phrase.Listed(parts, "and"), "no time")
}

// When names a time in a run: "Day 2", or "After 1 day and 6 hours". One that is a
// millisecond past a whole second stands for any time shortly after that.
func When(d time.Duration) string {
	switch {
	case d%time.Second == time.Millisecond && d > time.Second:
		return "Just after " + InWords(d-time.Millisecond)
	case d == time.Millisecond:
		return "A moment later"
	case d == 0:
		return "At the start"
	case d%Day == 0:
		return "Day " + phrase.Number(int(d/Day))
	}
	return "After " + InWords(d)
}

// Roughly is InWords with the two largest units at most: "2 days and 1 hour" for a
// duration that is some minutes longer.
func Roughly(d time.Duration) string {
	if 0 < d && d < time.Millisecond {
		return "under a millisecond"
	}
	for i, unit := range Units[1 : len(Units)-1] {
		if d >= unit.Length {
			return InWords(d.Truncate(Units[i+2].Length))
		}
	}
	return InWords(d)
}

// Between is InWords for a duration that lies between two others. A month has from 28 to 31
// days, and a year 365 or 366, so the range of the timer P2M is written as "2 months".
func Between(least, most time.Duration) string {
	for _, unit := range []struct {
		name        string
		least, most time.Duration
	}{{"year", 365 * Day, 366 * Day}, {"month", 28 * Day, 31 * Day}} {
		if n := least / unit.least; n > 0 && least == n*unit.least && most == n*unit.most {
			return phrase.Counted(int(n), unit.name)
		}
	}
	switch {
	case most == 0:
		return "0 seconds"
	case least == most:
		return InWords(least)
	case least%Day == 0 && most%Day == 0:
		return phrase.Number(int(least/Day)) + " to " + InWords(most)
	}
	return InWords(least) + " to " + InWords(most)
}
