package pipeline

import (
	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/store"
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

func isplOf(system *automata.System, options *Options) ([]byte, error) {
	system, err := narrowed(system, options.Only, "")
	if err != nil {
		return nil, err
	}
	encoding, err := encode(system)
	if err != nil {
		return nil, err
	}
	return []byte(encoding.File.String()), nil
}

// WholeISPL writes a system with all its properties.
func WholeISPL(system *automata.System) ([]byte, error) { return isplOf(system, &Options{}) }
