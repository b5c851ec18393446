package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/casestudy"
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
	paths, err := filepath.Glob("../../casestudy/*/*.*")
	if err != nil || len(paths) == 0 {
		t.Fatal(paths, err)
	}
	for _, path := range paths {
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
