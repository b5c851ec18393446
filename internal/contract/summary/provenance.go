package summary

import (
	"slices"
	"strconv"

	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A provenance is a forward taint analysis of one message along one run.
//
// The message is delivered by the first step that passes the creditor an access path
// which holds its data, or that passes it anything after a fulfilment label of the
// clause. Package messageflow says once what each step copies and passes on. The
// events record that, and the model's buffers are built from it before the search,
// so mismatch.go checks the buffers against the deliveries that are found here.
type provenance struct {
	holders      set // the access paths that hold its data
	thirdParties set // the partners that were sent it, other than the two parties
	// mayHold has the paths with a value from a third party or a transform, which
	// may be derived from the message.
	mayHold        set
	maybeDelivered bool // such a value was sent to the creditor
}

func (p provenance) lost() bool { return p.holders == "" && !p.untraceable() }

func (p provenance) untraceable() bool {
	return p.thirdParties != "" || p.mayHold != "" || p.maybeDelivered
}

// sharesRouteWith reports whether a message may have become untraceable in the way that another did.
func (p provenance) sharesRouteWith(other provenance) bool {
	return p.maybeDelivered || p.mayHold != "" || slices.ContainsFunc(p.thirdParties.list(), other.thirdParties.has)
}

func isCopy(e annotation.Event) bool {
	return e.Kind == annotation.Copies || e.Kind == annotation.Hides
}

func isGuess(e annotation.Event) bool { return e.Kind == annotation.Copies && len(e.To) == 0 }

// mayBeRead reports whether what a step guesses may depend on the message. Only
// a condition tells what it reads, by a copy that writes nothing.
func (p provenance) mayBeRead(events []annotation.Event) bool {
	i := slices.IndexFunc(events, isGuess)
	return i < 0 || p.holders.hasAny(events[i].From) || p.mayHold.hasAny(events[i].From)
}

// after returns the provenance after one event of a step, and whether that event
// delivers the message.
func (p provenance) after(events []annotation.Event, i int, c annotation.Clause) (provenance, bool) {
	e := events[i]
	party := strconv.Itoa(int(e.Party))
	switch {
	case e.Kind == annotation.Takes:
		for _, path := range e.To {
			p.holders, p.mayHold = p.holders.with(string(path), false), p.mayHold.with(string(path), p.thirdParties.has(party))
		}
	case e.Kind == annotation.Passes && e.Party == c.Creditor:
		p.maybeDelivered = p.maybeDelivered || p.mayHold.hasAny(e.From)
		return p, p.holders.hasAny(e.From)
	case e.Kind == annotation.Passes && e.Party != c.Debtor && (p.holders.hasAny(e.From) || p.mayHold.hasAny(e.From)):
		p.thirdParties = p.thirdParties.with(party, true)
	case isCopy(e) && (i == 0 || !isCopy(events[i-1])):
		return p.afterCopies(events[i:]), false
	}
	return p, false
}

// afterCopies makes all the copies of a step at once.
func (p provenance) afterCopies(events []annotation.Event) provenance {
	before := p
	for _, e := range events {
		if !isCopy(e) {
			break
		}
		derived := before.mayHold.hasAny(e.From) || e.Kind == annotation.Hides && before.holders != ""
		for _, path := range e.To {
			p.holders = p.holders.with(string(path), before.holders.hasAny(e.From))
			p.mayHold = p.mayHold.with(string(path), derived)
		}
	}
	return p
}
