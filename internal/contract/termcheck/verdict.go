package termcheck

import (
	"slices"
	"strconv"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/faults"
	"github.com/troth-verify/troth/internal/check/timed"
	"github.com/troth-verify/troth/internal/contract/terms"
)

// verdict judges a whole product.
func (p *product) verdict() Verdict {
	t, runs := p.term, faults.RunsOf(p.ctx, p.system, p.graph, p.space)
	if t.Kind == terms.Possible {
		return p.possibility(runs)
	}
	v := Verdict{Answer: Holds}
	note := func(f Finding, found bool) bool {
		switch {
		case !found:
			return false
		case f.Severity == source.Error:
			v.Answer = Broken
		case v.Answer == Holds && f.Rule == terms.TermBroken:
			v.Answer = Undecided
		}
		v.Findings = append(v.Findings, f)
		return true
	}
	if p.cannotBeKept() && p.seen&bounded == 0 {
		note(p.show(runs, tested))
		return v
	}
	if !note(p.show(runs, broken|ended|expired)) && !note(p.show(runs, doubtful)) {
		note(p.showTrap(runs))
	}
	if early, found := p.show(runs, gaveUp); note(early, found) && v.Answer == Holds {
		v.Answer = Undecided
	}
	note(p.show(runs, outwaited))

	if v.Answer == Holds && p.seen&bounded != 0 {
		return Verdict{Findings: v.Findings} // the warning bound-reached tells why
	}
	if v.Vacuous = p.seen&tested == 0 && (t.Kind != terms.AtMost || t.Most > 0); v.Vacuous {
		v.Findings = append(v.Findings, inContract(t, terms.IdleTerm, p.idle()))
	}
	if t.Timed() && v.Answer == Holds && !p.obligation.partners && p.seen&(kept|repaired) != 0 && p.automaton.IsExact() {
		v.Longest = &p.obligation.longest
	}
	if v.Answer == Holds {
		v.Miss = p.miss()
	}
	return v
}

// breaks reports whether a term without time or fields is broken in the product, by
// a run of any kind.
func (p *product) breaks() bool {
	if p.term.Kind == terms.Possible {
		return p.seen&kept == 0
	}
	return p.seen&(broken|ended) != 0 || p.cannotBeKept() || slices.Contains(p.traps(), true)
}

// cannotBeKept reports whether a free partner gets an obligation, and the process never
// takes what it owes.
func (p *product) cannotBeKept() bool {
	return p.obligation != nil && p.obligation.partners && p.seen&tested != 0 && p.seen&(kept|gaveUp|expired|ended|outwaited|repaired) == 0
}

func (p *product) possibility(runs faults.Runs) Verdict {
	witness, found := runs.Show(func(id ctlc.ID) bool { return p.node(id).has(kept) })
	f := inContract(p.term, terms.TermBroken, "")
	switch {
	case !found && p.seen&bounded != 0:
		return Verdict{}
	case !found:
		f.Severity, f.Message = source.Error, p.headline()+"no run has "+p.names(p.term.E, "or")
		return Verdict{Answer: Broken, Findings: []Finding{f}}
	case witness.Severity != source.Error:
		f.Message = witness.Message
	case p.exact.Schedule(timed.RunOf(p.checker.graph, witness.Trace), nil) == nil:
		f.Message = relaxedTimer
	case p.refires(witness.Trace):
		f.Message = guessedPeriod
	default:
		return Verdict{Answer: Holds, witness: witness.Trace}
	}
	f.Message, f.Trace = "the term "+strconv.Quote(p.term.Name)+" may be broken: no run is sure to have "+p.names(p.term.E, "or")+f.Message, witness.Trace
	return Verdict{Findings: []Finding{f}}
}

// show returns the finding of a shortest run to a node with one of some marks.
func (p *product) show(runs faults.Runs, marks mark) (Finding, bool) {
	if p.seen&marks == 0 {
		return Finding{}, false
	}
	// A run that stops at a bound of the model comes second, since a real one goes on.
	for _, atBound := range []bool{false, true} {
		goal := func(id ctlc.ID) bool {
			n := p.node(id)
			return n.has(marks) && (n.has(marks&(ended|expired|outwaited)) && p.isHeld(n.state)) == atBound
		}
		if found, ok := runs.Show(goal); ok {
			nodes := p.follow(found.Trace, goal)
			return p.finding(found, nodes, nodes[len(nodes)-1].marks&marks, 0), true
		}
	}
	return Finding{}, false
}

// traps returns the nodes in which the process owes something, and no run goes on to
// keep it, to end or to let the deadline pass: a loop with no way out.
func (p *product) traps() []bool {
	if p.obligation == nil || p.obligation.partners {
		return nil
	}
	settles := func(id ctlc.ID) bool { return p.node(id).has(kept | repaired | ended | expired | bounded) }
	traps := before(p.graph, settles)
	for id, leads := range traps {
		n := p.node(ctlc.ID(id))
		traps[id] = !leads && n.observer == terms.Open && !n.has(ended|expired)
	}
	return traps
}

func (p *product) showTrap(runs faults.Runs) (Finding, bool) {
	traps := p.traps()
	if !slices.Contains(traps, true) {
		return Finding{}, false
	}
	goal := func(id ctlc.ID) bool { return traps[id] }
	found, ok := runs.Show(goal)
	if !ok {
		return Finding{}, false
	}
	return p.finding(found, p.follow(found.Trace, goal), 0, 0), true
}

// partialVerdict looks, in a product that has too many zones, for a run that breaks the
// term for sure: one that was found, or one that repeats steps until the deadline passes.
func (p *product) partialVerdict() (Verdict, bool) {
	runs := faults.RunsOf(p.ctx, p.system, p.graph, p.space)
	f, found := p.show(runs, broken|ended|expired)
	if !found && p.term.Timed() && !p.obligation.partners {
		f, found = p.divergence()
	}
	return Verdict{Answer: Broken, Findings: []Finding{f}}, found && f.Severity == source.Error
}

func (p *product) divergence() (Finding, bool) {
	trace := p.graph.PathTo(ctlc.ID(p.graph.Len() - 1))
	actions := timed.LongestRun(p.graph)
	nodes := lists.Map(trace.Steps, func(s ctlc.Step) node { return nodeOf(s.State) })
	run := timed.RunOf(p.checker.graph, actions)
	// The steps from here on leave the obligation open, whenever they come.
	from := len(run)
	for from > 0 && nodes[from].observer == terms.Open && !nodes[from].has(opened) && p.letter(p.term, run[from-1].To) == (terms.Letter{}) {
		from--
	}
	first, last, found := p.automaton.Divergence(run[from:], lists.Map(nodes[from+1:], func(n node) timed.Zone { return n.zone }))
	if !found || !p.automaton.IsExact() {
		return Finding{}, false
	}
	shown := faults.Finding{Diagnostic: source.Diagnostic{Severity: source.Error}, Trace: actions[:from+last+1]}
	if slices.ContainsFunc(shown.Trace, func(a ctlc.Action) bool { return len(p.system.Transitions[a].Assumptions) > 0 }) {
		return Finding{}, false
	}
	return p.finding(shown, nodes[:from+last+2], expired, from+first), true
}

// follow returns the nodes on which some actions lead to a goal, with the first of the
// product. There is a choice where the observer has one.
func (p *product) follow(actions []ctlc.Action, goal func(ctlc.ID) bool) []node {
	type visit struct {
		id   ctlc.ID
		from int // in the layer before
	}
	layers := [][]visit{{{}}}
	for i, action := range actions {
		var next []visit
		seen := map[ctlc.ID]bool{}
		for j, v := range layers[i] {
			for k, to := range p.graph.Successors(v.id) {
				if p.graph.Actions(v.id)[k] == action && !seen[to] {
					seen[to], next = true, append(next, visit{to, j})
				}
			}
		}
		layers = append(layers, next)
	}
	nodes := make([]node, len(layers))
	at := slices.IndexFunc(layers[len(actions)], func(v visit) bool { return goal(v.id) })
	for i, layer := range slices.Backward(layers) {
		nodes[i], at = p.node(layer[at].id), layer[at].from
	}
	return nodes
}
