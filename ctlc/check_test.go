package ctlc_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/testkit/atleast"
	"github.com/troth-verify/troth/internal/testkit/seeded"
)

func TestMain(m *testing.M) { seeded.Main(m, 200) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func parse(text string) *formula.Formula { return must(formula.Parse(text)) }

var logics = map[string][]formula.Op{
	"CTL":       ctl,
	"CTLC":      slices.Concat(commitments, commitments, ctl),
	"CTLK":      slices.Concat(knowledge, knowledge, ctl),
	"ATL":       atl,
	"CTL*":      slices.Concat(quantifiers, quantifiers, quantifiers, []formula.Op{formula.OpK}),
	"fixpoints": slices.Concat(fixpoints, fixpoints, modalities, modalities, []formula.Op{formula.OpAX, formula.OpEF}),
	"mixed":     slices.Concat(ctl, commitments, knowledge, atl, modalities, fixpoints, quantifiers),
}

// forEachLogic calls test with random models, readings and formulas.
func forEachLogic(t *testing.T, test func(*rapid.T, *reference, []*formula.Formula)) {
	for name, ops := range logics {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			m := drawToy(t, 9)
			for range rapid.SampledFrom([]int{0, 0, 1, 2}).Draw(t, "fairness") {
				m.fairness = append(m.fairness, grammar{ops: ctl}.draw(t, rapid.IntRange(0, 1).Draw(t, "depth")))
			}
			formulas := make([]*formula.Formula, 6)
			for i := range formulas {
				formulas[i] = grammar{ops: ops}.draw(t, 1+i*2/3)
			}
			test(t, newReference(m, ctlc.Reading(rapid.IntRange(0, 1).Draw(t, "reading"))), formulas)
		}))
	}
}

func TestAgreesWithTheDefinitions(t *testing.T) {
	forEachLogic(t, func(t *rapid.T, r *reference, formulas []*formula.Formula) {
		graph := must(ctlc.Explore(t.Context(), r.toy, ctlc.Options{}))
		if r.reading == ctlc.MCMAS && rapid.Bool().Draw(t, "plain") {
			r = newReference(r.toy, ctlc.MCMASPlain)
		}
		checker := must(ctlc.NewChecker(t.Context(), graph, r.reading))
		for _, f := range formulas {
			var got states
			for id := range must(checker.Where(f)) {
				got |= 1 << graph.State(id)[0]
			}
			if want := r.eval(f); got != want {
				t.Fatalf("%s holds in %b, want %b", f, got, want)
			}
			if got := must(checker.Check(f)).Holds; got != r.holds(f) {
				t.Fatalf("%s is %t", f, got)
			}
			replay(t, r, f, must(checker.Trace(f)))
		}
	})
}

// A search that is cut short, or that keeps no steps, may leave a formula open
// but never gets it wrong.
func TestPartialSearchesAreSound(t *testing.T) {
	decided := atleast.Count(t, 200, "verdicts on incomplete graphs")
	forEachLogic(t, func(t *rapid.T, r *reference, formulas []*formula.Formula) {
		for _, f := range formulas {
			if op := rapid.SampledFrom([]formula.Op{formula.OpAG, formula.OpEF, formula.OpTrue}).Draw(t, "outermost"); op != formula.OpTrue {
				f = formula.New(op, f)
			}
			options := ctlc.Options{MaxStates: rapid.IntRange(0, 5).Draw(t, "most states")}
			task := ctlc.Task{Formulas: []*formula.Formula{f}, Reading: r.reading, StopEarly: rapid.Bool().Draw(t, "stop early")}
			checker, limit := exploreFor(t.Context(), r.toy, task, options)
			verdict, err := checker.Check(f)
			if _, open := errors.AsType[*ctlc.LimitError](err); open && limit != nil {
				continue
			}
			if !checker.Graph().Complete() {
				decided.Add(1)
			}
			if err != nil || verdict.Holds != r.holds(f) {
				t.Fatalf("%s is %t, %v", f, verdict.Holds, err)
			}
			replay(t, r, f, must(checker.Trace(f)))
		}
	})
}

func check(t *testing.T, m ctlc.Model) *ctlc.Checker {
	return must(ctlc.NewChecker(t.Context(), must(ctlc.Explore(t.Context(), m, ctlc.Options{})), ctlc.Standard))
}

func TestDeadEnd(t *testing.T) {
	checker := check(t, chainToy([][]int{{}}, map[string][]int{"p": {0}}))
	for text, want := range map[string]bool{
		"AX q": true, "AF q": true, "EX p": false, "EG p": false, "AG p": true, "EF q": false,
		"A(p U q)": true, "A(q U r)": false,
	} {
		if got := must(checker.Check(parse(text))).Holds; got != want {
			t.Errorf("%s is %t", text, got)
		}
	}
}

// The start leads to every state, and each of them to a nearer one, so a sweep
// from the farthest state decides few, and the search backwards has to finish.
func TestFixpointsOnLongWaysBack(t *testing.T) {
	const size = 40
	rapid.Check(t, func(t *rapid.T) {
		steps, atoms := make([][]int, size), map[string][]int{}
		for s := 1; s < size; s++ {
			steps[0], steps[s] = append(steps[0], s), []int{s - 1}
			switch rapid.IntRange(0, 19).Draw(t, "kind") {
			case 10:
				atoms["p"] = append(atoms["p"], s)
			case 11:
				atoms["q"] = append(atoms["q"], s)
			case 12:
				steps[s] = append(steps[s], rapid.IntRange(1, size-1).Draw(t, "detour"))
			}
		}
		m := chainToy(steps, atoms)
		r, checker := newReference(m, ctlc.Standard), must(ctlc.NewChecker(t.Context(), must(ctlc.Explore(t.Context(), m, ctlc.Options{})), ctlc.Standard))
		for _, text := range []string{"E(!q U p)", "EF q", "EG !p", "A(!p U q)"} {
			var got states
			for id := range must(checker.Where(parse(text))) {
				got |= 1 << checker.Graph().State(id)[0]
			}
			if want := r.eval(parse(text)); got != want {
				t.Fatalf("%s holds in %b, want %b", text, got, want)
			}
		}
	})
}

func TestVacuity(t *testing.T) {
	checker := check(t, chainToy([][]int{{1}, {1}, {2}}, map[string][]int{"p": {0}, "q": {1}, "r": {2}}))
	for text, want := range map[string]ctlc.Verdict{
		"AG(p -> AF q)":          {Holds: true},
		"AG(r -> AF p)":          {Holds: true, Vacuous: true},
		"AG(p and q -> r)":       {Holds: true, Vacuous: true},
		"AG(p -> AX(EF r -> p))": {Holds: true, Vacuous: true},
		"AG(r -> p) and AG p":    {},
		"AG !r":                  {Holds: true},
		"LTL G(F r -> p)":        {Holds: true, Vacuous: true},
	} {
		if got := must(checker.Check(parse(text))); got != want {
			t.Errorf("%s: got %+v, want %+v", text, got, want)
		}
	}
}

func TestFaultsInFormulas(t *testing.T) {
	m := chainToy([][]int{{0}}, nil)
	checker := check(t, m)
	for text, want := range map[string][]string{
		"AG(pp -> AF qq)":  {`1:4: unknown atom "pp"; did you mean "p"?`, `1:13: unknown atom "qq"; did you mean "q"?`},
		"EF C(a, bb, p)":   {`1:4: unknown agent "bb"; did you mean "b"?`},
		"K(d, p)":          {`1:1: unknown agent "d"`},
		"O(d, p)":          {`1:1: unknown agent "d"`},
		"GK(al, p)":        {`1:1: unknown group "al"; did you mean "all"?`},
		"<al>X p":          {`1:1: unknown group "al"`},
		"[act7] p":         {`1:1: unknown action "act7"; did you mean "act0"?`},
		"min Z: p or !Z":   {"1:1: Z is negated inside its own definition"},
		"max Z: (Z -> p)":  {"1:1: Z is negated inside its own definition"},
		"p and min Z: !!Z": nil,
	} {
		_, first := checker.Check(parse(text))
		_, again := checker.Check(parse(text))
		for _, err := range []error{first, again, ctlc.Validate(m, parse(text))} {
			if (err == nil) != (want == nil) {
				t.Fatalf("%s: got %v", text, err)
			}
			for _, message := range want {
				if !strings.Contains(err.Error(), message) {
					t.Errorf("%s: got %v, want %s", text, err, message)
				}
			}
		}
	}
}
