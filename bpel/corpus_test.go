package bpel_test

import (
	"strings"
	"testing"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/corpus"
)

func TestPublicProcesses(t *testing.T) {
	applications := 0
	for _, row := range corpus.Table(t, "bpel", "wild", "index.tsv") {
		_, err := bpeltest.ReadFile(corpus.Path(t, "bpel", "wild", row["file"]), bpel.Options{})
		if row["kind"] != "application" {
			continue
		}
		applications++
		// This one has "$lt;" for "&lt;" in two conditions.
		if broken := strings.HasSuffix(row["file"], "/loan_rvs.bpel"); broken != (err != nil) {
			t.Errorf("%s: %v", row["file"], err)
		}
	}
	if applications == 0 {
		t.Error("the index lists no application")
	}
}

func BenchmarkReadApplications(b *testing.B) {
	var paths []string
	for _, row := range corpus.Table(b, "bpel", "wild", "index.tsv") {
		if row["kind"] == "application" {
			paths = append(paths, corpus.Path(b, "bpel", "wild", row["file"]))
		}
	}
	for b.Loop() {
		for _, path := range paths {
			_, _ = bpeltest.ReadFile(path, bpel.Options{})
		}
	}
	b.ReportMetric(b.Elapsed().Seconds()*1000/float64(b.N*len(paths)), "ms/file")
}
