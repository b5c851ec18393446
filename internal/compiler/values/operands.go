package values

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// maxCombinations bounds the cases in which one expression is evaluated. With more, its value
// counts as unknown.
const maxCombinations = 4096

// An operand is a path that an expression reads.
type operand struct {
	term    dataflow.Term
	path    net.AccessPath // zero for an item or a count of concrete values
	simple  domain.Type
	binding net.Binding
	// register says that it reads as empty text while it is unset.
	register bool
}

// operands has the operands of an XPath expression, by the nodes that refer to them.
type operands struct {
	byNode map[xpath.Expr]*operand
	list   []*operand
	slots  []*dataflow.Slot
}

// A resolver says where the value at a path comes from.
type resolver func(net.AccessPath) dataflow.Term

func (v *Values) operandsOf(x *net.Expression, e xpath.Expr, resolve resolver) operands {
	found := operands{byNode: map[xpath.Expr]*operand{}}
	// With nothing known, evaluation asks for every reference that it could use.
	xpath.Eval(e, func(node xpath.Expr) (xpath.Value, bool) {
		if path, ok := x.PathOf(node); ok {
			simple, binding := path.Type()
			o := &operand{resolve(path), path, simple, binding, path.IsRegister()}
			found.byNode[node], found.list = o, append(found.list, o)
			found.slots = union(found.slots, o.term.Operands())
		} else if o := v.listOperand(x, node, resolve); o != nil {
			found.byNode[node], found.slots = o, union(found.slots, o.term.Operands())
		}
		return xpath.Value{}, false
	})
	return found
}

func union(slots, more []*dataflow.Slot) []*dataflow.Slot {
	for _, s := range more {
		if !slices.Contains(slots, s) {
			slots = append(slots, s)
		}
	}
	return slots
}

func tooMany(slots []*dataflow.Slot, view dataflow.View) bool {
	product := 1
	for _, s := range slots {
		if product *= view.Breadth(s); product > maxCombinations {
			return true
		}
	}
	return false
}

// eval computes an expression from the operands that are known exactly. With
// asText, a part of unknown type is read as text even if it spells a boolean.
func (o operands) eval(e xpath.Expr, c *dataflow.Choices, asText bool) (xpath.Value, bool) {
	return xpath.Eval(e, func(node xpath.Expr) (xpath.Value, bool) {
		from := o.byNode[node]
		if from == nil {
			return xpath.Value{}, false
		}
		v := from.term.Eval(c)
		return from.value(v.Text, asText), from.isExact(v)
	})
}

// isExact reports whether a value of the operand is known well enough to evaluate XPath on it.
func (o *operand) isExact(v domain.Value) bool {
	return v.Kind == domain.Exact || v.Kind == domain.Unset && o.register
}

// value is how XPath sees a text at the operand's path.
func (o *operand) value(text string, asText bool) xpath.Value {
	switch {
	case o.binding == net.AsEither && !asText && (text == "true" || text == "false"):
		return xpath.BooleanValue(text == "true")
	case o.binding == net.AsEither && !asText && o.simple == "boolean":
		return xpath.BooleanValue(domain.IsTrue(text))
	case o.binding != net.AsSimple:
		return xpath.NodeValue(text)
	case o.simple == "boolean":
		return xpath.BooleanValue(domain.IsTrue(text))
	case o.simple.Numeric():
		return xpath.NumberValue(xpath.StringValue(text).AsNumber())
	}
	return xpath.StringValue(text)
}

func (o *operand) isBoolean() bool { return o.binding != net.AsNode && o.simple == "boolean" }

// truthTest is what taking the operand as true or false asks of its value.
func (o *operand) truthTest() domain.Test {
	switch {
	case o.binding == net.AsNode:
		return domain.Test{Kind: domain.Presence}
	case o.binding == net.AsEither || o.simple == "boolean":
		return domain.Test{Kind: domain.Boolean}
	case o.simple.Numeric():
		return domain.Test{Kind: domain.Numeric, Op: xpath.Ne}
	}
	return domain.Test{Kind: domain.Textual, Op: xpath.Ne}
}

// test is what comparing the operand with a value asks of it, by the rules of
// XPath 1.0. For a boolean, the answer is still to be compared with that value.
func (o *operand) test(op xpath.Op, with xpath.Value, numeric bool) domain.Test {
	simple := o.binding == net.AsSimple
	switch {
	case with.Kind == xpath.BooleanKind, o.isBoolean() && !numeric:
		return o.truthTest()
	case op != xpath.Eq && op != xpath.Ne, numeric, with.Kind == xpath.NumberKind, simple && o.simple.Numeric():
		return domain.Test{Kind: domain.Numeric, Op: op, Number: with.AsNumber()}
	}
	return domain.Test{Kind: domain.Textual, Op: op, Text: with.AsString()}
}
