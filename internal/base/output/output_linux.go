package output

import (
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"syscall"

	"golang.org/x/sys/unix"
)

// createAtomically makes a file that gets its name only once it is filled, so that a
// kill leaves no part of it. It is not done if the name is taken, or where the
// file system cannot do that.
func createAtomically(name string, fill func(*os.File) error) (done bool, err error) {
	file, err := unnamedBeside(name)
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

// canCreateAtomically tries the folder of a file, and leaves no trace there.
func canCreateAtomically(name string) bool {
	file, err := unnamedBeside(name)
	return err == nil && file.Close() == nil
}

func unnamedBeside(name string) (*os.File, error) {
	return os.OpenFile(filepath.Dir(name), os.O_WRONLY|unix.O_TMPFILE, 0o666)
}

// keepOwner gives a file the owner of an old one, or else its group, if it may.
func keepOwner(file *os.File, old fs.FileInfo) {
	if stat, ok := old.Sys().(*syscall.Stat_t); ok && file.Chown(int(stat.Uid), int(stat.Gid)) != nil {
		_ = file.Chown(-1, int(stat.Gid))
	}
}
