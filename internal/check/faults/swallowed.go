package faults

import (
	"slices"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// isAnswer reports whether an assertion only marks a normal answer to a caller.
func isAnswer(h annotation.Assertion) bool {
	return h.Rule == annotation.SwallowedFault && h.Severity == source.Note
}

// mayAnswer reports whether a run from a state can give a caller a normal answer.
func (f *finder) mayAnswer(state ctlc.ID) bool {
	if f.answering == nil {
		steps := annotation.Of(f.system).Steps
		var answers []ctlc.ID
		for from := ctlc.ID(0); int(from) < f.graph.Len() && !f.expired(); from++ {
			for s := range f.steps(from) {
				if slices.ContainsFunc(steps[s.action].Assertions, isAnswer) {
					answers = append(answers, from)
				}
			}
		}
		f.answering = make([]bool, f.graph.Len())
		f.markAncestors(answers, f.answering)
	}
	return f.answering[state]
}
