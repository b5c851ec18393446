package values

import (
	"cmp"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

var booleans = []string{"true", "false", "1", "0"}

// ConstantConditions returns a warning for each test that has the same outcome for all valid
// data, and that looks like a mistake. A deliberate guard against invalid data gets no warning.
func (v *Values) ConstantConditions() (warnings source.Diagnostics) {
	seen := map[source.Diagnostic]bool{}
	for c, e := range v.neededConditions() {
		for _, l := range c.leaves {
			d := source.Diagnostic{Pos: c.source.Pos, Severity: source.Warning, Rule: annotation.ConstantCondition}
			if d.Message = cmp.Or(l.booleanElement(), v.outsideEnumeration(c, l, e.From[0])); d.Message != "" && !seen[d] && v.analysis.Reaches(e.From[0]) {
				seen[d], warnings = true, append(warnings, d)
			}
		}
	}
	return warnings
}

// booleanElement returns the warning for a leaf that uses a required boolean element as its
// condition, or "". XPath tests only whether the element exists, so the leaf is always true.
func (l *leaf) booleanElement() string {
	o := l.byNode[l.xpath]
	if o == nil || o.binding != net.AsNode || o.simple != "boolean" || !o.path.Occurs().Required {
		return ""
	}
	node := l.xpath.String()
	if start := strings.Index(l.source.Text, "getVariableData("); start >= 0 {
		start = strings.LastIndexAny(l.source.Text[:start], " (") + 1
		node = l.source.Text[start:strings.Index(l.source.Text, "getVariableData(")] + "getVariableData(...)"
	}
	return source.Shortf("%s counts as true even when it says false, since XPath asks only whether the node is there, and its schema requires it; "+
		"compare its text, as in %s = 'true'", o.path.Phrase(), node)
}

// outsideEnumeration returns the warning for a leaf that compares a value with a literal which
// its schema does not allow, or "".
func (v *Values) outsideEnumeration(c *Condition, l *leaf, at *net.Location) string {
	s, with, ok := l.equality()
	if !ok || strings.TrimSpace(with.AsString()) == "" {
		return "" // a test for a blank is a guard
	}
	test := s.operand.test(xpath.Eq, with, s.numeric)
	listed := v.enumeration(s.operand, at, test)
	if listed == nil || slices.ContainsFunc(listed, func(text string) bool { return domain.Of(text).Decide(test) == domain.True }) {
		return ""
	}
	nearest := source.Nearest(with.AsString(), listed)
	// "= 'YES' or = 'yes'" allows for a careless partner.
	if slices.ContainsFunc(c.leaves, func(other *leaf) bool {
		t, text, ok := other.equality()
		return ok && t.operand.path == s.operand.path && text.AsString() == nearest && (strings.EqualFold(nearest, with.AsString()) || s.operand.simple == "boolean")
	}) {
		return ""
	}
	remedy := "the nearest value that its schema allows is '" + nearest + "'"
	if slices.Equal(listed, booleans) {
		remedy = "it is a boolean, so compare it with 'true' or 'false'"
	}
	return source.Shortf("%s is never '%s' in valid data, so this comparison is %s true; %s",
		s.operand.path.Phrase(), with.AsString(), map[xpath.Op]string{xpath.Eq: "never", xpath.Ne: "always"}[s.op], remedy)
}

// equality returns the parts of a leaf that tests an operand with = or != against a constant.
func (l *leaf) equality() (s side, with xpath.Value, ok bool) {
	if len(l.sides) != 1 || l.sides[0].op != xpath.Eq && l.sides[0].op != xpath.Ne {
		return s, with, false
	}
	with, ok = xpath.Constant(l.sides[0].other)
	return l.sides[0], with, ok && with.Kind != xpath.BooleanKind
}

// enumeration lists the valid values of an operand. It returns nil if some origin of the value
// has no enumeration in its schema, or if the process itself writes a value that passes the
// test.
func (v *Values) enumeration(o *operand, at *net.Location, test domain.Test) (listed []string) {
	for _, origin := range v.origins(o.term, at) {
		var of domain.Restriction
		switch t := origin.(type) {
		case dataflow.Constant:
			if domain.Value(t).Decide(test) == domain.True {
				return nil
			}
			continue
		case *field:
			// A count or a length is not one of the values that its node's type lists.
			if !t.path.IsMeasure() {
				of = t.valid
			}
		case *computed:
			if t.expression == nil && t.condition == nil && !t.path.IsMeasure() {
				of = t.path.Restriction()
			}
		}
		if of.Type == "boolean" && test.Kind == domain.Textual {
			of.Enumeration = booleans
		}
		if of.Enumeration == nil {
			return nil
		}
		for _, text := range of.Enumeration {
			if !slices.Contains(listed, text) {
				listed = append(listed, text)
			}
		}
	}
	return listed
}
