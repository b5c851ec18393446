package troth

import (
	"cmp"
	"context"
	"errors"
	"iter"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/pipeline"
)

// A System is a compiled process. Several goroutines may use it at once.
type System struct {
	file   string
	system *automata.System
	model  *automata.Model
}

// Compile reads a process (.bpel) or its store (.db). It explores no states, so
// it says nothing on whether the process is right.
//
// The error is an *InputError for a file that cannot be used, and a
// *ctlc.LimitError if the context ends first.
func Compile(ctx context.Context, path string, options Options) (*System, error) {
	chosen, err := options.forPipeline()
	if err != nil {
		return nil, err
	}
	compiled, err := pipeline.Await(ctx, func() (*System, error) {
		system, err := pipeline.Load(ctx, path, chosen)
		if err != nil {
			return nil, err
		}
		model, err := automata.NewModel(system)
		if err != nil {
			return nil, err
		}
		return &System{path, system, model}, nil
	})
	return compiled, public(path, err)
}

// Model returns the system for ctlc.Explore. Its atoms and agents are those
// that a property file may name.
func (s *System) Model() ctlc.Model { return s.model }

// Properties yields the name and formula of each generated property, or of
// each in the property file if there was one.
func (s *System) Properties() iter.Seq2[string, *formula.Formula] {
	return func(yield func(string, *formula.Formula) bool) {
		for _, p := range s.system.Properties {
			if !yield(p.Name, p.Formula) {
				return
			}
		}
	}
}

// Step tells what an action of the model does. It returns false for ctlc.Rest.
func (s *System) Step(action ctlc.Action) (Step, bool) {
	if action < 0 || int(action) >= len(s.system.Transitions) {
		return Step{}, false
	}
	t := s.system.Transitions[action]
	step := Step{s.file, t.Origin.Line, cmp.Or(t.Text, t.Name)}
	if t.Origin.Composed != "" {
		step.File = source.Beside(s.file, t.Origin.Composed)
	}
	return step, true
}

// ISPL returns the model and its properties as the command compile writes them.
func (s *System) ISPL() ([]byte, error) {
	text, err := pipeline.ISPLOf(s.system, nil)
	return text, public(s.file, err)
}

// Save writes the system's SQLite store, whole or not at all. It replaces no
// file but an empty one or another store.
func (s *System) Save(path string) error {
	if path == "" {
		return errors.New("the store needs a name")
	}
	return public(path, pipeline.Save(s.system, path))
}
