package suggest_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/compiler"
	"github.com/troth-verify/troth/internal/contract/suggest"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/memorytest"
)

func draft(t *testing.T, path string) string {
	t.Helper()
	process, err := compiler.Read(path, bpel.Options{})
	if err != nil {
		t.Fatal(err)
	}
	d, err := suggest.New(process)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := d.Check(t.Context(), "", ctlc.Options{}); err != nil {
		t.Fatal(err)
	}
	return d.Text(nil)
}

func TestDrafts(t *testing.T) {
	const booking = "receive Guest trip x\nscope\n  invoke Hotel book x x\ncompensation\n  invoke Hotel refund x\n"
	const asking = "receive Buyer order x\ninvoke Bank ask x\n"
	for name, c := range map[string]struct {
		process string
		want    []string // in this order; each is a term, or what is said of one
	}{
		"an answer": {"receive Buyer order x; reply Buyer order x", []string{
			"-- Buyer always gets an answer to order.\nterm answer_order: self owes Buyer order_answered after order_received\n",
		}},
		"a missing answer": {"receive Buyer order x\nif $x > 1\n  reply Buyer order x", []string{"breaks 1", "term answer_order:", "-- BROKEN"}},
		"a callback": {"receive Buyer order x; wait; invoke Buyer offer x", []string{
			"term answer_order: self owes Buyer offer_sent within 1 day after order_received\n",
		}},
		"an answer that waits with no alarm": {asking + "wait; receive Bank yes x; reply Buyer order x", []string{
			"term answer_order: self owes Buyer order_answered after order_received\n",
		}},
		"data that is only passed on": {"receive Buyer order x; invoke Bank ask x y; invoke Log note y", []string{"No term was drafted"}},
		"a pick": {asking + "pick\n  on Buyer stop x\n    empty\n  on Bank yes x\n    empty\n  alarm\n    invoke Clerk warn x", []string{
			"term yes_in_time: Bank owes self yes_received within 1 day after ask_sent, unless stop_received, else warn_sent within 1 minute\n",
		}},
		"the alarm of a scope": {asking + "scope @Await\n  receive Bank yes x\ndeadline\n  exit", []string{
			"= start of Await\n", "term yes_in_time: Bank owes self yes_received within 1 day after yes_awaited, else yes_overdue within 1 minute\n",
		}},
		"an alarm over no wait": {asking + "scope\n  wait\ndeadline\n  exit", []string{"this alarm has no term"}},
		"a compensated booking": {booking + "if $x > 1\n  throw", []string{
			"term settle_book: self owes Hotel refund_sent after book_done, unless completed\n",
		}},
		"a booking that an exit leaves": {booking + "if $x > 1\n  exit\nif $x < 0\n  throw", []string{"term settle_book:", "-- BROKEN"}},
		"bookings by their names": {
			"receive Guest trip x; invoke Desk reserveCar x; invoke Desk reserveRoom x; invoke Desk confirmCar x\n" +
				"if $x > 1\n  invoke Desk cancelCar x\nelseif $x < 0\n  invoke Desk cancelRoom x\nelse\n  invoke Desk confirmRoom x",
			[]string{
				"term settle_reserveCar: self owes Desk confirmCar_sent or cancelCar_sent after reserveCar_sent\n",
				"term settle_reserveRoom: self owes Desk confirmRoom_sent or cancelRoom_sent after reserveRoom_sent\n", "-- BROKEN",
			},
		},
		"names that are words of the contract": {"receive logged or x\nwait\npick @where\n  on never 2.go x\n    empty\n  alarm\n    empty\nreply logged or x", []string{
			"= \"logged\" sends \"or\"\n", "term go_in_time: \"never\" owes self go_received",
		}},
	} {
		text := draft(t, bpeltest.File(t, c.process))
		rest, wanted := text, strings.Join(c.want, "\n")
		for _, want := range c.want {
			var found bool
			if _, rest, found = strings.Cut(rest, want); !found {
				t.Errorf("%s: the draft lacks %q:\n%s", name, want, text)
				break
			}
		}
		for _, remark := range []string{"-- BROKEN", "-- WARNING", "-- NOT CHECKED"} {
			if strings.Count(text, remark) != strings.Count(wanted, remark) {
				t.Errorf("%s: the draft has %q too often:\n%s", name, remark, text)
			}
		}
	}
}

func TestALongProcessGetsItsFirstTermsInLinearSpace(t *testing.T) {
	var text string
	allocated := func(requests int) float64 {
		var process strings.Builder
		for i := range requests {
			fmt.Fprintf(&process, "receive P%d ask note; reply P%[1]d ask note\n", i)
		}
		path := bpeltest.File(t, process.String())
		return memorytest.Allocated(func() { text = draft(t, path) })
	}
	small, large := allocated(200), allocated(800)
	if n := strings.Count(text, "\nterm "); n != 200 || !strings.Contains(text, "more terms than a draft has room for") {
		t.Errorf("the draft has %d terms, or does not say that there are more", n)
	}
	if large > 5*small {
		t.Errorf("four times the process takes %.1f times the memory", large/small)
	}
}
