package netbuild

import (
	"fmt"
	"strings"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A register is a place for the engine's own state: the status of a link, an
// open request, an installed handler. It is clear until it is written. Registers
// are read and written with the same guards and copies as the process's
// variables, so one that no run needs costs no state.
const registerMark = "#"

// IsRegister reports whether a place is the engine's and not the process's.
func (p AccessPath) IsRegister() bool { return strings.HasPrefix(string(p), registerMark) }

// place returns a new place that no scope declares.
func (b *builder) place(name string) AccessPath {
	name = b.own(strings.ReplaceAll(name, "/", "_"))
	if b.namesakes[name]++; b.namesakes[name] > 1 {
		name = fmt.Sprintf("%s#%d", name, b.namesakes[name])
	}
	return AccessPath(name)
}

func (b *builder) register(words ...string) AccessPath {
	return b.place(registerMark + strings.Join(words, "_"))
}

const yes = "yes"

// set gives a register, and every place inside it, a value.
func set(register AccessPath, value string) Copy {
	return Copy{To: register, Literal: &ast.Literal{Text: value}, Fill: true}
}

func reset(register AccessPath) Copy { return set(register, "") }

func move(from, to AccessPath) Copy { return Copy{To: to, Move: from, Reads: []AccessPath{from}} }

// onArrival makes copies to registers part of the steps that lead to the
// current location, so that they need no step of their own.
func (b *builder) onArrival(copies ...Copy) { b.at.arrival = append(b.at.arrival, copies...) }

// The functions below build conditions on registers. Nil is true.

func valueOf(register AccessPath) xpath.Expr { return &xpath.Variable{Name: string(register)} }

func is(register AccessPath, value string) xpath.Expr {
	return &xpath.Binary{Op: xpath.Eq, X: valueOf(register), Y: &xpath.Literal{Value: value}}
}

func isClear(register AccessPath) xpath.Expr { return is(register, "") }

func isSet(register AccessPath) xpath.Expr { return not(isClear(register)) }

func not(e xpath.Expr) xpath.Expr {
	if e == nil {
		return &xpath.Call{Name: "false"}
	}
	return &xpath.Call{Name: "not", Args: []xpath.Expr{e}}
}

// allOf makes a balanced tree, since a long list would nest as deep.
func allOf(conditions ...xpath.Expr) xpath.Expr {
	switch len(conditions) {
	case 0:
		return nil
	case 1:
		return conditions[0]
	}
	x, y := allOf(conditions[:len(conditions)/2]...), allOf(conditions[len(conditions)/2:]...)
	switch {
	case x == nil:
		return y
	case y == nil:
		return x
	}
	return &xpath.Binary{Op: xpath.And, X: x, Y: y}
}

func anyOf(conditions ...xpath.Expr) xpath.Expr {
	negated := make([]xpath.Expr, len(conditions))
	for i, condition := range conditions {
		negated[i] = not(condition)
	}
	return not(allOf(negated...))
}

// onRegisters wraps XPath whose variables are the names of registers.
func onRegisters(e xpath.Expr) *Expression {
	if e == nil {
		return nil
	}
	return &Expression{XPath: e, registers: true}
}

// require adds a condition on registers to an edge.
func (e *Edge) require(condition xpath.Expr) *Edge {
	if e.When != nil {
		condition = allOf(e.When.XPath, condition)
	}
	e.When = onRegisters(condition)
	return e
}
