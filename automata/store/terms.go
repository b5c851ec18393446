package store

import (
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/terms"
)

// terms maps the tables that version 2 adds.
func (m *mapper) terms(c *annotation.Composition) {
	m.timings(c)
	m.wordings(c)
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

func (m *mapper) timings(c *annotation.Composition) {
	sparse(m, "timings", pointers(c.Steps), func(step *annotation.Step) *annotation.Timing { return &step.Timing },
		func(t *annotation.Timing) row {
			return row{oneOf(&t.Pace, annotation.Paces...), &t.Timer, &t.Least, &t.Most, index(&t.Overlap, int(annotation.Refires)+1)}
		})
}

// wordings maps what reports call the clauses and the messages.
func (m *mapper) wordings(c *annotation.Composition) {
	wording := func(w *annotation.Wording) row { return row{&w.Operation, &w.Condition} }
	behaviours := lists.FlatMap(c.Clauses, func(cl annotation.Clause) []*annotation.Behaviour { return pointers(cl.Behaviours) })
	sparse(m, "clause_comments", pointers(c.Clauses), func(cl *annotation.Clause) *string { return &cl.Comment }, text)
	sparse(m, "behaviour_wordings", behaviours, func(b *annotation.Behaviour) *annotation.Wording { return &b.Wording }, wording)
	sparse(m, "step_wordings", pointers(c.Steps), func(step *annotation.Step) *annotation.Wording { return &step.Taken }, wording)
}
