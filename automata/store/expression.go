package store

import (
	"database/sql/driver"
	"fmt"
	"strconv"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
)

var operators = func() map[expr.Op]string {
	words := map[expr.Op]string{}
	for op := range expr.OpSelect + 1 {
		words[op] = op.String()
	}
	return words
}()

// A pool has each distinct expression once, after its operands.
type pool struct {
	nodes     []node
	byPointer map[*expr.Expr]int
	byShape   lists.Numbering[string]
}

type node struct {
	op       expr.Op
	value    int
	operands []int
}

func (p *pool) add(e *expr.Expr) int {
	if id, ok := p.byPointer[e]; ok {
		return id
	}
	if p.byPointer == nil {
		p.byPointer, p.byShape = map[*expr.Expr]int{}, lists.Numbering[string]{}
	}
	n := node{op: e.Op, value: e.Value}
	shape := strconv.AppendInt([]byte{byte(e.Op)}, int64(e.Value), 10)
	for _, arg := range e.Args {
		operand := p.add(arg)
		n.operands = append(n.operands, operand)
		shape = strconv.AppendInt(append(shape, ' '), int64(operand), 10)
	}
	id, isNew := p.byShape.Number(string(shape))
	if isNew {
		p.nodes = append(p.nodes, n)
	}
	p.byPointer[e] = id
	return id
}

// expression refers to a row of the table of expressions.
func (m *mapper) expression(field **expr.Expr) cell {
	return cell{
		func() driver.Value {
			if *field == nil {
				return nil
			}
			return int64(m.pool.add(*field))
		},
		func(value driver.Value) error {
			var id int
			if err := index(&id, len(m.store.expressions)).scan(value); err != nil {
				return err
			}
			*field = m.store.expressions[id]
			return nil
		},
	}
}

func (m *mapper) optionalExpression(field **expr.Expr) cell {
	present := m.expression(field)
	return cell{present.value, func(value driver.Value) error {
		if value == nil {
			return nil
		}
		return present.scan(value)
	}}
}

// expressions is written after the tables that refer to it, and read before.
func (m *mapper) expressions() {
	list(m, "expressions", &m.pool.nodes, func(n *node) row { return row{spelled(&n.op, operators), &n.value} })
	parts(m, "operands", pointers(m.pool.nodes), func(n *node) *[]int { return &n.operands },
		func(operand *int) row { return row{index(operand, len(m.pool.nodes))} })
	if !m.writing && m.err == nil {
		var err error
		m.store.expressions, err = m.pool.build()
		m.fail("expressions", err)
	}
}

// build links the nodes. It leaves their meaning to automata.Validate.
func (p *pool) build() ([]*expr.Expr, error) {
	built := make([]*expr.Expr, len(p.nodes))
	for id, n := range p.nodes {
		built[id] = &expr.Expr{Op: n.op, Value: n.value}
		for _, operand := range n.operands {
			if operand >= id {
				return nil, fmt.Errorf("row %d: an operand does not come before it", id)
			}
			built[id].Args = append(built[id].Args, built[operand])
		}
	}
	return built, nil
}
