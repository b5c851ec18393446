package rules

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
)

type valueKind uint8

const (
	truthValue valueKind = iota
	numberValue
	memberValue // of a party
	symbolValue // with or without arguments
)

// A value is a constant that fits in one cell. Equal values are one pointer.
type value struct {
	kind   valueKind
	name   string // of a symbol or a party
	number int
	args   []*value
	text   string
	// typeTag is the text without numbers, which ack(1) and ack(2) have in common.
	// Values with different tags cannot be compared or assigned to each other.
	typeTag string
}

const (
	truthTag  = "true or false"
	numberTag = "a number"
)

func (l *lowering) intern(v value) *value {
	l.spend(1 + len(v.text)/8)
	known, ok := l.interned[v.text]
	if !ok {
		known = new(v)
		l.interned[v.text] = known
	}
	return known
}

func (l *lowering) truth(n int) *value {
	return l.intern(value{kind: truthValue, number: n, text: strconv.FormatBool(n != 0), typeTag: truthTag})
}

func (l *lowering) number(n int) *value {
	return l.intern(value{kind: numberValue, number: n, text: strconv.Itoa(n), typeTag: numberTag})
}

func (l *lowering) member(party string, n int) *value {
	return l.intern(value{kind: memberValue, name: party, number: n, text: fmt.Sprintf("%s(%d)", party, n), typeTag: party})
}

func (l *lowering) symbol(name string, args ...*value) *value {
	return l.intern(value{
		kind: symbolValue, name: name, args: args,
		text: applied(name, texts(args)), typeTag: applied(name, lists.Map(args, func(v *value) string { return v.typeTag })),
	})
}

// applied writes name(a, b), or just the name if there is no argument.
func applied(name string, args []string) string {
	if len(args) == 0 {
		return name
	}
	return name + "(" + strings.Join(args, ", ") + ")"
}

func texts(values []*value) []string {
	return lists.Map(values, func(v *value) string { return v.text })
}

// product returns every way to pick one item from each list.
func product[T any](l *lowering, lists [][]T) [][]T {
	rows := [][]T{nil}
	for _, list := range lists {
		l.spend(len(rows) * len(list) * len(lists))
		var longer [][]T
		for _, row := range rows {
			for _, item := range list {
				longer = append(longer, append(slices.Clip(row), item))
			}
		}
		rows = longer
	}
	return rows
}

// A domain is a type: the values that a cell may hold, each with a code. A
// number or a truth value is its own code if the type has nothing else.
type domain struct {
	expr.Type
	values   []*value // of an enumeration
	codes    map[*value]int
	typeTags []string
}

func truths() *domain { return &domain{Type: expr.BooleanType(), typeTags: []string{truthTag}} }

func numbers(lo, hi int) *domain {
	return &domain{Type: expr.RangeType(lo, hi), typeTags: []string{numberTag}}
}

func (l *lowering) enumeration(values []*value) *domain {
	l.limitValues(len(values))
	d := &domain{Type: expr.EnumerationType(texts(values)...), values: values, codes: map[*value]int{}}
	for code, v := range values {
		d.codes[v] = code
	}
	d.typeTags = lists.Distinct(lists.Map(values, func(v *value) string { return v.typeTag }))
	return d
}

func (l *lowering) limitValues(count int) {
	if count > maxValues {
		l.tooLarge(phrase.Counted(maxValues, "value") + " of one type")
	}
	l.spend(max(count, 0))
}

func (d *domain) size() int { return max(d.Max-d.Min+1, 0) }

func (d *domain) code(v *value) (int, bool) {
	switch d.Kind {
	case expr.Boolean:
		return v.number, v.kind == truthValue
	case expr.Integer:
		return v.number, v.kind == numberValue && d.Contains(v.number)
	default:
		code, ok := d.codes[v]
		return code, ok
	}
}

// list returns the values of a domain in the order of their codes.
func (l *lowering) list(d *domain) []*value {
	l.limitValues(d.size())
	switch d.Kind {
	case expr.Boolean:
		return []*value{l.truth(0), l.truth(1)}
	case expr.Integer:
		return lists.Map(lists.Below(d.size()), func(i int) *value { return l.number(d.Min + i) })
	default:
		return d.values
	}
}

func (d *domain) String() string {
	switch d.Kind {
	case expr.Boolean:
		return "bool"
	case expr.Integer:
		return fmt.Sprintf("%d..%d", d.Min, d.Max)
	default:
		return "{" + abridge(d.Names) + "}"
	}
}

func abridge(names []string) string {
	const most = 10
	if len(names) > most {
		names = append(slices.Clone(names[:most]), "…")
	}
	return strings.Join(names, ", ")
}
