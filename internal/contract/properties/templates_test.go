package properties_test

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/contract/summary"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/testkit/atleast"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/corpus"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

var (
	seeds     = flag.Uint64("seeds", 40, "how many random processes to try")
	firstSeed = flag.Uint64("first", 0, "the seed of the first random process for the cross-check")
)

const plain = `
commit pay Client Shop
receive Client pay money
invoke Shop credit money`

const judged = `
commit pay Client Shop
receive Client pay money
if $money = 'cancel'
	red Client
	recover pay
else
	invoke Shop credit money`

const timed = `
commit pay Client Shop
pick
	on Client pay money
		invoke Shop credit money
	alarm
		red Client
		recover pay`

func equal(t *testing.T, what, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %q, want %q", what, got, want)
	}
}

// summarize gives the answers for the first clause, and the number of findings.
func summarize(t *testing.T, m bpeltest.Model) string {
	all, findings, _ := summary.Summarize(t.Context(), m.System, m.Graph, ctlc.Options{})
	s := all[0]
	return fmt.Sprintf("%s %s %t %s %s %d", s.Activated, s.Delivered, s.Violable, s.Handled, s.Restored, len(findings))
}

// templates lists the generated properties, with "!" before a false one.
func templates(t *testing.T, m bpeltest.Model) string {
	var names []string
	verdicts := m.Verdicts(t)
	for _, p := range m.Properties {
		_, name, _ := strings.Cut(p.Name, "/")
		names = append(names, map[bool]string{false: "!"}[verdicts[p.Name].Holds]+name)
	}
	return strings.Join(names, " ")
}

// The verdicts are those in the comments of the example's ISPL, where (2) and
// (3) are the copies of (1).
func TestThePaymentExample(t *testing.T) {
	text := filetest.Read(t, "../../../testdata/payment/payment.bpel")
	m := bpeltest.Explore(t, text, `property before: AG(sent_accept -> (Committed(Client, Provider, accept) and !Fu(Client, Provider, accept)));`)
	equal(t, "templates", templates(t, m), "1/accept 1/cancel 2 3 !6 7 8 9 10 11 !12 !13 13/reaction !14 ")
	equal(t, "summary", fmt.Sprint(summarize(t, m), " ", m.Graph.Len()), "always always true always never 0 12")
}

// The appendix of Bataineh's thesis marks a process in this way.
func TestTheStyleOfTheThesis(t *testing.T) {
	m := bpeltest.Explore(t, `
receive provider submit software; invoke client hello; set answer = 0 & copy = 0 & request = 0
<extensionActivity><ext:CommLabel name="Comm1" CommID = 1 Debtor = "client" creditor = "provider"></ext:CommLabel></extensionActivity>
invoke client paying software answer
set copy = $answer.parameters/tns:result & request.parameters/tns:result = $answer.parameters/tns:result
<if><condition><![CDATA[$copy = "cancel"]]></condition>
<extensionActivity><ext:Tracelabel ServiceName ="client" BehaviourType = 0 ></ext:Tracelabel></extensionActivity>
invoke provider update request ack
<extensionActivity><ext:RecLabel name="Rec1" CommID = 1></ext:RecLabel></extensionActivity>
exit
<else>
invoke provider update request ack
</else></if>`, "")
	equal(t, "summary", summarize(t, m), "always always true always never 0")
	equal(t, "templates", templates(t, m), "1/paying 1/cancel 2 3 !6 7 8 9 10 11 !12 !13 13/reaction !14")
	var warned []int
	for _, f := range m.Findings {
		warned = append(warned, f.Line)
	}
	if lines := fmt.Sprint(warned); !strings.Contains(lines, "2") || !strings.Contains(lines, "5") && !strings.Contains(lines, "7") {
		t.Errorf("warnings: %v", m.Findings)
	}
}

func TestTemplatesFollowTheProcess(t *testing.T) {
	const forced = `
receive Shop order; commit pay Client Shop
until $money != 'cancel'
	receive Client pay money
	if $money = 'cancel'
		red Client; invoke Shop warn money; recover pay; green Client; wait
invoke Shop credit money`
	for _, c := range []struct{ name, process, want string }{
		{"kept", plain, "1 2 6 7 8 9 !10"},
		{"dropped", bpeltest.With(plain, "credit money", "credit"), "!1 !2 !6 !7 !8 9 !10"},
		{"dropped on one path", bpeltest.With(plain, "invoke", "receive Bank rate v\nif $v = 'ok'\n\tinvoke"), "1 2 6 !7 8 9 !10"},
		{"silence is never delivered", timed, "1/pay !1/null 2 !5 !6 7 8 9 10 11 !12 !13 13/reaction !14"},
		{"restored", bpeltest.With(forced, "green Client; wait", "wait; green Client"), "1/pay 1/cancel 2 3 !6 7 8 9 !10 !11 12 13 13/reaction !14"},
	} {
		equal(t, c.name, templates(t, bpeltest.Explore(t, c.process, "")), c.want)
	}
}

// agrees reports whether the process was small enough to compare.
func agrees(t *testing.T, what, process string, second pipeline.SecondOpinions) bool {
	t.Helper()
	r := verify(t, bpeltest.File(t, process), pipeline.Options{Second: second, MaxStates: 3000})
	if r.Limit != "" {
		return false
	}
	if r.CrossCheck == nil || !*r.CrossCheck.Agrees || second.MCMAS != "" && (r.MCMAS == nil || r.MCMAS.Agrees == nil || !*r.MCMAS.Agrees) {
		t.Errorf("%s: %+v %+v\n%s", what, r.CrossCheck, r.MCMAS, bpeltest.Numbered(process))
	}
	return true
}

func TestRandomProcessesPassTheCrossCheck(t *testing.T) {
	compared := atleast.Count(t, int(*seeds*9/10), "processes compared")
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		if agrees(t, fmt.Sprint("seed ", seed), bpeltest.Random(seed), pipeline.SecondOpinions{CrossCheck: true}) {
			compared.Add(1)
		}
	}
}

func TestMCMASAgreesOnRandomProcesses(t *testing.T) {
	second := pipeline.SecondOpinions{CrossCheck: true, MCMAS: corpus.MCMASWithCommitments(t)}
	compared := atleast.Count(t, int(*seeds/8), "processes compared")
	for seed := range *seeds / 2 {
		if text := bpeltest.Random(seed); strings.Count(text, "\n") < 30 && agrees(t, fmt.Sprint("seed ", seed), text, second) {
			compared.Add(1)
		}
	}
}

func TestAwkwardNames(t *testing.T) {
	want := templates(t, bpeltest.Explore(t, judged, ""))
	for _, names := range [][3]string{
		{"C", "E", "A"}, {"a-b", "a_b", "a.b"}, {"Société", "Societe", "支払"}, {"Environment", "Agent", "end"}, {"Shop", "Environment", "Action"},
		{"x", "y", "x_green"}, {"x", "y", "null"}, {"x", "y", "empty"}, {"x", "y", "final"}, {"x", "y", "true"}, {"x", "y", "sent_cancel"}, {"x", "y", "x_y"},
	} {
		process := bpeltest.With(judged, "Client", names[0], "Shop", names[1], " pay money", " "+names[2]+" money")
		m := bpeltest.Explore(t, process, "")
		got := templates(t, m)
		equal(t, fmt.Sprint(names), got[strings.Index(got, " "):], want[strings.Index(want, " "):])
		if !agrees(t, fmt.Sprint(names), process, pipeline.SecondOpinions{CrossCheck: true, MCMAS: os.Getenv("MCMAS_SC")}) {
			t.Errorf("%v: a limit was reached", names)
		}
	}
}
