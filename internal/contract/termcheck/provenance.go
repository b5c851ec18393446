package termcheck

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/timed"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/terms"
)

// A share says how much a path holds of the field that a term follows.
type share uint8

const (
	nothing  share = iota
	perhaps        // it cannot be told
	somewhat       // somewhere in it is data that comes from the field
	wholly         // all of it comes from the field
	spelled        // its text is that of the field, and its attributes are its own
	exactly        // it is an unchanged copy
)

// inherited is the share of a path that lies inside one with this share.
func (s share) inherited() share {
	return [...]share{nothing, perhaps, perhaps, wholly, nothing, wholly}[s]
}

type holder struct {
	path  annotation.AccessPath
	share share
}

// holders has the shares of some paths, in order. Any other path has that of the
// nearest one around it. After "$b := $a; $b/price := 0", with $a/price followed, it is
// {$a/price: exactly}.
type holders []holder

// own returns the share of a path, but for what is known of paths inside it.
func (h holders) own(path annotation.AccessPath) share {
	for _, around := range slices.Backward(h) {
		if around.path == path {
			return around.share
		} else if around.path.Contains(path) {
			return around.share.inherited()
		}
	}
	return nothing
}

func (h holders) inside(path annotation.AccessPath) holders {
	return lists.Filter(h, func(o holder) bool { return o.path != path && path.Contains(o.path) })
}

func (h holders) of(path annotation.AccessPath) share {
	s, parts := h.own(path), h.inside(path)
	if s == spelled && !slices.ContainsFunc(parts, func(part holder) bool { return !isAttributeOf(part.path, path) }) {
		return s
	}
	if parts != nil {
		s = min(s, perhaps) // the parts may have replaced all that it held
	}
	for _, part := range parts {
		s = max(s, min(part.share, somewhat))
	}
	return s
}

func isAttributeOf(inner, outer annotation.AccessPath) bool {
	return strings.HasPrefix(string(inner), string(outer)+"/@")
}

// isPieced reports whether a path was put together from unchanged pieces of the field,
// which may or may not be all of it, each in its place.
func (h holders) isPieced(path annotation.AccessPath) bool {
	parts := h.inside(path)
	return parts != nil && !slices.ContainsFunc(parts, func(part holder) bool { return part.share != wholly })
}

// deepest bounds the paths that are followed, which a loop could make longer for ever.
const deepest = 16

// after returns the holders after a write.
func (h holders) after(t annotation.Transfer) holders {
	written := holders{{t.To, nothing}}
	for _, from := range t.From {
		written[0].share = max(written[0].share, min(h.of(from), somewhat))
	}
	switch {
	case t.Kind == annotation.Guesses && len(h) > 0 && (len(t.From) == 0 || written[0].share != nothing), t.Kind == annotation.Picks && written[0].share != nothing:
		written[0].share = perhaps
		if t.Kind == annotation.Picks && !slices.ContainsFunc(t.From, func(p annotation.AccessPath) bool { return h.of(p) < wholly }) {
			written[0].share = wholly
		}
	case t.Kind == annotation.Spells && !t.Inside:
		text := lists.Filter(h, func(o holder) bool { return !isAttributeOf(o.path, t.From[0]) })
		written[0].share = min(holders(text).of(t.From[0]), spelled)
	case t.Kind == annotation.Moves && !t.Inside:
		written[0].share = h.own(t.From[0])
		for _, part := range h.inside(t.From[0]) {
			written = append(written, holder{t.To + part.path[len(t.From[0]):], part.share})
		}
		if slices.ContainsFunc(written, func(o holder) bool { return strings.Count(string(o.path), "/") > deepest }) {
			written = holders{{t.To, perhaps}}
		}
	}
	if t.Inside { // it may have replaced any part, or none
		written[0].share = max(written[0].share, min(h.of(t.To), perhaps))
	}
	all := append(lists.Filter(h, func(o holder) bool { return !t.To.Contains(o.path) }), written...)
	slices.SortFunc(all, func(a, b holder) int { return cmp.Compare(a.path, b.path) })
	var needed holders
	for _, o := range all {
		if o.share != nothing || needed.own(o.path) != nothing {
			needed = append(needed, o)
		}
	}
	return needed
}

// A provenance is the observer of a term on fields. Its state numbers the holders of
// the latest T's field, from 1; before any T it is 0.
type provenance struct {
	*product
	counts  func(annotation.Transfer) bool
	all     []holders
	numbers lists.Numbering[string]
	moves   map[[2]int32]terms.State // by state and action
}

// reachesField returns the test for the writes whose data may get into the field of E that a
// term asks about. It ignores the order of the steps, and tells only variables apart.
func reachesField(composition *annotation.Composition, t *terms.Term) func(annotation.Transfer) bool {
	var todo []annotation.AccessPath
	writes := map[annotation.AccessPath][]annotation.Transfer{}
	for _, step := range composition.Steps {
		for _, f := range step.Fields {
			if slices.Contains(t.E, f.Event) && f.Name == t.Field.Path {
				todo = append(todo, f.Path)
			}
		}
		for _, transfer := range step.Transfers {
			writes[transfer.To.Root()] = append(writes[transfer.To.Root()], transfer)
		}
	}
	needed, all := map[annotation.AccessPath]bool{}, false
	for ; len(todo) > 0; todo = todo[1:] {
		if name := todo[0].Root(); !needed[name] {
			needed[name] = true
			for _, transfer := range writes[name] {
				todo, all = append(todo, transfer.From...), all || transfer.Kind == annotation.Guesses
			}
		}
	}
	return func(transfer annotation.Transfer) bool { return all || needed[transfer.To.Root()] }
}

func newProvenance(p *product) *provenance {
	return &provenance{product: p, counts: reachesField(p.composition, p.term), all: []holders{nil}, numbers: lists.Numbering[string]{"before": 0}, moves: map[[2]int32]terms.State{}}
}

func (v *provenance) number(h holders) terms.State {
	number, isNew := v.numbers.Number(fmt.Sprint(h))
	if isNew {
		v.all = append(v.all, h)
	}
	return terms.State(number)
}

func (v *provenance) transfer(from terms.State, action ctlc.Action) terms.State {
	transfers := v.composition.Steps[action].Transfers
	if from == terms.Idle || transfers == nil {
		return from
	}
	key := [2]int32{int32(from), int32(action)}
	if _, known := v.moves[key]; !known {
		h := v.all[from]
		for _, t := range lists.Filter(transfers, v.counts) {
			h = h.after(t)
		}
		v.moves[key] = v.number(h)
	}
	return v.moves[key]
}

// pathOf returns where a step's message has a field.
func (v *provenance) pathOf(action ctlc.Action, events terms.Set, field terms.Field) annotation.AccessPath {
	path, _ := v.composition.Steps[action].FieldPath(events, field)
	return path
}

func (v *provenance) observe(from node, s timed.Step, add func(node)) {
	t, on := v.term, v.letter(v.term, s.To)
	to := node{state: s.To, zone: v.automaton.After(from.zone, s, timed.Always, timed.Stop), observer: v.transfer(from.observer, s.Action)}
	if on.E {
		h, path := v.all[to.observer], v.pathOf(s.Action, t.E, t.Field)
		switch held := h.of(path); {
		case held == perhaps || t.Kind == terms.Equals && h.isPieced(path):
			to.marks = tested | doubtful
		case held == nothing || t.Kind == terms.Equals && held < spelled:
			to.marks = tested | broken
		default:
			to.marks = tested
		}
	}
	if on.T && !to.has(broken) {
		to.observer = v.number(holders{{v.pathOf(s.Action, t.T, t.From), exactly}})
	}
	add(to)
}
