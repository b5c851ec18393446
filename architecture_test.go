package troth_test

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

const module = "github.com/troth-verify/troth"

// TestImportsRunOneWay holds the code to the table of packages in the docs: each
// package of the program stands there, after all that it imports.
func TestImportsRunOneWay(t *testing.T) {
	_, section, _ := strings.Cut(string(orExit(os.ReadFile("docs/architecture.md"))), "## Packages")
	section, _, _ = strings.Cut(section, "\n## ")
	place := map[string]int{}
	row, name := regexp.MustCompile("(?m)^\\| ([*`][^|]*)\\|"), regexp.MustCompile("`([^`]+)`")
	for _, cells := range row.FindAllStringSubmatch(section, -1) {
		for _, listed := range name.FindAllStringSubmatch(cells[1], -1) {
			place[listed[1]] = len(place) + 1
		}
	}
	// The table leaves out the leading "internal/", and the packages that one other has to itself.
	short := func(path string) string {
		if path == module {
			return "troth"
		}
		owner, _, _ := strings.Cut(strings.TrimPrefix(strings.TrimPrefix(path, module+"/"), "internal/"), "/internal/")
		return owner
	}

	list := exec.Command("go", "list", "-deps", "-f", `{{.ImportPath}} {{join .Imports " "}}`, ".", "./cmd/troth")
	used := map[string]bool{}
	for line := range strings.Lines(string(orExit(list.Output()))) {
		paths := strings.Fields(line)
		if !strings.HasPrefix(paths[0], module) {
			continue
		}
		importer := short(paths[0])
		used[importer] = true
		if place[importer] == 0 {
			t.Errorf("the table lacks %s", importer)
			continue
		}
		for _, path := range paths[1:] {
			if strings.HasPrefix(path, module) && place[short(path)] > place[importer] {
				t.Errorf("%s imports %s, which stands after it", importer, short(path))
			}
		}
	}
	for listed := range place {
		if !used[listed] {
			t.Errorf("the table has %s, which the program does not use", listed)
		}
	}
}
