package pipeline_test

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

func messagesOf(result report.Result, rule source.Rule) (messages string) {
	for _, f := range result.Findings {
		if f.Rule == rule {
			messages += fmt.Sprintf("%s: %s\n", f.Severity, f.Message)
		}
	}
	return messages
}

func withContract(t *testing.T, process, contract string) report.Result {
	t.Helper()
	path := bpeltest.File(t, process)
	filetest.Write(t, strings.TrimSuffix(path, "bpel")+"contract", "troth contract 1\n"+contract+"\n")
	return verifyEveryWay(t, path, pipeline.Options{})
}

const relayed = `receive Shop order x @Start
invoke Bank ask x @Ask
pick @Wait
  on Bank pay y
    invoke Shop credit y @Pass
  alarm
    empty`

func TestTheLineThatAnEmptyClauseSuggestsFixesIt(t *testing.T) {
	callback := bpeltest.With(relayed, "on Bank", "on BankCallback")
	for _, c := range []struct{ name, process, contract, slip, line string }{
		{"swapped", relayed, "before Ask: clause c from Shop to Bank", "swapped", "before Ask: clause c from Bank to Shop"},
		{"late", relayed, "after Wait: clause c from Bank to Shop", "too late", "before Wait: clause c from Bank to Shop"},
		{"in the arm", relayed, "before Pass: clause c from Bank to Shop on pay", "too late", "before Wait: clause c from Bank to Shop on pay"},
		{"after a response", "receive Shop order x; invoke Bank ask x y @Ask; reply Shop order y",
			"after Ask: clause c from Bank to Shop", "too late", "before Ask: clause c from Bank to Shop"},
		{"no party", callback, "before Ask: clause c from Bank to Shop", "second partner link", "party Bank = Bank, BankCallback"},
		{"no party, and the creditor sends later", callback + "\nreceive Shop thanks x",
			"before Ask: clause c from Bank to Shop", "second partner link", "party Bank = Bank, BankCallback"},
		{"another debtor", relayed + "\ninvoke Log note x", "before Ask: clause c from Log to Shop", "debtor is wrong", "before Ask: clause c from Bank to Shop"},
		{"the process has replied", "receive Shop order x; reply Shop order x @Answer",
			"after Answer: clause c from self to Shop", "too late", "before Answer: clause c from self to Shop"},
		{"the process is the creditor", relayed, "before Wait: clause c from self to Bank", "", ""},
		{"the process sends on another operation", relayed, "before Pass: clause c from self to Shop on order", "operation is wrong", "before Pass: clause c from self to Shop on credit"},
		{"a sibling branch", "receive Shop order x\nflow\n  branch\n    invoke Bank ask x @Ask\n  branch\n    receive Bank pay y @Take; invoke Shop credit y",
			"before Ask: clause c from Bank to Shop", "another branch", "before Take: clause c from Bank to Shop"},
	} {
		t.Run(c.name, func(t *testing.T) {
			said := messagesOf(withContract(t, c.process, c.contract), "empty-clause")
			advice := regexp.MustCompile("Most likely ([^`]*)`([^`]*)`").FindStringSubmatch(said)
			if advice == nil || strings.Count(said, "\n") != 1 || !strings.Contains(advice[1], c.slip) || c.line != "" && advice[2] != c.line {
				t.Fatalf("want %q and %q, got: %s", c.slip, c.line, said)
			}
			fixed := advice[2]
			if strings.HasPrefix(fixed, "party") {
				fixed += "\n" + c.contract
			}
			if after := withContract(t, c.process, fixed); len(after.Clauses) != 1 || after.Clauses[0].Delivered != report.Always || after.Status != report.Passed {
				t.Errorf("with %q: %s %+v", fixed, after.Status, after.Findings)
			}
		})
	}
}

func TestEmptyClausesInTheProcess(t *testing.T) {
	for process, want := range map[string]string{
		"receive Shop order x; commit c Shop Bank; invoke Bank ask x y; reply Shop order y":                          "write `debtor=\"Bank\" creditor=\"Shop\"`",
		"receive Shop order x\ninvoke Bank ask x y\ncommit c Bank Shop\nreply Shop order y":                          "move it before the <invoke> on line 2",
		"receive Shop order x; commit c Bank Shop; invoke Bank ask x; receive Back pay y; invoke Shop credit y":      "`party Bank = Bank, Back` in a contract file",
		"receive Shop order x; invoke Bank ask x; commit c self Shop":                                                "Add that message",
		"receive Shop order x; commit c Bank Shop; invoke Bank ask x y; reply Shop order y":                          "",
		"receive Shop order x\ncommit c Bank Shop\npick\n  on Bank pay y\n    red Bank\n  alarm\n    red Bank; exit": "",
	} {
		if said := messagesOf(verifyEveryWay(t, bpeltest.File(t, process), pipeline.Options{}), "empty-clause"); !strings.Contains(said, want) || (said == "") != (want == "") {
			t.Errorf("%s\nwant %q, got %q", process, want, said)
		}
	}
}

func TestARecoveryThatNoViolationPrecedes(t *testing.T) {
	const contract = "before Ask: clause c from Bank to Shop\nend of Wait/<onAlarm>: recover c\n"
	for red, warned := range map[string]bool{"": true, "start of Wait/<onAlarm>: red Shop": true, "start of Wait/<onAlarm>: red Bank": false} {
		if said := messagesOf(withContract(t, relayed, contract+red), source.Input); strings.Contains(said, "no red label for Bank") != warned {
			t.Errorf("with %q: %s", red, said)
		}
	}
}

func TestFieldsThatReachTheCreditor(t *testing.T) {
	const (
		id, price = "set o/id = $q/id", "set o/price = $q/price"
		send      = "\ninvoke Shop offer o"
	)
	either := func(one, other string) string { return "if $q/stock = 'ready'\n  " + one + "\nelse\n  " + other }
	for _, c := range []struct{ name, body, want string }{
		{"price on one path", id + "\n" + either(price, "set o/price = 5") + send, "* never, id always, price sometimes"},
		{"price on both", id + "\n" + either(price, price+" + 5") + send, "* never, id always, price always"},
		{"whole or a field", either("set o = $q", id) + send, "* sometimes, id always"},
		{"several hops", "set k = $q; set m = $k; set o/id = $m/id\n" + either("set n = $m/price; set o/price = $n", "empty") + send, "* never, id always, price sometimes"},
		{"overwritten on the way", "set o = $q\n" + either("set o/price = 0", "empty") + send, "* always, price sometimes"},
		{"a loop that may not run", id + "\nwhile $x/more = 'yes'\n  " + price + "; receive Shop more x" + send, "* never, id always, price sometimes"},
		{"in a second message", id + send + "\n" + price + send, "* never, id always, price always"},
		{"vouched for", id + "\n" + either(price, "set o/price = 5; fulfil c") + send, "* never, id always, price always"},
		{"lost whole, which is not-delivered", either(id+"; "+price, "set o = 5") + send, "* never, id sometimes, price sometimes"},
	} {
		t.Run(c.name, func(t *testing.T) {
			process := "receive Shop order x; set o = $x; commit c Bank Shop; invoke Bank ask x q\n" + c.body
			result := verifyEveryWay(t, bpeltest.File(t, process), pipeline.Options{})
			var fields []string
			for _, f := range result.Clauses[0].Fields {
				fields = append(fields, f.Name+" "+string(f.Delivered))
			}
			got, said := strings.Join(fields, ", "), messagesOf(result, "partly-delivered")
			if got != c.want || (said != "") != (strings.Contains(c.want, "sometimes") && result.Clauses[0].Delivered == report.Always) {
				t.Errorf("got %q, want %q; %s", got, c.want, said)
			}
		})
	}
}

func TestUnusedFiles(t *testing.T) {
	for _, c := range []struct{ files, verified, want string }{
		{"order_v2.bpel order.contract", ".", "order_v2.bpel warning order.contract"},
		{"order_v2.bpel order.contract", "order_v2.bpel", "order_v2.bpel warning order.contract"},
		{"sale.bpel order.contract", "sale.bpel", "sale.bpel warning order.contract"},
		{"bill.bpel order_v2.bpel order.contract", "bill.bpel", ""},
		{"bill.bpel order_v2.bpel order.contract", ".", "order_v2.bpel warning order.contract"},
		{"shop.bpel shop.bpel.contract", "shop.bpel", "shop.bpel warning shop.bpel.contract"},
		{"shop.bpel shop.contract.txt shop.contracts", ".", "shop.bpel warning shop.contract.txt, shop.bpel warning shop.contracts"},
		{"shop.bpel shop.ctlc", "shop.bpel", "shop.bpel warning shop.ctlc"},
		{"shop.bpel thesis.ctlc", "shop.bpel", ""},
		{"shop.bpel thesis.ctlc", ".", "shop.bpel warning thesis.ctlc"},
		{"shop.bpel Shop.CONTRACT", ".", ""},
		{"shop.bpel bank.bpel bank.contract bank.ctlc", "shop.bpel", ""},
	} {
		dir := t.TempDir()
		for name := range strings.FieldsSeq(c.files) {
			text := "troth contract 1\n"
			if strings.HasSuffix(name, ".bpel") {
				text = bpeltest.XML("receive Shop order x")
			}
			filetest.Write(t, filepath.Join(dir, name), text)
		}
		for _, shards := range [][]pipeline.Shard{{{}}, {{Index: 1, Count: 2}, {Index: 2, Count: 2}}} {
			var got []string
			for _, shard := range shards {
				found, err := pipeline.Verify(t.Context(), []string{filepath.Join(dir, c.verified)}, &pipeline.Options{Shard: shard})
				if err != nil {
					t.Fatal(err)
				}
				for _, result := range found.Results {
					for _, f := range result.Findings {
						if f.Rule == "unused-file" {
							if strings.HasSuffix(f.File, ".contract") && result.PassedWithoutContract() {
								t.Errorf("%s: the report advises drafting a contract, although %s is one", c.files, f.File)
							}
							got = append(got, fmt.Sprint(filepath.Base(result.File), " ", f.Severity, " ", filepath.Base(f.File)))
						}
					}
				}
			}
			if strings.Join(got, ", ") != c.want {
				t.Errorf("%s of %s in %d shards: got %q, want %q", c.verified, c.files, len(shards), got, c.want)
			}
		}
	}
}

func TestPremisesThatAreFalseAtTheStart(t *testing.T) {
	vacuous := []string{
		"p -> AF q", "!p or AF q", "EF q or !p", "p -> AX q", "p -> E(p U q)", "EF p and (p -> AF q)", "!(p and EG !q)",
		"!q -> (p -> AF q)", "AX q -> AF p", "p -> q", "LTL p -> F q",
	}
	others := []string{"AG(p -> AF q)", "!p -> AF q", "AF q or EF p", "!p and AF q", "EF p -> AF q", "LTL G(p -> F q)", "!p or q"}
	text := "atom p = at(Ask); atom q = at(Answer);\n"
	for i, f := range slices.Concat(vacuous, others) {
		text += fmt.Sprintf("property n%d: %s;\n", i, f)
	}
	var options pipeline.Options
	options.Process.Properties = filetest.Alone(t, "own.ctlc", text)
	result := verifyOne(t, bpeltest.File(t, "receive Shop order x; invoke Bank ask x @Ask; reply Shop order x @Answer"), options)
	if len(result.Properties) != len(vacuous)+len(others) {
		t.Fatal(result.Findings)
	}
	for i, p := range result.Properties {
		if want := i < len(vacuous); !*p.Holds || p.Vacuous != want || strings.Contains(p.Reason, "G(p -> ") != want {
			t.Errorf("%s: holds %t, vacuous %t: %s", p.Formula, *p.Holds, p.Vacuous, p.Reason)
		}
	}
}

func TestAClauseIsNotOpenedByItsSiblingsThrow(t *testing.T) {
	const process = `receive Shop order x
scope
  flow
    branch
      throw
    branch
      commit c Bank Shop; throw
catch
  receive Bank pay y; invoke Shop credit y`
	m := bpeltest.Explore(t, process, "property both: EF(c_condition) and EG(!c_condition);")
	if !m.Verdicts(t)["both"].Holds {
		t.Error("c_condition holds on the run that does not pass the label")
	}
}
