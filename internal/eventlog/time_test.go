package eventlog

import (
	"strings"
	"testing"
	"time"
)

func TestTimes(t *testing.T) {
	for want, spellings := range map[string][]string{
		"2026-03-15T08:30:00Z": {
			"2026-03-15T08:30:00Z", "2026-03-15 08:30", "2026-03-15T09:30:00.000+01:00", "2026-03-15 09:30:00+01", "2026-03-15 09:30:00 +0100",
			"2026-03-15T14:00:00+05:30", "2026-03-14T23:30:00-09:00", "2026-03-15T09:30+01:00[Europe/Berlin]", "2026-03-15 08:30:00 UTC", "2026-03-15 09:30:00 +0100 CET",
			"2026-03-15 09:30 (CET)", "2026-03-15 10:30 (UTC+02:00)", "2026-03-15T08:30[UTC]", "3/15/2026 8:30 a.m.",
			"2026/03/15 08:30:00.000", "2026.3.15 8:30", "15.03.2026 08:30", "15/03/2026 08:30:00", "15-03-2026 08:30", "3/15/2026 8:30 AM", "3/15/2026, 8:30:00\u202fam",
			"15 Mar 2026 08:30", "15-MAR-2026 08.30.00.000000 AM", "March 15, 2026 8:30 AM", "March 15th, 2026 at 8:30", "Sun, 15 Mar 2026 08:30:00 GMT",
			"Sun Mar 15 09:30:00 CET 2026", "Sun Mar 15 08:30:00 2026", "Sun Mar 15 2026 09:30:00 GMT+0100 (Central European Time)", "15/Mar/2026:09:30:00 +0100", "15MAR2026:08:30:00",
			"20260315T083000Z", "20260315083000", "20260315 083000", "1773563400", "1773563400000", "1773563400000000", "1773563400000000000", "1773563400.000",
			"unix 1773563400", "unix-ms 1773563400000", "excel 46096.354167", "excel 46096,3541666667", "day-first 15/03/26 08:30", "month-first 3/15/26 8:30", "year-first 26-03-15 08:30",
			"day-first 15-MAR-26 08.30.00", "month-first 2026-03-15 08:30", "month-first 15 Mar 2026 08:30",
		},
		"2026-03-15T00:00:00Z":           {"2026-03-15", "20260315", "15 March 2026", "3/15/2026 12:00 AM", "2026-03-14T24:00:00", "excel 46096"},
		"2026-03-15T12:05:00Z":           {"3/15/2026 12:05 PM"},
		"2026-03-15T21:00:00Z":           {"3/15/2026 9 PM", "3/15/2026 10:00 P.M. CET"},
		"2026-03-15T08:30:00.123456789Z": {"2026-03-15 08:30:00.123456789", "2026-03-15 08:30:00,1234567891"},
		"2026-03-15T08:30:00.25Z":        {"1773563400.25", "1773563400250"},
		"2026-04-03T00:00:00Z":           {"day-first 03/04/2026", "month-first 04/03/2026"},
		"2026-04-04T00:00:00Z":           {"04/04/2026"},
		"1970-01-01T01:00:00Z":           {"unix 3600"},
		"1969-07-20T00:00:00Z":           {"day-first 20.07.69"},
		"2024-02-29T00:00:00Z":           {"2024-02-29"},
	} {
		for _, text := range spellings {
			if at, err := parseWithFormat(text); err != nil || UTC(at).Format(time.RFC3339Nano) != want {
				t.Errorf("%q is %v, %v; want %s", text, UTC(at), err, want)
			}
		}
	}
}

func TestUnreadableTimes(t *testing.T) {
	for want, spellings := range map[string][]string{
		"day first or month first": {"03/04/2026", "3.4.2026 10:00"},
		"two digits":               {"15/03/26", "15-MAR-26"},
		"what this number counts":  {"46096", "46096.35", "12", "2026031508", "202603150830"},
		"no such day":              {"2026-02-29", "2026-02-29T10:00:00Z", "2026-13-01", "2026-00-10", "31/31/2026", "month-first 15/03/2026", "2026-04-31"},
		"no such time":             {"2026-03-15 25:00", "2026-03-15 10:61", "2026-03-15 13:00 PM"},
		"zone":                     {"2026-03-15 10:00 IST", "2026-03-15 10:00 Europe/Berlin", "2026-03-15 10:00+25:00", "2026-03-15T10:00[Europe/Berlin]", "2026-03-15 10:00 (Pacific Time)"},
		"within the years":         {"0001-01-01", "9999-12-31", "9999999999999999999", "excel 0", "unix 99999999999999999999999"},
		"write it like 2026":       {"", "soon", "10:30", "2026-03", "2026-03-15 10", "2026-03-15 10:3", "2026-03-15 10:30:00 12", "-1773563400", "Mon 15", "15 Mär 2026"},
	} {
		for _, text := range spellings {
			if at, err := parseWithFormat(text); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%q is %v, %v; want an error with %q", text, UTC(at), err, want)
			}
		}
	}
}

// parseWithFormat takes a format from the start of the text.
func parseWithFormat(text string) (Time, error) {
	for _, format := range TimeFormats {
		if rest, found := strings.CutPrefix(text, string(format)+" "); found {
			return ParseTime(rest, format)
		}
	}
	return ParseTime(text, "")
}

// FuzzTime holds the parser to its short cut, and to the standard library's parser, on what both read.
func FuzzTime(f *testing.F) {
	for _, text := range []string{"2026-03-15T09:30:00.25+01:00", "Sun Mar 15 09:30:00 CET 2026", "3/15/2026 8:30 AM", "46096.5", "20260315083000"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if at, ok := parseISO([]byte(text)); ok {
			if s, err := parseAnyTime([]byte(text), ""); err != nil || s != (stamp{at: at}) {
				t.Errorf("%q is %v by the short cut, and otherwise %v, %v", text, UTC(at), UTC(s.at), err)
			}
		}
		for _, format := range append(TimeFormats, "") {
			at, err := ParseTime(text, format)
			if year := UTC(at).Year(); err == nil && (year < firstYear-1 || year > lastYear+1) {
				t.Errorf("%q as %q is %v", text, format, UTC(at))
			}
			if want, other := time.Parse(time.RFC3339Nano, text); err == nil && other == nil && !want.Equal(UTC(at)) {
				t.Errorf("%q is %v, want %v", text, UTC(at), want)
			}
		}
	})
}
