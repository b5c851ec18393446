package pipeline

import (
	"bytes"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/store"
	"github.com/troth-verify/troth/internal/export/promela"
	"github.com/troth-verify/troth/ispl"
)

// encode takes a system through the store, and writes ISPL from what the store
// gives back.
func encode(system *automata.System) (*ispl.Encoding, error) {
	s, err := store.New(system)
	if err != nil {
		return nil, err
	}
	defer func() { _ = s.Close() }()
	projections, err := s.Project()
	if err != nil {
		return nil, err
	}
	return ispl.Encode(s.System(), projections)
}

// A writer gives the text of a system in another language, with only the properties
// that are named, or with all if none is.
type writer func(system *automata.System, only []string) ([]byte, error)

// ISPLOf is the writer of ISPL.
func ISPLOf(system *automata.System, only []string) ([]byte, error) {
	system, err := narrowed(system, only, "")
	if err != nil {
		return nil, err
	}
	encoding, err := encode(system)
	if err != nil {
		return nil, err
	}
	return []byte(encoding.File.String()), nil
}

func promelaOf(system *automata.System, only []string) ([]byte, error) {
	chosen, err := narrowed(system, only, "")
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	err = promela.Write(&text, chosen)
	return text.Bytes(), err
}
