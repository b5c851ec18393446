package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/casestudy"
	"github.com/troth-verify/troth/internal/testkit/atleast"
)

func TestEveryCommandHasAnExample(t *testing.T) {
	root := rootCommand()
	for _, command := range append(root.Commands(), root) {
		if !strings.Contains(command.Example+command.HelpTemplate(), command.CommandPath()+" ") {
			t.Errorf("%s has no example", command.CommandPath())
		}
	}
}

func TestEveryModelIsBundled(t *testing.T) {
	for _, path := range atleast.Files(t, 10, "../../casestudy/*/*.*") {
		if info, err := os.Stat(path); err != nil || info.IsDir() || filepath.Ext(path) == ".go" {
			continue
		}
		folder := filepath.Base(filepath.Dir(path))
		_, err := casestudy.Files.ReadFile(folder + "/" + filepath.Base(path))
		if err != nil || !slices.ContainsFunc(studies, func(s study) bool { return s.name == folder }) {
			t.Errorf("troth example does not write %s", path)
		}
	}
}
