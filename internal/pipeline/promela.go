package pipeline

import (
	"bytes"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/promela"
)

// Promela is the language of SPIN.
const Promela Target = "promela"

func promelaOf(system *automata.System, _ *Options) ([]byte, error) {
	var text bytes.Buffer
	err := promela.Write(&text, system)
	return text.Bytes(), err
}
