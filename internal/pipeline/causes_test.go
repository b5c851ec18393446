package pipeline_test

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/testkit/corpus"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

const (
	swallow = `<scope><faultHandlers><catchAll>«<empty/>»‹<set in 0/>›</catchAll></faultHandlers>`
	ping    = `<invoke partnerLink="bank" operation="ping" inputVariable="none"/>`
	await   = `<receive partnerLink="bank" operation="done" variable="y"/>`
)

var callerCases = []fault{
	{name: "a swallowed fault before a reply", want: "warning swallowed-fault 2 2", body: "<ask/>\n" + swallow + "<call check/></scope><answer/>"},
	{name: "a swallowed fault before a callback", want: "warning swallowed-fault 2 2", body: "<start/>\n" + swallow + "<call check/></scope><callback/>"},
	{name: "a swallowed fault after the reply", body: `<ask/><answer/><scope><faultHandlers><catchAll><empty/></catchAll></faultHandlers><call check/></scope>`},
	{name: "a swallowed fault that a flag tells of", body: `
<ask/><set y 0/><scope><faultHandlers><catchAll><empty/></catchAll></faultHandlers><sequence><call check/><set y 1/></sequence></scope>
<when $y.v = 1><answer/><otherwise><reply partnerLink="client" operation="ask" faultName="t:no" variable="in"/></when>`},
	{name: "a wait before a callback", want: "note transport-fault 1 0, warning unbounded-wait 2 2", body: "<start/>" + ping + "‹<callback/>›\n" + await + "«<callback/>»"},
	{name: "a wait for the partner who awaits the callback", body: `<start/><take confirm/><callback/>`},
	{name: "a wait with no callback to come", body: "<start/>" + ping + await},
	{name: "a call before a callback", want: "note transport-fault 2 0", body: "<start/>\n<call check/><callback/>"},
	{name: "a call after the callback", body: "<start/><callback/><call check/>"},
}

func TestWhatACallerIsTold(t *testing.T) { checkCases(t, callerCases) }

func TestOneCauseGetsOneFinding(t *testing.T) {
	for _, c := range []struct{ body, want, also string }{
		{"<start/>\n<when $in.v = 1><set y $x.v/></when>\n<when $in.v = 2><set y $x.v/></when>\n<when $in.v = 3><set two $x.v/></when>", "error uninitialized-variable 2 2", "lines 3 and 4"},
		{"<start/>\n<call pay/>\n<call pay/>", "warning uncaught-fault 2 2", "line 3"},
		{"<ask/>\n<take confirm/>\n<take cancel/><answer/>", "warning unbounded-wait 2 2", "line 3"},
		{"<start/>\n<when $in.v = 1><set in $x.v/></when>\n<set two $y.v/>", "error uninitialized-variable 2 2, error uninitialized-variable 3 3", ""},
	} {
		folder := t.TempDir()
		filetest.Write(t, filepath.Join(folder, "t.wsdl"), definitions)
		result := verifyEveryWay(t, filetest.Write(t, filepath.Join(folder, "p.bpel"), dialects[0].spell(c.body, false)), pipeline.Options{})
		fault{want: c.want}.check(t, result)
		if _, also, _ := strings.Cut(result.Findings[0].Message, "The same cause shows on "); also != c.also {
			t.Errorf("%s: the other places are %q, want %q", c.body, also, c.also)
		}
	}
}

// internalName matches a register, a numbered copy of a variable, a fault's data and an unknown step.
var internalName = regexp.MustCompile(`\$[\w.-]*#|\$[\w.-]+_data\b|/~`)

func TestNoTextShowsAnInternalName(t *testing.T) {
	for _, name := range []string{"field", "engine", "faults", "betsy", "projects", "wild"} {
		t.Run(name, func(t *testing.T) {
			all, err := pipeline.Verify(t.Context(), []string{corpus.Path(t, "bpel", name)}, &pipeline.Options{})
			if err != nil || len(all.Results) == 0 {
				t.Fatal(err)
			}
			for _, result := range all.Results {
				var texts []string
				for _, f := range result.Findings {
					texts = append(texts, f.Message)
				}
				for _, a := range result.Assumptions {
					texts = append(texts, a.Message)
				}
				for _, trace := range result.Traces() {
					for _, step := range trace {
						texts = append(texts, step.Action)
					}
				}
				for _, text := range texts {
					if internalName.MatchString(text) {
						t.Errorf("%s: %s", result.File, text)
					}
				}
			}
		})
	}
}
