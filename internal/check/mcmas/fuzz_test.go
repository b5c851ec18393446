package mcmas

import (
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/check/strategy"
)

func FuzzFlags(f *testing.F) {
	f.Add("-c 3 -p out -k -a -exportmodel -atlk 0 -q -v 2 m.ispl")
	f.Add("--help -e 1 -o 4 -bddgroup 0 -dao 3 -u -nobddcache -uniform")
	f.Fuzz(func(t *testing.T, line string) {
		args := strings.Split(line, " ")
		o, err := parseFlags(args)
		if err != nil {
			return
		}
		if o.traces&^(printTraces|writeTraces) != 0 || o.reading() > ctlc.MCMAS|strategy.PartialObservation || !o.help && !slices.Contains(args, o.file) {
			t.Errorf("got %+v", o)
		}
	})
}
