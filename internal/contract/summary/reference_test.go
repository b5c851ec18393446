package summary_test

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/contract/summary"
	"github.com/troth-verify/troth/internal/testkit/atleast"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
)

var seeds = flag.Uint64("seeds", 160, "how many random processes to try")

// A reference answers a clause's questions on concrete runs, by plain searches
// written from the definitions.
type reference struct {
	statements           []*bpeltest.Statement
	runs                 bpeltest.Runs
	id, debtor, creditor string
	// aside has the statements of the branches beside the clause's.
	aside map[*bpeltest.Statement]bool
	// fulfilling has the messages that follow a fulfilment label.
	fulfilling map[*bpeltest.Statement]bool
	undesired  map[answer]bool
	// unclear says that only an endless loop or a race keeps a red label from
	// being sure, which the definition leaves open.
	unclear bool
}

type answer struct {
	statement *bpeltest.Statement
	value     string
}

// A point lies before an event of a move, or after its last.
type point struct{ state, move, event int }

func newReference(statements []*bpeltest.Statement, runs bpeltest.Runs, label *bpeltest.Statement) *reference {
	r := &reference{statements: statements, runs: runs, id: label.Arg(0), debtor: label.Arg(1), creditor: label.Arg(2),
		aside: besides(statements, label), fulfilling: map[*bpeltest.Statement]bool{}, undesired: map[answer]bool{}}
	var last *bpeltest.Statement
	bpeltest.Walk(statements, func(s *bpeltest.Statement) {
		r.fulfilling[s], last = last != nil && last.Word == "fulfil" && last.Arg(0) == r.id, s
	})
	r.judgeAnswers()
	return r
}

func besides(statements []*bpeltest.Statement, s *bpeltest.Statement) map[*bpeltest.Statement]bool {
	holds := func(outer *bpeltest.Statement) (found bool) {
		bpeltest.Walk(outer.Body, func(inner *bpeltest.Statement) { found = found || inner == s })
		return found
	}
	aside := map[*bpeltest.Statement]bool{}
	bpeltest.Walk(statements, func(flow *bpeltest.Statement) {
		for _, branch := range flow.Body {
			if flow.Word == "flow" && holds(flow) && !holds(branch) {
				bpeltest.Walk(branch.Body, func(inner *bpeltest.Statement) { aside[inner] = true })
			}
		}
	})
	return aside
}

func (r *reference) next(p point) (*bpeltest.Event, []point) {
	move := r.runs[p.state][p.move]
	if p.event < len(move.Events) {
		return &move.Events[p.event], []point{{p.state, p.move, p.event + 1}}
	}
	return nil, r.at(move.To)
}

func (r *reference) at(state int) []point {
	points := make([]point, len(r.runs[state]))
	for i := range points {
		points[i] = point{state, i, 0}
	}
	return points
}

// marks reports whether an event passes a label for the debtor in the clause's branch.
func (r *reference) marks(e *bpeltest.Event, word string) bool {
	party := e.Arg(0)
	if word == "commit" {
		party = e.Arg(1)
	}
	return e.Kind == bpeltest.Marks && e.Word == word && party == r.debtor && !r.aside[e.Statement]
}

func (r *reference) opens(e *bpeltest.Event) bool { return r.marks(e, "commit") && e.Arg(0) == r.id }

func (r *reference) supersedes(e *bpeltest.Event) bool { return r.marks(e, "commit") && !r.opens(e) }

// answers reports whether an event is a message or the silence of the debtor,
// on a pick's operations if there is one.
func (r *reference) answers(e *bpeltest.Event, pick *bpeltest.Statement) bool {
	fromDebtor := func(s *bpeltest.Statement) bool {
		return s.Word != "alarm" && s.Arg(0) == r.debtor && (pick == nil || slices.Contains(pick.Body, s))
	}
	switch {
	case r.aside[e.Statement]:
		return false
	case r.debtor == "self":
		return e.Kind == bpeltest.Sends && e.Arg(0) == r.creditor
	case e.Kind == bpeltest.Alarms:
		return slices.ContainsFunc(e.Body, fromDebtor)
	}
	return e.Kind == bpeltest.Takes && fromDebtor(e.Statement)
}

func (r *reference) judgeAnswers() {
	after := map[answer][]point{}
	for state := range r.runs {
		for i, move := range r.runs[state] {
			for j, e := range move.Events {
				if a := (answer{e.Statement, e.Value}); r.answers(&e, nil) {
					after[a] = append(after[a], point{state, i, j + 1})
				}
			}
		}
	}
	for a, points := range after {
		r.undesired[a] = r.unavoidablyRed(points, besides(r.statements, a.statement))
	}
}

func (r *reference) unavoidablyRed(from []point, aside map[*bpeltest.Statement]bool) bool {
	const onPath, finished = 1, 2
	seen := map[point]int{}
	var red, escapes, doubt, beside bool
	var visit func(point)
	visit = func(p point) {
		if seen[p] != 0 {
			doubt = doubt || seen[p] == onPath
			return
		}
		seen[p] = onPath
		defer func() { seen[p] = finished }()
		e, next := r.next(p)
		switch {
		case e == nil:
			escapes = escapes || len(next) == 0
		case aside[e.Statement] && e.Kind == bpeltest.Exits:
			next, doubt, beside = nil, doubt || len(r.runs[p.state]) == 1, beside || e.Word == "throw"
		case aside[e.Statement]:
			beside = beside || r.marks(e, "red")
		case e.Word == "red" && e.Arg(0) == r.debtor:
			next, red = nil, true
		case e.Kind == bpeltest.Exits, e.Word == "green" && e.Arg(0) == r.debtor, e.Word == "commit" && e.Arg(1) == r.debtor:
			races := false
			for rival := range besides(r.statements, e.Statement) {
				races = races || !aside[rival] && rival.Word == "red"
			}
			if races || e.Word != "throw" {
				next, doubt, escapes = nil, doubt || races, escapes || !races
			}
		}
		for _, p := range next {
			visit(p)
		}
	}
	for _, p := range from {
		visit(p)
	}
	bpeltest.Walk(r.statements, func(s *bpeltest.Statement) {
		r.unclear = r.unclear || s.Word == "red" && s.Arg(0) == r.debtor && (!escapes && doubt || beside)
	})
	return red && !escapes
}

// A memo is what a search remembers of the run so far.
type memo struct {
	open, awaiting, violated, superseded bool
	late                                 *bpeltest.Statement // the pick whose alarm was no breach
	holders                              string              // one letter for each cell
}

type node struct {
	point
	memo
}

type outcome uint8

const (
	goesOn outcome = iota
	succeeds
	excused
	fails
)

// search follows all runs from some nodes, and tells whether they succeed.
func (r *reference) search(starts []node, react func(memo, *bpeltest.Event, point) (memo, outcome)) summary.Answer {
	before, seen := map[node][]node{}, map[node]bool{}
	var good []node
	succeeded := false
	for todo := slices.Clone(starts); len(todo) > 0; todo = todo[1:] {
		n := todo[0]
		if seen[n] {
			continue
		}
		seen[n] = true
		m, result := n.memo, goesOn
		e, next := r.next(n.point)
		if e != nil {
			m, result = react(m, e, next[0])
		}
		if result == succeeds || result == excused {
			good, succeeded = append(good, n), succeeded || result == succeeds
		}
		for _, p := range next {
			if result == goesOn {
				before[node{p, m}], todo = append(before[node{p, m}], n), append(todo, node{p, m})
			}
		}
	}
	for ; len(good) > 0; good = good[1:] {
		if seen[good[0]] {
			delete(seen, good[0])
			good = append(good, before[good[0]]...)
		}
	}
	switch {
	case succeeded && len(seen) > 0:
		return summary.Sometimes
	case succeeded:
		return summary.Always
	case len(seen) > 0:
		return summary.Never
	}
	return summary.NoAnswer
}

// carry follows a message through one event. The letter # is the fulfilment label's.
func (r *reference) carry(holders string, e *bpeltest.Event) (string, outcome) {
	read := strings.ContainsAny(holders, e.From)
	if e.Kind == bpeltest.Sends && e.Arg(0) == r.creditor && (read || r.fulfilling[e.Statement] && strings.Contains(holders, "#")) {
		return "", succeeds
	}
	cells := slices.DeleteFunc([]rune(holders), func(cell rune) bool { return strings.ContainsRune(e.To, cell) })
	if read {
		cells = append(cells, []rune(e.To)...)
	}
	slices.Sort(cells)
	return string(cells), goesOn
}

func (r *reference) summary() summary.Summary {
	var start, sent, violations []node
	for _, p := range r.at(0) {
		start = append(start, node{point: p})
	}
	answering, received := map[*bpeltest.Statement]bool{}, false
	carry := func(m memo, e *bpeltest.Event) (memo, outcome) {
		if e.Kind == bpeltest.Takes && answering[e.Statement] {
			m.holders = strings.ReplaceAll(m.holders, "#", "")
		}
		var result outcome
		m.holders, result = r.carry(m.holders, e)
		return m, result
	}
	r.search(start, func(m memo, e *bpeltest.Event, next point) (memo, outcome) {
		m, result := carry(m, e)
		switch undesired := r.undesired[answer{e.Statement, e.Value}]; {
		case result == succeeds:
			m = memo{}
		case r.opens(e):
			if m = (memo{open: true, awaiting: true}); r.debtor == "self" {
				sent = append(sent, node{point: next})
			}
		case r.supersedes(e), r.marks(e, "green") && m.violated:
			m = memo{awaiting: m.awaiting && m.late == nil}
		case r.marks(e, "red") && m.open:
			m.violated, m.awaiting, violations = true, m.awaiting && m.late == nil, append(violations, node{point: next})
		case !m.awaiting || !r.answers(e, m.late):
		case undesired:
			answering[e.Statement], m.awaiting = true, false
		case e.Kind == bpeltest.Alarms:
			m.late = e.Statement
		case r.debtor == "self" || r.creditor == "self":
			m, received = memo{}, received || r.creditor == "self"
		default:
			answering[e.Statement], m.awaiting, m.holders = true, false, "#"+e.To
			sent = append(sent, node{next, memo{holders: m.holders}})
		}
		return m, goesOn
	})

	when := func(goal bool) outcome {
		if goal {
			return succeeds
		}
		return goesOn
	}
	s := summary.Summary{Violable: violations != nil}
	s.Activated = r.search(start, func(m memo, e *bpeltest.Event, _ point) (memo, outcome) { return m, when(r.opens(e)) })
	s.Delivered = r.search(sent, func(m memo, e *bpeltest.Event, _ point) (memo, outcome) {
		if r.debtor != "self" {
			return carry(m, e)
		}
		m.superseded = m.superseded || r.supersedes(e)
		if r.marks(e, "red") && !m.superseded || r.undesired[answer{e.Statement, ""}] {
			return m, excused
		}
		if r.opens(e) {
			return m, fails
		}
		return m, when(r.answers(e, nil))
	})
	if received {
		s.Delivered = summary.Always
	}
	s.Handled = r.search(violations, func(m memo, e *bpeltest.Event, _ point) (memo, outcome) {
		m.superseded = m.superseded || r.supersedes(e)
		return m, when(e.Word == "recover" && e.Arg(0) == r.id || r.marks(e, "green") && !m.superseded)
	})
	s.Restored = r.search(violations, func(m memo, e *bpeltest.Event, _ point) (memo, outcome) {
		if r.supersedes(e) {
			return m, fails
		}
		return m, when(r.marks(e, "green"))
	})
	return s
}

func TestSummariesAreThoseOfAConcreteInterpreter(t *testing.T) {
	seen, compared := map[string]bool{}, atleast.Count(t, int(*seeds), "clauses compared")
	for seed := range *seeds {
		text := bpeltest.Random(seed)
		statements := bpeltest.Parse(text)
		runs := bpeltest.Run(statements, 600)
		if runs == nil {
			continue
		}
		m := bpeltest.Explore(t, text, "")
		summaries, _, _ := summary.Summarize(t.Context(), m.System, m.Graph, ctlc.Options{})
		bpeltest.Walk(statements, func(s *bpeltest.Statement) {
			if s.Word != "commit" {
				return
			}
			r := newReference(statements, runs, s)
			got, want := summaries[0], r.summary()
			agree := brief(got) == brief(want) || m.Approximate() && missesNothing(got, want)
			if seen[brief(want)] = true; !agree && !r.unclear {
				t.Errorf("seed %d: %s is %q, want %q\n%s", seed, r.id, brief(got), brief(want), bpeltest.Numbered(text))
			}
			if !r.unclear {
				compared.Add(1)
			}
			summaries = summaries[1:]
		})
	}
	if len(seen) < 15 {
		t.Errorf("only %d different summaries were compared", len(seen))
	}
}

// missesNothing allows an approximation more runs than there are, but no fewer.
func missesNothing(got, want summary.Summary) bool {
	covers := func(got, want summary.Answer) bool {
		return got == want || got == summary.Sometimes || want == summary.NoAnswer
	}
	return covers(got.Activated, want.Activated) && covers(got.Delivered, want.Delivered) && (got.Violable || !want.Violable) &&
		covers(got.Handled, want.Handled) && covers(got.Restored, want.Restored)
}

// brief gives activated, delivered, violable, handled and restored, with "-" for null.
func brief(s summary.Summary) string {
	word := func(a summary.Answer) string {
		if a == summary.NoAnswer {
			return "-"
		}
		return string(a)
	}
	return fmt.Sprint(word(s.Activated), " ", word(s.Delivered), " ", s.Violable, " ", word(s.Handled), " ", word(s.Restored))
}
