// Package values does predicate abstraction for the data that conditions read. It slices
// backwards from each condition to the literals, counters and received fields that can reach
// it. It then splits each such field into the classes that those conditions tell apart.
//
// For example, in
//
//	receive $order
//	$n := $order.amount
//	if ($n > 100) ...
//
// the test reaches the field amount through the copy. The receive then has two classes of
// message, named by the amounts 100 and 101, and each class decides the test. Only messages
// that are valid by their schema have a class.
//
// [Track] sets up the slots and terms that package dataflow then solves. Its phases are:
//
//	readConditions  split each guard into leaves, and mark what they read     condition.go, leaf.go
//	findOrders      add a slot for each comparison of two partners' values    order.go
//	findTests       tell each field and computed value what is asked of it    origins.go
//	findClasses     split those values, and combine the fields of a message   arrival.go, classes.go
//	findCounters    keep slots that only count as integers                    counters.go
//
// Counts, lengths and lists are fields like any other (derived.go). A condition that stays
// undecided may go either way, but goes the same way until one of its variables is written
// (memo.go).
//
// [Concrete] evaluates the same terms on the values of one simulated scenario, and [Constants]
// on the process's own constants.
package values

import (
	"iter"
	"slices"
	"strings"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// Values are the slots of a net that conditions depend on.
type Values struct {
	precision Precision
	net       *net.Net
	analysis  *dataflow.Analysis

	slots      map[net.AccessPath]*dataflow.Slot
	writers    map[net.AccessPath][]*net.Edge         // by variable
	copies     map[*net.Edge]map[net.AccessPath][]int // see copiesTo
	conditions map[*net.Edge]*Condition
	required   map[*net.Expression]*Condition
	probes     []*Condition
	memos      map[string]*memo
	classes    domain.Classes
	arrivals   map[*net.Edge]*Arrival
	computed   map[copyKey]*computed
	orders     map[termPair]dataflow.Term
	fromText   map[*dataflow.Slot]bool // see mayBeNaN
	// lenient lets partners send what their schemas forbid. Only Defensive sets it.
	lenient     bool
	content     Content // nil unless values are concrete
	longestList int
	// literalLists has the length of the longest list of each name in a literal.
	literalLists map[string]int
}

// Track adds to an analysis all that the net's conditions read, and the
// conditions that properties observe.
func Track(n *net.Net, analysis *dataflow.Analysis, observed []*net.Expression, precision Precision) *Values {
	v := newValues(n, analysis)
	v.precision = precision
	v.track(observed)
	return v
}

func (v *Values) track(observed []*net.Expression) {
	v.read()
	for _, x := range observed {
		probe := v.condition(x, v.current)
		v.probes = append(v.probes, probe)
		for _, s := range probe.operands {
			v.analysis.Observe(s)
		}
	}
	for c, e := range v.neededConditions() {
		if !v.lenient && v.precision == WithOrders {
			v.findOrders(c, e.From[0])
		}
	}
	v.closeOrders()
	for _, e := range v.net.Edges {
		v.filter(e)
	}
	v.findTests()
	v.findClasses()
	v.findCounters()
}

func newValues(n *net.Net, analysis *dataflow.Analysis) *Values {
	return &Values{
		net:          n,
		analysis:     analysis,
		literalLists: map[string]int{},
		slots:        map[net.AccessPath]*dataflow.Slot{},
		writers:      map[net.AccessPath][]*net.Edge{},
		copies:       map[*net.Edge]map[net.AccessPath][]int{},
		conditions:   map[*net.Edge]*Condition{},
		required:     map[*net.Expression]*Condition{},
		memos:        map[string]*memo{},
		classes:      domain.Classes{},
		arrivals:     map[*net.Edge]*Arrival{},
		computed:     map[copyKey]*computed{},
		orders:       map[termPair]dataflow.Term{},
		fromText:     map[*dataflow.Slot]bool{},
	}
}

func (v *Values) read() {
	for _, e := range v.net.Edges {
		v.analysis.Poll()
		v.index(e)
	}
	v.readConditions()
	for _, e := range v.net.Edges {
		v.readRequirements(e)
	}
}

func (v *Values) index(e *net.Edge) {
	note := func(p net.AccessPath) {
		edges := v.writers[p.Root()]
		if len(edges) == 0 || edges[len(edges)-1] != e {
			v.writers[p.Root()] = append(edges, e)
		}
	}
	for _, c := range e.Copies {
		if variable, renewed := c.Uninitialises(); renewed {
			note(variable)
		}
		note(c.To)
		c.Literal.CountLists(v.literalLists)
	}
	if e.Kind == net.Receive {
		v.arrivals[e] = &Arrival{pos: e.Pos, cyclic: e.From[0].Cyclic}
		for _, p := range e.Message.Variables {
			note(p)
		}
	}
}

// current is the value at a path before an edge.
func (v *Values) current(p net.AccessPath) dataflow.Term {
	if v.slots[p] == nil {
		v.slots[p] = v.analysis.Add(&dataflow.Slot{
			Name:       SlotName(p),
			Path:       p,
			Sparse:     p.IsRegister(),
			Define:     func(e *net.Edge) dataflow.Term { return v.define(p, e) },
			Candidates: func() []*net.Edge { return v.writers[p.Root()] },
		})
	}
	return dataflow.Move{From: v.slots[p]}
}

var punctuation = strings.NewReplacer("/", "_", "#", "_", "~", "", "@", "", "[", "_", "]", "", "*", "all", "(", "", ")", "")

// SlotName is the name of a path as one word.
func SlotName(p net.AccessPath) string {
	return punctuation.Replace(strings.TrimPrefix(p.String(), "#"))
}

func (v *Values) readConditions() {
	shared := map[*net.Expression]*Condition{}
	for _, e := range v.net.Edges {
		if e.Guard == nil {
			continue
		}
		v.analysis.Poll()
		x := e.Guard.Condition
		if shared[x] == nil {
			shared[x] = v.condition(x, v.current)
		}
		v.conditions[e] = shared[x]
		v.remember(shared[x], e)
	}
	for _, e := range v.net.Edges {
		condition := v.conditions[e]
		if condition == nil {
			continue
		}
		for _, s := range condition.operands {
			v.analysis.Need(s, e.From[0])
		}
		v.needMemos(condition, e)
	}
}

// neededConditions yields those of guards and of the copies that something reads,
// each with an edge that evaluates it.
func (v *Values) neededConditions() iter.Seq2[*Condition, *net.Edge] {
	return func(yield func(*Condition, *net.Edge) bool) {
		for _, e := range v.net.Edges {
			if c := v.conditions[e]; c != nil && !yield(c, e) {
				return
			}
		}
		for _, key := range v.computedInOrder() {
			if t := v.computed[key]; t.condition != nil && v.isNeeded(t, key.edge) && !yield(t.condition, key.edge) {
				return
			}
		}
	}
}

// readRequirements adds what an edge and its assertions ask of the registers.
func (v *Values) readRequirements(e *net.Edge) {
	read := func(x *net.Expression) *Condition {
		v.required[x] = v.condition(x, v.current)
		v.analysis.NeedAll(v.required[x].operands, e.From[0])
		return v.required[x]
	}
	for _, o := range e.Occurrences {
		if o.When != nil {
			read(o.When)
		}
	}
	for _, a := range e.Assertions {
		if a.When != nil {
			read(a.When)
		}
	}
	if e.When != nil {
		read(e.When)
	}
}

// filter tells the analysis when an edge passes, once all operands are known.
func (v *Values) filter(e *net.Edge) {
	var parts []*node
	var operands []*dataflow.Slot
	if c := v.conditions[e]; c != nil && e.Guard.Want {
		parts, operands = []*node{c.root}, c.operands
	} else if c != nil {
		parts, operands = []*node{c.root.not()}, c.operands
	}
	if when := v.required[e.When]; when != nil {
		parts, operands = append([]*node{when.root}, parts...), union(slices.Clone(operands), when.operands)
	}
	if parts == nil {
		return
	}
	all := &node{conjuncts: parts}
	if len(parts) == 1 {
		all = parts[0]
	}
	v.analysis.Filters[e] = dataflow.Filter{
		Operands: operands,
		Passes:   func(view dataflow.View) bool { return all.mayBe(true, view) },
		Allows:   func(s *dataflow.Slot, view dataflow.View) func(domain.Set) bool { return all.mayBeWith(true, s, view) },
	}
}

// Requirement returns a condition on registers as one on the model's variables.
// Nil is true.
func (v *Values) Requirement(x *net.Expression, view dataflow.View) (sure, guessed *expr.Expr) {
	if x == nil {
		return expr.Bool(true), expr.Bool(false)
	}
	return v.required[x].Guards(true, view, nil)
}

// Condition returns the condition of an edge's guard, or nil.
func (v *Values) Condition(e *net.Edge) *Condition { return v.conditions[e] }

// Probes returns the observed conditions, in the order given to Track.
func (v *Values) Probes() []*Condition { return v.probes }

// Arrival returns the classes of the message that an edge takes.
func (v *Values) Arrival(e *net.Edge) *Arrival { return v.arrivals[e] }

// allWrites lists the writes that something reads, in the order of the net.
func (v *Values) allWrites() []*dataflow.Write {
	var writes []*dataflow.Write
	for _, e := range v.net.Edges {
		writes = append(writes, v.analysis.Writes(e)...)
	}
	return writes
}
