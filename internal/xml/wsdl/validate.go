package wsdl

import (
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// A validity accumulates the results of checking one value against several constraints.
type validity struct{ invalid, undecided bool }

func (j *validity) add(valid, known bool) {
	j.invalid, j.undecided = j.invalid || known && !valid, j.undecided || !known
}

// Admits reports whether a text is a value of a simple type, or of an element
// that has one, as far as that can be told.
func (d *Definitions) Admits(of DataType, text string) (valid, known bool) {
	w := schemaWalk{d, map[*xmldoc.Element]bool{}}
	s := w.typeOf(of)
	builtIn := w.builtIn(s)
	if builtIn == "" {
		return false, false
	}
	var j validity
	var restrictions []*xmldoc.Element
	for s.definition != nil {
		restriction := s.definition.Child("restriction")
		if restriction == nil {
			j.undecided = true
			break
		}
		restrictions, s = append(restrictions, restriction), w.declared(restriction, s.space)
	}
	text = normalized(text, builtIn, restrictions)
	j.add(isLexical(builtIn, text))
	for _, restriction := range restrictions {
		j.addFacets(restriction, text, builtIn)
	}
	return !j.invalid, j.invalid || !j.undecided
}

// normalized treats white space as the nearest whiteSpace facet says, or else
// as the built-in type does.
func normalized(text, builtIn string, restrictions []*xmldoc.Element) string {
	treatment := map[string]string{"string": "preserve", "normalizedString": "replace"}[builtIn]
	for _, restriction := range slices.Backward(restrictions) {
		if facet := restriction.Child("whiteSpace"); facet != nil {
			treatment = facet.Get("value")
		}
	}
	if treatment == "preserve" {
		return text
	}
	if text = strings.NewReplacer("\t", " ", "\n", " ", "\r", " ").Replace(text); treatment == "replace" {
		return text
	}
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool { return r == ' ' }), " ")
}

// integerRanges has the least and the greatest value of each integer type.
var integerRanges = map[string][2]string{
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
	if limits, whole := integerRanges[builtIn]; whole {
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

// addFacets checks a text against a restriction. One enumeration is enough, and so is one pattern.
func (j *validity) addFacets(restriction *xmldoc.Element, text, builtIn string) {
	_, whole := integerRanges[builtIn]
	numeric := whole || builtIn == "decimal"
	// Other types measure and compare values that are not their text, such as octets or instants.
	textual := slices.Contains([]string{"string", "normalizedString", "token"}, builtIn)
	alternatives := map[string]bool{}
	either := func(facet string, met, known bool) {
		alternatives[facet], j.undecided = alternatives[facet] || met || !known, j.undecided || !known
	}
	for _, facet := range restriction.Children {
		value := facet.Verbatim("value")
		order, ordered := compareDecimals(text, facet.Get("value"))
		length, measured := compareDecimals(strconv.Itoa(utf8.RuneCountInString(text)), facet.Get("value"))
		ordered, measured = ordered && numeric, measured && textual
		switch facet.Local {
		case "annotation", "simpleType", "whiteSpace":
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
			either(facet.Local, text == normalized(value, builtIn, nil) || ordered && order == 0, textual || numeric)
		case "pattern":
			met, known := matches(value, text)
			either(facet.Local, met, known)
		default:
			j.undecided = true
		}
	}
	for _, met := range alternatives {
		j.add(met, true)
	}
}

// classes spells the escapes of XML Schema for Go, whose own know only ASCII.
var classes = strings.NewReplacer(`\\`, `\\`, `\d`, `\p{Nd}`, `\D`, `\P{Nd}`)

// matches applies a pattern of XML Schema, unless Go would read it in another way.
func matches(pattern, text string) (met, known bool) {
	// In XML Schema, ^ and $ are no anchors, and -[ subtracts a class.
	if strings.ContainsAny(strings.ReplaceAll(pattern, "[^", "["), "^$") || strings.Contains(pattern, "-[") || strings.Contains(text, "\r") {
		return false, false
	}
	// Its word characters are all but punctuation, separators and controls.
	differs := func(r rune) bool { return r == '_' || r >= utf8.RuneSelf || unicode.IsSymbol(r) }
	if strings.Contains(strings.ToLower(pattern), `\w`) && strings.ContainsFunc(text, differs) {
		return false, false
	}
	compiled, err := regexp.Compile("^(?:" + classes.Replace(pattern) + ")$")
	return err == nil && compiled.MatchString(text), err == nil
}
