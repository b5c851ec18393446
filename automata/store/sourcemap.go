package store

import (
	"errors"
	"math"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// sourceMap maps the tables of the source map, which version 2 adds.
func (m *mapper) sourceMap(c *annotation.Composition) {
	s := &c.Source
	list(m, "elements", &s.Elements, func(e *annotation.Element) row {
		return row{
			oneOf(&e.Kind, annotation.ElementKinds...), &e.Tag, optional(&e.Parent, math.MaxInt), optional(&e.Activity, len(c.Activities)),
			&e.Pos.Composed, &e.Pos.Line, &e.Pos.Column, &e.Name, &e.Text, &e.TextPos.Line, &e.TextPos.Column, &e.Linked,
			&e.PartnerLink, &e.Operation, &e.Exchange,
		}
	})
	list(m, "statements", &s.Statements, func(st *annotation.Statement) row {
		return row{index(&st.Element, len(s.Elements)), oneOf(&st.Outcome, annotation.Outcomes...), &st.Fault}
	})
	m.stepStatements(c)
	statements := pointers(s.Statements)
	parts(m, "statement_reads", statements, func(st *annotation.Statement) *[]annotation.AccessPath { return &st.Reads }, text)
	parts(m, "statement_events", statements, func(st *annotation.Statement) *[]int { return &st.Events },
		func(e *int) row { return row{index(e, len(c.Events))} })
	parts(m, "statement_writes", statements, func(st *annotation.Statement) *[]annotation.Assignment { return &st.Writes },
		func(a *annotation.Assignment) row {
			return row{index(&a.Element, len(s.Elements)), oneOf(&a.Kind, annotation.TransferKinds...), &a.To, &a.Inside}
		})
	writes := lists.FlatMap(s.Statements, func(st annotation.Statement) []*annotation.Assignment { return pointers(st.Writes) })
	parts(m, "statement_write_sources", writes, func(a *annotation.Assignment) *[]annotation.AccessPath { return &a.From }, text)
}

// stepStatements has no rows for a system that came from a store of version 1.
func (m *mapper) stepStatements(c *annotation.Composition) {
	var rows []int
	if m.writing && c.Source.Statements != nil {
		rows = lists.Map(c.Steps, func(step annotation.Step) int { return step.Statement })
	}
	list(m, "step_statements", &rows, func(statement *int) row { return row{index(statement, len(c.Source.Statements))} })
	switch {
	case m.writing || rows == nil && c.Source.Statements == nil:
	case len(rows) != len(c.Steps):
		m.fail("step_statements", errors.New("it must have a row for each step"))
	default:
		for i, statement := range rows {
			c.Steps[i].Statement = statement
		}
	}
}
