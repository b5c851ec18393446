//go:build linux

package main

import (
	"bytes"
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

const slurmConfiguration = `ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=%[2]d
SlurmdPort=%[3]d
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=%[1]s/munge.socket
StateSaveLocation=%[1]s/state
SlurmdSpoolDir=%[1]s/spool
SlurmctldPidFile=%[1]s/slurmctld.pid
SlurmdPidFile=%[1]s/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=3 RealMemory=1500
PartitionName=test Nodes=ALL Default=YES State=UP
`

// A cluster is Slurm with one node, in a folder of its own.
type cluster struct {
	*testing.T
	folder string
}

func (c cluster) command(ctx context.Context, name string, args ...string) *exec.Cmd {
	command := exec.CommandContext(ctx, name, args...)
	command.Dir, command.Env = c.folder, append(os.Environ(), "SLURM_CONF="+filepath.Join(c.folder, "slurm.conf"))
	return command
}

// serve starts a daemon. Slurm's listen on the address of the host's name, so
// each gets a name of its own, which is that of the loopback interface.
func (c cluster) serve(name string, args ...string) {
	var log bytes.Buffer
	daemon := c.command(c.Context(), "sh", append([]string{"-c", `hostname localhost && exec "$@"`, "sh", name}, args...)...)
	daemon.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWUTS}
	daemon.Stdout, daemon.Stderr, daemon.WaitDelay = &log, &log, 10*time.Second
	daemon.Cancel = func() error { return daemon.Process.Signal(syscall.SIGTERM) }
	c.must(daemon.Start())
	c.Cleanup(func() {
		if _ = daemon.Wait(); c.Failed() {
			c.Logf("%s:\n%s", name, &log)
		}
	})
}

// run returns a command's standard output, and whether it ended with status 0.
func (c cluster) run(name string, args ...string) (string, bool) {
	ctx, cancel := context.WithTimeout(c.Context(), 3*time.Minute)
	defer cancel()
	output, err := c.command(ctx, name, args...).Output()
	return string(output), err == nil
}

func (c cluster) await(what string, ready func() bool) {
	for range 120 {
		if ready() {
			return
		}
		time.Sleep(500 * time.Millisecond)
	}
	c.Fatalf("%s did not come up", what)
}

func (c cluster) must(err error) {
	c.Helper()
	if err != nil {
		c.Fatal(err)
	}
}

func (c cluster) freePort() int {
	listener, err := new(net.ListenConfig).Listen(c.Context(), "tcp", "127.0.0.1:0")
	c.must(err)
	defer func() { c.must(listener.Close()) }()
	return listener.Addr().(*net.TCPAddr).Port
}

func startCluster(t *testing.T) cluster {
	c := cluster{t, t.TempDir()}
	in := func(name string) string { return filepath.Join(c.folder, name) }
	c.must(os.WriteFile(in("slurm.conf"), fmt.Appendf(nil, slurmConfiguration, c.folder, c.freePort(), c.freePort()), 0o600))
	if _, ok := c.run("mungekey", "--create", "--keyfile", in("munge.key")); !ok {
		t.Fatal("cannot make a key; is slurm-wlm installed?")
	}
	c.serve("munged", "--foreground", "--force", "--key-file", in("munge.key"), "--socket", in("munge.socket"),
		"--pid-file", in("munge.pid"), "--seed-file", in("munge.seed"))
	c.await("munge", func() bool { _, err := os.Stat(in("munge.socket")); return err == nil })
	c.serve("slurmctld", "-D")
	c.serve("slurmd", "-D", "-N", "localhost")
	c.await("the node", func() bool {
		state, _ := c.run("sinfo", "--noheader", "--format=%t")
		return strings.TrimSpace(state) == "idle"
	})
	return c
}

func TestSlurmArrayGivesTheWholeReport(t *testing.T) {
	if os.Getenv("TROTH_SLURM") == "" {
		t.Skip("TROTH_SLURM is not set")
	}
	script, _ := filepath.Abs("../../docs/guides/slurm/verify.sbatch")
	casestudy, _ := filepath.Abs("../../casestudy")
	files := []string{filepath.Join(casestudy, "procurement"), filepath.Join(casestudy, "wsba")}
	c := startCluster(t)

	if _, ok := c.run("sbatch", append([]string{"--wait", "--array=1-3", "--mem=500M", script, "reports"}, files...)...); !ok {
		logs, _ := c.run("sh", "-c", "cat troth-*.log")
		t.Fatalf("the array failed:\n%s", logs)
	}
	merged, _ := c.run("troth", "merge", "--format", "json", "reports/shard-1.json", "reports/shard-2.json", "reports/shard-3.json")
	whole, _ := c.run("troth", append([]string{"verify", "--format", "json"}, files...)...)
	if merged != whole || !strings.Contains(whole, "procurement.bpel") {
		t.Errorf("the merged report has %d bytes, and the whole one %d", len(merged), len(whole))
	}
}
