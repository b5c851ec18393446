//go:build linux

package main

import (
	"math"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/troth-verify/troth/internal/testkit/corpus"
)

// A measurement is one whole run of a checker.
type measurement struct {
	output    string
	verdicts  []string
	wall, cpu time.Duration
	peakMiB   float64
}

func measureChecker(b *testing.B, program string, args ...string) measurement {
	b.Helper()
	command, start := exec.CommandContext(b.Context(), program, args...), time.Now()
	output, err := command.Output()
	state := command.ProcessState
	if state == nil { // otherwise the verdicts tell: MCMAS may crash after its last line
		b.Fatal(err)
	}
	return measurement{
		output: string(output), wall: time.Since(start), cpu: state.UserTime() + state.SystemTime(),
		peakMiB:  float64(state.SysUsage().(*syscall.Rusage).Maxrss) / 1024,
		verdicts: regexp.MustCompile(`is (TRUE|FALSE) in the model`).FindAllString(string(output), -1),
	}
}

// buildTroth builds the program without cgo, as a release is built.
func buildTroth(b *testing.B) string {
	b.Helper()
	b.Setenv("CGO_ENABLED", "0")
	troth := filepath.Join(b.TempDir(), "troth")
	runTool(b, ".", "go", "build", "-o", troth)
	return troth
}

func runTool(b *testing.B, dir, program string, args ...string) {
	b.Helper()
	command := exec.CommandContext(b.Context(), program, args...)
	command.Dir = dir
	if output, err := command.CombinedOutput(); err != nil {
		b.Fatalf("%s: %v\n%s", program, err, output)
	}
}

// slowForMCMAS is the number of seconds, as the corpus lists them, from which a
// public model counts towards the mean.
const slowForMCMAS = 0.2

// BenchmarkBesideMCMAS runs both programs on the public and the large models.
func BenchmarkBesideMCMAS(b *testing.B) {
	mcmas, troth := corpus.MCMAS(b), buildTroth(b)
	ratios := map[string]float64{}
	for _, folder := range []string{"public", "large"} {
		for _, row := range corpus.Table(b, "ispl", folder, "expected.tsv") {
			states, _ := strconv.ParseFloat(row["distinct_states"], 64)
			listedSeconds, _ := strconv.ParseFloat(row["mcmas_cpu_s"], 64)
			// Without this flag, MCMAS crashes on <g>(p U q).
			args := []string{"-atlk", "1", corpus.Path(b, "ispl", folder, row["file"])}
			b.Run(folder+"/"+row["file"], func(b *testing.B) {
				ours, theirs := besideMCMAS(b, troth, mcmas, args)
				b.ReportMetric(states/ours.wall.Seconds(), "states/s")
				if folder == "public" && listedSeconds > slowForMCMAS {
					ratios[row["file"]] = float64(theirs.wall) / float64(ours.wall)
				}
			})
		}
	}
	summarize(b, ratios, "mcmas/troth")
}

// summarize reports the geometric mean and the least of the ratios of some models.
func summarize[Model comparable](b *testing.B, ratios map[Model]float64, unit string) {
	b.Run("summary", func(b *testing.B) {
		logarithms, least := 0.0, math.Inf(1)
		for _, ratio := range ratios {
			logarithms, least = logarithms+math.Log(ratio), min(least, ratio)
		}
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(float64(len(ratios)), "models")
		b.ReportMetric(math.Exp(logarithms/float64(len(ratios))), "geomean-"+unit)
		b.ReportMetric(least, "least-"+unit)
	})
}

// quickestOfFew runs a program five times, or until it has taken a second.
func quickestOfFew(b *testing.B, program string, args ...string) measurement {
	best := measureChecker(b, program, args...)
	for runs, spent := 1, best.wall; runs < 5 && spent < time.Second; runs++ {
		m := measureChecker(b, program, args...)
		if spent += m.wall; m.wall < best.wall {
			best = m
		}
	}
	return best
}

// besideMCMAS reports the quickest run of each program.
func besideMCMAS(b *testing.B, troth, mcmas string, args []string) (ours, theirs measurement) {
	for b.Loop() {
		t, m := quickestOfFew(b, troth, append([]string{"mcmas"}, args...)...), quickestOfFew(b, mcmas, args...)
		if len(t.verdicts) == 0 || !slices.Equal(t.verdicts, m.verdicts) {
			b.Fatalf("the verdicts are %q, but MCMAS has %q", t.verdicts, m.verdicts)
		}
		if ours.wall == 0 || t.wall < ours.wall {
			ours = t
		}
		if theirs.wall == 0 || m.wall < theirs.wall {
			theirs = m
		}
	}
	b.ReportMetric(float64(ours.wall), "ns/op")
	b.ReportMetric(ours.cpu.Seconds(), "cpu-s")
	b.ReportMetric(ours.peakMiB, "peak-MiB")
	b.ReportMetric(float64(theirs.wall)/float64(ours.wall), "mcmas/troth")
	b.ReportMetric(float64(theirs.cpu)/float64(ours.cpu), "cpu-mcmas/troth")
	return ours, theirs
}
