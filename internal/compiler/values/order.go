package values

import (
	"math"
	"slices"
	"strings"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// Classes alone cannot decide a comparison of two partners' values, such as $ask < $bid. So a
// further slot holds their order: less, equal or greater. That slot is followed back through
// copies to the receive at which the later of the two values comes in, and there the sender
// chooses the order. In
//
//	receive $bid; receive $ask; $best := $bid; if ($ask < $best) ...
//
// the order of ask and best is that of ask and bid, which the second receive chooses.

// Precision says whether orders are followed.
type Precision uint8

// The precisions.
const (
	WithOrders Precision = iota
	// WithoutOrders lets a comparison of two values go either way. It is for a process
	// in which one step would combine too many orders.
	WithoutOrders
)

// HasOrders reports whether any order is followed.
func (v *Values) HasOrders() bool { return len(v.orders) > 0 }

// HasTooManyOrders reports whether some edge reverses so many stored orders that it would need
// too many cases. Keeping the best of n offers, for example, takes 2^n.
func (v *Values) HasTooManyOrders() bool {
	return v.HasOrders() && slices.ContainsFunc(v.net.Edges, func(e *net.Edge) bool {
		if !v.analysis.Passes(e) || e.Kind == net.Receive {
			return false
		}
		var turned []*dataflow.Slot
		for _, w := range v.analysis.Writes(e) {
			if _, isReversed := w.Term.(reversed); isReversed && w.Slot.Stored {
				turned = union(turned, w.Term.Operands())
			}
		}
		return tooMany(turned, v.analysis.Passing(e))
	})
}

// maxPairs bounds the orders that one message chooses. Further ones are not known.
const maxPairs = 6

type termPair struct{ x, y dataflow.Term }

// A chosenOrder is the term for an order that the sender of a message chooses. It relates a
// field of the message to an earlier field, or to a value that the process already has.
type chosenOrder struct {
	field  *field
	other  dataflow.Term
	needed bool
	// triangles keep the choice transitive. For each earlier chosenOrder of the same field, they
	// have that order, and the order between its other value and this one's.
	triangles []termPair
	choice    dataflow.Choice
}

// orderOf returns the term for the order of two values.
func (v *Values) orderOf(x, y dataflow.Term) dataflow.Term {
	a, isMoveX := x.(dataflow.Move)
	b, isMoveY := y.(dataflow.Move)
	f, isFieldX := x.(*field)
	g, isFieldY := y.(*field)
	switch {
	case !isMoveX && !isFieldX || !isMoveY && !isFieldY:
		return dataflow.Constant(unknown)
	case x == y:
		return reflexive{x}
	case isFieldY && (isMoveX || f.index < g.index), isMoveX && isMoveY && a.From.Index() > b.From.Index():
		return reversed{v.orderOf(y, x)}
	}
	key := termPair{x, y}
	if v.orders[key] == nil && isFieldX {
		v.orders[key] = &chosenOrder{field: f, other: y}
	} else if v.orders[key] == nil {
		v.orders[key] = dataflow.Move{From: v.orderSlot(a.From.Path, b.From.Path)}
	}
	return v.orders[key]
}

func (v *Values) orderSlot(p, q net.AccessPath) *dataflow.Slot {
	return v.analysis.Add(&dataflow.Slot{
		Name: SlotName(p) + "_to_" + SlotName(q),
		Define: func(e *net.Edge) dataflow.Term {
			if !v.touches(e, p) && !v.touches(e, q) {
				return nil
			}
			return v.orderOf(v.after(p, e, len(e.Copies)), v.after(q, e, len(e.Copies)))
		},
		Candidates: func() []*net.Edge { return net.InOrder(v.writers[p.Root()], v.writers[q.Root()]) },
	})
}

func orderIn(v domain.Value) (domain.Order, bool) {
	return domain.Order(v.Text), v.Kind == domain.Exact
}

type reversed struct{ dataflow.Term }

func (t reversed) Eval(c *dataflow.Choices) domain.Value {
	v := t.Term.Eval(c)
	if order, ok := orderIn(v); ok {
		return domain.Of(string(order.Reversed()))
	}
	return v
}

// reflexive is the order of a value and its copy.
type reflexive struct{ dataflow.Term }

func (t reflexive) Eval(c *dataflow.Choices) domain.Value {
	v := orderedValue(t.Term, c)
	for _, order := range domain.Orders(v, v) {
		if order == domain.Equal || order == domain.Same || order == domain.Missing {
			return domain.Of(string(order))
		}
	}
	return unknown
}

// orderedValue evaluates one side of an order. A counter counts as unknown, to avoid a case for
// each of its values.
func orderedValue(term dataflow.Term, c *dataflow.Choices) domain.Value {
	if move, ok := term.(dataflow.Move); ok && move.From.Counter != nil {
		return unknown
	}
	return term.Eval(c)
}

func (p *chosenOrder) Operands() []*dataflow.Slot {
	slots := p.other.Operands()
	for _, t := range p.triangles {
		slots = operandsOfAll(slots, t.x, t.y)
	}
	return slots
}

func (p *chosenOrder) Eval(c *dataflow.Choices) domain.Value {
	a := p.field.arrival
	// A field has no peers if its value never reaches a condition that compares two.
	if p.field.comparedWith == nil || !slices.Contains(a.orders, p) || a.hasTooManyOrders(c.View) {
		return unknown
	}
	x, y := p.field.Eval(c), orderedValue(p.other, c)
	options := domain.Orders(x, y)
	sure := !p.field.comparedWith.constrained && (p.field.comparedWith.distinct <= 2 || x.HasRoomFor(p.field.comparedWith.distinct) && y.HasRoomFor(p.field.comparedWith.distinct))
	for _, t := range p.triangles {
		first, isChosen := orderIn(t.x.Eval(c))
		second, isKnown := orderIn(t.y.Eval(c))
		if isChosen && isKnown {
			options = slices.DeleteFunc(options, func(o domain.Order) bool { return !domain.Transitive(first, second, o) })
		}
		sure = sure && (isKnown || !isChosen || y.Kind == domain.Exact)
	}
	if len(options) == 0 {
		return unknown
	}
	if len(options) > 1 && !sure {
		c.Assume(automata.Assumption{Pos: a.pos, Message: p.field.path.Phrase() + " may be less than, equal to or greater than " + p.otherPhrase() + ", whatever else is known of them"})
	}
	return domain.Of(string(options[c.Pick(&p.choice, len(options))]))
}

func (p *chosenOrder) otherPhrase() string {
	if f, ok := p.other.(*field); ok {
		return f.path.Phrase()
	}
	return p.other.Operands()[0].Path.Phrase()
}

func (a *Arrival) hasTooManyOrders(view dataflow.View) bool {
	cases := a.Classes()
	var slots []*dataflow.Slot
	for _, p := range a.orders {
		cases, slots = 3*cases, union(slots, p.Operands())
	}
	for _, s := range slots {
		cases = min(cases*max(len(view(s)), 1), math.MaxInt32)
	}
	return cases > 4*maxCombinations
}

var orderWords = map[domain.Order]string{
	domain.Less: " is less than ", domain.Greater: " is greater than ", domain.Equal: " equals ", domain.Same: " equals ", domain.Different: " differs from ",
}

// Orders describes, for a trace, the orders that a message chooses in one case.
func (a *Arrival) Orders(c *dataflow.Choices) string {
	var words []string
	for _, p := range a.orders {
		// A slot with no variable has one value, or is not read again.
		if slices.ContainsFunc(p.Operands(), func(s *dataflow.Slot) bool { return !s.Stored && len(c.View(s)) > 1 }) {
			continue
		}
		if order, _ := orderIn(p.Eval(c)); orderWords[order] != "" {
			words = append(words, p.field.path.Phrase()+orderWords[order]+p.otherPhrase())
		}
	}
	return strings.Join(words, " and ")
}

// findOrders gives an order to each leaf of a condition that compares two values of partners.
func (v *Values) findOrders(c *Condition, at *net.Location) {
	for _, l := range c.leaves {
		if len(l.sides) != 2 || isList(l.sides[0].operand.path) || isList(l.sides[1].operand.path) {
			continue
		}
		x, y := l.sides[0].operand, l.sides[1].operand
		xs, ys := v.fieldsIn(x.term, at), v.fieldsIn(y.term, at)
		switch {
		case xs == nil || ys == nil:
			continue
		case x.isBoolean() || y.isBoolean():
			ask(v.origins(x.term, at), x, x.truthTest())
			ask(v.origins(y.term, at), y, y.truthTest())
			continue
		}
		op := l.sides[0].op
		join(slices.Concat(xs, ys), l.comparesNumbers() || op != xpath.Eq && op != xpath.Ne)
		if l.order == nil {
			l.order = v.orderOf(x.term, y.term)
			l.slots, c.operands = union(l.slots, l.order.Operands()), union(c.operands, l.order.Operands())
		}
		for _, s := range l.order.Operands() {
			v.analysis.Need(s, at)
		}
		needOrder(l.order)
	}
}

// fieldsIn lists the fields of messages that a term may have its value from. It leaves out
// those that a composed process sends.
func (v *Values) fieldsIn(term dataflow.Term, at *net.Location) (fields []*field) {
	for _, origin := range v.origins(term, at) {
		if f, ok := origin.(*field); ok && f.from == nil {
			fields = append(fields, f)
		}
	}
	return fields
}

func (l *leaf) comparesNumbers() bool {
	return slices.ContainsFunc(l.sides, func(s side) bool { return s.numeric || s.operand.binding == net.AsSimple && s.operand.simple.Numeric() })
}

// byOrder decides a comparison of two operands.
func (l *leaf) byOrder(c *dataflow.Choices) domain.Truth {
	if l.order == nil {
		return domain.Undecided
	}
	order, known := orderIn(l.order.Eval(c))
	converted := slices.ContainsFunc(l.sides, func(s side) bool { return s.converted || s.operand.binding == net.AsSimple })
	if op := l.sides[0].op; !known || order == domain.Missing && converted && (op == xpath.Eq || op == xpath.Ne) {
		return domain.Undecided
	}
	return domain.TruthOf(order.Holds(l.sides[0].op, l.comparesNumbers()))
}

// needOrder marks a term as needed if it is a chosenOrder, and reports whether it was not
// needed before.
func needOrder(term dataflow.Term) bool {
	if r, ok := term.(reversed); ok {
		term = r.Term
	}
	p, ok := term.(*chosenOrder)
	if !ok || p.needed {
		return false
	}
	if p.needed = true; len(p.field.arrival.orders) < maxPairs {
		p.field.arrival.orders = append(p.field.arrival.orders, p)
	}
	return true
}

// closeOrders keeps the choices of each message transitive. If a field is compared with
// two other values, it needs the order of those two as well.
func (v *Values) closeOrders() {
	for again := len(v.orders) > 0; again; {
		again = false
		for _, e := range slices.Backward(v.net.Edges) {
			a := v.arrivals[e]
			if a == nil {
				continue
			}
			for _, w := range v.analysis.Writes(e) {
				again = needOrder(w.Term) || again
			}
			for i, p := range a.orders {
				p.triangles = nil
				for _, earlier := range a.orders[:i] {
					if earlier.field == p.field {
						third := v.orderOf(earlier.other, p.other)
						p.triangles, again = append(p.triangles, termPair{earlier, third}), needOrder(third) || again
					}
				}
				for _, s := range p.Operands() {
					if !slices.Contains(a.reads, s) {
						v.analysis.Need(s, e.From[0])
						a.reads, again = append(a.reads, s), true
					}
				}
			}
		}
	}
}
