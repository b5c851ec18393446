package contract

import (
	"slices"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/internal/automata"
)

// A set is a sorted list of names in one string, so that watches can be compared.
type set string

const separator = "\x00"

func setOf[S ~string](names ...S) set {
	var s set
	for _, name := range names {
		s = s.with(string(name), true)
	}
	return s
}

func (s set) list() []string { return strings.Split(string(s), separator)[1:] }

func (s set) has(name string) bool { return slices.Contains(s.list(), name) }

func (s set) hasAny(places []automata.Place) bool {
	return s != "" && slices.ContainsFunc(places, func(p automata.Place) bool { return s.has(string(p)) })
}

// with adds a name or removes it.
func (s set) with(name string, present bool) set {
	names := s.list()
	switch i, found := slices.BinarySearch(names, name); {
	case found == present:
		return s
	case present:
		names = slices.Insert(names, i, name)
	default:
		names = slices.Delete(names, i, i+1)
	}
	return set(strings.Join(append([]string{""}, names...), separator))
}

// A trail is where the data of one message has got to.
type trail struct {
	holders set // the places that hold it
	// partners are the third parties that were given it, and shadows the places
	// that hold something from them or from a transform, which may be its data.
	partners, shadows set
	// shadowed says that a shadow has reached the creditor.
	shadowed bool
}

func (t trail) lost() bool { return t.holders == "" && !t.outOfSight() }

func (t trail) outOfSight() bool { return t.partners != "" || t.shadows != "" || t.shadowed }

// sharesWayWith reports whether a message went out of sight as another did.
func (t trail) sharesWayWith(other trail) bool {
	return t.shadowed || t.shadows != "" || slices.ContainsFunc(t.partners.list(), other.partners.has)
}

func isCopy(e automata.Event) bool { return e.Kind == automata.Copies || e.Kind == automata.Hides }

// after returns the trail after one event of a step, and whether that event
// delivers the message.
func (t trail) after(events []automata.Event, i int, c automata.Clause) (trail, bool) {
	e := events[i]
	party := strconv.Itoa(int(e.Party))
	switch {
	case e.Kind == automata.Takes:
		for _, place := range e.To {
			t.holders, t.shadows = t.holders.with(string(place), false), t.shadows.with(string(place), t.partners.has(party))
		}
	case e.Kind == automata.Passes && e.Party == c.Creditor:
		t.shadowed = t.shadowed || t.shadows.hasAny(e.From)
		return t, t.holders.hasAny(e.From)
	case e.Kind == automata.Passes && e.Party != c.Debtor && (t.holders.hasAny(e.From) || t.shadows.hasAny(e.From)):
		t.partners = t.partners.with(party, true)
	case isCopy(e) && (i == 0 || !isCopy(events[i-1])):
		return t.afterCopies(events[i:]), false
	}
	return t, false
}

// afterCopies makes all the copies of a step at once.
func (t trail) afterCopies(events []automata.Event) trail {
	before := t
	for _, e := range events {
		if !isCopy(e) {
			break
		}
		shadow := before.shadows.hasAny(e.From) || e.Kind == automata.Hides && before.holders != ""
		for _, place := range e.To {
			t.holders = t.holders.with(string(place), before.holders.hasAny(e.From))
			t.shadows = t.shadows.with(string(place), shadow)
		}
	}
	return t
}
