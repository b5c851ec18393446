package pipeline

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/testkit/filetest"
)

// A term must not hold only because the model has fewer rounds than the process.
func TestTermsCountAllRounds(t *testing.T) {
	const (
		charge   = `<invoke partnerLink="C" operation="charge" inputVariable="in"/>`
		parallel = `<forEach counterName="i" parallel="yes"><startCounterValue>1</startCounterValue>
			<finalCounterValue>LAST</finalCounterValue><scope>` + charge + `</scope></forEach>`
		undone = `<scope><faultHandlers><catchAll><compensate/></catchAll></faultHandlers><sequence>
			<forEach counterName="i" parallel="no"><startCounterValue>1</startCounterValue><finalCounterValue>LAST</finalCounterValue>
			<scope><compensationHandler>` + charge + `</compensationHandler><empty/></scope></forEach>
			<throw faultName="t:no"/></sequence></scope>`
	)
	for _, c := range []struct{ body, last, sentence, want string }{
		{parallel, "3", "charged at most 3 times", "holds"},
		{parallel, "8", "charged at most 5 times", "BROKEN"},
		{parallel, "$in.n", "charged at most 5 times", "undecided"},
		{parallel, "$in.n", "charged at most once", "BROKEN"},
		{parallel, "$in.n", "charged only after begun", "holds"},
		{undone, "6", "charged at most 5 times", "BROKEN"},
		{undone, "5", "charged at most 5 times", "holds"},
		{undone, "$in.n", "charged at most 5 times", "undecided"},
	} {
		path := filetest.Alone(t, "p.bpel", `<process name="p" targetNamespace="urn:t" xmlns:t="urn:t" xmlns="http://docs.oasis-open.org/wsbpel/2.0/process/executable">
			<partnerLinks><partnerLink name="C" partnerLinkType="t:x" myRole="r" partnerRole="c"/></partnerLinks>
			<variables><variable name="in" messageType="t:m"/></variables>
			<sequence><receive partnerLink="C" operation="go" variable="in" createInstance="yes"/>`+strings.Replace(c.body, "LAST", c.last, 1)+`</sequence></process>`)
		filetest.Write(t, filepath.Join(filepath.Dir(path), "p.contract"),
			"troth contract 2\nevent begun = C sends go\nevent charged = self sends charge to C\nterm x: "+c.sentence)
		found, err := Verify(t.Context(), []string{path}, &Options{})
		if err != nil {
			t.Fatal(err)
		}
		if r := found.Results[0]; len(r.Terms) != 1 || r.Terms[0].Verdict() != c.want {
			t.Errorf("%.30s up to %s, %s: got %s, want %s", c.body, c.last, c.sentence, r.Summary(), c.want)
		}
	}
}

// The first message opens an obligation with no "after", and only a later event keeps it.
func TestTheFirstMessageKeepsNothing(t *testing.T) {
	for _, where := range []string{"", "event large = C sends go where n > 5\n"} {
		path := filetest.Alone(t, "p.bpel", `<process name="p" targetNamespace="urn:t" xmlns:t="urn:t" xmlns="http://docs.oasis-open.org/wsbpel/2.0/process/executable">
			<partnerLinks><partnerLink name="C" partnerLinkType="t:x" myRole="r"/></partnerLinks>
			<variables><variable name="in" messageType="t:m"/></variables>
			<receive partnerLink="C" operation="go" variable="in" createInstance="yes"/></process>`)
		filetest.Write(t, filepath.Join(filepath.Dir(path), "p.contract"), "troth contract 2\nevent begun = C sends go\n"+where+"term x: self owes C begun")
		found, err := Verify(t.Context(), []string{path}, &Options{Second: SecondOpinions{CrossCheck: true}})
		if err != nil {
			t.Fatal(err)
		}
		if r := found.Results[0]; len(r.Terms) != 1 || !r.Terms[0].Broken() || !*r.CrossCheck.Agrees {
			t.Errorf("with %q: %s", where, r.Summary())
		}
	}
}
