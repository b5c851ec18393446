package xpath

import (
	"math"
	"slices"
	"strings"
	"unicode/utf8"
)

// A function is one of the core library that needs only its arguments' values.
// If its one optional argument is left out, it reads the context node.
type function struct {
	least, most int
	apply       func(args []Value) Value
}

func (f function) takes(count int) bool { return f.least <= count && count <= f.most }

var functions = map[string]function{
	"true":             {0, 0, func([]Value) Value { return BooleanValue(true) }},
	"false":            {0, 0, func([]Value) Value { return BooleanValue(false) }},
	"boolean":          {1, 1, func(a []Value) Value { return BooleanValue(a[0].AsBoolean()) }},
	"not":              {1, 1, func(a []Value) Value { return BooleanValue(!a[0].AsBoolean()) }},
	"number":           {0, 1, func(a []Value) Value { return NumberValue(a[0].AsNumber()) }},
	"floor":            {1, 1, func(a []Value) Value { return NumberValue(math.Floor(a[0].AsNumber())) }},
	"ceiling":          {1, 1, func(a []Value) Value { return NumberValue(math.Ceil(a[0].AsNumber())) }},
	"round":            {1, 1, func(a []Value) Value { return NumberValue(round(a[0].AsNumber())) }},
	"string":           {0, 1, func(a []Value) Value { return StringValue(a[0].AsString()) }},
	"string-length":    {0, 1, func(a []Value) Value { return NumberValue(float64(utf8.RuneCountInString(a[0].AsString()))) }},
	"normalize-space":  {0, 1, normalizeSpace},
	"concat":           {1, math.MaxInt, concat}, // XPath asks for two, but engines take one
	"starts-with":      {2, 2, func(a []Value) Value { return BooleanValue(strings.HasPrefix(a[0].AsString(), a[1].AsString())) }},
	"contains":         {2, 2, func(a []Value) Value { return BooleanValue(strings.Contains(a[0].AsString(), a[1].AsString())) }},
	"substring-before": {2, 2, substringBefore},
	"substring-after":  {2, 2, substringAfter},
	"substring":        {2, 3, substring},
	"translate":        {3, 3, translate},
}

// round takes a half upwards, and keeps the sign of a zero.
func round(x float64) float64 {
	rounded := math.Floor(x)
	if x-rounded >= 0.5 {
		rounded++
	}
	return math.Copysign(rounded, x)
}

func normalizeSpace(args []Value) Value {
	words := strings.FieldsFunc(args[0].AsString(), func(r rune) bool { return strings.ContainsRune(whiteSpace, r) })
	return StringValue(strings.Join(words, " "))
}

func concat(args []Value) Value {
	var text strings.Builder
	for _, arg := range args {
		text.WriteString(arg.AsString())
	}
	return StringValue(text.String())
}

func substringBefore(args []Value) Value {
	if before, _, found := strings.Cut(args[0].AsString(), args[1].AsString()); found {
		return StringValue(before)
	}
	return StringValue("")
}

func substringAfter(args []Value) Value {
	_, after, _ := strings.Cut(args[0].AsString(), args[1].AsString())
	return StringValue(after)
}

// substring compares positions as doubles, so that NaN selects nothing.
func substring(args []Value) Value {
	first, end := round(args[1].AsNumber()), math.Inf(1)
	if len(args) == 3 {
		end = first + round(args[2].AsNumber())
	}
	var text strings.Builder
	position := 0.0
	for _, r := range args[0].AsString() {
		if position++; position >= first && position < end {
			text.WriteRune(r)
		}
	}
	return StringValue(text.String())
}

func translate(args []Value) Value {
	from, to := []rune(args[1].AsString()), []rune(args[2].AsString())
	first := map[rune]int{}
	for i, r := range slices.Backward(from) {
		first[r] = i
	}
	return StringValue(strings.Map(func(r rune) rune {
		switch i, found := first[r]; {
		case !found:
			return r
		case i < len(to):
			return to[i]
		}
		return -1
	}, args[0].AsString()))
}
