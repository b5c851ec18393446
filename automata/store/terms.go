package store

import (
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/terms"
)

// terms maps the tables that version 2 adds.
func (m *mapper) terms(c *annotation.Composition) {
	m.timings(c)
	event := func(e *int) row { return row{index(e, len(c.Events))} }
	list(m, "contract_events", &c.Events, func(e *annotation.ContractEvent) row { return row{&e.Name, m.expression(&e.Happens), &e.OnlyLogged} })
	list(m, "terms", &c.Terms, func(t *terms.Term) row {
		return row{
			&t.Name, &t.File, &t.Pos.Line, &t.Pos.Column, &t.Sentence, &t.Comment, oneOf(&t.Kind, terms.Kinds...), &t.Most,
			&t.Field.Path, &t.From.Path, &t.Debtor, &t.Creditor, &t.Within, &t.ElseWithin,
		}
	})
	sets := lists.FlatMap(pointers(c.Terms), func(t *terms.Term) []*terms.Set { all := t.Sets(); return all[:] })
	parts(m, "term_events", sets, func(s *terms.Set) *[]int { return (*[]int)(s) }, event)

	steps := pointers(c.Steps)
	parts(m, "awaited_events", steps, func(step *annotation.Step) *[]int { return &step.Awaits }, event)
	parts(m, "fields", steps, func(step *annotation.Step) *[]annotation.Field { return &step.Fields },
		func(f *annotation.Field) row { return row{index(&f.Event, len(c.Events)), &f.Name, &f.Path} })
	parts(m, "transfers", steps, func(step *annotation.Step) *[]annotation.Transfer { return &step.Transfers },
		func(t *annotation.Transfer) row {
			return row{oneOf(&t.Kind, annotation.TransferKinds...), &t.To, &t.Inside}
		})
	transfers := lists.FlatMap(c.Steps, func(step annotation.Step) []*annotation.Transfer { return pointers(step.Transfers) })
	parts(m, "transfer_sources", transfers, func(t *annotation.Transfer) *[]annotation.AccessPath { return &t.From }, text)
}

// timings has a row only for a step of which there is something to say.
func (m *mapper) timings(c *annotation.Composition) {
	rows := make([][]annotation.Timing, len(c.Steps))
	for i, step := range c.Steps {
		if step.Timing != (annotation.Timing{}) {
			rows[i] = []annotation.Timing{step.Timing}
		}
	}
	parts(m, "timings", pointers(rows), func(r *[]annotation.Timing) *[]annotation.Timing { return r },
		func(t *annotation.Timing) row {
			return row{oneOf(&t.Pace, annotation.Paces...), &t.Timer, &t.Least, &t.Most, index(&t.Overlap, int(annotation.Refires)+1)}
		})
	for i := range rows {
		if !m.writing && rows[i] != nil {
			c.Steps[i].Timing = rows[i][0]
		}
	}
}
