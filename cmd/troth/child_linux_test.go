package main

import (
	"bytes"
	"context"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// hang ends a child that will never end. No test waits for it to pass.
const hang = time.Minute

// A child is the program, running in a process of its own.
type child struct {
	*exec.Cmd
	t              *testing.T
	stdout, stderr bytes.Buffer
	ended          chan struct{}
	err            error
}

// start runs a line of the shell, which must end in an exec of the program.
func start(t *testing.T, folder, line string) *child {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), hang)
	c := &child{Cmd: exec.CommandContext(ctx, "sh", "-c", line), t: t, ended: make(chan struct{})}
	c.Dir, c.Stdout, c.Stderr = folder, &c.stdout, &c.stderr
	must(t, c.Start())
	go func() {
		c.err = errors.Join(c.Wait(), ctx.Err())
		cancel()
		close(c.ended)
	}()
	t.Cleanup(func() { <-c.ended })
	return c
}

// status waits for the exit status, which is -1 for a death by a signal.
func (c *child) status() int {
	c.t.Helper()
	if <-c.ended; errors.Is(c.err, context.DeadlineExceeded) {
		c.t.Fatalf("%s does not end", c.Args[2])
	}
	return c.ProcessState.ExitCode()
}

// want checks the exit status, and that each text is printed.
func (c *child) want(status int, texts ...string) {
	c.t.Helper()
	got := c.status()
	printed := c.stdout.String() + c.stderr.String()
	if got != status {
		c.t.Errorf("%s ends with status %d, want %d:\n%.2000s", c.Args[2], got, status, printed)
	}
	for _, text := range texts {
		if !strings.Contains(printed, text) {
			c.t.Errorf("%s does not print %q:\n%.2000s", c.Args[2], text, printed)
		}
	}
}

// until polls for a condition that the child is to bring about.
func (c *child) until(what string, holds func() bool) {
	c.t.Helper()
	for !holds() {
		select {
		case <-c.ended:
			c.t.Fatalf("%s ended before %s:\n%s%s", c.Args[2], what, &c.stdout, &c.stderr)
		case <-time.After(2 * time.Millisecond):
		}
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// files holds the contents of a folder, by path.
type files map[string]string

func filesOf(t *testing.T, folder string) files {
	t.Helper()
	found := files{}
	must(t, fs.WalkDir(os.DirFS(folder), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := os.ReadFile(filepath.Join(folder, path))
		found[path] = string(data)
		return err
	}))
	return found
}

// folder writes the files to a new one.
func (f files) folder(t *testing.T) string {
	t.Helper()
	folder := t.TempDir()
	for path, text := range f {
		must(t, os.MkdirAll(filepath.Dir(filepath.Join(folder, path)), 0o700))
		must(t, os.WriteFile(filepath.Join(folder, path), []byte(text), 0o600))
	}
	return folder
}

// counter is a model that counts up to a bound, with some formulas.
func counter(bound, formulas string) string {
	return `Agent Counter
  Vars: n : 0 .. ` + bound + `; end Vars
  Actions = {tick};
  Protocol: Other : {tick}; end Protocol
  Evolution: n = n + 1 if n < ` + bound + `; end Evolution
end Agent
Evaluation one if Counter.n = 1; full if Counter.n = ` + bound + `; end Evaluation
InitStates Counter.n = 0; end InitStates
Formulae ` + formulas + ` end Formulae
`
}
