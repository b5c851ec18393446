package peer

import (
	"os/exec"
	"syscall"
)

// endWithChildren makes a cancelled command take along what it has started, as a
// script around MCMAS does. The command also ends if this program is killed.
func endWithChildren(command *exec.Cmd) {
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
	command.Cancel = func() error { return syscall.Kill(-command.Process.Pid, syscall.SIGKILL) }
}
