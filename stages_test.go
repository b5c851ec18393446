package troth_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/store"
	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/bpel/lint"
	"github.com/troth-verify/troth/bpel/translate"
	"github.com/troth-verify/troth/labels"
)

// A caller who overlooks an error passes nil to the next stage.
func TestEachStageRefusesAMissingInput(t *testing.T) {
	for _, file := range []*bpel.File{nil, {}} {
		if _, err := file.Process(); err == nil {
			t.Error("a missing file has a process")
		}
		if found := lint.Check(file).Findings; len(found) != 1 || found[0].Severity != automata.Error {
			t.Errorf("a missing file has the findings %v", found)
		}
	}
	for _, process := range []*bpel.Process{nil, {}} {
		if process.Name() != "" || slices.Collect(process.Activities()) != nil {
			t.Error("a missing process has a name or an activity")
		}
		if _, err := labels.Read(process); err == nil {
			t.Error("a missing process has a contract")
		}
		if _, err := translate.Translate(t.Context(), process, nil, translate.Options{}); err == nil {
			t.Error("a missing process has a model")
		}
	}
}

func TestAStoreThatIsNotOpenSaysSo(t *testing.T) {
	closed := orExit(store.New(&automata.System{Agents: []string{"Shop"}}))
	if err := closed.Close(); err != nil {
		t.Fatal(err)
	}
	for _, s := range []*store.Store{nil, {}, closed} {
		_, projecting := s.Project()
		for _, err := range []error{projecting, s.Save(filepath.Join(t.TempDir(), "shop.db"))} {
			if err == nil || !strings.Contains(err.Error(), "not open") {
				t.Errorf("the error is %v", err)
			}
		}
		if err := s.Close(); err != nil {
			t.Error(err)
		}
	}
}
