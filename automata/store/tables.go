package store

import (
	"errors"
	"math"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// This file maps fields to the columns of schema.sql, in their order. A table
// comes after those that it refers to, so that each index is checked as it is read.

var kinds = map[expr.Kind]string{expr.Boolean: "boolean", expr.Integer: "integer", expr.Enumeration: "enumeration"}

func (t *transfer) system(s *automata.System) {
	t.header(s)
	list(t, "agents", &s.Agents, text)
	list(t, "variables", &s.Variables, func(v *automata.Variable) row {
		return row{&v.Name, index(&v.Agent, len(s.Agents)), &v.Role, spelled(&v.Type.Kind, kinds), &v.Type.Min, &v.Type.Max, &v.Initial}
	})
	parts(t, "value_names", pointers(s.Variables), func(v *automata.Variable) *[]string { return &v.Type.Names }, text)
	if !t.writing {
		t.expressions()
	}
	list(t, "assumptions", &s.Assumptions, func(a *automata.Assumption) row { return row{&a.Line, &a.Column, &a.Message, &a.Composed} })
	t.transitions(s)
	list(t, "atoms", &s.Atoms, t.atom)
	list(t, "properties", &s.Properties, func(p *automata.Property) row {
		expect := oneOf(&p.Expect, automata.ExpectNothing, automata.ExpectTrue, automata.ExpectFalse)
		return row{&p.Name, formulaText(&p.Formula), expect, &p.Text}
	})
	list(t, "findings", &s.Findings, func(d *source.Diagnostic) row {
		return row{&d.File, &d.Line, &d.Column, severity(&d.Severity), &d.Rule, &d.Message}
	})
	if annotation.Of(s) != nil {
		t.process(s, annotation.Of(s))
		t.contract(s, annotation.Of(s))
		t.steps(s, annotation.Of(s))
	}
	if t.writing {
		t.expressions()
	}
}

func severity(field *source.Severity) cell {
	return oneOf(field, source.Error, source.Warning, source.Note)
}

func text[T ~string](field *T) row { return row{field} }

func (t *transfer) atom(a *automata.Atom) row { return row{&a.Name, t.expression(&a.Condition)} }

func (t *transfer) header(s *automata.System) {
	type header struct {
		name  string
		edges int
	}
	var rows []header
	if t.writing {
		rows = []header{{s.Name, annotation.None}}
		if annotation.Of(s) != nil {
			rows[0].edges = annotation.Of(s).Edges
		}
	}
	list(t, "system", &rows, func(h *header) row { return row{&h.name, optional(&h.edges, math.MaxInt)} })
	switch {
	case len(rows) != 1:
		t.fail("system", errors.New("it must have one row"))
	case !t.writing:
		s.Name = rows[0].name
		if rows[0].edges != annotation.None {
			s.Annotations = &annotation.Composition{Edges: rows[0].edges}
		}
	}
}

func (t *transfer) transitions(s *automata.System) {
	list(t, "transitions", &s.Transitions, func(tr *automata.Transition) row {
		return row{&tr.Name, index(&tr.Actor, len(s.Agents)), &tr.Origin.Line, &tr.Origin.Column, &tr.Text, &tr.Origin.Composed}
	})
	t.guards(s)
	all := pointers(s.Transitions)
	parts(t, "assignments", all, func(tr *automata.Transition) *[]expr.Assignment { return &tr.Assignments },
		func(a *expr.Assignment) row { return row{index(&a.Var, len(s.Variables)), t.expression(&a.Value)} })
	parts(t, "approximations", all, func(tr *automata.Transition) *[]int { return &tr.Assumptions },
		func(i *int) row { return row{index(i, len(s.Assumptions))} })
}

// guards are kept as conjuncts, each with the agent that it is about.
func (t *transfer) guards(s *automata.System) {
	guards := make([][]*expr.Expr, len(s.Transitions))
	for i, tr := range s.Transitions {
		if tr.Guard != nil {
			guards[i] = tr.Guard.Conjuncts()
		}
	}
	parts(t, "guards", pointers(guards), func(g *[]*expr.Expr) *[]*expr.Expr { return g }, func(e **expr.Expr) row {
		agent, _ := firstOwner(s, *e)
		return row{index(&agent, len(s.Agents)), t.expression(e)}
	})
	if t.writing {
		return
	}
	for i, conjuncts := range guards {
		switch len(conjuncts) {
		case 0:
			t.fail("guards", errors.New("a transition has no guard"))
		case 1:
			s.Transitions[i].Guard = conjuncts[0]
		default:
			s.Transitions[i].Guard = &expr.Expr{Op: expr.OpAnd, Args: conjuncts}
		}
	}
}

// firstOwner returns the agent of the first variable that an expression reads.
func firstOwner(s *automata.System, e *expr.Expr) (automata.Agent, bool) {
	if e == nil {
		return automata.Environment, false
	}
	if e.Op == expr.OpVar {
		return s.Variables[e.Value].Agent, true
	}
	for _, arg := range e.Args {
		if agent, ok := firstOwner(s, arg); ok {
			return agent, true
		}
	}
	return automata.Environment, false
}

func (t *transfer) process(s *automata.System, c *annotation.Composition) {
	list(t, "settings", &c.Settings, func(s *annotation.Setting) row { return row{&s.Name, &s.Value} })
	list(t, "activities", &c.Activities, func(a *annotation.Activity) row {
		return row{&a.Name, &a.Type, optional(&a.Parent, len(c.Activities)), &a.Pos.Line, &a.Pos.Column, &a.Part, &a.Pos.Composed}
	})
	list(t, "locations", &c.Locations, func(l *annotation.Location) row {
		return row{
			index(&l.Channel, len(s.Variables)), &l.Value, optional(&l.Activity, len(c.Activities)), &l.Final,
			&l.Next.Line, &l.Next.Column, &l.Next.Composed, &l.Held,
		}
	})
	list(t, "messages", &c.Messages, func(m *annotation.Message) row {
		return row{&m.Name, index(&m.Sender, len(s.Agents)), t.expression(&m.Sent), &m.Followed}
	})
	parts(t, "message_aliases", pointers(c.Messages), func(m *annotation.Message) *[]string { return &m.Aliases }, text)
	list(t, "buffers", &c.Buffers, func(b *annotation.SharedBuffer) row {
		return row{index(&b.Ends[0], len(s.Variables)), index(&b.Ends[1], len(s.Variables))}
	})
	list(t, "probes", &c.Probes, t.atom)
	list(t, "unchecked_rules", &c.NotChecked, text)
	list(t, "acceptances", &c.Acceptances, func(a *annotation.Acceptance) row {
		return row{&a.Rule, &a.Reason, &a.From.Composed, &a.From.Line, &a.From.Column, &a.To.Line, &a.To.Column, &a.File, &a.Pos.Line, &a.Pos.Column}
	})
}

func (t *transfer) contract(s *automata.System, c *annotation.Composition) {
	list(t, "clauses", &c.Clauses, func(cl *annotation.Clause) row {
		return row{
			&cl.ID, index(&cl.Debtor, len(s.Agents)), index(&cl.Creditor, len(s.Agents)), &cl.Pos.Line, &cl.Pos.Column,
			&cl.ByProcess, &cl.ToProcess, t.expression(&cl.Condition), t.optionalExpression(&cl.Recovery),
			index(&cl.Instances, len(c.Locations)+1),
		}
	})
	parts(t, "behaviours", pointers(c.Clauses), func(cl *annotation.Clause) *[]annotation.Behaviour { return &cl.Behaviours },
		func(b *annotation.Behaviour) row {
			return row{&b.Message, &b.Content, &b.Desired, t.expression(&b.Sent)}
		})
}

func (t *transfer) steps(s *automata.System, c *annotation.Composition) {
	list(t, "steps", &c.Steps, func(step *annotation.Step) row {
		return row{
			index(&step.From, len(c.Locations)), index(&step.To, len(c.Locations)), optional(&step.Activity, len(c.Activities)),
			optional(&step.Sender, len(s.Agents)), optional(&step.Receiver, len(s.Agents)), &step.Takes, &step.Sends,
		}
	})
	parts(t, "step_writes", pointers(c.Steps), func(step *annotation.Step) *[]annotation.Write { return &step.Writes },
		func(w *annotation.Write) row {
			return row{index(&w.Var, len(s.Variables)), &w.Name, &w.Least, &w.Lo, &w.Hi}
		})
	parts(t, "events", pointers(c.Steps), func(step *annotation.Step) *[]annotation.Event { return &step.Events },
		func(e *annotation.Event) row {
			return row{
				&e.Kind, &e.Pos.Line, &e.Pos.Column,
				optional(&e.Clause, len(c.Clauses)), optional(&e.Behaviour, math.MaxInt), optional(&e.Party, len(s.Agents)), &e.Instance, &e.Pos.Composed,
			}
		})
	parts(t, "hazards", pointers(c.Steps), func(step *annotation.Step) *[]annotation.Assertion { return &step.Assertions },
		func(h *annotation.Assertion) row {
			return row{&h.Line, &h.Column, severity(&h.Severity), &h.Rule, &h.Message, t.expression(&h.Condition), &h.Fatal, &h.Composed}
		})
	var events []*annotation.Event
	for _, step := range c.Steps {
		events = append(events, pointers(step.Events)...)
	}
	parts(t, "event_reads", events, func(e *annotation.Event) *[]annotation.AccessPath { return &e.From }, text)
	parts(t, "event_writes", events, func(e *annotation.Event) *[]annotation.AccessPath { return &e.To }, text)
}
