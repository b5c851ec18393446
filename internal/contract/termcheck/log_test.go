package termcheck_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/check/packed"
	"github.com/troth-verify/troth/internal/check/timed"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/contractfile"
	"github.com/troth-verify/troth/internal/contract/termcheck"
	"github.com/troth-verify/troth/internal/contract/terms"
	"github.com/troth-verify/troth/internal/monitor"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
)

// A recording is a run as an engine would log it, which has been watched for some time.
type recording struct {
	rows    []loggedRow
	watched time.Duration
	ended   bool
}

type loggedRow struct {
	site
	value string
	at    time.Duration
}

func (s site) inLog() string { return fmt.Sprint(s.verb, " ", s.id) }

// loggedContract gives each event its logged forms too, so that one file serves verify and monitor.
func (s *sample) loggedContract() string {
	lines := strings.Split(s.contract(), "\n")
	for i, forms := range s.events {
		for _, f := range forms {
			lines[1+i] += fmt.Sprintf(" or logged %q", f.inLog()) + map[string]string{"yes": " where f = 'yes'", "no": " where f != 'yes'"}[f.where]
		}
	}
	return strings.Join(lines, "\n")
}

// randomRun walks the reference interpreter, and stops early now and then.
func randomRun(random *rand.Rand, p *point) (r recording) {
	for steps := 5 + random.IntN(150); steps > 0 && p.root != nil; steps-- {
		edges := p.steps()
		if later := p.wait(unit); later != nil && (len(edges) == 0 || random.IntN(4) > 0) {
			p, r.watched = later, r.watched+unit
		} else if len(edges) > 0 {
			e := edges[random.IntN(len(edges))]
			if p = e.to; e.verb != "" {
				r.rows = append(r.rows, loggedRow{e.site, e.value, r.watched})
			}
		}
	}
	r.ended = p.root == nil
	return r
}

// monitored writes runs as one CSV, with their rows interleaved and all watched until the same time, and checks it.
func monitored(t *testing.T, contract string, random *rand.Rand, runs []recording, complete bool) (report.Result, string) {
	t.Helper()
	now := time.Date(2026, 3, 15, 12, 0, 0, 0, time.UTC)
	var turns []int
	for i, r := range runs {
		turns = append(turns, slices.Repeat([]int{i}, len(r.rows))...)
	}
	random.Shuffle(len(turns), func(i, j int) { turns[i], turns[j] = turns[j], turns[i] })
	var log strings.Builder
	log.WriteString("case,activity,time,f\n")
	written := make([]int, len(runs))
	for _, i := range turns {
		row := runs[i].rows[written[i]]
		written[i]++
		fmt.Fprintf(&log, "run %d,%s,%s,%s\n", i, row.inLog(), now.Add(row.at-runs[i].watched).Format(time.RFC3339Nano), row.value)
	}
	file, err := contractfile.Parse("test.contract", contract)
	if err != nil {
		t.Fatal(err)
	}
	result, _ := monitor.Check(file, []string{monitor.StandardInput}, monitor.Options{Stdin: strings.NewReader(log.String()), Now: new(time.Duration(now.UnixNano())), Complete: complete})
	if result.Recording == nil {
		t.Fatalf("%v\n%s", result.Findings, &log)
	}
	return result, log.String()
}

func (a *activity) onLine(line int) *activity {
	if a.line == line {
		return a
	}
	for _, inner := range a.inner {
		if found := inner.onLine(line); found != nil {
			return found
		}
	}
	return nil
}

// counterexample writes down the run of a finding. The value of a message is one that
// gives the events which the model has from that step to the next message or place.
func counterexample(s *sample, j *judge, model bpeltest.Model, f termcheck.Finding) (r recording) {
	layout, run := packed.NewLayout(model.Types()), timed.RunOf(model.Graph, f.Trace)
	happens := func(event int, state ctlc.ID) bool {
		return layout.Condition(annotation.Of(model.System).Events[event].Happens)(model.Graph.State(state))
	}
	var seen [][]int // by row
	for i, step := range run {
		if verb, line := j.seenAs(model.System, step.Action); verb != "" && verb != "timer" {
			r.rows, seen = append(r.rows, loggedRow{site: site{verb, s.root.onLine(line)}}), append(seen, nil)
			if f.Times != nil {
				r.rows[len(r.rows)-1].at = f.Times[i]
			}
		}
		for event := range s.events {
			if happens(event, step.To) {
				seen[len(seen)-1] = append(seen[len(seen)-1], event)
			}
		}
	}
	for i := range r.rows {
		misses := func(value string) (n int) {
			for _, event := range seen[i] {
				if !j.has(move{site: r.rows[i].site, value: value}, []int{event}) {
					n += len(s.events)
				}
			}
			for event := range s.events {
				if j.has(move{site: r.rows[i].site, value: value}, []int{event}) && !slices.Contains(seen[i], event) {
					n++
				}
			}
			return n
		}
		if r.rows[i].value = "yes"; misses("no") < misses("yes") {
			r.rows[i].value = "no"
		}
	}
	// A run that can never keep its obligation breaks it as surely as one that has ended.
	r.ended = f.Loop > 0 || slices.ContainsFunc([]string{"the run ends", "goes on for ever", "no run takes it"}, func(why string) bool { return strings.Contains(f.Message, why) })
	if f.Times != nil {
		r.watched = max(f.Ends, f.Times[len(f.Times)-1]) + time.Millisecond
	}
	return r
}

// Random runs of a process never break, in a log, a term of its own that verify says
// holds; and each run with which verify breaks a term does.
func TestLogsAgreeWithVerdicts(t *testing.T) {
	folder := t.TempDir()
	sampled(t, func(random *rand.Rand, tally map[string]int) string {
		s, first := drawSmall(random)
		xml, contract := s.xml(), s.loggedContract()
		model, verdicts := check(t, folder, xml, contract)
		failure := func(what string, term int, log string) string {
			return fmt.Sprintf("%s the term t%d\n%s%s%s", what, term, contract, log, bpeltest.Numbered(xml[strings.Index(xml, "</variables>"):]))
		}
		runs := map[bool][]recording{}
		for range 30 {
			if r := randomRun(random, first); r.rows != nil {
				runs[r.ended] = append(runs[r.ended], r)
			}
		}
		for _, ended := range []bool{false, true} {
			if runs[ended] == nil {
				continue
			}
			result, log := monitored(t, contract, random, runs[ended], ended)
			for i, v := range verdicts {
				if counts := result.Terms[i].Counts; v.Answer == termcheck.Holds && !s.sentences[i].partners {
					if counts.Broken > 0 {
						return failure("a random run breaks", i, log)
					}
					tally["cases kept"], tally["cases repaired"], tally["cases open"] = tally["cases kept"]+counts.Kept, tally["cases repaired"]+counts.Repaired, tally["cases open"]+counts.Open
				} else if v.Answer == termcheck.Broken && counts.Broken > 0 {
					tally["broken terms that a random run breaks too"]++
				}
			}
		}
		for i, v := range verdicts {
			for _, f := range v.Findings {
				if f.Rule != terms.TermBroken || f.Trace == nil || v.Answer != termcheck.Broken {
					continue
				}
				r := counterexample(s, &judge{events: s.events}, model, f)
				if result, log := monitored(t, contract, random, []recording{r}, r.ended); result.Terms[i].Counts.Broken != 1 {
					return failure(f.Message+"\nbut its run does not break", i, log)
				}
				if tally["counterexamples"]++; f.Times != nil && !r.ended {
					tally["counterexamples in which a deadline passes"]++
				}
			}
		}
		return ""
	}, "cases kept", "cases repaired", "cases open", "broken terms that a random run breaks too", "counterexamples", "counterexamples in which a deadline passes")
}
