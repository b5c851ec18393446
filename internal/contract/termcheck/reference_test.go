package termcheck_test

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/bpel/translate"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/termcheck"
	"github.com/troth-verify/troth/internal/contract/terms"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/filetest"
	"github.com/troth-verify/troth/internal/testkit/seeded"
	"github.com/troth-verify/troth/internal/testkit/systemtest"
	"github.com/troth-verify/troth/labels"
)

func TestMain(m *testing.M) { seeded.Main(m, 200) }

// check compiles a process with a contract in a folder, and decides the terms.
func check(t *testing.T, folder, xml, contract string) (bpeltest.Model, []termcheck.Verdict) {
	t.Helper()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatalf("%v\n%s\n%s", err, bpeltest.Numbered(xml), contract)
		}
	}
	process, err := bpeltest.ReadXML(filepath.Join(folder, "test.bpel"), []byte(xml), bpel.Options{})
	must(err)
	marks, err := labels.ReadFile(process, filetest.Write(t, filepath.Join(folder, "test.contract"), contract))
	must(err)
	system, err := translate.Translate(t.Context(), process, marks, translate.Options{PartnerFaults: translate.NoFaults})
	must(err)
	graph, err := ctlc.Explore(t.Context(), systemtest.Model(t, system), ctlc.Options{Threads: 1})
	must(err)
	verdicts, err := termcheck.Check(t.Context(), system, graph, termcheck.Options{Untimed: true})
	must(err)
	return bpeltest.Model{System: system, Graph: graph}, verdicts
}

// sampled runs a comparison as often as -rapid.checks says. Each time it gives a
// description of what is wrong, if anything, and the test shows the shortest ones.
func sampled(t *testing.T, compare func(random *rand.Rand, tally map[string]int) string, wanted ...string) {
	t.Helper()
	number := func(name string) uint64 {
		n, err := strconv.ParseUint(flag.Lookup(name).Value.String(), 10, 64)
		if err != nil {
			t.Fatal(err)
		}
		return n
	}
	var failures []string
	tally := map[string]int{}
	for i := range number("rapid.checks") {
		if failure := compare(rand.New(rand.NewPCG(number("rapid.seed"), i)), tally); failure != "" {
			failures = append(failures, fmt.Sprintf("case %d: %s", i, failure))
		}
	}
	slices.SortFunc(failures, func(a, b string) int { return len(a) - len(b) })
	if failures != nil {
		t.Errorf("%d cases fail, such as\n%s", len(failures), strings.Join(failures[:min(8, len(failures))], "\n"))
	}
	for _, what := range slices.Sorted(maps.Keys(tally)) {
		t.Logf("%6d %s", tally[what], what)
	}
	for _, what := range wanted {
		if tally[what] < int(number("rapid.checks")/200) {
			t.Errorf("only %d of %q", tally[what], what)
		}
	}
}

// mostConfigs keeps the test quick: a larger process is drawn again.
const mostConfigs = 600

func drawSmall(random *rand.Rand) (*sample, *point) {
	for {
		s, r := draw(random), newRuns()
		first := r.point(config{root: begin(s.root)})
		reach([]*point{first}, func(p *point, add func(*point)) {
			if len(r.points) > mostConfigs {
				return
			}
			for _, e := range p.steps() {
				add(e.to)
			}
			if later := p.wait(unit); later != nil {
				add(later)
			}
		})
		if len(r.points) <= mostConfigs {
			return s, first
		}
	}
}

// With -rapid.checks=2000 it compares that many processes, each with six terms.
//
// The reference is an interpreter of random process trees, which lets time pass one unit at
// a step, and a judge that keeps every open obligation. It shares no code with what it tests.
func TestVerdictsEqualTheReference(t *testing.T) {
	folder := t.TempDir()
	sampled(t, func(random *rand.Rand, tally map[string]int) string {
		s, first := drawSmall(random)
		xml := s.xml()
		model, verdicts := check(t, folder, xml, s.contract())
		tally["processes"]++
		for i, v := range verdicts {
			j := newJudge(s, s.sentences[i], first)
			if j.partners && len(j.canTake) == 0 {
				// Where the compiler sees that, it holds the process to the term instead.
				tally["terms passed over, as what a partner owes is dead code"]++
				continue
			}
			problem := j.compare(model.System, first, v, tally)
			if problem == "" && v.Untimed != termcheck.Undecided {
				if tally["formulas"]++; formulaHolds(t, model, fmt.Sprint("t", i)) != (v.Untimed == termcheck.Holds) {
					problem = "its formula and its observer differ"
				}
			}
			if problem != "" {
				return fmt.Sprintf("%s: %s\n%s%s", j.sentence, problem, j.declarations(), bpeltest.Numbered(xml[strings.Index(xml, "</variables>"):]))
			}
		}
		return ""
	}, "formulas", "traces replayed", "worst-case times", "vacuous", "alarms that give up", "waits past a deadline",
		"only after holds", "no after holds", "never both holds", "at most holds", "possible holds", "owes holds", "owes else holds", "partner owes holds", "partner owes else holds",
		"only after broken", "no after broken", "never both broken", "at most broken", "possible broken", "owes broken", "owes else broken", "partner owes broken", "partner owes else broken")
}

func (j *judge) declarations() (text string) {
	for _, e := range slices.Concat(j.e, j.t, j.unless, j.remedy) {
		text += fmt.Sprintf("event e%d = %s\n", e, either("", j.events[e]))
	}
	return text
}

func formulaHolds(t *testing.T, model bpeltest.Model, name string) bool {
	t.Helper()
	checker, err := ctlc.NewChecker(t.Context(), model.Graph, ctlc.Standard)
	if err != nil {
		t.Fatal(err)
	}
	verdict, err := checker.Check(model.Properties[slices.IndexFunc(model.Properties, func(p automata.Property) bool { return p.Name == name })].Formula)
	if err != nil {
		t.Fatal(err)
	}
	return verdict.Holds
}

// claim is what a finding says that its run shows.
func claim(f termcheck.Finding) facts {
	switch {
	case f.Rule == terms.DeadlineMismatch && f.Severity == source.Error:
		return givesUp
	case f.Rule == terms.DeadlineMismatch:
		return waitsPast
	case strings.Contains(f.Message, "no run takes it in time"):
		return isTested
	}
	return isBroken
}

func (j *judge) compare(system *automata.System, first *point, v termcheck.Verdict, tally map[string]int) string {
	want, traps := j.rule(first)
	got := ruling{broken: v.Answer == termcheck.Broken, vacuous: v.Vacuous, longest: absent}
	if v.Longest != nil {
		got.longest = *v.Longest
	}
	var messages string
	for _, f := range v.Findings {
		got.givesUp, got.waitsPast = got.givesUp || claim(f) == givesUp, got.waitsPast || claim(f) == waitsPast
		messages += "\n" + f.Message
	}
	if v.Answer == termcheck.Undecided && strings.Contains(messages, "an engine may start more") {
		tally["terms left undecided, as runs of a handler may overlap"]++
	} else if v.Answer == termcheck.Undecided {
		return "undecided" + messages
	}
	if got != want {
		return fmt.Sprintf("got %+v, want %+v%s", got, want, messages)
	}
	for _, f := range v.Findings {
		if f.Trace == nil {
			continue
		}
		if tally["traces replayed"]++; !j.replays(system, first, f, traps) {
			for i, a := range f.Trace {
				messages += fmt.Sprintf("\n  %v line %d: %s", f.Times[min(i, len(f.Times)):min(i+1, len(f.Times))], system.Transitions[a].Origin.Line, system.Transitions[a].Text)
			}
			return "the run does not replay for: " + f.Message + messages
		}
	}
	kind := j.kind
	if j.partners {
		kind = "partner " + kind
	}
	if j.remedy != nil {
		kind += " else"
	}
	for what, counts := range map[string]bool{
		kind + " holds": !want.broken && !want.vacuous, kind + " broken": want.broken, "vacuous": want.vacuous, "terms": true,
		"worst-case times": want.longest > 0, "alarms that give up": want.givesUp, "waits past a deadline": want.waitsPast,
	} {
		if counts {
			tally[what]++
		}
	}
	return ""
}

// A replay is a history, with what the run to it has shown.
type replay struct {
	history
	shown facts
}

// seenAs returns the verb and the line by which a step of a trace is known to the reference.
func (j *judge) seenAs(system *automata.System, action ctlc.Action) (verb string, line int) {
	step, transition := annotation.Of(system).Steps[action], system.Transitions[action]
	var event int
	if _, err := fmt.Sscanf(transition.Text, `The event "e%d" happens`, &event); err == nil {
		return "pass", j.events[event][0].line
	}
	switch {
	case step.Timing.Pace == annotation.Wait || step.Timing.Pace == annotation.Alarm:
		verb = "timer"
	case step.Takes != "":
		verb = "take"
	case step.Sends != "":
		verb = "send"
	}
	return verb, transition.Origin.Line
}

// replays reports whether the reference has a run with the messages, timers and places of a
// finding's, at its times if it has any, that shows what the finding claims.
func (j *judge) replays(system *automata.System, first *point, f termcheck.Finding, traps map[history]bool) bool {
	isPlace := func(s site) bool {
		return slices.ContainsFunc(j.events, func(e []form) bool { return e[0].site == s })
	}
	take := func(r replay, fits func(edge) bool, add func(replay)) {
		for _, e := range r.steps() {
			if fits(e) {
				next, shown := j.step(r.history, e)
				add(replay{next, r.shown | shown})
			}
		}
	}
	wait := func(r replay, d time.Duration, add func(replay)) {
		if next, shown := j.wait(r.history, d); next.point != nil {
			add(replay{next, r.shown | shown})
		}
	}
	now := []replay{{history: history{point: first}}}
	advance := func(by func(replay, func(replay))) {
		var next []replay
		for _, r := range now {
			by(r, func(r replay) { next = append(next, r) })
		}
		now, _ = reach(next, func(r replay, add func(replay)) {
			take(r, func(e edge) bool { return e.verb == "" || e.verb == "pass" && !isPlace(e.site) }, add)
			if f.Times == nil {
				wait(r, unit, add)
			}
		})
	}
	var clock time.Duration
	waitUntil := func(then time.Duration) {
		if then > clock {
			advance(func(r replay, add func(replay)) { wait(r, then-clock, add) })
			clock = then
		}
	}
	for i, action := range f.Trace {
		if f.Times != nil {
			waitUntil(f.Times[i])
		}
		if verb, line := j.seenAs(system, action); verb != "" {
			advance(func(r replay, add func(replay)) {
				take(r, func(e edge) bool { return e.verb == verb && e.line == line }, add)
			})
		}
	}
	if strings.Contains(f.Message, "goes on for ever") {
		return slices.ContainsFunc(now, func(r replay) bool { return traps[r.history] })
	}
	if f.Times != nil && f.Ending != "" && !strings.HasPrefix(f.Ending, "the run ends") {
		waitUntil(f.Ends + time.Millisecond)
	}
	return slices.ContainsFunc(now, func(r replay) bool { return r.shown&claim(f) != 0 })
}
