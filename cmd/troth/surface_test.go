package main

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"testing"

	"github.com/troth-verify/troth/internal/check/mcmas"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/protocol"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/catalogue"
	"github.com/troth-verify/troth/internal/testkit/filetest"
	"github.com/troth-verify/troth/internal/testkit/surface"
)

const surfaceRecord = "../../.ci/surface.txt"

// TestSurface compares all that a program may rely on with the record. With
// UPDATE=1 it records what is new.
func TestSurface(t *testing.T) {
	text, err := os.ReadFile(surfaceRecord)
	if err != nil {
		t.Fatal(err)
	}
	record := surface.ParseRecord(string(text))
	broken, unrecorded := record.Compare(offered(t))
	for _, line := range broken {
		t.Errorf("promised, but gone or changed: %s", line)
	}
	if os.Getenv("UPDATE") != "" {
		filetest.Write(t, surfaceRecord, record.With(unrecorded))
		return
	}
	for _, line := range unrecorded {
		t.Errorf("new; run with UPDATE=1 to promise it for ever: %s", line)
	}
}

func offered(t *testing.T) []string {
	api, err := surface.GoAPI("../..")
	if err != nil {
		t.Fatal(err)
	}
	fields, err := surface.JSON("../../internal/report", map[string]string{"Report": "report", "Simulation": "simulation"})
	if err != nil {
		t.Fatal(err)
	}
	lines := slices.Concat(api, fields, surface.Commands(rootCommand()))
	// This command parses its own flags.
	for _, flag := range regexp.MustCompile(`\s(-[a-z]+)`).FindAllStringSubmatch(mcmas.Usage, -1) {
		lines = append(lines, "command troth mcmas "+flag[1])
	}
	// The help has no room for these in the flag's placeholder.
	for _, medium := range append(protocol.Media(), pipeline.AllMedia) {
		lines = append(lines, "command troth verify --medium may be "+string(medium))
	}
	for _, status := range []report.Status{report.Passed, report.Failed, report.Error, report.Undecided} {
		lines = append(lines, fmt.Sprintf("exit %d is %s", status.ExitCode(), status))
	}
	for _, rule := range catalogue.Names() {
		lines = append(lines, "rule "+rule)
	}
	return append(lines, fmt.Sprintf("json schema is %d", report.Schema))
}
