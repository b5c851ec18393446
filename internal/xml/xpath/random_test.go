package xpath_test

import (
	"math/rand/v2"
	"strings"
	"testing"
)

// A writer makes expressions with few parentheses and uneven spaces, so that
// scanning and precedence count. It keeps to numbers that libxml2 prints in full.
type writer struct{ *rand.Rand }

func (w writer) oneOf(choices ...string) string { return choices[w.IntN(len(choices))] }

func (w writer) expression(depth int) string {
	text := w.operand(depth)
	for range w.IntN(3) {
		space := w.oneOf("", " ", "\n")
		text += w.oneOf("", "", "", " div 2", " div 0") +
			space + w.oneOf(" or ", " and ", "=", "!=", "<", "<=", ">", ">=", "+", " -", "*", " mod ") + space + w.operand(depth)
	}
	return text
}

func (w writer) operand(depth int) string {
	if depth == 0 || w.IntN(3) == 0 {
		return w.oneOf("0", "1", "2.", "3", ".5", "-1.5", "--2", "''", "'1'", `" 2 "`, "'aéb'", "'a  b'", "true()", "false()", "/r/five", "/r/no", "/r/blank")
	}
	form := w.oneOf("(_)", "-(_)", "not(_)", "boolean(_)", "number(_)", "string(_)", "floor(_)", "ceiling(_)", "round(_)", "string-length(_)",
		"normalize-space(_)", "concat(_, ' ', _)", "starts-with(_, _)", "contains(_, _)", "substring-before(_, _)", "substring-after(_, _)",
		"substring('aébcd', _)", "substring('aébcd', _, _)", "translate('a1b true', _, _)")
	for strings.Contains(form, "_") {
		form = strings.Replace(form, "_", w.expression(depth-1), 1)
	}
	return form
}

func TestRandomExpressionsAgreeWithLibxml2(t *testing.T) {
	w := writer{rand.New(rand.NewPCG(1, 2))}
	for range 10 {
		cases := make([]string, 300)
		for i := range cases {
			cases[i] = w.oneOf(w.operand(2), w.expression(2))
		}
		compareWithLibxml2(t, cases)
	}
}
