package breach_test

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

const opening = "receive Shop order goods\ncommit pay Client Shop\n"

// waitForPayment runs some statements after a month of silence.
func waitForPayment(statements string) string {
	return opening + "pick\n\ton Client pay money\n\t\tinvoke Shop credit money\n\talarm P30D\n\t\t" + strings.ReplaceAll(statements, "\n", "\n\t\t")
}

func TestBreachesOfAClause(t *testing.T) {
	const silent = "If Client stays silent until the deadline of 30 days, "
	for name, c := range map[string]struct{ process, want string }{
		"an exit":                           {waitForPayment("red Client; invoke Shop withhold goods; exit"), silent + "the process sends withhold to Shop and exits."},
		"a fault":                           {waitForPayment("red Client; throw"), silent + "the process throws "},
		"a penalty":                         {waitForPayment("red Client; wait P2M; invoke Bank fine goods; green Client; invoke Shop done goods"), silent + "the process waits for 2 months and sends fine to Bank. After that, Client is back in compliance."},
		"a second chance":                   {waitForPayment("red Client; invoke Client remind goods; receive Client pay money"), silent + "the process sends remind to Client and waits for Client."},
		"a later choice":                    {waitForPayment("red Client\nif $goods = 'dear'\n\tinvoke Court sue goods\nelse\n\tinvoke Shop forget goods"), silent + "what follows depends on the run. For example, the process sends "},
		"an endless loop":                   {waitForPayment("red Client\nwhile true()\n\tset x = 1"), "the process goes on."},
		"a value":                           {opening + "receive Client pay money\nif $money = 'none'\n\tred Client; exit\ninvoke Shop credit money", "If Client sends pay with $money = 'none', the process exits."},
		"a range":                           {opening + "receive Client pay money\nif $money < 10\n\tred Client; exit\ninvoke Shop credit money", "If Client sends pay with $money < 10 (such as "},
		"no message":                        {opening + "if $goods = 'banned'\n\tred Client; exit\nreceive Client pay money; invoke Shop credit money", "If the condition $goods = 'banned' is true, the process exits."},
		"a response":                        {opening + "invoke Client bill goods money\nif $money = 'none'\n\tred Client; exit\ninvoke Shop credit money", "If Client answers bill with $money = 'none', the process exits."},
		"a wait that a deadline cuts short": {opening + "scope\n\treceive Client pay money\n\tif $money = 'none'\n\t\tred Client; wait P3D; invoke Bank fine goods; exit\n\tinvoke Shop credit money\ndeadline P1D\n\tgreen Client; exit", "the process begins a wait of 3 days."},
		"a scope's alarm":                   {opening + "scope\n\treceive Client pay money; invoke Shop credit money\ndeadline PT2H\n\tred Client; invoke Shop withhold goods; exit", "the deadline of 2 hours, the process sends withhold to Shop and exits."},
		"another's branch":                  {"receive Shop order goods\nflow\n\tbranch\n\t\tinvoke Post ship goods; invoke Post track goods\n\tbranch\n\t\t" + strings.ReplaceAll(strings.TrimPrefix(waitForPayment("red Client; invoke Shop withhold goods; exit"), "receive Shop order goods\n"), "\n", "\n\t\t"), silent + "the process sends withhold to Shop and exits."},
	} {
		t.Run(name, func(t *testing.T) {
			for _, r := range results(t, bpeltest.File(t, c.process)) {
				expect(t, r.Clauses[0].Breaches, c.want)
			}
		})
	}
}

func TestAnAlarmThatAShorterOneRulesOutIsNoBreach(t *testing.T) {
	const process = opening + `pick
	on Client pay money
		invoke Shop credit money
	alarm P30D
		red Client; recover pay; invoke Court sue goods
	alarm P2D
		red Client; recover pay; invoke Shop withhold goods`
	for _, r := range results(t, bpeltest.File(t, process)) {
		expect(t, r.Clauses[0].Breaches, "If Client stays silent until the deadline of 2 days, the process sends withhold to Shop and ends.")
	}
}

func TestAnAlarmThatAnotherBranchPreventsIsNoBreach(t *testing.T) {
	late := "\t" + strings.ReplaceAll(strings.TrimPrefix(waitForPayment("red Client; recover pay"), "receive Shop order goods\n"), "\n", "\n\t")
	for _, process := range []string{
		"flow\n\tbranch\n\t\twait P1D; exit\n\tbranch\n\t" + strings.ReplaceAll(late, "\n", "\n\t"),
		"scope\n" + late + "\ndeadline P1D\n\texit",
	} {
		for i, r := range results(t, bpeltest.File(t, "receive Shop order goods\n"+process)) {
			if c := r.Clauses[0]; c.NoRedLabel || c.Breaches != nil {
				t.Errorf("%s\nsearch %d: got %q, want a red label and no breach", process, i, lists.Map(c.Breaches, report.Breach.Sentences))
			}
		}
	}
}

// The shortest run to the red label lets the month pass while the other branch still waits for its day.
func TestTheRunOfABreachFitsTheTimers(t *testing.T) {
	process := "receive Shop order goods\nflow\n\tbranch\n\t\twait P1D; invoke Post ship goods\n\tbranch\n\t\t" +
		strings.ReplaceAll(strings.TrimPrefix(waitForPayment("red Client; recover pay; exit"), "receive Shop order goods\n"), "\n", "\n\t\t")
	for _, r := range results(t, bpeltest.File(t, process)) {
		expect(t, r.Clauses[0].Breaches, "the deadline of 30 days, the process exits.")
		for _, b := range r.Clauses[0].Breaches {
			if run := strings.Join(lists.Map(b.Trace, func(s report.Step) string { return s.Action }), "; "); !regexp.MustCompile(`1 day.*30 days`).MatchString(run) {
				t.Errorf("the day does not pass before the month: %s", run)
			}
		}
	}
}

func TestMissedDeadlineOfATerm(t *testing.T) {
	const events = "troth contract 2\nevent ordered = Shop sends order\nevent paid = Client sends pay\nevent told = self sends withhold to Shop\nevent credited = self sends credit to Shop\nterm pay: "
	for term, want := range map[string]string{
		"Client owes Shop paid within 30 days after ordered, else told within 1 hour":             "If Client misses the deadline of 30 days, the process sends withhold to Shop and exits.",
		"Client owes Shop paid within 30 days after ordered":                                      "If Client misses the deadline of 30 days, the process sends withhold to Shop and exits.",
		"Client owes Shop paid within 4 weeks after ordered, else told or credited within 3 days": "deadline of 28 days, the process waits until its timer fires after 30 days, sends withhold to Shop and exits.",
	} {
		path := bpeltest.File(t, bpeltest.Unmarked(waitForPayment("invoke Shop withhold goods; exit")))
		filetest.Write(t, strings.TrimSuffix(path, ".bpel")+".contract", events+term)
		for _, r := range results(t, path) {
			expect(t, r.Terms[0].Breaches, want)
			if b := r.Terms[0].Breaches; len(b) == 1 && *b[0].AfterSeconds != 30*24*3600 {
				t.Errorf("the alarm fires after %v seconds", *b[0].AfterSeconds)
			}
		}
	}
}

// results verifies a process by the full search and by the reduced one, and then its store.
func results(t *testing.T, path string) []report.Result {
	t.Helper()
	store := filepath.Join(t.TempDir(), "saved.db")
	verify := func(path string, options pipeline.Options) report.Result {
		found, err := pipeline.Verify(t.Context(), []string{path}, &options)
		if err != nil || found.Unusable() {
			t.Fatal(err, found.InputErrors())
		}
		return found.Results[0]
	}
	return []report.Result{
		verify(path, pipeline.Options{Process: pipeline.ProcessOptions{Database: store}}),
		verify(path, pipeline.Options{Search: pipeline.ReducedSearch}),
		verify(store, pipeline.Options{}),
	}
}

func expect(t *testing.T, breaches []report.Breach, want string) {
	t.Helper()
	if len(breaches) != 1 || !strings.Contains(breaches[0].Text, want) || len(breaches[0].Trace) < 3 {
		t.Errorf("got %q, want one breach with a run and %q", lists.Map(breaches, report.Breach.Sentences), want)
	}
}
