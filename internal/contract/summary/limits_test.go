package summary_test

import (
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/contract/properties"
	"github.com/troth-verify/troth/internal/contract/summary"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
)

func TestTheSummaryKeepsToItsMemoryOnAnyThreads(t *testing.T) {
	m := bpeltest.Explore(t, bpeltest.Shape{Debtors: true, Variables: true}.Flow(3), "")
	want, _, _ := summary.Summarize(t.Context(), m.System, m.Graph, ctlc.Options{})
	outcomes := map[bool]int{}
	for bytes := int64(1 << 14); bytes < 1<<23; bytes += bytes / 2 {
		alone, _, err := summary.Summarize(t.Context(), m.System, m.Graph, ctlc.Options{MaxMemory: bytes, Threads: 1})
		together, _, _ := summary.Summarize(t.Context(), m.System, m.Graph, ctlc.Options{MaxMemory: bytes, Threads: 3})
		limited := errors.Is(err, ctlc.ErrMemoryLimit)
		if outcomes[limited]++; !reflect.DeepEqual(alone, together) || limited != (alone == nil) || !limited && !reflect.DeepEqual(alone, want) {
			t.Errorf("%d bytes: %v, with %d summaries on one thread and %d on three", bytes, err, len(alone), len(together))
		}
	}
	if len(outcomes) != 2 {
		t.Errorf("the limit made no difference: %v", outcomes)
	}
}

// optional passes on each of n variables, which a partner may or may not have filled.
func optional(n int) string {
	var taking, passing strings.Builder
	for i := range n {
		fmt.Fprintf(&taking, "\nset v%d = 0; pick\n\ton P%[1]d bid%[1]d v%[1]d\n\t\tempty\n\talarm\n\t\twait", i)
		fmt.Fprintf(&passing, "\ninvoke Shop tell v%d", i)
	}
	return "receive Shop begin" + taking.String() + passing.String()
}

func TestMessagesThatNothingAsksAboutDoNotMultiplyTheStates(t *testing.T) {
	const n = 40
	m := bpeltest.Explore(t, optional(n), "")
	if states := m.Graph.Len(); states > 40*n {
		t.Errorf("%d states", states)
	}
	// A store gets its properties after it is compiled.
	for property, want := range map[string]string{"AG(!Fu(P8, Shop, bid8))": "does not follow the message", "EF sent_bid8": "<nil>"} {
		later, err := properties.Parse("later.ctlc", "property p: "+property+";")
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(later.AddTo(m.System, "test.db")); !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", property, got, want)
		}
	}
}

func TestAMessageThatAPropertyNamesIsFollowedAmongTooMany(t *testing.T) {
	gathered := regexp.MustCompile(`invoke Shop tell v(\d+)`).ReplaceAllString(optional(14), "set all/tns:f$1 = $$v$1") + "\ninvoke Shop tell all"
	m := bpeltest.Explore(t, gathered, "property may: EF(Fu(P7, Shop, bid7)); property must: AF(Fu(P7, Shop, bid7));")
	if verdicts := m.Verdicts(t); !verdicts["may"].Holds || verdicts["must"].Holds || !strings.Contains(fmt.Sprint(m.Assumptions), "too many messages") {
		t.Errorf("got %v, with %v", verdicts, m.Assumptions)
	}
}

func TestAnAnswerIsFollowedAmongManyFields(t *testing.T) {
	var fields strings.Builder
	for i := range 600 {
		fmt.Fprintf(&fields, "; set out/tns:f%d = $note", i)
	}
	wide := "receive Bank order note; commit pay Client Shop; receive Client pay money; set out/tns:sum = $money" + fields.String() + "; invoke Shop credit out"
	run(t, []scenario{
		{name: "and arrives", process: wide, summary: kept},
		{name: "or is overwritten", process: with(wide, "f300", "sum", "= $money", "= $money; set money = 0"), summary: neverKept, findings: "error not-delivered 1: 1 1"},
	})
	m := bpeltest.Explore(t, wide, "property arrives: AF(Fu(Client, Shop, pay));")
	if !m.Verdicts(t)["arrives"].Holds || len(m.Assumptions) == 0 || !strings.Contains(fmt.Sprint(m.Assumptions), "only those that answer a clause") {
		t.Errorf("the buffers miss the answer, or the assumption is not among %v", m.Assumptions)
	}
}
