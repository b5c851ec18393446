package summary

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A set is a sorted list of names in one string, so that monitor states can be
// compared. Each name ends with the separator.
type set string

const separator = "\x00"

func setOf[S ~string](names ...S) set {
	var s set
	for _, name := range names {
		s = s.with(string(name), true)
	}
	return s
}

func (s set) list() []string {
	names := strings.Split(string(s), separator)
	return names[:len(names)-1]
}

// find returns where a name stands, or would stand.
func (s set) find(name string) (at int, found bool) {
	for at < len(s) {
		next, _, _ := strings.Cut(string(s[at:]), separator)
		if next >= name {
			return at, next == name
		}
		at += len(next) + len(separator)
	}
	return at, false
}

func (s set) has(name string) bool {
	_, found := s.find(name)
	return found
}

func (s set) hasAny(places []annotation.AccessPath) bool {
	return s != "" && slices.ContainsFunc(places, func(p annotation.AccessPath) bool { return s.has(string(p)) })
}

// with adds a name or removes it.
func (s set) with(name string, present bool) set {
	switch at, found := s.find(name); {
	case found == present:
		return s
	case present:
		return s[:at] + set(name) + separator + s[at:]
	default:
		return s[:at] + s[at+len(name)+len(separator):]
	}
}
