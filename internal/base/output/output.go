// Package output writes files atomically. To replace out/report.json, [Write]
// fills a temporary file in out, syncs it, and renames it to report.json.
package output

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/troth-verify/troth/internal/base/source"
)

// Write replaces the file at path. After a crash, a full disk or two writers
// at once, the file has its old content or one writer's.
func Write(path string, data []byte) error {
	t, err := find(path)
	switch {
	case err != nil:
	case t.stream:
		err = t.append(data)
	default:
		err = t.replace(data)
	}
	return failure(path, err)
}

// CanWrite tries a path without changing its file, so that a command can fail
// before a long search, and before it replaces another file.
func CanWrite(path string) error {
	t, err := find(path)
	if err == nil && !t.stream {
		err = t.writable()
	}
	if err == nil && !t.stream && !canCreateAtomically(t.path) {
		var temp string
		if temp, err = t.temp(nil); err == nil {
			_ = os.Remove(temp)
		}
	}
	return failure(path, err)
}

func (t target) replace(data []byte) error {
	if err := t.writable(); err != nil {
		return err
	}
	if t.old == nil {
		if done, err := createAtomically(t.path, t.filler(data)); done {
			return err
		}
	}
	temp, err := t.temp(data)
	if err != nil {
		return err
	}
	if err = os.Rename(temp, t.path); err != nil {
		_ = os.Remove(temp)
	}
	return err
}

// temp writes the next content of a file beside it, and returns its name.
func (t target) temp(data []byte) (string, error) {
	name := filepath.Join(filepath.Dir(t.path), ".troth-"+rand.Text())
	fill := t.filler(data)
	if done, err := createAtomically(name, fill); done {
		return name, err
	}
	return name, create(name, fill)
}

// writable keeps a rename from doing what the file's own permissions forbid.
func (t target) writable() error {
	if t.old == nil {
		return nil
	}
	if t.old.Mode().Perm()&0o222 == 0 {
		return errors.New("it is read-only")
	}
	file, err := os.OpenFile(t.path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return file.Close()
}

func create(name string, fill func(*os.File) error) error {
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrPermission) {
		return errors.New("there is no permission to make a file in its folder")
	} else if err != nil {
		return err
	}
	if err = errors.Join(fill(file), file.Close()); err != nil {
		_ = os.Remove(name)
	}
	return err
}

func (t target) filler(data []byte) func(*os.File) error {
	return func(file *os.File) error {
		if t.old != nil {
			// Some file systems have neither; the content matters more.
			keepOwner(file, t.old)
			_ = file.Chmod(t.old.Mode().Perm())
		}
		if _, err := file.Write(data); err != nil || len(data) == 0 {
			return err
		}
		return file.Sync()
	}
}

func (t target) append(data []byte) error {
	// Opening these again would lose their place in a file, and fails for a socket.
	for _, file := range []*os.File{os.Stdout, os.Stderr} {
		if info, err := file.Stat(); err == nil && os.SameFile(info, t.old) && info.Mode()&fs.ModeDevice == 0 {
			_, err := file.Write(data)
			return err
		}
	}
	file, err := os.OpenFile(t.path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	return errors.Join(err, file.Close())
}

// failure returns the diagnostic for an error, without the temporary file's name.
func failure(path string, err error) error {
	if err == nil {
		return nil
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	} else if cause, ok := errors.AsType[*os.LinkError](err); ok {
		err = cause.Err
	}
	return source.Errorf(path, source.Pos{}, "cannot write the file: %v", err)
}
