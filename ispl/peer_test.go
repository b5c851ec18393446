package ispl

import (
	"errors"
	"flag"
	"testing"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/check/peer"
	"github.com/troth-verify/troth/internal/testkit/corpus"
)

var peerModels = flag.Uint64("models", 100, "the number of random models that MCMAS checks too")

func TestRandomModelsBesideMCMAS(t *testing.T) {
	program, compared := corpus.MCMAS(t), uint64(0)
	for seed := range *peerModels {
		f := randomFile(seed)
		answer, err := peer.MCMAS(t.Context(), program, f.String(), len(f.Formulae))
		if refusal, ok := errors.AsType[*peer.Refusal](err); ok && !refusal.Syntax() {
			t.Logf("seed %d: %v", seed, err) // MCMAS crashes on some
			continue
		} else if err != nil {
			t.Fatalf("seed %d: %v\n%v", seed, err, f)
		}
		compared++
		want := ""
		for _, holds := range answer.Verdicts {
			want += map[bool]string{true: "T", false: "F"}[holds]
		}
		m := compileText(t, f.Path, f.String())
		if got := verdicts(t, m, explore(t, m, ctlc.Standard)); got != want {
			t.Errorf("seed %d: got %s, but MCMAS has %s\n%v", seed, got, want, f)
		}
	}
	if compared < *peerModels*3/4 {
		t.Errorf("MCMAS answered only %d times", compared)
	}
}
