package store

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/troth-verify/troth/internal/base/output"
	"github.com/troth-verify/troth/internal/base/source"
)

// largestFile is the most that is saved or opened. A store can be many times as
// large as its source, and SQLite lets no image grow beyond this.
const largestFile = 1 << 30

// The header of a database, from SQLite's "Database File Format".
const (
	magic         = "SQLite format 3\x00"
	headerSize    = 100
	journalModeAt = 18 // two bytes: 1 for a rollback journal, 2 for a write-ahead log
	versionAt     = 60
	applicationAt = 68
)

var (
	errNoDatabase = errors.New("this is not a Troth store, nor any SQLite database")
	errForeign    = errors.New("this is not a Troth store, but the SQLite database of another program")
	errEmpty      = errors.New("the file is empty, so it is not a Troth store")
)

// A newerError is the version of a store from a later release.
type newerError uint32

func (e newerError) Error() string {
	return fmt.Sprintf("the store has format version %d, and this Troth reads only up to version %d", uint32(e), formatVersion)
}

func damaged(cause error) error {
	return fmt.Errorf("the store is damaged (%w); compile the process again", cause)
}

// checkHeader returns nil for the start of a store that this release can read.
func checkHeader(header []byte) error {
	start := string(header[:min(len(header), len(magic))])
	switch {
	case len(header) == 0:
		return errEmpty
	case !strings.HasPrefix(magic, start):
		return errNoDatabase
	case len(header) < headerSize:
		return damaged(errors.New("it ends within its header"))
	case binary.BigEndian.Uint32(header[applicationAt:]) != applicationID:
		return errForeign
	}
	switch version := binary.BigEndian.Uint32(header[versionAt:]); {
	case version == 0:
		return damaged(errors.New("it has no format version"))
	case version > formatVersion:
		return newerError(version)
	}
	return nil
}

// headerOf returns the first bytes of a regular file.
func headerOf(path string) ([]byte, error) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil, err // opening a pipe would wait for a writer
	}
	return source.ReadStart(path, headerSize)
}

// MayBeStore is false only for a file that is known to hold something else.
func MayBeStore(path string) bool {
	header, err := headerOf(path)
	return err != nil || !holdsOther(checkHeader(header))
}

func holdsOther(err error) bool {
	return errors.Is(err, errEmpty) || errors.Is(err, errNoDatabase) || errors.Is(err, errForeign)
}

// Files lists a database's path, and those of the files that SQLite may keep beside it.
func Files(path string) []string {
	return []string{path, path + "-journal", path + "-wal", path + "-shm"}
}

// IsDatabase reports whether a path is one of the Files of any SQLite database.
func IsDatabase(path string) bool {
	for _, suffix := range Files("") {
		if database, ok := strings.CutSuffix(path, suffix); ok {
			if header, _ := headerOf(database); strings.HasPrefix(string(header), magic) {
				return true
			}
		}
	}
	return false
}

// Open reads a saved store, and checks all of it.
func Open(path string) (*Store, error) {
	// Another program's database may be too large to read.
	if header, _ := headerOf(path); len(header) > 0 && holdsOther(checkHeader(header)) {
		return nil, source.Errorf(path, source.Pos{}, "%v", checkHeader(header))
	}
	image, err := source.ReadUpTo(path, largestFile)
	if err != nil {
		return nil, err
	}
	s, err := load(image)
	if _, newer := errors.AsType[newerError](err); newer {
		return nil, source.Errorf(path, source.Pos{}, "%v; use a newer Troth, or compile the process again", err)
	} else if err != nil {
		return nil, source.Errorf(path, source.Pos{}, "%v", err)
	}
	return s, nil
}

// Save writes the store to a file, whole or not at all, if CanReplace allows it.
func (s *Store) Save(path string) error {
	if err := s.seal(); err != nil {
		return err
	}
	image, err := s.image()
	if err != nil {
		return err
	}
	if len(image) > largestFile {
		return source.Errorf(path, source.Pos{}, "the store would be larger than the limit of %d MiB", largestFile>>20)
	}
	if err := CanReplace(path); err != nil {
		return err
	}
	return output.Write(path, image)
}

// CanReplace returns the error with which Save would refuse a path, if any. It
// replaces only an empty file, or a store that is no newer and not in use.
func CanReplace(path string) error {
	refusal := func(format string, args ...any) error {
		return source.Errorf(path, source.Pos{}, "will not write over this file: "+format, args...)
	}
	file := output.Resolve(path)
	// SQLite would apply the old store's journal to the new one. A journal that
	// is done with is empty, or starts with zeros.
	for _, journal := range []string{file + "-journal", file + "-wal"} {
		if header, _ := headerOf(journal); len(header) > 0 && header[0] != 0 {
			return refusal("%s shows that a program has it open; close that, or remove both files", journal)
		}
	}
	header, err := headerOf(file)
	if err != nil && !errors.Is(err, fs.ErrNotExist) && output.Exists(path) {
		return source.Unreadable(path, err)
	}
	fault := checkHeader(header)
	if _, newer := errors.AsType[newerError](fault); newer {
		return refusal("%v", fault)
	}
	if len(header) > 0 && holdsOther(fault) || len(header) == 0 && IsDatabase(file) {
		return refusal("it is not a Troth store")
	}
	return nil
}
