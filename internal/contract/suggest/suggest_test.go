package suggest_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/internal/compiler"
	"github.com/troth-verify/troth/internal/contract/suggest"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/memorytest"
)

// draft is for a process that tells some partners of its order, and waits for each.
func draft(t *testing.T, partners int) (text string, allocated float64) {
	var process strings.Builder
	process.WriteString("receive Client order note")
	for i := range partners {
		fmt.Fprintf(&process, "\ninvoke P%d tell note; receive P%[1]d done answer", i)
	}
	path := bpeltest.File(t, process.String())
	allocated = memorytest.Allocated(func() {
		process, err := compiler.Read(path, bpel.Options{})
		if err != nil {
			t.Fatal(err)
		}
		data, err := suggest.Draft(t.Context(), process, suggest.Options{})
		if err != nil {
			t.Fatal(err)
		}
		text = string(data)
	})
	return text, allocated
}

func TestALongProcessGetsItsFirstClausesInLinearSpace(t *testing.T) {
	_, small := draft(t, 200)
	text, large := draft(t, 800)
	inForce, parked := strings.Count(text, "\nbefore "), strings.Count(text, "\n--   before ")
	if inForce != 200 || parked != 600 {
		t.Errorf("%d clauses are in force, and %d are comments", inForce, parked)
	}
	if large > 5*small {
		t.Errorf("four times the process takes %.1f times the memory", large/small)
	}
}
