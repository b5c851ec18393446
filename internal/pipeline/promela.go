package pipeline

import (
	"bytes"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/export/promela"
)

// Promela is the language of SPIN.
const Promela Target = "promela"

func promelaOf(system *automata.System, options *Options) ([]byte, error) {
	chosen, err := narrowed(system, options.Only, "")
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	err = promela.Write(&text, chosen)
	return text.Bytes(), err
}
