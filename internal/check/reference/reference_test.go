package reference_test

import (
	"context"
	"errors"
	"go/parser"
	"go/token"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/reference"
	"github.com/troth-verify/troth/internal/testkit/atleast"
	"github.com/troth-verify/troth/internal/testkit/corpus"
	"github.com/troth-verify/troth/internal/testkit/filetest"
	"github.com/troth-verify/troth/ispl"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// check returns the number of a model's states, and a T or an F for each formula.
func check(t *testing.T, path string, reading ctlc.Reading) string {
	t.Helper()
	file := must(ispl.Parse(path, must(source.ReadText(path))))
	space := must(reference.Explore(t.Context(), must(ispl.Compile(file)), ctlc.Options{}))
	evaluator, verdicts := reference.NewEvaluator(t.Context(), space, reading), ""
	for _, f := range file.Formulas() {
		verdicts += map[bool]string{true: "T", false: "F"}[must(evaluator.Holds(f))]
	}
	return strconv.Itoa(space.Len()) + " " + verdicts
}

// The verdicts are those in the example's comments.
func TestThePaymentExample(t *testing.T) {
	for _, reading := range []ctlc.Reading{ctlc.Standard, ctlc.MCMAS} {
		if got := check(t, "../../../testdata/payment/payment.ispl", reading); got != "12 TTFTTTTTFFTFT" {
			t.Errorf("reading %d: got %s", reading, got)
		}
	}
}

func TestVerdictsAreThoseOfMCMAS(t *testing.T) {
	for table, reading := range map[string]ctlc.Reading{
		"public/expected.tsv": ctlc.Standard, "random/expected.tsv": ctlc.Standard,
		"commitments/expected.tsv": ctlc.MCMAS, "commitments/expected-standard.tsv": ctlc.Standard,
	} {
		t.Run(table, func(t *testing.T) {
			compared := atleast.Count(t, 30, "models compared")
			for _, row := range corpus.Table(t, "ispl", table) {
				got := check(t, corpus.Path(t, "ispl", path.Dir(table), row["file"]), reading)
				if want := row["distinct_states"] + " " + row["verdicts"]; got != want {
					t.Errorf("%s: got %s, want %s", row["file"], got, want)
				}
				compared.Add(1)
			}
		})
	}
}

func TestOnlyTheInterfacesOfCTLCAreUsed(t *testing.T) {
	const module = "github.com/troth-verify/troth/"
	imports := []string{"ctlc", "ctlc/formula", "internal/base/memory", "internal/base/opaque", "internal/check/strategy"}
	allowed := regexp.MustCompile(`^(formula\.(Op\w*|Formula|New)|ctlc\.(Model|Viewer|Grouper|Colourer|FairModel|Game|Labeller|` +
		`State|Steps|Action|Rest|View|Field|Reading|Standard|MCMAS|MCMASPlain|Options|LimitError|Err\w+Limit))$`)
	uses := atleast.Count(t, 100, "uses of ctlc")
	for _, name := range atleast.Files(t, 5, "*.go") {
		if strings.HasSuffix(name, "_test.go") {
			continue
		}
		for _, spec := range must(parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly)).Imports {
			if own, ok := strings.CutPrefix(must(strconv.Unquote(spec.Path.Value)), module); ok && (spec.Name != nil || !slices.Contains(imports, own)) {
				t.Errorf("%s imports %s", name, own)
			}
		}
		for _, use := range regexp.MustCompile(`\b(ctlc|formula)\.[A-Z]\w*`).FindAllString(filetest.Read(t, name), -1) {
			if uses.Add(1); !allowed.MatchString(use) {
				t.Errorf("%s uses %s", name, use)
			}
		}
	}
}

// A ring counts up to its size and starts again. Its one atom holds at 0.
type ring uint64

func (ring) Words() int              { return 1 }
func (ring) Initial(out *ctlc.Steps) { out.Add(0, ctlc.State{0}) }

func (r ring) Stepper() func(ctlc.State, *ctlc.Steps) {
	return func(from ctlc.State, out *ctlc.Steps) { out.Add(0, ctlc.State{(from[0] + 1) % uint64(r)}) }
}

func (ring) Atom(name string) (func(ctlc.State) bool, bool) {
	return func(s ctlc.State) bool { return s[0] == 0 }, name == "zero"
}

func TestLimitsGiveNoVerdict(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	isLimit := func(err, cause error) {
		t.Helper()
		if _, ok := errors.AsType[*ctlc.LimitError](err); !ok || !errors.Is(err, cause) {
			t.Errorf("got %v, want %v", err, cause)
		}
	}
	const endless = ring(1 << 60)
	_, err := reference.Explore(t.Context(), endless, ctlc.Options{MaxStates: 100})
	isLimit(err, ctlc.ErrStateLimit)
	_, err = reference.Explore(t.Context(), endless, ctlc.Options{MaxMemory: 1 << 16})
	isLimit(err, ctlc.ErrMemoryLimit)
	_, err = reference.Explore(cancelled, endless, ctlc.Options{})
	isLimit(err, context.Canceled)

	space := must(reference.Explore(t.Context(), ring(100), ctlc.Options{MaxStates: 100, MaxMemory: 1 << 20}))
	_, err = reference.NewEvaluator(cancelled, space, ctlc.Standard).Holds(must(formula.Parse("AG EF zero")))
	isLimit(err, context.Canceled)
	for _, steps := range []int{12, 70} {
		_, err = reference.NewEvaluator(t.Context(), space, ctlc.Standard).Holds(must(formula.Parse("LTL " + strings.Repeat("X ", steps) + "zero")))
		isLimit(err, ctlc.ErrMemoryLimit)
	}
}

func TestWhatIsNotCoveredIsAnError(t *testing.T) {
	space := must(reference.Explore(t.Context(), ring(3), ctlc.Options{}))
	for want, f := range map[string]*formula.Formula{
		"does not cover operator 200": formula.New(formula.OpNot, formula.New(200)),
		`no atom "one"`:               must(formula.Parse("EF one")),
		`no agent "a"`:                must(formula.Parse("K(a, zero) or Fu(a, b, zero)")),
		"does not converge":           must(formula.Parse("min Z: !Z")),
	} {
		if _, err := reference.NewEvaluator(t.Context(), space, ctlc.Standard).Holds(f); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
