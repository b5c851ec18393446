package store

import (
	"database/sql"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// Each query serves all agents at once, so that projecting is linear however
// many there are.
const (
	variablesQuery = `SELECT agent, id FROM variables ORDER BY id`

	sharedQuery = `
		WITH ends (own, other) AS (
			SELECT one_end, other_end FROM buffers UNION SELECT other_end, one_end FROM buffers)
		SELECT own.agent, own.id, other.agent
		FROM ends JOIN variables AS own ON own.id = ends.own JOIN variables AS other ON other.id = ends.other
		ORDER BY own.id, other.id`

	// A row with no variable is a condition.
	movesQuery = `
		SELECT agent, transition, NULL AS variable, condition, position FROM guards
		UNION ALL
		SELECT variable.agent, transition, variable.id, value, position
		FROM assignments JOIN variables AS variable ON variable.id = assignments.variable
		ORDER BY transition, position`
)

// Project returns the automaton of each agent, the Environment's first.
func (s *Store) Project() ([]automata.Projection, error) {
	if !s.isOpen() {
		return nil, errNotOpen
	}
	all := make([]automata.Projection, len(s.system.Agents))
	for i := range all {
		all[i] = automata.Projection{Agent: automata.Agent(i), Shared: map[expr.Var]automata.Agent{}}
	}
	var agent, other automata.Agent
	var v expr.Var
	owner := index(&agent, len(all))
	m := &mapper{store: s}
	m.fail("variables", s.query(variablesQuery, func(rows *sql.Rows) error {
		err := rows.Scan(owner, &v)
		all[agent].Variables = append(all[agent].Variables, v)
		return err
	}))
	m.fail("buffers", s.query(sharedQuery, func(rows *sql.Rows) error {
		err := rows.Scan(owner, &v, &other)
		all[agent].Shared[v] = other
		return err
	}))
	m.fail("transitions", s.query(movesQuery, func(rows *sql.Rows) error {
		var transition, position int
		var e *expr.Expr
		err := rows.Scan(owner, &transition, optional(&v, len(s.system.Variables)), m.expression(&e), &position)
		if move := moveOf(&all[agent], transition); v == annotation.None {
			move.Conditions = append(move.Conditions, e)
		} else {
			move.Assignments = append(move.Assignments, expr.Assignment{Var: v, Value: e})
		}
		return err
	}))
	return all, m.err
}

// moveOf returns the move for a transition that is the latest so far.
func moveOf(p *automata.Projection, transition int) *automata.Move {
	if n := len(p.Moves); n == 0 || p.Moves[n-1].Transition != transition {
		p.Moves = append(p.Moves, automata.Move{Transition: transition})
	}
	return &p.Moves[len(p.Moves)-1]
}
