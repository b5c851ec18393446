package summary_test

import (
	"strings"
	"testing"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/contract/summary"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
)

func TestASummarySaysWhenItNeedsAnApproximation(t *testing.T) {
	const process = `
receive Shop begin order
commit pay Client Shop
invoke Client bill order answer
if BREACH
  red Client; recover pay; exit
invoke Shop settle answer
if substring-after($order, 'gift')
  invoke Client wrap order`
	for breach, want := range map[string]bool{"$answer = 'cancel'": false, "vendor:late($answer)": true} {
		m := bpeltest.Explore(t, strings.Replace(process, "BREACH", breach, 1), "")
		summaries, _, err := summary.Summarize(t.Context(), m.System, m.Graph, ctlc.Options{})
		if err != nil || !summaries[0].Violable || summaries[0].Approximate != want {
			t.Errorf("if %s: %+v, %v", breach, summaries, err)
		}
	}
}
