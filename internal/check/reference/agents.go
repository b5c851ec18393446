package reference

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
)

// A relation holds between s and t if from[s] == to[t]. Every accessibility
// relation here has that form: something read in s equals something read in t.
type relation struct {
	from, to []int32
	values   int
}

// A relationKey says which relation is meant, for the cache.
type relationKey struct {
	kind   relationKind
	agents string
}

type relationKind uint8

const (
	sameLocalStates relationKind = iota
	sameUnshared
	social
)

// relate returns the relation in which inSource(s) equals inTarget(t).
func (e *Evaluator) relate(kind relationKind, agents []string, inSource, inTarget func(ctlc.State) string) relation {
	key := relationKey{kind, fmt.Sprintf("%q", agents)}
	if r, known := e.relations[key]; known {
		return r
	}
	numbers := map[string]int32{}
	read := func(value func(ctlc.State) string) []int32 {
		column := make([]int32, e.space.Len())
		for s := 0; s < len(column) && !e.stopped(); s++ {
			v := value(e.space.states[s])
			if _, known := numbers[v]; !known {
				numbers[v] = int32(len(numbers))
			}
			column[s] = numbers[v]
		}
		return column
	}
	e.reserve(8 * e.space.Len())
	r := relation{from: read(inSource), to: read(inTarget)}
	r.values = max(len(numbers), 1)
	e.relations[key] = r
	return r
}

func (r relation) converse() relation { return relation{r.to, r.from, r.values} }

// some returns the states that are related to some state of a set.
func (e *Evaluator) some(r relation, target set) set {
	found := make([]bool, r.values)
	for t, member := range target {
		if member {
			found[r.to[t]] = true
		}
	}
	return e.where(func(s int) bool { return found[r.from[s]] })
}

// every returns the states that are related only to states of a set.
func (e *Evaluator) every(r relation, target set) set { return e.not(e.some(r, e.not(target))) }

func (e *Evaluator) view(agent string) ctlc.View {
	if model, ok := e.space.model.(ctlc.Viewer); ok {
		if view, ok := model.View(agent); ok {
			return view
		}
	}
	e.unknown("agent", agent)
	return ctlc.View{}
}

func (e *Evaluator) group(name string) []string {
	if model, ok := e.space.model.(ctlc.Grouper); ok {
		if members, ok := model.Group(name); ok {
			return members
		}
	}
	e.unknown("group", name)
	return nil
}

// masked returns the bits of a state that a mask has.
func masked(state, mask ctlc.State) string {
	seen := slices.Clone(mask)
	for i := range seen {
		seen[i] &= state[i]
	}
	return bytesOf(seen)
}

// indistinguishable relates the states in which each of some agents has the same local state.
func (e *Evaluator) indistinguishable(agents ...string) relation {
	var masks []ctlc.State
	for _, agent := range agents {
		masks = append(masks, e.view(agent).Mask)
	}
	local := func(state ctlc.State) (seen string) {
		for _, mask := range masks {
			seen += masked(state, mask)
		}
		return seen
	}
	return e.relate(sameLocalStates, agents, local, local)
}

func (e *Evaluator) knowledge(f *formula.Formula) set {
	p := e.eval(f.Args[0])
	everyoneKnows := func(p set) set {
		result := e.all
		for _, agent := range e.group(f.Name) {
			result = e.and(result, e.every(e.indistinguishable(agent), p))
		}
		return result
	}
	switch f.Op {
	case formula.OpK:
		return e.every(e.indistinguishable(f.Name), p)
	case formula.OpDK:
		return e.every(e.indistinguishable(e.group(f.Name)...), p)
	case formula.OpGK:
		return everyoneKnows(p)
	default:
		return e.iterate(e.all, func(z set) set { return everyoneKnows(e.and(p, z)) })
	}
}

// obligation is O(i, f): f holds in every state that is green for i.
func (e *Evaluator) obligation(f *formula.Formula) set {
	model, ok := e.space.model.(ctlc.Colourer)
	if !ok {
		return e.unknown("red states for", f.Name)
	}
	red, ok := model.Red(f.Name)
	if !ok {
		return e.unknown("agent", f.Name)
	}
	p := e.eval(f.Args[0])
	if slices.Contains(e.where(func(s int) bool { return !p[s] && !red(e.space.states[s]) }), true) {
		return e.none
	}
	return e.all
}

// A channel is what Definition 3 of Bataineh's thesis reads of a debtor i and a
// creditor j. They share the variables that have the same name.
type channel struct {
	parties        []string
	debtor         ctlc.State   // the mask of i's local state
	unshared       ctlc.State   // the mask of j's, without the shared variables
	sent, received []ctlc.Field // i's and j's copies of the shared variables
}

func (e *Evaluator) channel(debtor, creditor string) channel {
	i, j := e.view(debtor), e.view(creditor)
	c := channel{parties: []string{debtor, creditor}, debtor: i.Mask, unshared: slices.Clone(j.Mask)}
	for _, x := range i.Own {
		for _, y := range j.Own {
			if x.Name == y.Name {
				c.sent, c.received = append(c.sent, x), append(c.received, y)
				c.unshared[y.Word] &^= (1<<y.Bits - 1) << y.Shift
			}
		}
	}
	return c
}

// values returns those of some variables by name, since two types may number them differently.
func values(state ctlc.State, fields []ctlc.Field) string {
	var text []byte
	for _, f := range fields {
		value := f.Values(state[f.Word] >> f.Shift & (1<<f.Bits - 1))
		text = append(append(strconv.AppendInt(text, int64(len(value)), 10), ':'), value...)
	}
	return string(text)
}

func (e *Evaluator) commitment(f *formula.Formula) set {
	meaning := e.thesisCommitments
	if e.reading != ctlc.Standard {
		meaning = e.mcmasCommitments
	}
	commits, fulfils := meaning(e.channel(f.Debtor, f.Creditor))
	p := e.eval(f.Args[0])
	switch f.Op {
	case formula.OpC:
		return commits(p)
	case formula.OpFu:
		return fulfils(commits(p))
	default:
		return e.and(commits(p), e.not(commits(e.not(p))))
	}
}

// thesisCommitments follows Definitions 3 and 5. A state t is accessible from s if
// i's local state is the same in both, so are j's unshared variables, and there are
// shared variables, whose values for i in s are those for j in t. C holds where its
// content does in every accessible state, and Fu in a state accessible from one with C.
func (e *Evaluator) thesisCommitments(c channel) (commits, fulfils func(set) set) {
	if len(c.sent) == 0 {
		return func(set) set { return e.all }, func(set) set { return e.none }
	}
	with := func(shared []ctlc.Field) func(ctlc.State) string {
		return func(s ctlc.State) string { return masked(s, c.debtor) + masked(s, c.unshared) + values(s, shared) }
	}
	accessible := e.relate(social, c.parties, with(c.sent), with(c.received))
	return func(content set) set { return e.every(accessible, content) },
		func(committed set) set { return e.some(accessible.converse(), committed) }
}

// mcmasCommitments is what MCMAS computes. A state is near a set if one member has
// i's local state, and one, perhaps another, has j's unshared variables. With EQ
// the states in which the shared variables agree, C f is "not near EQ − f", and Fu
// is "EQ and near C".
func (e *Evaluator) mcmasCommitments(c channel) (commits, fulfils func(set) set) {
	unshared := func(s ctlc.State) string { return masked(s, c.unshared) }
	near := func(z set) set {
		return e.and(e.some(e.indistinguishable(c.parties[0]), z), e.some(e.relate(sameUnshared, c.parties, unshared, unshared), z))
	}
	equal := e.where(func(s int) bool { return values(e.space.states[s], c.sent) == values(e.space.states[s], c.received) })
	return func(content set) set { return e.not(near(e.and(equal, e.not(content)))) },
		func(committed set) set { return e.and(equal, near(committed)) }
}
