package baseline

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

const (
	process = `<process><scope name="Pay"><invoke name="Bill" inputVariable="sum"/></scope></process>`
	unset   = "$sum is sent here before it is set; assign it"
)

// fingerprintOf places a finding at the last invoke of a process, in a folder of its own.
func fingerprintOf(t *testing.T, text string, rule source.Rule, message string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "bill.bpel")
	filetest.Write(t, path, text)
	at := source.After(source.Pos{Line: 1, Column: 1}, text[:strings.LastIndex(text, "<invoke")])
	results := []report.Result{{File: path, Findings: []report.Finding{{Rule: rule, Line: at.Line, Column: at.Column, Message: message}}}}
	Fingerprint(results)
	return report.New(results).Results[0].Findings[0].Fingerprint
}

// The value is that of sha256sum on the parts that Fingerprint lists, joined by zero bytes.
func TestFingerprintsAreKept(t *testing.T) {
	if got, want := fingerprintOf(t, process, "uninitialized-variable", unset), "93fc67904f32da98-24d2814c:1"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestWhatChangesAFingerprint(t *testing.T) {
	original := fingerprintOf(t, process, "uninitialized-variable", unset)
	for _, c := range []struct {
		old, new, message string
		same              bool
	}{
		{"<invoke", "\r\n\t<!-- moved --><sequence><empty/></sequence>\n<invoke", unset, true},
		{`name="Bill" inputVariable="sum"`, "inputVariable='sum'\n name='Bill'", unset, true},
		{"", "", "$sum goes out unset. This needs one outcome of an approximation, such as $n on line 7", true},
		{"", "", "$tax is sent here before it is set", false},
		{`"Bill"`, `"Remind"`, unset, false},
		{`"Pay"`, `"Refund"`, unset, false},
	} {
		if got := fingerprintOf(t, strings.Replace(process, c.old, c.new, 1), "uninitialized-variable", c.message); (got == original) != c.same {
			t.Errorf("%+v gives %s, and the original %s", c, got, original)
		}
	}
}

func TestABrokenTermIsKnownByItsName(t *testing.T) {
	first := fingerprintOf(t, process, "term-broken", "the term paid is broken: Bank gets no charge")
	if other := fingerprintOf(t, `<process><invoke name="Ship"/></process>`, "term-broken", "the term paid is broken: the process ends"); other != first {
		t.Error("another run gives another fingerprint")
	}
	if other := fingerprintOf(t, process, "term-broken", "the term sent is broken: Bank gets no charge"); other == first {
		t.Error("another term gives the same fingerprint")
	}
}

// The first message of each pair is as the first release wrote it.
func TestRewordedFindingsKeepTheirWording(t *testing.T) {
	for _, c := range []struct {
		rule     source.Rule
		old, now string
	}{
		{
			"not-delivered", `Tester's test_true keeps the promise "t", but it never reaches PSP: the process can end`,
			`Tester's test (with $r.note = 'a; b' and $r.n < 5 (such as 4)) is sent as required by the clause "t", but it never reaches PSP: the process can end without passing it on`,
		},
		{
			"not-delivered", `A's OK under "t" is lost from sight in another partner or a transform; if what then goes to B carries it`,
			`A's ask (with $x = 'OK') under "t" cannot be followed through another partner or a transform; if the message`,
		},
		{"uncaught-fault", "Link1 may fail rate with unknown, and no handler catches that", "Credit Agency (on Link1) may fail rate with unknown, and no handler catches that"},
		{"uncorrelated-receive", "nothing tells the engine which instance pay from Link1 is for: it", "nothing tells the engine which instance pay from Client (on Link1) is for: it"},
		{"uncorrelated-receive", "nothing tells the engine which instance pay from A is for: it", `nothing tells the engine which instance the "pay" message from A is for: it`},
		{"missing-callback", "some runs call A back after this process and another ends", `some runs call A back after this "process" message and another ends`},
		{"selection-failure", "a valid answer to ask from A (line 3) may have", `a valid answer to the "ask" message from A (line 3) may have`},
		{"term-broken", "the term can is broken: no run has a", `the term "can" is broken: no run has "a"`},
		{"model-mismatch", `only the search shows that A's NO is undesired under "t"`, `only the search shows that A's ask (with $x = 'NO') is undesired under "t"`},
		{
			"unhandled-violation", `A violates "t" here, and the process can end without passing one of its recovery-labels or restoring A`,
			`A violates "t" here, and the process can end without reaching a recovery-label of the clause or a green label for A`,
		},
	} {
		if old, now := wording(report.Finding{Rule: c.rule, Message: c.old}), wording(report.Finding{Rule: c.rule, Message: c.now}); old != now {
			t.Errorf("%s\ndiffers from\n%s", now, old)
		}
	}
}
