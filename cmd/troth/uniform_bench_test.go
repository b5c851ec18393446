//go:build linux

package main

import (
	"fmt"
	"testing"

	"github.com/troth-verify/troth/internal/testkit/corpus"
	"github.com/troth-verify/troth/internal/testkit/filetest"
	"github.com/troth-verify/troth/internal/testkit/gametest"
)

// BenchmarkUniform runs both programs with -uniform on random games. The summary has
// the ratios of processor time on those that take MCMAS over 0.2 s.
func BenchmarkUniform(b *testing.B) {
	mcmas, troth := corpus.MCMAS(b), buildTroth(b)
	formulas := []string{
		"<one>F q", "<two>G p", "<one>X(p and !q)", "AG(p -> AF q)", "AG EF q and EG !q",
		"E(p U K(P, q))", "AG(q -> GK(two, p))", "AG(p -> <one>X !p)", "EF(q and EG q) and EF(!p and EG !p)",
	}
	ratios := map[uint64]float64{}
	for seed := range uint64(12) {
		path := filetest.Alone(b, "game.ispl", gametest.Model(seed, gametest.Shape{Values: 3}, formulas...))
		b.Run(fmt.Sprint("game", seed), func(b *testing.B) {
			if ours, theirs := besideMCMAS(b, troth, mcmas, []string{"-uniform", path}); theirs.cpu.Seconds() > slowForMCMAS {
				ratios[seed] = float64(theirs.cpu) / float64(ours.cpu)
			}
		})
	}
	summarize(b, ratios, "cpu-mcmas/troth")
}
