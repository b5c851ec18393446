package wsdl

import (
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/troth-verify/troth/internal/xmldoc"
)

// A judgement gathers the answers to several demands on one value.
type judgement struct{ refused, doubted bool }

func (j *judgement) add(valid, known bool) {
	j.refused, j.doubted = j.refused || known && !valid, j.doubted || !known
}

// Admits reports whether a text is a value of a simple type, or of an element
// that has one, as far as that can be told.
func (d *Definitions) Admits(of DataType, text string) (valid, known bool) {
	w := descent{d, map[*xmldoc.Element]bool{}}
	s := w.namedType(of.Type, "")
	if element := d.Find(Element, of.Element); element != nil {
		s = w.declared(element.Element, element.Name.Space)
	}
	builtIn := w.builtIn(s)
	if builtIn == "" {
		return false, false
	}
	if builtIn != "string" {
		text = strings.Join(strings.Fields(text), " ")
	}
	var j judgement
	j.add(isLexical(builtIn, text))
	for s.definition != nil {
		restriction := s.definition.Child("restriction")
		if restriction == nil {
			j.doubted = true
			break
		}
		j.addFacets(restriction, text, builtIn != "string")
		s = w.declared(restriction, s.space)
	}
	return !j.refused, j.refused || !j.doubted
}

// wholeNumbers has the least and the greatest value of each integer type.
var wholeNumbers = map[string][2]string{
	"integer":            {"", ""},
	"long":               {"-9223372036854775808", "9223372036854775807"},
	"int":                {"-2147483648", "2147483647"},
	"short":              {"-32768", "32767"},
	"byte":               {"-128", "127"},
	"nonNegativeInteger": {"0", ""},
	"positiveInteger":    {"1", ""},
	"nonPositiveInteger": {"", "0"},
	"negativeInteger":    {"", "-1"},
	"unsignedLong":       {"0", "18446744073709551615"},
	"unsignedInt":        {"0", "4294967295"},
	"unsignedShort":      {"0", "65535"},
	"unsignedByte":       {"0", "255"},
}

func isLexical(builtIn, text string) (valid, known bool) {
	if limits, whole := wholeNumbers[builtIn]; whole {
		below, hasLeast := compareDecimals(text, limits[0])
		above, hasGreatest := compareDecimals(text, limits[1])
		return decimal(text) != nil && !strings.Contains(text, ".") && (!hasLeast || below >= 0) && (!hasGreatest || above <= 0), true
	}
	switch builtIn {
	case "string", "normalizedString", "token":
		return true, true
	case "boolean":
		return slices.Contains([]string{"true", "false", "1", "0"}, text), true
	case "decimal":
		return decimal(text) != nil, true
	}
	return false, false
}

func decimal(text string) *big.Rat {
	if strings.Trim(text, "+-.0123456789") != "" {
		return nil
	}
	n, _ := new(big.Rat).SetString(text)
	return n
}

func compareDecimals(a, b string) (order int, ok bool) {
	x, y := decimal(a), decimal(b)
	if x == nil || y == nil {
		return 0, false
	}
	return x.Cmp(y), true
}

// addFacets judges a text by a restriction. One enumeration is enough, and so is one pattern.
func (j *judgement) addFacets(restriction *xmldoc.Element, text string, byValue bool) {
	alternatives := map[string]bool{}
	for _, facet := range restriction.Children {
		value := facet.Get("value")
		order, ordered := compareDecimals(text, value)
		length, measured := compareDecimals(strconv.Itoa(utf8.RuneCountInString(text)), value)
		switch facet.Local {
		case "annotation", "simpleType":
		case "minInclusive":
			j.add(order >= 0, ordered)
		case "minExclusive":
			j.add(order > 0, ordered)
		case "maxInclusive":
			j.add(order <= 0, ordered)
		case "maxExclusive":
			j.add(order < 0, ordered)
		case "length":
			j.add(length == 0, measured)
		case "minLength":
			j.add(length >= 0, measured)
		case "maxLength":
			j.add(length <= 0, measured)
		case "enumeration":
			alternatives[facet.Local] = alternatives[facet.Local] || text == value || byValue && ordered && order == 0
		case "pattern":
			// Go reads anchors and the subtraction of classes in another way.
			pattern, err := regexp.Compile("^(?:" + value + ")$")
			foreign := err != nil || strings.Contains(value, "-[") || strings.Contains(value, "$") || strings.HasPrefix(value, "^")
			j.doubted = j.doubted || foreign
			alternatives[facet.Local] = alternatives[facet.Local] || foreign || pattern.MatchString(text)
		default:
			j.doubted = true
		}
	}
	for _, met := range alternatives {
		j.add(met, true)
	}
}
