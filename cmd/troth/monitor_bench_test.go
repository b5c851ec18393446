//go:build linux

package main

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/testkit/corpus"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

const shopTerms = `troth contract 2
event ordered = logged "ordered"
event large   = logged "ordered" where amount > 900
event asked   = logged "asked"
event quoted  = logged "quoted"
event offered = logged "offered"
event decided = logged "decided"
term quote:   Supplier owes Shop quoted within 2 days after asked, else offered within 1 day
term answer:  Shop owes Buyer offered within 5 days after ordered
term quickly: Shop owes Buyer offered within 3 days after large
term order:   offered only after quoted
term once:    offered at most once
`

// shopLog writes a contract, and a CSV with five events for each case. The rows of ten
// thousand cases at a time are shuffled. It returns the arguments that monitor them.
func shopLog(b *testing.B, events int) []string {
	b.Helper()
	const batch = 10_000
	dir, random := b.TempDir(), rand.New(rand.NewPCG(1, 1))
	file, err := os.Create(filepath.Join(dir, "shop.csv"))
	if err != nil {
		b.Fatal(err)
	}
	w := bufio.NewWriter(file)
	fmt.Fprintln(w, "case,activity,timestamp,amount")
	for first := 0; first < events/5; first += batch {
		var rows []string
		for c := first; c < first+batch; c++ {
			at, amount := time.Date(2026, 1, 1, 0, 0, 10*c, 0, time.UTC), random.IntN(1000)
			for _, activity := range []string{"ordered", "asked", "quoted", "offered", "decided"} {
				rows = append(rows, fmt.Sprintf("order-%d,%s,%s,%d\n", c, activity, at.Format(time.RFC3339), amount))
				at = at.Add(time.Duration(1+random.IntN(55*3600)) * time.Second)
			}
		}
		for _, i := range random.Perm(len(rows)) {
			fmt.Fprint(w, rows[i])
		}
	}
	if w.Flush() != nil || file.Close() != nil {
		b.Fatal("cannot write ", file.Name())
	}
	return []string{"monitor", filetest.Write(b, filepath.Join(dir, "shop.contract"), shopTerms), file.Name()}
}

// A contender is a command, with a text that it must print.
type contender struct {
	program   string
	arguments []string
	prints    string
}

func monitoring(troth string, events int, arguments ...string) contender {
	return contender{troth, arguments, " cases with " + phrase.Counted(events, "event")}
}

// race runs two commands in turn, so that other load falls on both alike. It reports the
// second one's times over the first one's, and returns their sums and peaks.
func race(b *testing.B, first, second contender) (sums [2]measurement) {
	b.Helper()
	if _, err := exec.LookPath(second.program); err != nil {
		b.Skip(err)
	}
	for b.Loop() {
		for i, c := range []contender{first, second} {
			m := measureChecker(b, c.program, c.arguments...)
			if !strings.Contains(m.output, c.prints) {
				b.Fatalf("%s does not print %q:\n%s", c.program, c.prints, m.output)
			}
			sums[i] = measurement{wall: sums[i].wall + m.wall, cpu: sums[i].cpu + m.cpu, peakMiB: max(sums[i].peakMiB, m.peakMiB)}
		}
	}
	b.ReportMetric(sums[0].wall.Seconds()/float64(b.N), "troth-s")
	b.ReportMetric(sums[0].peakMiB, "troth-MiB")
	b.ReportMetric(float64(sums[1].wall)/float64(sums[0].wall), "wall-ratio")
	b.ReportMetric(float64(sums[1].cpu)/float64(sums[0].cpu), "cpu-ratio")
	return sums
}

// BenchmarkMonitorBesideSQLite checks a million events, which sqlite3 only imports, into memory.
func BenchmarkMonitorBesideSQLite(b *testing.B) {
	arguments := shopLog(b, 1e6)
	m := race(b, monitoring(buildTroth(b), 1e6, arguments...),
		contender{"sqlite3", []string{":memory:", ".import --csv " + arguments[2] + " log", "SELECT max(rowid) FROM log"}, "1000000"})
	if m[0].cpu >= m[1].cpu || m[0].peakMiB >= 200 {
		b.Error("it should take less time than the import, and under 200 MiB")
	}
}

// BenchmarkMonitorBesideXmllint checks the largest public log, which xmllint only parses.
func BenchmarkMonitorBesideXmllint(b *testing.B) {
	log := corpus.Path(b, "logs", "loans.xes.gz")
	m := race(b, monitoring(buildTroth(b), 262_200, "monitor", corpus.Path(b, "logs", "loans.contract"), log), contender{"xmllint", []string{"--stream", "--noout", log}, ""})
	if m[0].cpu > 3*m[1].cpu {
		b.Error("it should take at most three times as long as xmllint")
	}
}

// BenchmarkMonitorGrowth compares ten million events with one million.
func BenchmarkMonitorGrowth(b *testing.B) {
	troth := buildTroth(b)
	m := race(b, monitoring(troth, 1e6, shopLog(b, 1e6)...), monitoring(troth, 1e7, shopLog(b, 1e7)...))
	b.ReportMetric(m[1].peakMiB/m[0].peakMiB, "memory-ratio")
	if m[1].cpu > 13*m[0].cpu || m[1].peakMiB > 13*m[0].peakMiB {
		b.Error("ten times the events should take about ten times the time and the memory")
	}
}
