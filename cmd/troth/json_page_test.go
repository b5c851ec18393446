package main

import (
	"regexp"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/testkit/filetest"
)

// TestJSONPages checks that the manual names every recorded field of the JSON reports.
func TestJSONPages(t *testing.T) {
	_, monitor, _ := strings.Cut(filetest.Read(t, "../../docs/reference/monitor.md"), "# JSON\n")
	pages := filetest.Read(t, "../../docs/reference/json.md") + monitor
	paths := regexp.MustCompile(`(?m)^json \w+ (\.\S+)`).FindAllStringSubmatch(filetest.Read(t, surfaceRecord), -1)
	if len(paths) == 0 {
		t.Fatal("the record has no JSON field")
	}
	name, missing := regexp.MustCompile(`\w+`), map[string]bool{}
	for _, path := range paths {
		for _, field := range name.FindAllString(path[1], -1) {
			if !missing[field] && !strings.Contains(pages, "`"+field+"`") {
				missing[field] = true
				t.Errorf("the manual does not describe %s, in %s", field, path[1])
			}
		}
	}
}
