package output

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// A target is where the writing to a path ends up.
type target struct {
	path string      // with symbolic links followed
	old  fs.FileInfo // nil if there is no file yet
	// stream says that it is a device, a pipe or an open descriptor such as
	// /dev/stdout. A rename would replace it, or the log that it is sent to.
	stream bool
}

// maxLinks is the length of a chain of symbolic links at which Linux gives up.
const maxLinks = 40

// find follows links as the system does, also to a file that is yet to be made.
func find(path string) (target, error) {
	old, err := os.Stat(path)
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return target{}, err
	case err == nil && old.IsDir():
		return target{}, errors.New("it is a folder")
	case err == nil && !old.Mode().IsRegular():
		return target{path, old, true}, nil
	}
	for range maxLinks {
		// Cleaning the path first would misread a ".." that follows a link.
		given, name := filepath.Split(path)
		folder, err := filepath.EvalSymlinks(cmp.Or(given, "."))
		if errors.Is(err, fs.ErrNotExist) {
			return target{}, errors.New("there is no folder " + given)
		} else if err != nil {
			return target{}, err
		}
		path = filepath.Join(folder, name)
		link, _ := os.Readlink(path) // empty for what is no link
		if descriptor := folder == "/dev/fd" || strings.HasPrefix(folder, "/proc/"); descriptor || link == "" {
			return target{path, old, descriptor}, nil
		}
		if path = link; !filepath.IsAbs(link) {
			path = folder + string(filepath.Separator) + link
		}
	}
	return target{}, errors.New("there are too many symbolic links")
}

// Resolve returns the file that writing to a path would replace or make.
func Resolve(path string) string {
	t, _ := find(path)
	return cmp.Or(t.path, path)
}

// Same reports whether two paths name one file. If neither exists yet, letter
// case does not count, as on some file systems.
func Same(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA == nil || errB == nil {
		return errA == nil && errB == nil && os.SameFile(infoA, infoB)
	}
	a, b = Resolve(a), Resolve(b)
	dirA, errA := os.Stat(filepath.Dir(a))
	dirB, errB := os.Stat(filepath.Dir(b))
	return errA == nil && errB == nil && os.SameFile(dirA, dirB) && strings.EqualFold(filepath.Base(a), filepath.Base(b))
}

// Exists reports whether writing to a path would replace a file.
func Exists(path string) bool {
	t, _ := find(path)
	return t.old != nil && !t.stream
}
