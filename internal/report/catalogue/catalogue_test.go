package catalogue_test

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/protocol"
	"github.com/troth-verify/troth/internal/report/catalogue"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

// Every rule is a constant of type source.Rule, a static rule or a property of a table.
func TestEveryRuleHasAnEntry(t *testing.T) {
	names := []string{"undeclared-name", protocol.Bounded, protocol.Correct, protocol.CanEnd, protocol.DeadlockFree, protocol.Terminates}
	for n := 1; n <= 95; n++ {
		if n != 49 { // which the standard skips
			names = append(names, fmt.Sprintf("SA%05d", n))
		}
	}
	declaration := regexp.MustCompile(`(?:\bRule += |\bRule: +|source\.Rule\()"([^"]+)"`)
	err := filepath.WalkDir("../../..", func(path string, _ fs.DirEntry, err error) error {
		if err == nil && strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, "_test.go") {
			for _, match := range declaration.FindAllStringSubmatch(filetest.Read(t, path), -1) {
				names = append(names, match[1])
			}
		}
		return err
	})
	if err != nil || !slices.Contains(names, string(source.Input)) {
		t.Fatalf("the declarations were not found: %v", err)
	}
	for _, name := range names {
		if entry, _, _ := catalogue.Find(name); entry.Summary == "" || entry.Remedy == "" {
			t.Errorf("the catalogue does not explain %s", name)
		}
	}
	if all := catalogue.Names(); len(slices.Compact(slices.Sorted(slices.Values(all)))) != len(all) {
		t.Error("a rule has two entries")
	}
}

func TestPagesExist(t *testing.T) {
	for _, group := range catalogue.Groups() {
		if _, err := os.Stat(filepath.Join("../../..", group.Page)); err != nil {
			t.Error(err)
		}
	}
}

func TestFind(t *testing.T) {
	for name, want := range map[string]source.Rule{
		"SA00072": "SA00072", "sa72": "SA00072", "72": "SA00072", "[Missing-Reply]": "missing-reply", "SA49": "", "": "", "sa": "",
	} {
		if entry, _, found := catalogue.Find(name); entry.Rule != want || found != (want != "") {
			t.Errorf("Find(%q) = %q, %t; want %q", name, entry.Rule, found, want)
		}
	}
}

func TestExamplesRaiseTheirRules(t *testing.T) {
	if raised := rulesOf(t, process(t, "<empty/>")); len(raised) > 0 {
		t.Fatalf("the frame alone raises %v", raised)
	}
	extensions := map[string]string{"docs/reference/tables.md": ".csv", "docs/reference/rules.md": ".rules", "docs/reference/mcmas.md": ".ispl", "docs/reference/monitor.md": ".log"}
	for _, group := range catalogue.Groups() {
		for _, entry := range group.Entries {
			if entry.Example == "" {
				continue
			}
			var path string
			if extension, whole := extensions[group.Page]; whole {
				path = filetest.Alone(t, "example"+extension, entry.Example)
			} else {
				path = process(t, entry.Example)
			}
			if entry.Contract != "" {
				filetest.Write(t, contractOf(path), "troth contract 2\n"+entry.Contract)
			}
			if entry.Composite != "" {
				filetest.Write(t, filepath.Join(filepath.Dir(path), "composite.xml"), "<composite>"+entry.Composite+"</composite>")
			}
			if raised := rulesOf(t, path); raised[entry.Rule] == "" {
				t.Errorf("the example of %s raises only %v", entry.Rule, raised)
			}
		}
	}
}

// process puts an excerpt in its place in a sound process, or in its WSDL.
func process(t *testing.T, excerpt string) string {
	t.Helper()
	frame, place := filetest.Read(t, "testdata/frame.bpel"), "<!-- activities -->"
	switch {
	case regexp.MustCompile(`^<(portType|message|vprop:)`).MatchString(excerpt):
		place = "<!-- definitions -->"
	case regexp.MustCompile(`^<(import|extensions)`).MatchString(excerpt):
		place = "<!-- head -->"
	case strings.Contains(excerpt, "createInstance"):
		frame = regexp.MustCompile(`<receive .*`).ReplaceAllString(frame, "")
	}
	dir := t.TempDir()
	filetest.Write(t, filepath.Join(dir, "shop.wsdl"), strings.Replace(filetest.Read(t, "testdata/shop.wsdl"), place, excerpt, 1))
	return filetest.Write(t, filepath.Join(dir, "example.bpel"), strings.Replace(frame, place, excerpt, 1))
}

func contractOf(path string) string {
	return strings.TrimSuffix(path, filepath.Ext(path)) + ".contract"
}

// rulesOf verifies a file or monitors a log, and returns a message for each finding and unmet property.
func rulesOf(t *testing.T, path string) map[source.Rule]string {
	t.Helper()
	found, err := pipeline.Verify(t.Context(), []string{path}, &pipeline.Options{Threads: 1})
	if filepath.Ext(path) == ".log" {
		found, err = pipeline.Monitor(contractOf(path), []string{path}, pipeline.MonitorOptions{})
	}
	if err != nil {
		t.Fatal(err)
	}
	raised := map[source.Rule]string{}
	for _, f := range found.Results[0].Findings {
		raised[f.Rule] = f.Message
	}
	for _, p := range found.Results[0].Properties {
		if p.Unmet() {
			raised[source.Rule(p.Name)] = "unmet"
		}
	}
	return raised
}
