package translate_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
)

// holds checks that formulas are true, and not for want of a premise. Atoms may
// be defined among them.
func holds(t *testing.T, process string, formulas ...string) bpeltest.Model {
	t.Helper()
	var file string
	for i, f := range formulas {
		if strings.HasPrefix(f, "atom ") {
			file += f + ";\n"
		} else {
			file += fmt.Sprintf("property p%d: %s;\n", i, f)
		}
	}
	m := bpeltest.Explore(t, process, file)
	verdicts := m.Verdicts(t)
	for i, f := range formulas {
		if v, asked := verdicts[fmt.Sprint("p", i)]; asked && (!v.Holds || v.Vacuous) {
			t.Errorf("%s is %+v in\n%s", f, v, bpeltest.Numbered(process))
		}
	}
	return m
}

func variables(m bpeltest.Model, role automata.Role) []string {
	var names []string
	for _, v := range m.Variables {
		if v.Role == role {
			names = append(names, v.Name)
		}
	}
	return slices.Compact(names)
}

const relay = `
receive Client pay money @Take
wait @Hold
invoke Shop credit money @Pass
wait @After
wait @Last`

func TestAMessageTravelsInTwoSteps(t *testing.T) {
	holds(t, relay,
		"AG(sent_pay -> (pay and !Fu(Client, Shop, pay)))",
		"AG(at(Hold) -> (pay and !sent_pay and !Fu(Client, Shop, pay)))",
		"AG(at(Pass) -> (Fu(Client, Shop, pay) and Committed(Client, Shop, pay)))",
		"AG(at(After) -> !pay)")
}

func TestBuffers(t *testing.T) {
	t.Run("an exit empties all", func(t *testing.T) {
		holds(t, "flow\n\tbranch\n\t\treceive Client pay money; wait; invoke Shop credit money\n\tbranch\n\t\texit", "EF pay", "AG(final -> !pay)")
	})
	t.Run("a delivery writes both ends again", func(t *testing.T) {
		holds(t, "receive Client pay money; receive Client sign paper; invoke Shop file paper @File; invoke Shop credit money @Pass",
			"AG(sent_sign -> (sign and !pay))", "AG(at(File) -> sign)", "AG(at(Pass) -> (pay and Committed(Client, Shop, pay)))")
	})
	t.Run("a write wins over emptying", func(t *testing.T) {
		holds(t, "receive Client pay money; invoke Shop credit money; invoke Shop confirm money @Again", "AG(at(Again) -> pay)")
	})
	t.Run("several addressees", func(t *testing.T) {
		m := holds(t, "receive Client pay money; invoke Shop credit money @One; invoke Bank log money @Two",
			"AG(at(One) -> (Fu(Client, Shop, pay) and !Fu(Client, Bank, pay)))", "AG(at(Two) -> (Fu(Client, Bank, pay) and !Fu(Client, Shop, pay)))")
		if got := variables(m, annotation.Buffer); len(got) != 2 {
			t.Errorf("buffers %v", got)
		}
	})
	t.Run("what is only consumed needs none", func(t *testing.T) {
		m := holds(t, "receive Client ask q; reply Client ask q; invoke Shop ping", "AF sent_ask")
		if got := variables(m, annotation.Buffer); got != nil {
			t.Errorf("buffers %v", got)
		}
	})
	t.Run("a behaviour enters one all the same", func(t *testing.T) {
		holds(t, "commit c Client Shop; receive Client pay money; wait @Hold", "AG(at(Hold) -> pay)", "AG !Fu(Client, Shop, pay)")
	})
	t.Run("a fulfilment label overrides data flow", func(t *testing.T) {
		holds(t, "commit c Client Shop; receive Client pay money; invoke Shop hello @Hello; fulfil c; invoke Bank log; invoke Shop credit @Pass; invoke Shop bye @Bye",
			"AG(at(Pass) -> Fu(Client, Shop, pay))", "AG((at(Hello) or at(Bye)) -> !Fu(Client, Shop, pay))")
	})
	t.Run("silence is never delivered", func(t *testing.T) {
		holds(t, "commit c Client Shop\npick\n\ton Client pay money\n\talarm\n\t\tred Client; invoke Shop complain @Complain",
			"AG(at(Complain) -> null)", "AG !Fu(Client, Shop, null)", "AG !Committed(Client, Shop, null)", "AG(sent_null -> Client_red)")
	})
	t.Run("the process as a debtor", func(t *testing.T) {
		holds(t, "receive Client ask; commit c self Client; wait; invoke Client answer @Answer; wait @After",
			"AG(at(Answer) -> Fu(self, Client, answer))", "AG(at(After) -> !answer)", "AG self_green")
	})
	t.Run("the process as a creditor", func(t *testing.T) {
		holds(t, "receive Shop order; commit c Client self; receive Client pay; wait @After", "AG(sent_pay -> Fu(Client, self, pay))", "AG(at(After) -> !pay)")
	})
}

func TestColours(t *testing.T) {
	const judged = `
receive Client pay money
wait @Think
if $money = 'cancel'
	red Client; wait @Punish; green Client; wait @Forgive`
	t.Run("from the send step", func(t *testing.T) {
		holds(t, judged, "AG(sent_cancel -> Client_red)", "AG(sent_pay_other -> AG Client_green)", "AG(at(Forgive) -> Client_green)", "Client_green")
	})
	t.Run("the other values keep their name if cancel breaks a clause", func(t *testing.T) {
		holds(t, "receive Shop order; commit c Client Shop"+judged+"\ninvoke Shop credit money", "EF sent_pay_other", "AG(sent_pay_other -> sent_pay and Client_green)")
	})
	t.Run("from the label if it can be avoided", func(t *testing.T) {
		holds(t, "receive Client pay; receive Bank audit v\nif $v = 'bad'\n\twait @Before; red Client; wait @After",
			"AG((sent_pay or sent_bad) -> Client_green)", "AG(at(After) -> Client_red)")
	})
	t.Run("only from the latest message", func(t *testing.T) {
		holds(t, "receive Client first; receive Client second; wait; red Client", "AG(sent_first -> Client_green)", "AG(sent_second -> Client_red)")
	})
	t.Run("not across another trace label", func(t *testing.T) {
		holds(t, "receive Client pay; wait; green Client; wait @Between; wait; red Client", "AG((sent_pay or at(Between)) -> Client_green)", "AF Client_red")
	})
	t.Run("green from the send step too", func(t *testing.T) {
		holds(t, "red Client; wait @Before; receive Client sorry; wait; green Client", "AG(at(Before) -> Client_red)", "AG(sent_sorry -> Client_green)")
	})
	t.Run("only its own service", func(t *testing.T) {
		holds(t, "receive Client pay; wait; red Shop", "AG Client_green", "AG(sent_pay -> Shop_green)", "AF Shop_red")
	})
	t.Run("not a label in a sibling", func(t *testing.T) {
		holds(t, "flow\n\tbranch\n\t\treceive Client pay\n\tbranch\n\t\twait; red Client; wait", "EF(sent_pay and Client_green)")
	})
	t.Run("not a label before a loop that is entered again", func(t *testing.T) {
		holds(t, "receive Shop go v; red Client\nwhile $v = 'more'\n\twait; green Client; receive Shop next v", "AG(sent_next -> AG Client_green)")
	})
}

func TestLabelAtoms(t *testing.T) {
	const arms = `
receive Shop order kind
if $kind = 'credit'
	commit pay Client Shop
wait @Next
wait @Later`
	t.Run("after the next activity", func(t *testing.T) {
		holds(t, "wait @Before; commit pay Client Shop; wait @Next; recover pay; wait @Later",
			"AG(pay_condition -> at(Next))", "AG(at(Next) -> pay_condition)", "AG(pay_recovery -> at(Later))", "AG(at(Later) -> recovery)")
	})
	t.Run("where two arms join", func(t *testing.T) {
		holds(t, arms, "AG(sent_credit -> AF(at(Next) and pay_condition))", "AG(sent_order_other -> AG !pay_condition)", "AG(pay_condition -> at(Next))")
	})
	t.Run("only in the round that passed the label", func(t *testing.T) {
		holds(t, "until $kind = 'last'\n\treceive Shop order kind\n\tif $kind = 'credit'\n\t\tcommit pay Client Shop\n\twait @Next",
			"AG(sent_last -> AG !pay_condition)", "AG(sent_credit -> AF pay_condition)", "AG(pay_condition -> at(Next))")
	})
	t.Run("before a loop", func(t *testing.T) {
		holds(t, "commit pay Client Shop\nuntil $kind = 'last'\n\twait; receive Shop order kind", "AF pay_condition", "AG(pay_condition -> AX AG !pay_condition)")
	})
	t.Run("at the end of a loop", func(t *testing.T) {
		holds(t, "receive Shop order kind\nwhile $kind = 'credit'\n\treceive Shop next other; commit pay Client Shop; set kind = 'done'; recover pay\nwait",
			"AG(sent_order_other -> AG !pay_recovery)", "AG(sent_credit -> AF pay_recovery)")
	})
	t.Run("at the end of a branch", func(t *testing.T) {
		holds(t, "commit pay Client Shop\nflow\n\tbranch\n\t\twait; recover pay\n\tbranch\n\t\twait", "AF pay_recovery")
	})
	t.Run("before an exit", func(t *testing.T) {
		holds(t, "commit pay Client Shop; wait; recover pay; exit", "AG(pay_recovery -> final)", "AF pay_recovery")
	})
}

func TestOnlyThePartBetweenStartAndEndIsVerified(t *testing.T) {
	m := holds(t, `
receive Client order kind; set limit = 'high'
invoke Bank before @Before; wait
start
if $limit = 'low'
	wait @Low
if $kind = 'rush'
	wait @Rush
end
invoke Bank after @After`, "AG !(at(Before) or at(After) or at(Low))", "EF at(Rush)", "EG !at(Rush)")
	var lines []int
	for _, a := range m.Assumptions {
		lines = append(lines, a.Line)
	}
	if !slices.Contains(lines, 3) || !slices.Contains(lines, 8) {
		t.Errorf("the assumptions do not name both labels: %v", m.Assumptions)
	}
}

func TestEachBranchHasAChannel(t *testing.T) {
	m := holds(t, `
flow
	branch
		receive Client pay
	branch
		flow
			branch
				receive Client sign
			branch
				wait @Inner
wait @After`, "EF(sent_pay and sent_sign and at(Inner))", "E(!sent_pay U sent_sign)", "E(!sent_sign U sent_pay)", "A(!at(After) U at(Inner))", "AF at(After)")
	if got := variables(m, annotation.Channel); len(got) != 5 {
		t.Errorf("channels %v", got)
	}
}

func TestAFlowAfterAnExitIsNeverStarted(t *testing.T) {
	holds(t, "flow\n\tbranch\n\t\texit\n\t\tflow\n\t\t\tbranch\n\t\t\t\twait @Never", "AG !at(Never)", "AF final")
}
