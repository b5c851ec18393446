package store

import (
	"database/sql/driver"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/troth-verify/troth/automata/expr"
)

// These limits, far above what a compiler makes, keep recursion safe. The size
// counts a shared operand each time that it is used.
const (
	maxDepth = 10_000
	maxSize  = 10_000_000
)

var operators = map[expr.Op]string{
	expr.OpConst: "constant", expr.OpVar: "variable", expr.OpNot: "not", expr.OpAnd: "and", expr.OpOr: "or",
	expr.OpEq: "=", expr.OpNe: "<>", expr.OpLt: "<", expr.OpLe: "<=", expr.OpGt: ">", expr.OpGe: ">=",
	expr.OpAdd: "+", expr.OpSub: "-", expr.OpMul: "*", expr.OpDiv: "div", expr.OpMod: "mod",
	expr.OpIf: "if", expr.OpSelect: "select",
}

// A pool has each distinct expression once, after its operands.
type pool struct {
	nodes     []node
	byPointer map[*expr.Expr]int
	byShape   map[string]int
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
		p.byPointer, p.byShape = map[*expr.Expr]int{}, map[string]int{}
	}
	n := node{op: e.Op, value: e.Value}
	shape := strconv.AppendInt([]byte{byte(e.Op)}, int64(e.Value), 10)
	for _, arg := range e.Args {
		operand := p.add(arg)
		n.operands = append(n.operands, operand)
		shape = strconv.AppendInt(append(shape, ' '), int64(operand), 10)
	}
	id, ok := p.byShape[string(shape)]
	if !ok {
		id = len(p.nodes)
		p.nodes, p.byShape[string(shape)] = append(p.nodes, n), id
	}
	p.byPointer[e] = id
	return id
}

// expression refers to a row of the table of expressions.
func (t *transfer) expression(field **expr.Expr) cell {
	return cell{
		func() driver.Value {
			if *field == nil {
				return nil
			}
			return int64(t.pool.add(*field))
		},
		func(value driver.Value) error {
			var id int
			if err := index(&id, len(t.store.expressions)).scan(value); err != nil {
				return err
			}
			*field = t.store.expressions[id]
			return nil
		},
	}
}

func (t *transfer) optionalExpression(field **expr.Expr) cell {
	present := t.expression(field)
	return cell{present.value, func(value driver.Value) error {
		if value == nil {
			return nil
		}
		return present.scan(value)
	}}
}

// expressions is written after the tables that refer to it, and read before.
func (t *transfer) expressions(variables int) {
	list(t, "expressions", &t.pool.nodes, func(n *node) row { return row{spelled(&n.op, operators), &n.value} })
	parts(t, "operands", pointers(t.pool.nodes), func(n *node) *[]int { return &n.operands },
		func(operand *int) row { return row{index(operand, len(t.pool.nodes))} })
	if !t.writing && t.err == nil {
		var err error
		t.store.expressions, err = t.pool.build(variables)
		t.fail("expressions", err)
	}
}

func (p *pool) build(variables int) ([]*expr.Expr, error) {
	built := make([]*expr.Expr, len(p.nodes))
	depth, size := make([]int, len(p.nodes)), make([]int, len(p.nodes))
	for id, n := range p.nodes {
		if err := n.check(variables); err != nil {
			return nil, fmt.Errorf("row %d: %w", id, err)
		}
		built[id] = &expr.Expr{Op: n.op, Value: n.value}
		for _, operand := range n.operands {
			if operand >= id {
				return nil, fmt.Errorf("row %d: an operand does not come before it", id)
			}
			built[id].Args = append(built[id].Args, built[operand])
			depth[id], size[id] = max(depth[id], depth[operand]+1), size[id]+size[operand]+1
			if depth[id] > maxDepth || size[id] > maxSize {
				return nil, fmt.Errorf("row %d: the expression is too large", id)
			}
		}
	}
	return built, nil
}

func (n node) check(variables int) error {
	least, most := 2, 2
	switch n.op {
	case expr.OpConst, expr.OpVar:
		least, most = 0, 0
	case expr.OpNot:
		least, most = 1, 1
	case expr.OpIf:
		least, most = 3, 3
	case expr.OpAnd, expr.OpOr:
		most = math.MaxInt
	case expr.OpSelect:
		least, most = 1, math.MaxInt
	}
	switch {
	case len(n.operands) < least || len(n.operands) > most:
		return fmt.Errorf("%q cannot have %d operands", operators[n.op], len(n.operands))
	case n.op == expr.OpVar && (n.value < 0 || n.value >= variables):
		return errors.New("there is no such variable")
	}
	return nil
}
