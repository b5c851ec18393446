package summary

import (
	"slices"
	"strconv"

	"github.com/troth-verify/troth/internal/compiler/annotation"
)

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

func isCopy(e annotation.Event) bool {
	return e.Kind == annotation.Copies || e.Kind == annotation.Hides
}

// mayBeRead reports whether what a step guesses may depend on the message. Only
// a condition tells what it reads, by a copy that writes nothing.
func (t trail) mayBeRead(events []annotation.Event) bool {
	i := slices.IndexFunc(events, func(e annotation.Event) bool { return e.Kind == annotation.Copies && len(e.To) == 0 })
	return i < 0 || t.holders.hasAny(events[i].From) || t.shadows.hasAny(events[i].From)
}

// after returns the trail after one event of a step, and whether that event
// delivers the message.
func (t trail) after(events []annotation.Event, i int, c annotation.Clause) (trail, bool) {
	e := events[i]
	party := strconv.Itoa(int(e.Party))
	switch {
	case e.Kind == annotation.Takes:
		for _, place := range e.To {
			t.holders, t.shadows = t.holders.with(string(place), false), t.shadows.with(string(place), t.partners.has(party))
		}
	case e.Kind == annotation.Passes && e.Party == c.Creditor:
		t.shadowed = t.shadowed || t.shadows.hasAny(e.From)
		return t, t.holders.hasAny(e.From)
	case e.Kind == annotation.Passes && e.Party != c.Debtor && (t.holders.hasAny(e.From) || t.shadows.hasAny(e.From)):
		t.partners = t.partners.with(party, true)
	case isCopy(e) && (i == 0 || !isCopy(events[i-1])):
		return t.afterCopies(events[i:]), false
	}
	return t, false
}

// afterCopies makes all the copies of a step at once.
func (t trail) afterCopies(events []annotation.Event) trail {
	before := t
	for _, e := range events {
		if !isCopy(e) {
			break
		}
		shadow := before.shadows.hasAny(e.From) || e.Kind == annotation.Hides && before.holders != ""
		for _, place := range e.To {
			t.holders = t.holders.with(string(place), before.holders.hasAny(e.From))
			t.shadows = t.shadows.with(string(place), shadow)
		}
	}
	return t
}
