package baseline

import (
	"testing"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
)

// The first message of each pair is as the first release wrote it, with no fingerprint.
func TestAFindingStaysKnownWhenAReleaseKnowsMore(t *testing.T) {
	const again = `the correlation set key is initiated here for the second time, which needs initiate="join"`
	for rule, messages := range map[source.Rule][2]string{
		"transport-fault": {
			"if a call fails in transport, no handler catches that and the caller gets no answer of the process's own: A on line 9, B on line 10; add a catchAll that replies",
			"if the call to A on line 9 fails in transport, no handler catches the fault, so the party that started the process gets no answer",
		},
		"uncaught-fault": {again + ", and nothing catches the correlationViolation fault that follows; remove the cause", again + "; this engine keeps the first values"},
	} {
		earlier := []entry{newEntry(report.Finding{Rule: rule, Line: 9, Message: messages[0]}, "a.bpel")}
		now := report.Result{File: "a.bpel", Findings: []report.Finding{{Rule: rule, Line: 12, Message: messages[1]}}}
		if got := match(&now, earlier, func(report.Finding) bool { return false }); got[0].Baseline != report.Unchanged {
			t.Errorf("%s is %s", rule, got[0].Baseline)
		}
	}
}
