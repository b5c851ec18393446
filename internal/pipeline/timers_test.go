package pipeline_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

func waitFor(duration string) string { return "<wait><for>'" + duration + "'</for></wait>" }

// besideAlarm puts some lines in a scope whose alarm has some XML, and then the activities of its handler.
func besideAlarm(timer, handler, body string) string {
	return "<scope><eventHandlers><onAlarm>" + timer + "<scope><sequence>\n" + handler +
		"\n</sequence></scope></onAlarm></eventHandlers><sequence>\n" + body + "\n</sequence></scope>\n"
}

// termOutcome words a term's verdict, with its worst-case time and the rules of other findings than term-broken.
func termOutcome(result report.Result) string {
	term := result.Terms[0]
	words := strings.ToLower(term.Verdict())
	if term.LongestSeconds != nil {
		words += fmt.Sprintf(" in %g days", *term.LongestSeconds/86400)
	}
	for _, f := range result.Findings {
		if f.Rule == "deadline-mismatch" {
			words += fmt.Sprintf(", %s %s", f.Severity, f.Rule)
		}
	}
	return words
}

func TestTermsWithTimers(t *testing.T) {
	const (
		order    = "receive client order x\n"
		answer   = "invoke client answer x\n"
		answered = "event ordered = client sends order\nevent answered = self sends answer to client\nterm t: "
		quoted   = "event asked = self sends work to b\nevent quoted = b sends done\nterm t: "
		daily    = "<repeatEvery>'P1D'</repeatEvery>"
		asks     = order + "invoke b work x\n"
	)
	owes := func(within string) string {
		return answered + "self owes client answered within " + within + " after ordered"
	}
	polls := "invoke b status x y\nwhile $y = 'pending'\n  " + waitFor("PT1S") + "\n  invoke b status x y"
	pollsForAMonth := order + besideAlarm("<for>'P30D'</for>", answer+"exit", polls) + answer
	slow := "receive a work in\n" + waitFor("P2D") + "\ninvoke a done in"
	refunds := order + "scope\n  " + waitFor("P1D") + "\nevent client cancel z\n  " + waitFor("P2D") + "\n  " + answer
	relays := asks + "receive b done y\n" + answer
	for _, c := range []struct {
		name      string
		processes []string
		contract  string
		want      string
	}{
		{"a month may have 31 days", []string{order + waitFor("P1M") + "\n" + answer}, owes("30 days"), "broken"},
		{"a month has no more", []string{order + waitFor("P1M") + "\n" + answer}, owes("31 days"), "holds in 31 days"},
		{"a year may have 366", []string{order + waitFor("P1Y") + "\n" + answer}, owes("400 days"), "holds in 366 days"},
		{"a month may have 28", []string{order + besideAlarm("<for>'P1M'</for>", answer, waitFor("P29D"))}, answered + "never answered", "broken"},
		{"a month has no fewer", []string{order + besideAlarm("<for>'P1M'</for>", answer, waitFor("P27D"))}, answered + "never answered", "holds"},

		{"polling with no alarm", []string{order + polls + "\n" + answer}, owes("30 days"), "broken"},
		{"polling beside an alarm", []string{pollsForAMonth}, owes("30 days"), "holds"},
		{"polling beside a late alarm, where the run is too long to show", []string{pollsForAMonth}, owes("29 days"), "undecided"},

		{"a composed partner's time counts", []string{relays, slow}, owes("2 days"), "holds in 2 days"},
		{"a composed partner is too slow", []string{relays, slow}, owes("47 hours"), "broken"},
		{"a free partner may take any time", []string{relays}, owes("2 days"), "broken"},
		{"a composed partner's time counts in a call", []string{order + "invoke b work x y\n" + answer, "receive a work in\n" + waitFor("P2D") + "\nreply a work in"}, owes("3 days"), "holds in 2 days"},
		{"a composed partner keeps its term", []string{relays, slow}, quoted + "b owes self quoted within 2 days after asked", "holds in 2 days"},
		{"a composed partner breaks its term", []string{relays, slow}, quoted + "b owes self quoted within 1 day after asked", "broken"},
		{"an alarm beats a composed partner", []string{asks + "pick\n  on b done y\n    " + answer + "  alarm", slow}, answered + "never answered", "holds"},
		{"a composed partner beats an alarm", []string{asks + "pick\n  on b done y\n  alarm\n    " + answer, "receive a work in\ninvoke a done in"}, answered + "never answered", "holds"},
		{"a field through a composed partner", []string{order + "invoke b work x y\ninvoke client answer y", echo}, answered + "price of answered equals price of ordered", "holds"},
		{"a field that a composed partner changes", []string{order + "invoke b work x y\ninvoke client answer y", "receive a work in\nset in/tns:price = $in/tns:price * 2\nreply a work in"},
			answered + "price of answered equals price of ordered", "broken"},

		{"an alarm repeats", []string{order + besideAlarm(daily, answer, waitFor("PT60H"))}, answered + "answered at most 2 times", "holds"},
		{"runs of an alarm overlap, and break the term", []string{order + besideAlarm(daily, waitFor("P3D")+"\n"+answer, waitFor("PT60H"))}, answered + "answered at most once", "undecided"},
		{"they overlap in a call of a composed partner", []string{order + besideAlarm(daily, "invoke b work x y\n"+answer, waitFor("PT60H")), "receive a work in\n" + waitFor("P3D") + "\nreply a work in"},
			answered + "answered at most once", "undecided"},
		{"an alarm with a wait, which keeps the term", []string{order + besideAlarm(daily, waitFor("PT1H")+"\n"+answer, waitFor("PT60H"))}, answered + "answered at most 2 times", "undecided"},
		{"runs of an onEvent overlap, and break the term", []string{refunds}, answered + "answered at most once", "undecided"},
		{"each of them is in time", []string{refunds}, "event cancelled = client sends cancel\n" + answered + "self owes client answered within 2 days after cancelled", "holds in 2 days"},

		{"an alarm gives up", []string{asks + "pick\n  on b done y\n  alarm"}, quoted + "b owes self quoted within 2 days after asked", "broken, error deadline-mismatch"},
		{"a reminder does not give up", []string{asks + besideAlarm("<for>'PT1H'</for>", "invoke b remind x", "pick\n  on b done y\n  on client cancel z\n  alarm")},
			quoted + "b owes self quoted within 1 day after asked", "holds"},
		{"nothing comes between a message and its event", []string{order + "set y/tns:ok = 'no'\nflow\n  branch\n    receive b done y\n  branch\n    if $y/tns:ok = 'yes'\n      " + answer},
			"event agreed = b sends done where ok = 'yes'\n" + answered + "answered only after agreed", "holds"},
	} {
		t.Run(c.name, func(t *testing.T) {
			path, options := compose(t, c.processes...)
			options.Process.Contract = filetest.Write(t, filepath.Join(filepath.Dir(path), "terms.contract"), "troth contract 2\n"+c.contract+"\n")
			result := verifyOne(t, path, options)
			if len(result.Terms) != 1 || result.Limit != "" {
				t.Fatalf("not decided: %s %+v", result.Limit, result.Findings)
			}
			if got := termOutcome(result); got != c.want {
				t.Errorf("got %s, want %s\n%s", got, c.want, messagesOf(result, "term-broken"))
			}
		})
	}
}

func TestFindingsThatNeedALongerTimerToWin(t *testing.T) {
	race := func(write, beforeRead string) string {
		return "receive client order x\nflow\n  branch\n    " + write + "\n    reply client order x\n  branch\n    " + beforeRead + "\n    set z = $y"
	}
	const sets = "\n    set y = 1"
	for _, c := range []struct {
		name, process string
		found         bool
	}{
		{"the write has the shorter timer", race(waitFor("PT1S")+sets, waitFor("P30D")), false},
		{"the read has", race(waitFor("P30D")+sets, waitFor("PT1S")), true},
		{"they are equal", race(waitFor("P1D")+sets, waitFor("PT24H")), true},
		{"a call may be slow", race("invoke b work x y", waitFor("P30D")), true},
		{"a timer is no literal", race("<wait><until>'2999-01-01T00:00:00Z'</until></wait>"+sets, waitFor("P30D")), true},
	} {
		t.Run(c.name, func(t *testing.T) {
			path, options := compose(t, c.process)
			if got := places(verifyOne(t, path, options)); strings.Contains(got, "uninitialized-variable") != c.found {
				t.Errorf("the findings are %q", got)
			}
		})
	}
}
