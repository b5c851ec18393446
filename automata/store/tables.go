package store

import (
	"errors"
	"math"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// This file maps fields to the columns of schema.sql, in their order. A table
// comes after those that it refers to, so that each index is checked as it is read.

var kinds = map[expr.Kind]string{expr.Boolean: "boolean", expr.Integer: "integer", expr.Enumeration: "enumeration"}

func (m *mapper) system(s *automata.System) {
	m.header(s)
	list(m, "agents", &s.Agents, text)
	list(m, "variables", &s.Variables, func(v *automata.Variable) row {
		return row{&v.Name, index(&v.Agent, len(s.Agents)), &v.Role, spelled(&v.Type.Kind, kinds), &v.Type.Min, &v.Type.Max, &v.Initial}
	})
	parts(m, "value_names", pointers(s.Variables), func(v *automata.Variable) *[]string { return &v.Type.Names }, text)
	if !m.writing {
		m.expressions()
	}
	list(m, "assumptions", &s.Assumptions, func(a *automata.Assumption) row { return row{&a.Line, &a.Column, &a.Message, &a.Composed} })
	m.transitions(s)
	list(m, "atoms", &s.Atoms, m.atom)
	list(m, "properties", &s.Properties, func(p *automata.Property) row {
		expect := oneOf(&p.Expect, automata.ExpectNothing, automata.ExpectTrue, automata.ExpectFalse)
		return row{&p.Name, formulaText(&p.Formula), expect, &p.Text}
	})
	list(m, "findings", &s.Findings, func(d *source.Diagnostic) row {
		return row{&d.File, &d.Line, &d.Column, severity(&d.Severity), &d.Rule, &d.Message}
	})
	if annotation.Of(s) != nil {
		m.process(s, annotation.Of(s))
		m.contract(s, annotation.Of(s))
		m.steps(s, annotation.Of(s))
		if m.store.version > 1 {
			m.terms(annotation.Of(s))
			m.sourceMap(annotation.Of(s))
		}
	}
	if m.writing {
		m.expressions()
	}
}

func severity(field *source.Severity) cell {
	return oneOf(field, source.Error, source.Warning, source.Note)
}

func text[T ~string](field *T) row { return row{field} }

func (m *mapper) atom(a *automata.Atom) row { return row{&a.Name, m.expression(&a.Condition)} }

func (m *mapper) header(s *automata.System) {
	type header struct {
		name  string
		edges int
	}
	var rows []header
	if m.writing {
		rows = []header{{s.Name, annotation.None}}
		if annotation.Of(s) != nil {
			rows[0].edges = annotation.Of(s).Edges
		}
	}
	list(m, "system", &rows, func(h *header) row { return row{&h.name, optional(&h.edges, math.MaxInt)} })
	switch {
	case len(rows) != 1:
		m.fail("system", errors.New("it must have one row"))
	case !m.writing:
		s.Name = rows[0].name
		if rows[0].edges != annotation.None {
			annotation.Attach(s, &annotation.Composition{Edges: rows[0].edges})
		}
	}
}

func (m *mapper) transitions(s *automata.System) {
	list(m, "transitions", &s.Transitions, func(tr *automata.Transition) row {
		return row{&tr.Name, index(&tr.Actor, len(s.Agents)), &tr.Origin.Line, &tr.Origin.Column, &tr.Text, &tr.Origin.Composed}
	})
	m.guards(s)
	all := pointers(s.Transitions)
	parts(m, "assignments", all, func(tr *automata.Transition) *[]expr.Assignment { return &tr.Assignments },
		func(a *expr.Assignment) row { return row{index(&a.Var, len(s.Variables)), m.expression(&a.Value)} })
	parts(m, "approximations", all, func(tr *automata.Transition) *[]int { return &tr.Assumptions },
		func(i *int) row { return row{index(i, len(s.Assumptions))} })
}

// guards are kept as conjuncts, each with the agent that it is about.
func (m *mapper) guards(s *automata.System) {
	guards := make([][]*expr.Expr, len(s.Transitions))
	for i, tr := range s.Transitions {
		if tr.Guard != nil {
			guards[i] = tr.Guard.Conjuncts()
		}
	}
	parts(m, "guards", pointers(guards), func(g *[]*expr.Expr) *[]*expr.Expr { return g }, func(e **expr.Expr) row {
		agent := s.Owner(*e)
		return row{index(&agent, len(s.Agents)), m.expression(e)}
	})
	if m.writing {
		return
	}
	for i, conjuncts := range guards {
		switch len(conjuncts) {
		case 0:
			m.fail("guards", errors.New("a transition has no guard"))
		case 1:
			s.Transitions[i].Guard = conjuncts[0]
		default:
			s.Transitions[i].Guard = &expr.Expr{Op: expr.OpAnd, Args: conjuncts}
		}
	}
}

func (m *mapper) process(s *automata.System, c *annotation.Composition) {
	list(m, "settings", &c.Settings, func(s *annotation.Setting) row { return row{&s.Name, &s.Value} })
	list(m, "activities", &c.Activities, func(a *annotation.Activity) row {
		return row{&a.Name, &a.Type, optional(&a.Parent, len(c.Activities)), &a.Pos.Line, &a.Pos.Column, &a.Part, &a.Pos.Composed}
	})
	list(m, "locations", &c.Locations, func(l *annotation.Location) row {
		return row{
			index(&l.Channel, len(s.Variables)), &l.Value, optional(&l.Activity, len(c.Activities)), &l.Final,
			&l.Next.Line, &l.Next.Column, &l.Next.Composed, &l.Held,
		}
	})
	list(m, "messages", &c.Messages, func(message *annotation.Message) row {
		return row{&message.Name, index(&message.Sender, len(s.Agents)), m.expression(&message.Sent), &message.Followed}
	})
	parts(m, "message_aliases", pointers(c.Messages), func(message *annotation.Message) *[]string { return &message.Aliases }, text)
	list(m, "buffers", &c.Buffers, func(b *annotation.SharedBuffer) row {
		return row{index(&b.Ends[0], len(s.Variables)), index(&b.Ends[1], len(s.Variables))}
	})
	list(m, "probes", &c.Probes, m.atom)
	list(m, "unchecked_rules", &c.NotChecked, text)
	list(m, "acceptances", &c.Acceptances, func(a *annotation.Acceptance) row {
		return row{&a.Rule, &a.Reason, &a.From.Composed, &a.From.Line, &a.From.Column, &a.To.Line, &a.To.Column, &a.File, &a.Pos.Line, &a.Pos.Column}
	})
}

func (m *mapper) contract(s *automata.System, c *annotation.Composition) {
	list(m, "clauses", &c.Clauses, func(cl *annotation.Clause) row {
		return row{
			&cl.ID, index(&cl.Debtor, len(s.Agents)), index(&cl.Creditor, len(s.Agents)), &cl.Pos.Line, &cl.Pos.Column,
			&cl.ByProcess, &cl.ToProcess, m.expression(&cl.Condition), m.optionalExpression(&cl.Recovery),
			index(&cl.Instances, len(c.Locations)+1),
		}
	})
	parts(m, "behaviours", pointers(c.Clauses), func(cl *annotation.Clause) *[]annotation.Behaviour { return &cl.Behaviours },
		func(b *annotation.Behaviour) row {
			return row{&b.Message, &b.Content, &b.Desired, m.expression(&b.Sent)}
		})
}

func (m *mapper) steps(s *automata.System, c *annotation.Composition) {
	list(m, "steps", &c.Steps, func(step *annotation.Step) row {
		return row{
			index(&step.From, len(c.Locations)), index(&step.To, len(c.Locations)), optional(&step.Activity, len(c.Activities)),
			optional(&step.Sender, len(s.Agents)), optional(&step.Receiver, len(s.Agents)), &step.Takes, &step.Sends,
		}
	})
	parts(m, "step_writes", pointers(c.Steps), func(step *annotation.Step) *[]annotation.Write { return &step.Writes },
		func(w *annotation.Write) row {
			return row{index(&w.Var, len(s.Variables)), &w.Name, &w.Least, &w.Lo, &w.Hi}
		})
	parts(m, "events", pointers(c.Steps), func(step *annotation.Step) *[]annotation.Event { return &step.Events },
		func(e *annotation.Event) row {
			return row{
				&e.Kind, &e.Pos.Line, &e.Pos.Column,
				optional(&e.Clause, len(c.Clauses)), optional(&e.Behaviour, math.MaxInt), optional(&e.Party, len(s.Agents)), &e.Instance, &e.Pos.Composed,
			}
		})
	parts(m, "hazards", pointers(c.Steps), func(step *annotation.Step) *[]annotation.Assertion { return &step.Assertions },
		func(h *annotation.Assertion) row {
			return row{&h.Line, &h.Column, severity(&h.Severity), &h.Rule, &h.Message, m.expression(&h.Condition), &h.Fatal, &h.Composed}
		})
	events := lists.FlatMap(c.Steps, func(step annotation.Step) []*annotation.Event { return pointers(step.Events) })
	parts(m, "event_reads", events, func(e *annotation.Event) *[]annotation.AccessPath { return &e.From }, text)
	parts(m, "event_writes", events, func(e *annotation.Event) *[]annotation.AccessPath { return &e.To }, text)
}
