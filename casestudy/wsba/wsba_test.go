package wsba_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/protocol"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/atleast"
	"github.com/troth-verify/troth/internal/testkit/protocoltest"
	"github.com/troth-verify/troth/internal/testkit/spintest"
)

func verify(t testing.TB, file string, table pipeline.TableOptions, only ...string) []report.Result {
	t.Helper()
	found, err := pipeline.Verify(t.Context(), []string{file}, &pipeline.Options{Table: table, Only: only})
	if err != nil {
		t.Fatal(err)
	}
	if findings := found.Results[0].Findings; len(findings) > 0 {
		t.Fatal(findings)
	}
	return found.Results
}

// cells gives the verdicts of a result as the matrix shows them.
func cells(result report.Result) string {
	words := map[bool]string{true: "yes", false: "no"}
	var list []string
	for _, p := range result.Properties {
		if p.Holds != nil {
			list = append(list, words[*p.Holds])
		} else {
			list = append(list, words[*p.WithinCapacity]+"?")
		}
	}
	return strings.Join(list, " ")
}

// Figure 4 of Marques, Ravn, Srba and Vighio: bounded and correct on SET, BAG,
// STUTT-FIFO and FIFO, and on STUTT-FIFO with multiple channels, without and with
// unordered messages.
func TestToolSupportedAnalysisFigure4(t *testing.T) {
	for file, want := range map[string][]string{
		"bawcc.csv":          {"yes no", "no no", "no no", "no yes?", "no no", "yes no"},
		"bawcc-enhanced.csv": {"yes no", "no no", "no yes", "no yes", "yes yes", "yes yes"},
		"bawpc.csv":          {"yes no", "no no", "no no", "no yes?", "no no", "yes no"},
		"bawpc-enhanced.csv": {"yes yes", "no yes", "no yes", "no yes", "yes yes", "yes yes"},
		"stp.csv":            {"yes no", "no no", "no yes", "no yes", "no yes", "yes yes"},
		"abp.csv":            {"yes no", "no no", "no yes", "no yes", "yes yes", "yes yes"},
	} {
		matrix := func(channels protocol.Channels) []report.Result {
			return verify(t, file, pipeline.TableOptions{Medium: pipeline.AllMedia, Channels: channels}, "bounded", "correct")
		}
		single := matrix(protocol.Single)
		unordered := verify(t, file, pipeline.TableOptions{Channels: protocol.Unordered}, "bounded", "correct")
		got := []string{cells(single[0]), cells(single[1]), cells(single[2]), cells(single[4]), cells(matrix(protocol.Multiple)[2]), cells(unordered[0])}
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", file, got, want)
		}
	}
}

// Figure 7 of Ravn, Srba and Vighio: bounded, correct and terminates on SET, BAG,
// STUTT-FIFO, LOSSY-FIFO and FIFO. The paper guesses that both protocols
// terminate on FIFO, which they do not, and carries termination down to
// LOSSY-FIFO, where it is known only up to the capacity.
func TestBusinessActivityFigure7(t *testing.T) {
	for file, want := range map[string][]string{
		"bawcc.csv":          {"yes no no", "no no no", "no no no", "no no no", "no yes? no"},
		"bawcc-enhanced.csv": {"yes no no", "no no no", "yes yes yes", "no yes yes?", "no yes no"},
	} {
		var got []string
		options := pipeline.TableOptions{Medium: pipeline.AllMedia, Channels: protocol.Multiple}
		for _, result := range verify(t, file, options, "bounded", "correct", "terminates") {
			got = append(got, cells(result))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", file, got, want)
		}
	}
}

func TestEnhancedBAwCCTerminatesWithThePapersClocks(t *testing.T) {
	options := pipeline.TableOptions{Channels: protocol.Multiple, MinDelay: new(1), TireOut: new(30)}
	if got := cells(verify(t, "bawcc-enhanced.csv", options, "terminates")[0]); got != "yes" {
		t.Errorf("got %s", got)
	}
}

// Where csv2uppaal's file departs from the paper's table, the corpus has both.
func TestSameVerdictsAsThePublishedTables(t *testing.T) {
	ours := map[string]string{
		"BAwCC.csv": "bawcc.csv", "BAwCC-paper.csv": "bawcc.csv", "BAwCC-marked.csv": "bawcc.csv",
		"BAwPC.csv": "bawpc.csv", "BAwPC-marked.csv": "bawpc.csv", "EnhancedBAwCC.csv": "bawcc-enhanced.csv",
		"EnhancedBAwPC.csv": "bawpc-enhanced.csv", "EnhancedBAwPC-paper.csv": "bawpc-enhanced.csv",
		"STP.csv": "stp.csv", "ABP.csv": "abp.csv",
	}
	otherStates := []string{"BAwCC.csv", "BAwCC-marked.csv", "EnhancedBAwPC.csv", "ABP.csv"}
	// That file never enters its new end states, and so fails to terminate here.
	fixed := []string{"EnhancedBAwPC.csv/LOSSY-FIFO/4/none", "EnhancedBAwPC.csv/STUTT-FIFO/4/none"}
	for _, row := range protocoltest.Rows(t, "expected.tsv") {
		if slices.Contains(fixed, row.Name()) {
			row["terminates"] = "yes"
		}
		file := ours[row["table"]]
		n := row.Network(protocoltest.Read(t, file))
		result := verify(t, file, pipeline.TableOptions{Medium: n.Medium, Channels: n.Channels, Capacity: n.Capacity})[0]
		want := strings.Join([]string{row["bounded"], row["correct"], row["can_end"], row["deadlock_free"], row["terminates"]}, " ")
		if got := strings.ReplaceAll(cells(result), "?", ""); got != want {
			t.Errorf("%s: got %s, want %s", row.Name(), got, want)
		}
		if !slices.Contains(otherStates, row["table"]) && (*result.States != row.Number("states") || *result.Transitions != row.Number("transitions")) {
			t.Errorf("%s: got %d states and %d transitions", row.Name(), *result.States, *result.Transitions)
		}
	}
}

func compareWithSPIN(t testing.TB, result report.Result, spin spintest.Result) {
	t.Helper()
	var violated []string
	for _, p := range result.Properties {
		if p.Unmet() && p.Name != protocol.CanEnd && p.Name != protocol.Terminates {
			violated = append(violated, strings.ReplaceAll(p.Name, "-", "_"))
		}
	}
	if *result.States != spin.States || !slices.Equal(violated, spin.Violated) {
		t.Errorf("%s on %s: %d states and %v violated, but SPIN has %v", result.File, result.Medium, *result.States, violated, spin)
	}
}

func TestSPINAgrees(t *testing.T) {
	for _, c := range []struct {
		file     string
		medium   protocol.Medium
		channels protocol.Channels
	}{
		{"bawcc.csv", protocol.Set, ""},
		{"bawpc.csv", protocol.Bag, ""},
		{"bawcc-enhanced.csv", protocol.FIFO, protocol.Multiple},
		{"abp.csv", protocol.LossyFIFO, protocol.Single},
		{"stp.csv", protocol.StuttFIFO, protocol.Unordered},
	} {
		p := protocoltest.Read(t, c.file)
		n := p.Network(c.medium, c.channels, c.medium.DefaultCapacity())
		result := verify(t, c.file, pipeline.TableOptions{Medium: n.Medium, Channels: n.Channels, Capacity: n.Capacity})[0]
		compareWithSPIN(t, result, spintest.Run(t, p.Lower(n).System))
	}
}

// BenchmarkMatrix reads a table and decides every property on every medium.
func BenchmarkMatrix(b *testing.B) {
	for _, file := range atleast.Files(b, 4, "baw*.csv") {
		for _, channels := range []protocol.Channels{protocol.Single, protocol.Multiple} {
			b.Run(file+"/"+string(channels), func(b *testing.B) {
				for b.Loop() {
					verify(b, file, pipeline.TableOptions{Medium: pipeline.AllMedia, Channels: channels})
				}
			})
		}
	}
}

// BenchmarkBesideSPIN searches BAwCC on a bag, its largest medium. SPIN's time is
// that of its verifier alone, without generating and compiling it.
func BenchmarkBesideSPIN(b *testing.B) {
	p := protocoltest.Read(b, "bawcc.csv")
	system := p.Lower(p.Network(protocol.Bag, "", 2)).System
	system.Properties = nil // SPIN is slow to report each of many violations
	verifier := spintest.Build(b, system, "-O2")
	var ours, theirs time.Duration
	for b.Loop() {
		start := time.Now()
		result := verify(b, "bawcc.csv", pipeline.TableOptions{Medium: protocol.Bag, Capacity: 2}, "bounded", "correct", "deadlock-free")[0]
		middle := time.Now()
		spin := spintest.Search(b, verifier)
		ours, theirs = ours+middle.Sub(start), theirs+time.Since(middle)
		if spin.States != *result.States {
			b.Fatalf("%d states, but SPIN has %d", *result.States, spin.States)
		}
	}
	b.ReportMetric(float64(theirs)/float64(ours), "spin/troth")
}
