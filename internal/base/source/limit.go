package source

import (
	"errors"
	"fmt"
	"strings"
)

const (
	// MaxListed keeps a file that is wrong all over from flooding the terminal.
	MaxListed = 50
	// maxMessage is in bytes. Only a message that quotes an absurd name is longer.
	maxMessage = 2000
)

type limitError struct{ Diagnostics }

func (e limitError) Unwrap() error { return e.Diagnostics }

// PastLimit is Errorf for input that may be right, but is too large or too deep.
func PastLimit(file string, pos Pos, format string, args ...any) error {
	var list Diagnostics
	list.Errorf(file, pos, format, args...)
	return limitError{list}
}

// IsPastLimit reports whether an error is from PastLimit. Such input is refused
// even where malformed input is skipped.
func IsPastLimit(err error) bool { return errors.As(err, new(limitError)) }

// Shortf formats a message, and leaves out the middle of one that is too long to read.
func Shortf(format string, args ...any) string {
	message := fmt.Sprintf(format, args...)
	if len(message) <= maxMessage {
		return message
	}
	const kept = maxMessage / 8
	return strings.ToValidUTF8(message[:kept]+"…"+message[len(message)-kept:], "")
}

// Abridged keeps the first MaxListed messages of each rule and severity. One
// further message counts those that are left out.
func (l Diagnostics) Abridged() Diagnostics {
	if len(l) <= MaxListed {
		return l
	}
	type kind struct {
		rule     Rule
		severity Severity
	}
	total, seen := map[kind]int{}, map[kind]int{}
	for _, d := range l {
		total[kind{d.Rule, d.Severity}]++
	}
	var kept Diagnostics
	for _, d := range l {
		k := kind{d.Rule, d.Severity}
		if seen[k]++; seen[k] == MaxListed+1 && total[k] > seen[k] {
			d.Message = fmt.Sprintf("%d more %ss, from here on, are not listed", total[k]-MaxListed, d.Severity)
		}
		if seen[k] <= MaxListed+1 {
			kept = append(kept, d)
		}
	}
	return kept
}
