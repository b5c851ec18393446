//go:build !linux

package peer

import "os/exec"

func endWithChildren(*exec.Cmd) {}
