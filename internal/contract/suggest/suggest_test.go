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
	if _, _, err := d.Check(t.Context(), "", ctlc.Options{}); err != nil {
		t.Fatal(err)
	}
	return d.Text(nil)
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
