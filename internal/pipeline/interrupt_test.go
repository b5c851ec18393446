package pipeline_test

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/faults"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/render"
	"github.com/troth-verify/troth/internal/testkit/systemtest"
)

// A countdown is a context that ends when it has been asked so many times. That
// puts an interrupt at each place that looks for one, with no clock.
type countdown struct {
	context.Context
	end  context.CancelFunc
	left atomic.Int64
}

func (c *countdown) Err() error {
	if c.left.Add(-1) < 0 {
		c.end()
	}
	return c.Context.Err()
}

func verifyUntil(t *testing.T, polls int64, path string, options pipeline.Options) (found *report.Report, used int64) {
	t.Helper()
	ctx := new(countdown)
	ctx.Context, ctx.end = context.WithCancel(t.Context())
	defer ctx.end()
	ctx.left.Store(polls)
	options.Threads = 1
	found, err := pipeline.Verify(ctx, []string{path}, &options)
	if err != nil {
		t.Fatal(err)
	}
	return found, polls - ctx.left.Load()
}

// verdicts lists all that a report claims to know.
func verdicts(found *report.Report) (all []string) {
	for _, r := range found.Results {
		claim := func(what ...any) { all = append(all, fmt.Sprintln(r.Medium, what)) }
		if r.Status != report.Undecided {
			claim(r.Status)
		}
		for _, p := range r.Properties {
			if p.Holds != nil {
				claim(p.Name, *p.Holds)
			}
		}
		for _, c := range r.Clauses {
			if c.Violable != nil {
				claim(c.ID, c.Activated, c.Delivered, *c.Violable, c.Handled, c.Restored)
			}
		}
		for _, f := range r.Findings {
			if f.Fails() {
				claim(f.Rule, f.Line, f.Column)
			}
		}
		if r.CrossCheck != nil && r.CrossCheck.Agrees != nil {
			claim("cross-check", *r.CrossCheck.Agrees)
		}
	}
	return all
}

func TestInterruptAtAnyMomentLeavesOnlyTrueVerdicts(t *testing.T) {
	const v1, studies = "../../cmd/troth/testdata/v1/", "../../casestudy/"
	const moments, never = 40, 1 << 40
	cross := pipeline.SecondOpinions{CrossCheck: true}
	for path, options := range map[string]pipeline.Options{
		v1 + "hire.bpel":            {Second: cross, Process: pipeline.ProcessOptions{Properties: v1 + "hire.ctlc"}},
		v1 + "tender.db":            {},
		studies + "wsba/stp.csv":    {Table: pipeline.TableOptions{Medium: pipeline.AllMedia}},
		studies + "wsat/wsat.rules": {Rules: pipeline.RuleOptions{Set: map[string]string{"N": "1"}}},
		"testdata/interrupt.ispl":   {},
	} {
		t.Run(filepath.Base(path), func(t *testing.T) {
			whole, polls := verifyUntil(t, never, path, options)
			truth, sizes := verdicts(whole), map[int]bool{}
			for moment := int64(0); moment < polls; moment += 1 + polls/moments {
				part, _ := verifyUntil(t, moment, path, options)
				claims := verdicts(part)
				sizes[len(claims)] = true
				for _, claim := range claims {
					if !slices.Contains(truth, claim) {
						t.Errorf("after %d polls it claims %s", moment, claim)
					}
				}
				if len(claims) < len(truth) && !slices.ContainsFunc(part.Results, func(r report.Result) bool { return r.Limit != "" }) {
					t.Errorf("after %d polls some verdicts are missing, and no limit is named", moment)
				}
				for _, format := range render.Formats {
					if _, err := render.Report(part, render.Style{Format: format, Formulas: true}); err != nil {
						t.Errorf("after %d polls, as %s: %v", moment, format, err)
					}
				}
			}
			if len(sizes) < 2 {
				t.Errorf("each interrupt within %d polls leaves as many verdicts: %v", polls, sizes)
			}
		})
	}
}

// Judging each fault in a large graph takes much longer than the search did.
func TestInterruptCutsTheSearchForFaultsShort(t *testing.T) {
	const branches = 7
	process := shape{
		variables: each(branches, `<variable name="unset#" messageType="s:Order"/>`),
		body: `<reply partnerLink="client" operation="ask" variable="in"/><flow>` + each(branches, `<sequence><if><condition>s:odd#($in.body)</condition>`+
			`<invoke partnerLink="partner" operation="tell" inputVariable="unset#"/></if><empty/></sequence>`) + `</flow>`,
	}.write(t, t.TempDir())
	system, err := pipeline.Load(context.Background(), process, &pipeline.Options{})
	if err != nil {
		t.Fatal(err)
	}
	graph, err := ctlc.Explore(t.Context(), systemtest.Model(t, system), ctlc.Options{})
	if err != nil {
		t.Fatal(err)
	}
	ended, end := context.WithCancel(t.Context())
	end()
	findings, err := faults.Find(ended, system, graph)
	if !errors.Is(err, context.Canceled) {
		t.Errorf("on %d states the error is %v", graph.Len(), err)
	}
	// Each read needs its condition to be true, so none is an error.
	findings = slices.DeleteFunc(findings, func(f faults.Finding) bool { return f.Severity == source.Note })
	if len(findings) != branches || slices.ContainsFunc(findings, func(f faults.Finding) bool {
		return f.Rule != annotation.UninitializedVariable || f.Severity != source.Warning
	}) {
		t.Errorf("the findings are %v", findings)
	}
}

// A limited is a context that reaches a limit when it has been asked so many times.
type limited struct {
	context.Context
	limit error
	left  atomic.Int64
}

func (c *limited) Err() error {
	if c.left.Add(-1) < 0 {
		return c.limit
	}
	return nil
}

func TestALimitWhileCompilingNamesTheConstructAndKeepsTheStaticFindings(t *testing.T) {
	process := shapes["else-ifs"](100)
	process.variables = `<variable name="unread" messageType="s:Order" element="s:order"/>`
	path := process.write(t, t.TempDir())
	for limit, words := range map[error]string{context.DeadlineExceeded: "time limit", ctlc.ErrMemoryLimit: "memory limit"} {
		want := "reached the " + words + " while compiling, most likely because the <if> on line 7 has 101 branches; verify it with fewer"
		ctx := &limited{Context: context.Background(), limit: limit}
		ctx.left.Store(50)
		found, err := pipeline.Verify(ctx, []string{path}, &pipeline.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if r := found.Results[0]; !strings.HasPrefix(r.Limit, want) || len(r.Findings) == 0 || r.Findings[0].Rule != "SA00025" {
			t.Errorf("verify: %q, with %v", r.Limit, r.Findings)
		}
		ctx.left.Store(50)
		if text, _, err := pipeline.Compile(ctx, path, pipeline.ISPL, &pipeline.Options{}); text != nil || !errors.Is(err, limit) || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("compile: %v", err)
		}
	}
}

// An exhausted is a context that unwinds the work as a reader does when the memory is used up.
// It does so once, when it has been asked from some packages in turn, outside a search of ctlc.
type exhausted struct {
	context.Context
	lock    sync.Mutex
	callers []string
}

func (c *exhausted) Err() error {
	c.lock.Lock()
	defer c.lock.Unlock()
	if stack := string(debug.Stack()); len(c.callers) > 0 && strings.Contains(stack, c.callers[0]) && !strings.Contains(stack, "/ctlc.") {
		if c.callers = c.callers[1:]; len(c.callers) == 0 {
			panic(ctlc.ErrMemoryLimit)
		}
	}
	return nil
}

func TestAProjectThatALimitAbandonsKeepsItsFindings(t *testing.T) {
	apart := workspace{"composite.xml": composite("Shop", "Front.bpel", "Back.bpel"), "Front.bpel": knowsYes, "Back.bpel": needsYes}
	apart["Front.contract"] = "troth contract 2\nevent asked = self sends ask to stock\nterm once: asked at most once\n"
	path := filepath.Join(apart.write(t), "composite.xml")
	for limit, callers := range map[string][]string{
		"reached the memory limit while compiling": {"check/faults.", "compiler.CompileWired"},
		"reached the memory limit":                 {"check/faults.", "contract/termcheck."},
	} {
		found, err := pipeline.Verify(&exhausted{Context: context.Background(), callers: callers}, []string{path}, &pipeline.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if r := found.Results[0]; !strings.HasPrefix(r.Limit, limit) || gravePlaces(r, "missing-reply") != frontFails || len(r.Components) != 2 {
			t.Errorf("after %v: %q, with %q", callers, r.Limit, gravePlaces(r, "missing-reply"))
		}
	}
}
