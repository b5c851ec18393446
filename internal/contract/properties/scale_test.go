package properties_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
)

var shapes = []bpeltest.Shape{
	{}, {Exits: true}, {Variables: true}, {Debtors: true}, {Debtors: true, Variables: true}, {Debtors: true, Variables: true, Exits: true},
}

func compiledSize(t testing.TB, path string) int {
	text, _, err := pipeline.Compile(context.Background(), path, pipeline.ISPL, &pipeline.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return len(text)
}

// Longer names allow for a little more than the growth of the process.
func TestISPLGrowsWithTheProcess(t *testing.T) {
	for _, s := range shapes {
		grows := func(what, small, large string, most float64) {
			ratio := float64(compiledSize(t, bpeltest.File(t, large))) / float64(compiledSize(t, bpeltest.File(t, small)))
			if ratio > most {
				t.Errorf("%+v: ten times the %s give %.1f times the ISPL", s, what, ratio)
			}
		}
		grows("clauses", s.Chain(8), s.Chain(80), 11)
		// Branches that race for one variable may each pass on any other's message.
		if s.Variables && !s.Exits {
			grows("branches", s.Flow(3), s.Flow(30), 11)
		}
	}
}

func BenchmarkCompile(b *testing.B) {
	for _, s := range shapes {
		for _, size := range []struct{ name, process string }{
			{"40 clauses", s.Chain(40)}, {"400 clauses", s.Chain(400)}, {"3 branches", s.Flow(3)}, {"30 branches", s.Flow(30)},
		} {
			b.Run(fmt.Sprintf("%+v/%s", s, size.name), func(b *testing.B) {
				path, bytes := bpeltest.File(b, size.process), 0
				for b.Loop() {
					bytes = compiledSize(b, path)
				}
				b.ReportMetric(float64(bytes), "ISPL-bytes")
			})
		}
	}
}

func BenchmarkVerify(b *testing.B) {
	apart := bpeltest.Shape{Debtors: true, Variables: true}
	for _, c := range []struct{ name, process string }{
		{"wide flow", bpeltest.Unmarked(apart.Flow(6))},
		{"wide flow with one clause", bpeltest.Unmarked(apart.Flow(5)) + strings.TrimPrefix(strings.ReplaceAll(bpeltest.Shape{}.Flow(1), "0", "X"), "receive Shop begin\nflow")},
		{"wide flow with a clause in each branch", apart.Flow(6)},
		{"40 clauses", apart.Chain(40)},
		{"400 clauses", apart.Chain(400)},
	} {
		b.Run(c.name, func(b *testing.B) {
			path, states := bpeltest.File(b, c.process), 0
			for b.Loop() {
				report, err := pipeline.Verify(b.Context(), []string{path}, &pipeline.Options{Search: pipeline.FullSearch})
				if err != nil || report.Results[0].States == nil {
					b.Fatal(err, report)
				}
				states += *report.Results[0].States
			}
			b.ReportMetric(float64(states)/b.Elapsed().Seconds(), "states/s")
		})
	}
}

func TestALongContractsQuestionsGetTracesOnRequest(t *testing.T) {
	path := bpeltest.File(t, bpeltest.Shape{}.Chain(90))
	for _, only := range [][]string{nil, {"c89/2"}} {
		report, err := pipeline.Verify(t.Context(), []string{path}, &pipeline.Options{Only: only})
		if err != nil {
			t.Fatal(err)
		}
		p := report.Results[0].Properties[0]
		if p.TraceLeftOut != (only == nil) || p.Holds == nil || only != nil && len(p.Trace) < 89 {
			t.Errorf("--only %v: left out %t, %d steps", only, p.TraceLeftOut, len(p.Trace))
		}
	}
}
