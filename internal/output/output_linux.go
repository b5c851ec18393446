package output

import (
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"syscall"

	"golang.org/x/sys/unix"
)

// createWhole makes a file that gets its name only once it is filled, so that a
// kill leaves no part of it. It is not done where the file system cannot do that.
func createWhole(name string, fill func(*os.File) error) (done bool, err error) {
	file, err := os.OpenFile(filepath.Dir(name), os.O_WRONLY|unix.O_TMPFILE, 0o666)
	if err != nil {
		return false, err
	}
	defer func() { _ = file.Close() }() // fill has synced it
	if err := fill(file); err != nil {
		return true, err
	}
	err = unix.Linkat(unix.AT_FDCWD, "/proc/self/fd/"+strconv.Itoa(int(file.Fd())), unix.AT_FDCWD, name, unix.AT_SYMLINK_FOLLOW)
	return err == nil, err
}

// keepOwner gives a file the owner of an old one, or else its group, if it may.
func keepOwner(file *os.File, old fs.FileInfo) {
	if stat, ok := old.Sys().(*syscall.Stat_t); ok && file.Chown(int(stat.Uid), int(stat.Gid)) != nil {
		_ = file.Chown(-1, int(stat.Gid))
	}
}
