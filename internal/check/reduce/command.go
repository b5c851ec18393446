package reduce

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/check/packed"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A command is a transition, taken apart for the analyses of this package.
type command struct {
	index  int // in the system's transitions
	thread thread
	from   location
	atFrom *term      // the conjunct of the guard that puts the thread at from
	needs  []location // those that the guard names, with from
	enters []location
	// The guard's conjuncts are split in two. Those in provenance read only which messages the
	// variables hold. They choose among the variants of one step of the process, such as an
	// invoke that passes on the order or an older one, and one variant is always enabled.
	guard, provenance []*term
	writes            []write // by variable
	// kind numbers the step of the process. It is the same for all variants of that step.
	kind int
	// cases counts the different conditions on provenance among the commands of this kind. It
	// is -1 if a conjunct of one reads both provenance and other variables.
	cases int
}

type write struct {
	variable expr.Var
	value    *term
}

// A term is an expression. Equal expressions have the same term.
type term struct {
	*expr.Expr
	id    int
	reads []expr.Var // in order
}

func (t *term) isConstant() bool { return t.Op == expr.OpConst }

// An interner gives equal expressions the same term.
type interner struct {
	byNode map[*expr.Expr]*term
	byKey  map[string]*term
}

func newInterner() interner { return interner{map[*expr.Expr]*term{}, map[string]*term{}} }

func (in interner) term(e *expr.Expr) *term {
	if len(e.Args) > 0 && in.byNode[e] != nil {
		return in.byNode[e]
	}
	var buffer [32]byte
	key := binary.AppendVarint(append(buffer[:0], byte(e.Op)), int64(e.Value))
	args := lists.Map(e.Args, in.term)
	for _, arg := range args {
		key = binary.AppendUvarint(key, uint64(arg.id))
	}
	t := in.byKey[string(key)]
	if t == nil {
		t = &term{Expr: e, id: len(in.byKey), reads: lists.FlatMap(args, func(arg *term) []expr.Var { return arg.reads })}
		if e.Op == expr.OpVar {
			t.reads = []expr.Var{expr.Var(e.Value)}
		}
		slices.Sort(t.reads)
		t.reads, in.byKey[string(key)] = slices.Compact(t.reads), t
	}
	if len(e.Args) > 0 {
		in.byNode[e] = t
	}
	return t
}

// commandsOf returns the commands of a system. It returns nil unless each transition starts
// at a location, and assigns only constants to program counters.
func commandsOf(system *automata.System, threads *threads) []*command {
	composition := annotation.Of(system)
	in, kinds := newInterner(), lists.Numbering[stepKind]{}
	isProvenance := func(v expr.Var) bool { return system.Variables[v].Role == annotation.Provenance }
	commands := make([]*command, len(system.Transitions))
	for i, t := range system.Transitions {
		step := &composition.Steps[i]
		start := composition.Locations[step.From]
		if !threads.isChannel(start.Channel) {
			return nil
		}
		c := &command{index: i, thread: threads.ofVar[start.Channel], from: threads.location(start.Channel, start.Value)}
		for _, conjunct := range lists.Map(t.Guard.Conjuncts(), in.term) {
			switch v, value, isEquality := equality(conjunct.Expr); {
			case isEquality && t.Actor != automata.Environment && system.Variables[v].Role == annotation.Turn:
				// It holds wherever the channel is at this location.
			case conjunct.reads != nil && !slices.ContainsFunc(conjunct.reads, func(v expr.Var) bool { return !isProvenance(v) }):
				c.provenance = append(c.provenance, conjunct)
			case isEquality && threads.isChannel(v) && system.Variables[v].Type.Contains(value):
				if c.needs, c.guard = append(c.needs, threads.location(v, value)), append(c.guard, conjunct); threads.location(v, value) == c.from {
					c.atFrom = conjunct
				}
			default:
				c.guard = append(c.guard, conjunct)
			}
		}
		for _, a := range t.Assignments {
			c.writes = append(c.writes, write{a.Var, in.term(a.Value)})
			if threads.isChannel(a.Var) && a.Value.Op != expr.OpConst {
				return nil
			} else if threads.isChannel(a.Var) {
				c.enters = append(c.enters, threads.location(a.Var, a.Value.Value))
			}
		}
		if c.atFrom == nil {
			return nil
		}
		slices.SortFunc(c.writes, func(a, b write) int { return int(a.variable - b.variable) })
		c.kind, _ = kinds.Number(kindOf(t, step, in))
		commands[i] = c
	}
	for _, variants := range lists.Group(commands, func(c *command) int { return c.kind }) {
		cases := countCases(variants)
		if slices.ContainsFunc(variants, func(c *command) bool {
			return slices.ContainsFunc(c.guard, func(t *term) bool { return slices.ContainsFunc(t.reads, isProvenance) })
		}) {
			cases = -1
		}
		for _, c := range variants {
			c.cases = cases
		}
	}
	return commands
}

func equality(e *expr.Expr) (v expr.Var, value int, ok bool) {
	if v, ok = comparand(e); !ok || e.Op != expr.OpEq {
		return 0, 0, false
	}
	return v, e.Args[1].Value, true
}

// A stepKind has the annotations that two transitions must share to be variants of one
// step. It leaves out the events and messages, which a question's Label tells apart.
type stepKind struct {
	from, to, activity int
	origin             automata.Pos
	timing             annotation.Timing
	lists              string
}

func kindOf(t automata.Transition, step *annotation.Step, in interner) stepKind {
	kind := stepKind{from: step.From, to: step.To, activity: step.Activity, origin: t.Origin, timing: step.Timing}
	if t.Assumptions != nil || step.Awaits != nil {
		kind.lists = fmt.Sprint(t.Assumptions, step.Awaits)
	}
	for _, a := range step.Assertions {
		kind.lists += fmt.Sprint(a.Diagnostic, a.Rule, a.Severity, a.Fatal, in.term(a.Condition).id)
	}
	return kind
}

// written returns what a command gives a variable.
func (c *command) written(v expr.Var) (write, bool) {
	i, found := slices.BinarySearchFunc(c.writes, v, func(w write, v expr.Var) int { return int(w.variable - v) })
	if !found {
		return write{}, false
	}
	return c.writes[i], true
}

// keyOf identifies a list of terms.
func keyOf(key []byte, terms []*term) []byte {
	for _, t := range terms {
		key = binary.AppendUvarint(key, uint64(t.id)+1)
	}
	return append(key, 0)
}

// resets reports whether a command only puts a variable back to its first value.
func (c *command) resets(v expr.Var, initial int) bool {
	w, writes := c.written(v)
	return writes && w.value.isConstant() && w.value.Value == initial
}

// mayMake reports whether a command may change a condition to a truth value. So a step
// from location 2 to 3 cannot make "channel = 6 or paid" false, nor true.
func (c *command) mayMake(condition *expr.Expr, truth bool) bool {
	switch condition.Op {
	case expr.OpNot:
		return c.mayMake(condition.Args[0], !truth)
	case expr.OpAnd, expr.OpOr:
		return slices.ContainsFunc(condition.Args, func(arg *expr.Expr) bool { return c.mayMake(arg, truth) })
	default:
	}
	if v, ok := comparand(condition); ok {
		w, writes := c.written(v)
		is := func(value int) bool {
			return (packed.Apply(condition.Op, value, condition.Args[1].Value) != 0) == truth
		}
		own, before, _ := equality(c.atFrom.Expr)
		return writes && (!w.value.isConstant() || is(w.value.Value)) && (v != own || !is(before))
	}
	for v := range condition.Variables() {
		if _, writes := c.written(v); writes {
			return true
		}
	}
	return false
}

// comparand returns the variable that a condition compares with a constant.
func comparand(e *expr.Expr) (expr.Var, bool) {
	if e.Op < expr.OpEq || e.Op > expr.OpGe || e.Args[0].Op != expr.OpVar || e.Args[1].Op != expr.OpConst {
		return 0, false
	}
	return expr.Var(e.Args[0].Value), true
}
