package xpath

import (
	"math"
	"strconv"
	"strings"
)

// Kind is the type of a value.
type Kind int

// The kinds of value. Of all node-sets, only those of one node are values here.
const (
	StringKind Kind = iota
	NumberKind
	BooleanKind
	NodeKind // one existing node, whose string value is Text
)

// A Value is the result of an expression. Only the field of its kind is set.
type Value struct {
	Kind   Kind
	Text   string
	Number float64
	Truth  bool
}

// StringValue returns a string.
func StringValue(text string) Value { return Value{Kind: StringKind, Text: text} }

// NumberValue returns a number.
func NumberValue(number float64) Value { return Value{Kind: NumberKind, Number: number} }

// BooleanValue returns a boolean.
func BooleanValue(truth bool) Value { return Value{Kind: BooleanKind, Truth: truth} }

// NodeValue returns one existing node with that string value.
func NodeValue(text string) Value { return Value{Kind: NodeKind, Text: text} }

// AsString converts as XPath's string function does.
func (v Value) AsString() string {
	switch v.Kind {
	case NumberKind:
		return formatNumber(v.Number)
	case BooleanKind:
		return strconv.FormatBool(v.Truth)
	default:
		return v.Text
	}
}

// AsNumber converts as XPath's number function does.
func (v Value) AsNumber() float64 {
	switch v.Kind {
	case NumberKind:
		return v.Number
	case BooleanKind:
		if v.Truth {
			return 1
		}
		return 0
	default:
		return parseNumber(v.Text)
	}
}

// AsBoolean converts as XPath's boolean function does. A node is true whatever
// its text, even "false".
func (v Value) AsBoolean() bool {
	switch v.Kind {
	case NumberKind:
		return v.Number != 0 && !math.IsNaN(v.Number)
	case BooleanKind:
		return v.Truth
	case NodeKind:
		return true
	default:
		return v.Text != ""
	}
}

// parseNumber takes no plus sign and no exponent, as section 4.4 of XPath 1.0 says.
func parseNumber(text string) float64 {
	text = strings.Trim(text, whiteSpace)
	if numeral := strings.TrimPrefix(text, "-"); numeral == "" || numeralLength(numeral) < len(numeral) {
		return math.NaN()
	}
	number, _ := strconv.ParseFloat(text, 64) // out of range, it is infinite
	return number
}

func formatNumber(number float64) string {
	switch {
	case number == 0:
		return "0"
	case math.IsInf(number, 1):
		return "Infinity"
	case math.IsInf(number, -1):
		return "-Infinity"
	}
	return strconv.FormatFloat(number, 'f', -1, 64)
}

// Compare applies one of the six comparisons, by section 3.4 of XPath 1.0. It
// is false for any other operator.
func Compare(op Op, x, y Value) bool {
	if x.Kind == NodeKind && y.Kind == BooleanKind || x.Kind == BooleanKind && y.Kind == NodeKind {
		x, y = BooleanValue(x.AsBoolean()), BooleanValue(y.AsBoolean())
	}
	switch op {
	case Eq:
		return equal(x, y)
	case Ne:
		return !equal(x, y)
	case Lt:
		return x.AsNumber() < y.AsNumber()
	case Le:
		return x.AsNumber() <= y.AsNumber()
	case Gt:
		return x.AsNumber() > y.AsNumber()
	case Ge:
		return x.AsNumber() >= y.AsNumber()
	default:
		return false
	}
}

func equal(x, y Value) bool {
	switch {
	case x.Kind == BooleanKind || y.Kind == BooleanKind:
		return x.AsBoolean() == y.AsBoolean()
	case x.Kind == NumberKind || y.Kind == NumberKind:
		return x.AsNumber() == y.AsNumber()
	}
	return x.Text == y.Text
}
