// Package output writes files whole or not at all.
package output

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/troth-verify/troth/internal/source"
)

// A draft is the next content of a file, under a temporary name beside it.
type draft struct {
	path      string // as the user gave it
	target    string // with symbolic links followed
	temporary string // empty if the target is a device or a pipe
	data      []byte
}

// Write replaces the file at path. After a crash, a full disk or two writers
// at once, the file has its old content or one writer's.
func Write(path string, data []byte) error {
	d, err := prepare(path, data)
	if err != nil {
		return err
	}
	return d.commit()
}

// CanWrite tries a path without changing its file, so that a command can fail
// before a long search, and before it replaces another file.
func CanWrite(path string) error {
	d, err := prepare(path, nil)
	if err == nil {
		d.discard()
	}
	return err
}

// prepare writes and syncs a draft. The caller must commit or discard it.
func prepare(path string, data []byte) (*draft, error) {
	d := &draft{path: path, target: path, data: data}
	old, err := os.Stat(path)
	switch {
	case err == nil && old.IsDir():
		return nil, d.failure(errors.New("it is a folder"))
	case err == nil && !old.Mode().IsRegular():
		return d, nil // renaming would replace /dev/null itself
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		d.target = target
	}
	d.temporary = filepath.Join(filepath.Dir(d.target), ".troth-"+rand.Text())
	if err := d.fill(old); err != nil {
		d.discard()
		return nil, d.failure(err)
	}
	return d, nil
}

func (d *draft) fill(old fs.FileInfo) error {
	file, err := os.OpenFile(d.temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	if old != nil {
		// Some file systems have no modes; the content matters more.
		_ = file.Chmod(old.Mode().Perm())
	}
	if _, err = file.Write(d.data); err == nil && len(d.data) > 0 {
		err = file.Sync()
	}
	return errors.Join(err, file.Close())
}

func (d *draft) commit() error {
	var err error
	if d.temporary == "" {
		err = os.WriteFile(d.target, d.data, 0o666)
	} else {
		err = os.Rename(d.temporary, d.target)
	}
	if err != nil {
		d.discard()
		return d.failure(err)
	}
	return nil
}

func (d *draft) discard() {
	if d.temporary != "" {
		_ = os.Remove(d.temporary)
	}
}

// failure words an error without the temporary name.
func (d *draft) failure(err error) error {
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	} else if cause, ok := errors.AsType[*os.LinkError](err); ok {
		err = cause.Err
	}
	return source.Errorf(d.path, source.Pos{}, "cannot write the file: %v", err)
}

// Same reports whether two paths name one file, which need not exist yet.
func Same(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	switch {
	case errA == nil && errB == nil:
		return os.SameFile(infoA, infoB)
	case errA == nil || errB == nil || filepath.Base(a) != filepath.Base(b):
		return false
	}
	dirA, errA := os.Stat(filepath.Dir(a))
	dirB, errB := os.Stat(filepath.Dir(b))
	return errA == nil && errB == nil && os.SameFile(dirA, dirB)
}

// Exists reports whether writing to a path would replace a file.
func Exists(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}
