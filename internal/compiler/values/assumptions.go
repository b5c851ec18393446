package values

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// caveat says why no real message may have a value beside those of its other
// fields, or returns "".
func (f *field) caveat(value domain.Value, fields []Field) string {
	for i, other := range fields {
		switch {
		case other.Path == f.path:
		case other.Value.Kind == domain.Absent && other.Path.Contains(f.path):
			if value.Agrees(other.Value, f.tests) {
				return ""
			}
			return fmt.Sprintf("may have any value, even where $%s is missing", other.Path)
		case f.path.MayAlias(other.Path):
			return fmt.Sprintf("may have any value, although it may be the same node as $%s", other.Path)
		case f.isAlternativeTo(f.arrival.split[i]) && (value.Kind == domain.Absent) == (other.Value.Kind == domain.Absent):
			return fmt.Sprintf("may be there or missing together with $%s, although a schema offers a choice", other.Path)
		}
	}
	switch {
	case value.Kind == domain.Absent && f.occurs.Required && !value.Unlikely():
		return "may be missing, although its schema requires it"
	case value.Kind == domain.Exact && !f.declared.Spells(value.Text):
		return fmt.Sprintf("may be '%s', although its type is %s", value.Text, f.declared)
	case f.declared == "boolean" && value.Excludes("true") && value.Excludes("false"):
		return "may be neither 'true' nor 'false', since a boolean can be written as 1 or 0"
	case !value.Unlikely():
		return ""
	case value.Kind == domain.Absent:
		return "may be missing, and then fails every comparison"
	case value.Text == "NaN":
		return "may be no number, since its type allows any text"
	}
	return fmt.Sprintf("may be a fraction such as %s, since no type says that it is a whole number", value.Text)
}

// isAlternativeTo reports whether conditions ask for the presence of two fields that lie
// side by side in a choice.
func (f *field) isAlternativeTo(other *field) bool {
	asked := func(f *field) bool {
		return f.occurs.Alternative && slices.Contains(f.tests, domain.Test{Kind: domain.Presence})
	}
	return asked(f) && asked(other) && f.path.Parent() == other.path.Parent()
}

// Undescribed is the assumption that classes rest on where no schema vouches for
// a partner's value. It is given once, at the first such value.
func (v *Values) Undescribed() (automata.Assumption, bool) {
	numeric := func(t domain.Test) bool { return t.Kind == domain.Numeric }
	for _, e := range v.net.Edges {
		a := v.arrivals[e]
		if a == nil {
			continue
		}
		for _, f := range a.split {
			declared, binding := f.path.Type()
			isPath := binding == net.AsNode && f.path.Depth() > 0
			if declared == "" && (isPath || f.simple == "" && slices.ContainsFunc(f.tests, numeric)) {
				return automata.Assumption{Pos: a.pos, Message: fmt.Sprintf(
					"no schema describes $%s; it and others like it are taken to be one node, and a number where they are compared with one", f.path)}, true
			}
		}
	}
	return automata.Assumption{}, false
}

// Repeated is the assumption for comparisons with a path that a schema lets
// select several nodes. It is given once, at the first.
func (v *Values) Repeated() (automata.Assumption, bool) {
	for _, e := range v.net.Edges {
		c := v.conditions[e]
		if c == nil {
			continue
		}
		for _, l := range c.leaves {
			if i := slices.IndexFunc(l.sides, func(s side) bool { return s.repeated != nil }); i >= 0 {
				return automata.Assumption{Pos: c.source.Pos, Message: fmt.Sprintf(
					"%s may select several nodes; it and others like it are taken to select one", l.sides[i].repeated)}, true
			}
		}
	}
	return automata.Assumption{}, false
}
