package values

import (
	"fmt"
	"slices"
	"strings"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// caveat says why no real message may have a value, or returns "".
func (f *field) caveat(value domain.Value) string {
	counted := f.path.Last().Kind == net.CountStep
	switch item := value.Sole(); {
	case counted && f.path.KnownPrefix() != f.path:
		return "may be any number, since it is not known which nodes its path selects"
	case counted && !f.nodes().Cardinality().Described && f.presence(value) == domain.False:
		return "may be 0, since no schema says how many there must be"
	case value.Doubtful(), !counted && f.path.IsMeasure() && f.hasLength(value) == domain.Undecided:
		return fmt.Sprintf("may be %s, although its type may have no such value", value.Describe())
	case item == domain.Of("") && f.valid.Nillable && !slices.ContainsFunc(f.tests, func(t domain.Test) bool { return t.Kind == domain.Textual && t.Text == "" }):
		return "may be nil or empty, and then is no number"
	case f.valid.Type == "boolean" && item.Excludes("true") && item.Excludes("false"):
		return "may be neither 'true' nor 'false', since a boolean can be written as 1 or 0"
	case !value.Unlikely():
		return ""
	case value.Kind == domain.Absent:
		return "may be missing, and then fails every comparison"
	case strings.Contains(value.Text, "NaN"):
		return fmt.Sprintf("may be no number, since its type is %s", f.valid.Type)
	}
	return fmt.Sprintf("may be a fraction such as %s, since no type says that it is a whole number", value.Text)
}

// Undescribed returns the assumption for partners' values that no schema describes, if there
// are any. It is reported once, at the first such value.
func (v *Values) Undescribed() (automata.Assumption, bool) {
	for _, e := range v.net.Edges {
		a := v.arrivals[e]
		if a == nil {
			continue
		}
		for _, f := range a.fields {
			declared, binding := f.path.Type()
			isPath := binding == net.AsNode && f.path.Depth() > 0
			if matters := len(f.classes) > 1 || f.comparedWith != nil; matters && declared == "" && (isPath || f.simple == "" && f.asksNumber()) {
				return automata.Assumption{Pos: a.pos, Message: fmt.Sprintf(
					"no schema describes %s; it and others like it are taken to be one node, and a number where they are compared with one", f.path.Phrase())}, true
			}
		}
	}
	return automata.Assumption{}, false
}
