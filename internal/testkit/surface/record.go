// Package surface lists what a release promises, one line for each thing, and
// compares that with a record. For example, the line
//
//	go ctlc.Graph.Len pointer method func() (int)
//
// in the record fails the comparison if that method is renamed or changes its type.
package surface

import (
	"slices"
	"strings"
)

// A Record is a file of promises, after some lines of comment.
type Record struct {
	comment  string
	promises []string
}

// ParseRecord reads the text of a record.
func ParseRecord(text string) Record {
	var r Record
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); strings.HasPrefix(line, "#") {
			r.comment += line + "\n"
		} else if line != "" {
			r.promises = append(r.promises, line)
		}
	}
	return r
}

// Compare returns the promises that the program no longer keeps, and what it
// offers beyond them.
func (r Record) Compare(offered []string) (broken, unrecorded []string) {
	return without(r.promises, offered), without(offered, r.promises)
}

// With returns the text of the record with more promises. There is no way to
// take one out.
func (r Record) With(more []string) string {
	return r.comment + strings.Join(without(slices.Concat(r.promises, more), nil), "\n") + "\n"
}

func without(lines, others []string) []string {
	sorted := slices.Compact(slices.Sorted(slices.Values(lines)))
	return slices.DeleteFunc(sorted, func(line string) bool { return slices.Contains(others, line) })
}
