// Package memory tells how much memory a search may use, and allocates its large
// tables. In a container that is limited to 4 GiB, on a machine with more free,
// [Default] is 3 GiB.
package memory

import (
	"io/fs"
	"os"
	"path"
	"strconv"
	"strings"
	"sync"
)

// unknown is assumed on a system that does not tell.
const unknown = 8 << 30

// Default returns the bytes that a search may use unless it is told otherwise:
// three quarters of what the machine and its control groups had left for this
// process when it first asked.
var Default = sync.OnceValue(func() int64 {
	return min(available(os.DirFS("/"), installed()), addressSpace()) / 4 * 3
})

// available reads Linux's files below root. Where they are missing, all of the
// installed memory counts.
func available(root fs.FS, installed int64) int64 {
	free := installed
	for line := range strings.Lines(read(root, "proc/meminfo")) {
		if fields := strings.Fields(line); len(fields) > 1 && fields[0] == "MemAvailable:" {
			if kib, err := strconv.ParseInt(fields[1], 10, 64); err == nil {
				free = kib << 10
			}
		}
	}
	for line := range strings.Lines(read(root, "proc/self/cgroup")) {
		switch fields := strings.SplitN(strings.TrimSpace(line), ":", 3); {
		case len(fields) < 3:
		case fields[1] == "":
			free = groupLimit(root, "sys/fs/cgroup", fields[2], "memory.max", free)
		case strings.Contains(fields[1], "memory"):
			free = groupLimit(root, "sys/fs/cgroup/memory", fields[2], "memory.limit_in_bytes", free)
		}
	}
	return free
}

// groupLimit lowers a limit to those of a control group and its ancestors.
func groupLimit(root fs.FS, mount, group, file string, limit int64) int64 {
	for group = path.Join("/", group); ; group = path.Dir(group) {
		text := strings.TrimSpace(read(root, path.Join(mount, group, file)))
		if bytes, err := strconv.ParseInt(text, 10, 64); err == nil {
			limit = min(limit, bytes)
		}
		if group == "/" {
			return limit
		}
	}
}

// read returns a file's text, which is empty if there is no such file.
func read(root fs.FS, name string) string {
	text, _ := fs.ReadFile(root, name)
	return string(text)
}
