package ast

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"
)

// Day is the length of a day in a duration.
const Day = 24 * time.Hour

var duration = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^-?P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d*\.?\d*)S)?)?$`)
})

// ParseDuration reads an xsd:duration as an engine does, given how long a year and a month are.
func ParseDuration(e Engine, text string, year, month time.Duration) (length time.Duration, valid bool) {
	if text = strings.TrimSpace(text); Has(e, AcceptsLooseDurations) {
		text = strings.TrimSuffix(text, "T")
	}
	fields := duration().FindStringSubmatch(text)
	if fields == nil || strings.HasSuffix(text, "P") || strings.HasSuffix(text, "T") {
		return 0, false
	}
	sum := 0.0
	for i, unit := range []time.Duration{year, month, Day, time.Hour, time.Minute, time.Second} {
		n, _ := strconv.ParseFloat(fields[i+1], 64)
		sum += n * float64(unit)
	}
	if length = time.Duration(math.Round(min(sum, math.MaxInt64/2))); text[0] == '-' {
		return -length, true
	}
	return length, true
}

// ParseDeadline reads an xsd:dateTime or an xsd:date.
func ParseDeadline(text string) (at time.Time, valid bool) {
	text = strings.Replace(strings.TrimSpace(text), "T24:00:00", "T23:59:59", 1)
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05", "2006-01-02Z07:00", time.DateOnly} {
		if at, err := time.Parse(layout, text); err == nil {
			return at, true
		}
	}
	return time.Time{}, false
}
