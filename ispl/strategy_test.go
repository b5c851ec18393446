package ispl

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/check/peer"
	"github.com/troth-verify/troth/internal/check/reference"
	"github.com/troth-verify/troth/internal/check/strategy"
	"github.com/troth-verify/troth/internal/check/uniform"
	"github.com/troth-verify/troth/internal/testkit/atleast"
	"github.com/troth-verify/troth/internal/testkit/corpus"
	"github.com/troth-verify/troth/internal/testkit/gametest"
)

var (
	gameModels = flag.Int("games", 60, "the number of random models for each test of strategies and conditional commitments")
	firstGame  = flag.Uint64("seed", 0, "the seed of the first of those")
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func letters(verdicts []bool) string {
	return strings.Join(lists.Map(verdicts, func(holds bool) string { return map[bool]string{true: "T", false: "F"}[holds] }), "")
}

func (m *Model) formulas() []*formula.Formula { return formulasOf(m.file.Formulae) }

// games yields random models in which the agents have at most so many uniform
// strategies. A third of them have dead ends, overflows and the like.
func games(t *testing.T, count int, strategies float64, commitments bool, ask func(*generator)) iter.Seq2[uint64, *Model] {
	return func(yield func(uint64, *Model) bool) {
		for seed := *firstGame; count > 0; seed++ {
			d := randomModel(seed, true)
			if d.IntN(3) > 0 {
				shape := gametest.Shape{Values: 2 + d.IntN(4)/3, Commitments: commitments, Fairness: d.IntN(3) == 0}
				formulas := d.file.Formulae
				d.file = must(Parse("random.ispl", gametest.Model(seed, shape, "p"))).tree
				d.file.Formulae = formulas
			}
			if ask != nil {
				ask(d)
			}
			m := compileText(t, "random.ispl", d.file.String())
			g, protocols := explore(t, m, ctlc.Standard).Graph(), opaque.Value(m).Protocols()
			options, product := map[string]int{}, 1.0
			for id := range ctlc.ID(g.Len()) {
				for agent, enabled := range protocols(g.State(id)) {
					options[fmt.Sprint(agent, valuationOf(m, g.State(id)).local(m.file, m.file.Agents[agent]))] = max(1, len(enabled))
				}
			}
			for n := range maps.Values(options) {
				product *= float64(n)
			}
			if g.Len() < 3 || product < 2 || product > strategies {
				continue
			}
			if count--; !yield(seed, m) {
				return
			}
		}
	}
}

func holdersOf(m *Model, group string) []string {
	if members, ok := m.Group(group); ok {
		return members
	}
	return m.Agents()
}

func uniformVerdicts(t *testing.T, m *Model, agents []string, reading ctlc.Reading) string {
	t.Helper()
	search := must(uniform.NewSearch(t.Context(), m, agents, reading, ctlc.Options{}))
	return letters(lists.Map(m.formulas(), func(f *formula.Formula) bool { return must(search.Find(f)) != nil }))
}

func referenceVerdicts(t *testing.T, m *Model, reading ctlc.Reading) string {
	t.Helper()
	evaluator := reference.NewEvaluator(t.Context(), must(reference.Explore(t.Context(), m, ctlc.Options{})), reading)
	return letters(lists.Map(m.formulas(), func(f *formula.Formula) bool { return must(evaluator.Holds(f)) }))
}

// bothVerdicts returns the checker's and the reference's. No agents stand for no -uniform.
func bothVerdicts(t *testing.T, m *Model, agents []string, reading ctlc.Reading) (fast, plain string) {
	t.Helper()
	if agents == nil {
		c := explore(t, m, reading)
		replayTraces(t, m, c)
		return verdicts(t, m, c), referenceVerdicts(t, m, reading)
	}
	return uniformVerdicts(t, m, agents, reading), letters(must(reference.HoldUniformly(t.Context(), m, agents, reading, ctlc.Options{}, m.formulas())))
}

func TestCorporaOfStrategiesAndConditionalCommitments(t *testing.T) {
	rows := atleast.Count(t, 60, "rows")
	for _, folder := range []string{"uniform", "conditional"} {
		for _, row := range corpus.Table(t, "ispl", folder, "expected.tsv") {
			m, reading, agents := load(t, corpus.Path(t, "ispl", folder, row["file"])), ctlc.MCMAS, []string(nil)
			if flags := strings.Fields(row["flags"]); flags[0] == "-uniform" {
				agents = holdersOf(m, flags[len(flags)-1])
			} else if flags[0] == "-atlk" {
				reading |= strategy.PartialObservation
			}
			if fast, plain := bothVerdicts(t, m, agents, reading); fast != row["verdicts"] || plain != row["verdicts"] {
				t.Errorf("%s: got %s, and %s from the reference; want %s", row["file"], fast, plain, row["verdicts"])
			}
			roundTrip(t, m.file)
			rows.Add(1)
		}
	}
}

func TestRandomModelsAgreeWithTheReference(t *testing.T) {
	readings := []ctlc.Reading{ctlc.Standard, ctlc.MCMAS, ctlc.Standard, ctlc.MCMASPlain, ctlc.MCMAS, ctlc.Standard | strategy.PartialObservation}
	for _, kind := range []struct {
		name, group string
		strategies  float64
		ask         func(*generator)
	}{
		{"uniform", "all", 300, nil},
		{"ufgroup", "one", 300, (*generator).askOfStrategies},
		{"atlk 2", "", 200, (*generator).askOfStrategies},
		{"conditional", "", 1e99, (*generator).askOfCommitments},
	} {
		t.Run(kind.name, func(t *testing.T) {
			changed := atleast.Count(t, *gameModels/10, "models with a verdict that the plain reading does not give")
			for seed, m := range games(t, *gameModels, kind.strategies, kind.name == "conditional", kind.ask) {
				reading, agents := readings[seed%uint64(len(readings))], []string(nil)
				if kind.name == "atlk 2" {
					reading = ctlc.Standard | strategy.PartialObservation
				} else if kind.group != "" {
					agents = holdersOf(m, kind.group)
				} else {
					reading = ctlc.Standard
				}
				fast, plain := bothVerdicts(t, m, agents, reading)
				if fast != plain {
					t.Fatalf("seed %d, reading %d: got %s, but the reference has %s\n%v", seed, reading, fast, plain, m.file)
				}
				if kind.name == "conditional" && strings.Contains(fast[:5], "T") || fast != verdicts(t, m, explore(t, m, ctlc.Standard)) {
					changed.Add(1)
				}
			}
		})
	}
}

func TestUniformModelsBesideMCMAS(t *testing.T) {
	program, compared := corpus.MCMAS(t), atleast.Count(t, int(*peerModels)/4, "answers of MCMAS")
	for seed, m := range games(t, int(*peerModels), 300, false, nil) {
		flags, group := []string{"-uniform", "-atlk", "1"}, []string{"", "one", "two"}[seed%3]
		if group != "" {
			flags = append(flags, "-ufgroup", group)
		}
		// MCMAS also splits the local states that are never reached, and so may not finish.
		ctx, cancel := context.WithTimeout(t.Context(), 2*time.Second)
		answer, err := peer.MCMAS(ctx, program, m.file.String(), len(m.file.Formulae), flags...)
		cancel()
		if refusal, ok := errors.AsType[*peer.Refusal](err); ok && !refusal.Syntax() || errors.Is(err, context.DeadlineExceeded) {
			continue // it crashes on some, too
		}
		compared.Add(1)
		if got, want := uniformVerdicts(t, m, holdersOf(m, group), ctlc.MCMAS), letters(must(answer, err).Verdicts); got != want {
			t.Errorf("seed %d, %s: got %s, but MCMAS has %s\n%v", seed, flags, got, want, m.file)
		}
	}
}

// Both evaluators get their steps from HeldMover and Protocols, so those are held to the definitions.
func TestHeldActionsFollowTheDefinitions(t *testing.T) {
	for seed, m := range games(t, *gameModels, 1e99, false, nil) {
		g, move, protocols := explore(t, m, ctlc.Standard).Graph(), opaque.Value(m).HeldMover(nil), opaque.Value(m).Protocols()
		for id := range ctlc.ID(min(g.Len(), 4)) {
			agent, from := int(seed+uint64(id))%len(m.Agents()), valuationOf(m, g.State(id))
			for action, name := range opaque.Value(m).ActionsOf(agent) {
				joint := lists.Filter(from.jointActions(m.file), func(v valuation) bool { return v[m.Agents()[agent]+".Action"] == name })
				want := lists.FlatMap(joint, func(acting valuation) []string { return from.successors(m.file, acting) })
				held := slices.Repeat([]int{strategy.Free}, len(m.Agents()))
				held[agent] = action
				var steps ctlc.Steps
				choices := move(g.State(id), held, &steps)
				got := lists.Map(lists.Below(steps.Len()), func(i int) string { _, to := steps.At(i); return valuationOf(m, to).String() })
				enabled := slices.Contains(protocols(g.State(id))[agent], action)
				if slices.Sort(got); fmt.Sprint(got) != setOf(want) || (choices > 0) != (joint != nil) || joint != nil && !enabled {
					t.Fatalf("seed %d: %s from %v gives %v, want %v\n%v", seed, name, from, got, setOf(want), m.file)
				}
			}
		}
	}
}

// A tabled model is one whose agents do as a strategy says, and anything where it is silent.
type tabled struct {
	*Model
	strategy strategy.Strategy
}

func (m tabled) Stepper() func(ctlc.State, *ctlc.Steps) {
	move := opaque.Value(m.Model).HeldMover(nil)
	return func(from ctlc.State, out *ctlc.Steps) {
		held := slices.Repeat([]int{strategy.Free}, len(m.Agents()))
		for _, choice := range m.strategy.Choices {
			a := m.file.Agents[choice.Agent]
			if slices.Equal(choice.State, from) ||
				m.strategy.Uniform && valuationOf(m.Model, from).local(m.file, a) == valuationOf(m.Model, choice.State).local(m.file, a) {
				held[choice.Agent] = choice.Action
			}
		}
		move(from, held, out)
	}
}

func TestStrategiesWin(t *testing.T) {
	p, q := formula.Atom("p"), formula.Atom("q")
	uniform, perfect := atleast.Count(t, 200, "uniform strategies"), atleast.Count(t, 3, "strategies with perfect information")
	for seed, m := range games(t, 3**gameModels, 1e99, false, nil) {
		group := []string{"one", "two"}[seed%2]
		for _, reading := range []ctlc.Reading{ctlc.Standard, ctlc.Standard | strategy.PartialObservation} {
			c := explore(t, m, reading)
			for goal, always := range map[formula.Op]*formula.Formula{
				formula.OpCanX: formula.New(formula.OpAX, p), formula.OpCanG: formula.New(formula.OpAG, p),
				formula.OpCanF: formula.New(formula.OpAF, p), formula.OpCanU: formula.New(formula.OpAU, p, q),
			} {
				f := formula.Named(goal, group, always.Args...)
				strategies, holds := must(opaque.Value(c).Strategies(f)), must(c.Check(f)).Holds
				if fair := len(m.file.Fairness) > 0; !holds && strategies != nil || holds && !fair && strategies == nil {
					t.Fatalf("seed %d: %v is %t, and has the strategies %v\n%v", seed, f, holds, strategies, m.file)
				}
				if len(strategies) != 1 {
					continue
				}
				space := must(reference.Explore(t.Context(), tabled{m, strategies[0]}, ctlc.Options{}))
				if !must(reference.NewEvaluator(t.Context(), space, ctlc.Standard).Holds(always)) {
					t.Fatalf("seed %d: %v does not win %v\n%v", seed, strategies[0], f, m.file)
				}
				if needs := must(opaque.Value(c).NeedsPerfectInformation(f)); strategies[0].Uniform && needs {
					t.Fatalf("seed %d: %v has a uniform strategy, and is said to need perfect information\n%v", seed, f, m.file)
				} else if strategies[0].Uniform {
					uniform.Add(1)
				} else {
					perfect.Add(1)
				}
			}
		}
	}
}
