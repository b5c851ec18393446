package contractfile_test

import (
	"testing"

	"github.com/troth-verify/troth/bpel/translate"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/contract/contractfile"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/syntaxtest"
	"github.com/troth-verify/troth/internal/testkit/systemtest"
)

func FuzzApply(f *testing.F) {
	f.Add([]byte("before Await: clause c from B to A on pay\nstart of <onAlarm>: red B\nend of <onAlarm>: recover c\nafter \"Tea break\": green B"))
	f.Add([]byte("party P = A, \"B\"\nstart of Await/<bpel:onMessage B pay 1>/“Pass”: clause c from P to self # so\nat Go: accept deadlock: so\n"))
	f.Add([]byte("after Go: start\nafter Go: clause c from B to A\nbefore <onMessage pay>/Pass: fulfil c\nend of <process>: stop\nat <variable x>: accept SA00010: so"))
	f.Add([]byte(events + "term t: B owes self paid within 2 days after asked, unless late, else passed within 1 hour\nterm u: no paid after late"))
	f.Add([]byte(events + "event big = B sends pay where sum >= 100 and kind != 'x' or logged \"Pay\"\nterm t: sum of passed equals sum of big or paid"))
	f.Add([]byte(events + "-- So.\nterm “t u”: never both paid or late and passed;\nterm v: paid at most 2 times\nterm w: late is possible\nterm x: paid only afer"))
	xml := bpeltest.XML(sample)
	f.Fuzz(func(t *testing.T, data []byte) {
		statements := source.Decode(data)
		text := contractfile.Heading + "\n" + statements
		file, err := contractfile.Parse("test.contract", text)
		if syntaxtest.Refused(t, "test.contract", text, err) {
			return
		}
		_, problems := outlineOf(t, xml).Acceptances(file)
		syntaxtest.Refused(t, "test.contract", text, problems.Err())
		process, marks, err := mark(t, xml, statements)
		if syntaxtest.Refused(t, "test.contract", text, err) {
			return
		}
		system, err := translate.Translate(t.Context(), process, marks, translate.Options{})
		if syntaxtest.Refused(t, "test.contract", text, err) {
			return
		}
		var formulas []*formula.Formula
		for _, p := range system.Properties {
			formulas = append(formulas, p.Formula)
		}
		syntaxtest.Check(t, systemtest.Model(t, system), formulas)
	})
}
