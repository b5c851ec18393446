package store

import (
	"errors"

	"github.com/troth-verify/troth/internal/base/output"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/base/storefile"
)

// largestFile is the most that is saved or opened. A store can be many times as
// large as its source, and SQLite lets no image grow beyond this.
const largestFile = 1 << 30

// Open reads a saved store, and checks all of it.
func Open(path string) (*Store, error) {
	// Another program's database may be too large to read.
	if err := storefile.CheckStart(path); err != nil {
		return nil, source.Errorf(path, source.Pos{}, "%v", err)
	}
	image, err := source.ReadUpTo(path, largestFile)
	if err != nil {
		return nil, err
	}
	s, err := load(image)
	if _, newer := errors.AsType[storefile.NewerError](err); newer {
		return nil, source.Errorf(path, source.Pos{}, "%v; use a newer Troth, or compile the process again", err)
	} else if err != nil {
		return nil, source.Errorf(path, source.Pos{}, "%v", err)
	}
	return s, nil
}

// Save writes the store to a file, whole or not at all. It replaces only an
// empty file, or a store that is no newer and that no program has open.
func (s *Store) Save(path string) error {
	if !s.isOpen() {
		return errNotOpen
	}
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
	if err := storefile.CanReplace(path); err != nil {
		return err
	}
	return output.Write(path, image)
}
