package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"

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

func TestHelpGroupsFlagsByKindOfInput(t *testing.T) {
	for _, name := range []string{"verify", "compile"} {
		command, _, err := rootCommand().Find([]string{name})
		if err != nil {
			t.Fatal(err)
		}
		help := command.UsageString()
		command.Flags().VisitAll(func(flag *pflag.Flag) {
			if !strings.Contains(help, " --"+flag.Name+" ") {
				t.Errorf("the help of %s lacks --%s", name, flag.Name)
			}
		})
		others, tables, _ := strings.Cut(help, "Flags for protocol state tables")
		_, processes, _ := strings.Cut(others, "Flags for WS-BPEL processes")
		if processes, _, _ = strings.Cut(processes, "\n\n"); !strings.Contains(processes, "--contract") || strings.Contains(others, "--tire-out") || !strings.Contains(tables, "--tire-out") {
			t.Errorf("the help of %s is not grouped:\n%s", name, help)
		}
	}
}
