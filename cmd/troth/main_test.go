package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"troth": main})
}

// TestScripts runs testdata/*.txtar. A script may use status, replace, sameresults,
// $CASESTUDY, and under conditions of the same names $TROTH_CORPUS, $MCMAS and
// $MCMAS_SC. With UPDATE=1, a failed cmp rewrites the script's expected file.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata",
		RequireExplicitExec: true,
		UpdateScripts:       os.Getenv("UPDATE") != "",
		Cmds:                map[string]func(*testscript.TestScript, bool, []string){"status": status, "replace": replace, "sameresults": sameResults},
		Condition:           func(name string) (bool, error) { return os.Getenv(name) != "", nil },
		Setup: func(env *testscript.Env) error {
			for _, name := range []string{"TROTH_CORPUS", "MCMAS", "MCMAS_SC"} {
				env.Setenv(name, os.Getenv(name))
			}
			casestudy, err := filepath.Abs("../../casestudy")
			env.Setenv("CASESTUDY", casestudy)
			return err
		},
	})
}

// status runs a command that must end with the given exit status.
func status(script *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		script.Fatalf("usage: status N COMMAND...")
	}
	code := 0
	err := script.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code = exit.ExitCode()
	} else {
		script.Check(err)
	}
	if strconv.Itoa(code) != args[0] {
		script.Fatalf("exit status %d, want %s", code, args[0])
	}
}

// replace copies a file with one change.
func replace(script *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) != 4 {
		script.Fatalf("usage: replace FILE OLD NEW COPY")
	}
	text := script.ReadFile(args[0])
	if !strings.Contains(text, args[1]) {
		script.Fatalf("%s has no %q", args[0], args[1])
	}
	script.Check(os.WriteFile(script.MkAbs(args[3]), []byte(strings.Replace(text, args[1], args[2], 1)), 0o600))
}

// sameResults compares two JSON reports but for their fingerprints, which depend on the files.
func sameResults(script *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) != 2 {
		script.Fatalf("usage: sameresults FILE FILE")
	}
	fingerprint := regexp.MustCompile(`"fingerprint": "[^"]*"|"sources": \{[^}]*\}`)
	if a, b := script.ReadFile(args[0]), script.ReadFile(args[1]); fingerprint.ReplaceAllString(a, "") != fingerprint.ReplaceAllString(b, "") {
		script.Fatalf("the results differ:\n%s\n%s", a, b)
	}
}
