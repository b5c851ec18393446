// Package storefile tells from the first 100 bytes of a file whether it is a
// Troth store, without opening it in SQLite. A database starts with "SQLite format
// 3", and a store also has the application id "Trot" at byte 68 and its format
// version at byte 60. That keeps --db from writing over another program's data.
package storefile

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

// What the header of a store holds.
const (
	ApplicationID = 0x54726f74 // "Trot"
	Version       = 2
)

// The header of a database, from SQLite's "Database File Format".
const (
	magic         = "SQLite format 3\x00"
	headerSize    = 100
	versionAt     = 60
	applicationAt = 68
)

var (
	errNoDatabase = errors.New("this is not a Troth store, nor any SQLite database")
	errForeign    = errors.New("this is not a Troth store, but the SQLite database of another program")
	errEmpty      = errors.New("the file is empty, so it is not a Troth store")
)

// A NewerError is the version of a store from a later release.
type NewerError uint32

func (e NewerError) Error() string {
	return fmt.Sprintf("the store has format version %d, and this Troth reads only up to version %d", uint32(e), Version)
}

// Damaged is the error for a store that cannot be read.
func Damaged(cause error) error {
	return fmt.Errorf("the store is damaged (%w); compile the process again", cause)
}

// CheckHeader returns nil for the start of a store that this release can read.
func CheckHeader(header []byte) error {
	start := string(header[:min(len(header), len(magic))])
	switch {
	case len(header) == 0:
		return errEmpty
	case !strings.HasPrefix(magic, start):
		return errNoDatabase
	case len(header) < headerSize:
		return Damaged(errors.New("it ends within its header"))
	case binary.BigEndian.Uint32(header[applicationAt:]) != ApplicationID:
		return errForeign
	}
	switch version := VersionOf(header); {
	case version == 0:
		return Damaged(errors.New("it has no format version"))
	case version > Version:
		return NewerError(version)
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
	return err != nil || !holdsOther(CheckHeader(header))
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

// CheckStart refuses a file that is no store, before all of it is read.
func CheckStart(path string) error {
	if header, _ := headerOf(path); len(header) > 0 && holdsOther(CheckHeader(header)) {
		return CheckHeader(header)
	}
	return nil
}

// CanReplace returns the error with which saving a store to a path is refused, if
// any. Only an empty file may be replaced, or a store that is no newer and not in use.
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
	fault := CheckHeader(header)
	if _, newer := errors.AsType[NewerError](fault); newer {
		return refusal("%v", fault)
	}
	if len(header) > 0 && holdsOther(fault) || len(header) == 0 && IsDatabase(file) {
		return refusal("it is not a Troth store")
	}
	return nil
}

// VersionOf returns the format version in a whole header.
func VersionOf(header []byte) int { return int(binary.BigEndian.Uint32(header[versionAt:])) }
