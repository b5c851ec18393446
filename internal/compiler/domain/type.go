package domain

import (
	"math"
	"strconv"
	"strings"
)

// Type is the local name of a built-in type of XML Schema, or empty if the
// type is not known.
type Type string

// wholeNumbers has the least and the greatest value of each integer type,
// where a process might compare with something beyond them.
var wholeNumbers = map[Type][2]float64{
	"integer":            {math.Inf(-1), math.Inf(1)},
	"long":               {math.MinInt64, math.MaxInt64},
	"int":                {math.MinInt32, math.MaxInt32},
	"short":              {math.MinInt16, math.MaxInt16},
	"byte":               {math.MinInt8, math.MaxInt8},
	"nonNegativeInteger": {0, math.Inf(1)},
	"positiveInteger":    {1, math.Inf(1)},
	"nonPositiveInteger": {math.Inf(-1), 0},
	"negativeInteger":    {math.Inf(-1), -1},
	"unsignedLong":       {0, math.MaxUint64},
	"unsignedInt":        {0, math.MaxUint32},
	"unsignedShort":      {0, math.MaxUint16},
	"unsignedByte":       {0, math.MaxUint8},
}

// Whole reports whether the type has only whole numbers.
func (t Type) Whole() bool {
	_, ok := wholeNumbers[t]
	return ok
}

// Fractional reports whether the type has numbers with fractions.
func (t Type) Fractional() bool { return t == "decimal" || t == "float" || t == "double" }

// Numeric reports whether the type has only numbers.
func (t Type) Numeric() bool { return t.Whole() || t.Fractional() }

// Spells is false for a text that a numeric or a boolean type cannot have.
func (t Type) Spells(text string) bool {
	if text = strings.TrimSpace(text); t == "boolean" {
		return IsTrue(text) || text == "false" || text == "0"
	}
	_, err := strconv.ParseFloat(text, 64)
	return err == nil || !t.Numeric()
}

// Textual reports whether any word is of the type.
func (t Type) Textual() bool { return t == "string" || t == "normalizedString" || t == "token" }
