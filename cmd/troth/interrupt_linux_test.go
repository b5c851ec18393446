package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/troth-verify/troth/internal/report/render"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
)

// stalled returns a folder in which some inputs are pipes, so that the program
// stays at them as it would at a very large file.
func stalled(t *testing.T, pipes ...string) string {
	t.Helper()
	folder := files{
		"good.ispl": counter("7", "EF one;"), "bad.ispl": counter("7", "AG !one;"),
		"hire.bpel": bpeltest.XML("receive A begin a"),
	}.folder(t)
	for _, pipe := range pipes {
		must(t, syscall.Mkfifo(filepath.Join(folder, pipe), 0o600))
	}
	return folder
}

// reading waits until the child has opened a pipe, and returns its other end.
func (c *child) reading(pipe string) (end *os.File) {
	c.t.Helper()
	c.until("it read "+pipe, func() bool {
		var err error
		end, err = os.OpenFile(filepath.Join(c.Dir, pipe), os.O_WRONLY|syscall.O_NONBLOCK, 0)
		return err == nil
	})
	c.t.Cleanup(func() { _ = end.Close() })
	return end
}

// pages counts those that the child has in memory.
func (c *child) pages() (resident int) {
	statm, _ := os.ReadFile(fmt.Sprintf("/proc/%d/statm", c.Process.Pid))
	_, _ = fmt.Sscan(string(statm), new(int), &resident)
	return resident
}

func TestInterruptKeepsEarlierFiles(t *testing.T) {
	decided := map[render.Format][]string{
		render.Text:  {"1 passed", "1 failed", "2 undecided"},
		render.JSON:  {`"status": "passed"`, `"holds": false`, `"limit": "interrupted"`},
		render.HTML:  {"good.ispl", "AG !one", "</html>"},
		render.SARIF: {`"ruleId": "unmet-property"`, `"ruleId": "undecided"`},
		render.JUnit: {"good.ispl", "<failure", "</testsuites>"},
	}
	for i, format := range render.Formats {
		t.Run(string(format), func(t *testing.T) {
			t.Parallel()
			c := start(t, stalled(t, "slow.bpel"), "exec troth verify --threads 1 good.ispl bad.ispl slow.bpel hire.bpel --format "+string(format))
			c.reading("slow.bpel")
			must(t, c.Process.Signal([]os.Signal{syscall.SIGINT, syscall.SIGTERM}[i%2]))
			c.want(1, append(decided[format], "before this file")...)
		})
	}
}

func TestEveryCommandGivesWayWhileItReads(t *testing.T) {
	for arguments, timed := range map[string]bool{
		"verify slow.bpel": true, "verify slow.db": true, "verify slow.ispl": true, "verify slow.rules": true, "verify slow.csv": true,
		"verify hire.bpel --properties slow.ctlc": true, "verify hire.bpel --compose slow.bpel": true,
		"simulate slow.bpel --send a=1": true, "suggest slow.bpel": false,
		"lint slow.bpel": false, "compile slow.bpel": false, "merge slow.json": false, "mcmas slow.ispl": false,
	} {
		// They only wait, so they need not take turns.
		pipe := strings.Fields(arguments[strings.Index(arguments, "slow"):])[0]
		c := start(t, stalled(t, pipe), "exec troth "+arguments)
		c.reading(pipe)
		must(t, c.Process.Signal(syscall.SIGINT))
		defer c.want(3, "interrupted")
		if timed {
			defer start(t, stalled(t, pipe), "exec troth "+arguments+" --timeout 1ms").want(3, "reached the time limit")
		}
	}
}

func TestLimitBeforeTheModelSavesNoStore(t *testing.T) {
	c := start(t, stalled(t, "slow.bpel"), "exec troth verify slow.bpel --db new.db --timeout 1ms")
	c.want(3, "--db saved nothing")
}

func TestInterruptedSearchReportsWhatItFound(t *testing.T) {
	for _, signal := range []os.Signal{syscall.SIGINT, syscall.SIGTERM} {
		c := start(t, stalled(t, "endless.ispl"), "exec troth verify endless.ispl --threads 2 --format json -o report.json")
		pipe := c.reading("endless.ispl")
		idle := c.pages()
		_, err := pipe.WriteString(counter("1000000000", "EF one; AG !one; EF full;"))
		must(t, err)
		must(t, pipe.Close())
		c.until("it searched", func() bool { return c.pages() > idle+24<<20/os.Getpagesize() })
		must(t, c.Process.Signal(signal))
		c.want(1)
		report, err := os.ReadFile(filepath.Join(c.Dir, "report.json"))
		must(t, err)
		for _, text := range []string{`"limit": "interrupted after`, `"holds": true`, `"holds": false`, `"holds": null`} {
			if !strings.Contains(string(report), text) {
				t.Errorf("after %v the report lacks %s:\n%s", signal, text, report)
			}
		}
	}
}

func TestInterruptEndsMCMAS(t *testing.T) {
	folder := stalled(t, "never")
	script := fmt.Sprintf("#!/bin/sh\ncd '%s'\nsh -c 'echo $$ > pid; read line < never'\n", folder)
	must(t, os.WriteFile(filepath.Join(folder, "script"), []byte(script), 0o600))
	// A copy, since a file that this process has just written may still be busy.
	c := start(t, folder, "cp script mcmas; chmod +x mcmas; mkdir tmp; TMPDIR=$PWD/tmp exec troth verify good.ispl --mcmas ./mcmas --format json")
	c.reading("never")
	must(t, c.Process.Signal(syscall.SIGTERM))
	c.want(3, `"holds": true`, `"agrees": null`, `"states": 8`, `"limit": "interrupted"`)
	if left, _ := os.ReadDir(filepath.Join(folder, "tmp")); len(left) > 0 {
		t.Errorf("%v is left behind", left)
	}
	text, err := os.ReadFile(filepath.Join(folder, "pid"))
	must(t, err)
	pid, err := strconv.Atoi(strings.TrimSpace(string(text)))
	must(t, err)
	start(t, folder, fmt.Sprintf("while grep -qs '^State:.[RSD]' /proc/%d/status; do sleep 0.01; done", pid)).want(0)
}

func TestSecondInterruptEndsTheProgram(t *testing.T) {
	// Nobody reads the report.
	c := start(t, stalled(t, "slow.bpel", "report"), "exec troth verify slow.bpel -o report")
	c.reading("slow.bpel")
	for c.Process.Signal(syscall.SIGTERM) == nil {
		select {
		case <-c.ended:
		case <-time.After(echo / 4):
		}
	}
	c.want(-1)
}
