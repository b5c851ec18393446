package xslt

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A rule is a template with one alternative of its pattern.
type rule struct {
	declaration
	pattern  *xpath.Path // nil if it cannot be read
	priority float64
}

func compareRules(a, b rule) int {
	return cmp.Or(cmp.Compare(b.precedence, a.precedence), cmp.Compare(b.priority, a.priority))
}

func (s *Stylesheet) addRules(d declaration, text string) {
	parsed, _ := xpath.Parse(text, source.Pos{Line: 1, Column: 1}, "")
	for _, alternative := range alternatives(parsed) {
		r := rule{declaration: d, priority: 0.5}
		if path, ok := alternative.(*xpath.Path); ok && path.Start == nil {
			r.pattern, r.priority = path, defaultPriority(path)
			s.MatchesDocument = s.MatchesDocument || path.Absolute && len(path.Steps) == 0
		}
		if priority, err := strconv.ParseFloat(d.Get("priority"), 64); err == nil {
			r.priority = priority
		}
		s.rules = append(s.rules, r)
	}
}

func alternatives(e xpath.Expr) []xpath.Expr {
	if b, ok := e.(*xpath.Binary); ok && b.Op == xpath.Union {
		return append(alternatives(b.X), alternatives(b.Y)...)
	}
	return []xpath.Expr{e}
}

// defaultPriority is that of section 5.5 of XSLT 1.0.
func defaultPriority(p *xpath.Path) float64 {
	switch {
	case p.Absolute || len(p.Steps) != 1 || p.Steps[0].Predicates != nil:
		return 0.5
	case p.Steps[0].IsNamed():
		return 0
	case p.Steps[0].Prefix != "":
		return -0.25
	}
	return -0.5
}

// An answer says whether a pattern matches the nodes at a place.
type answer uint8

const (
	never answer = iota
	perhaps
	always
)

func (r rule) matches(p *Place) answer {
	if r.pattern == nil {
		return perhaps
	}
	// The steps are matched from the last, against the place and those around it. reached has
	// the answer for each distance from the place, of which // leaves several.
	var around []*Place
	for q := p; q != nil; q = q.parent {
		around = append(around, q)
	}
	reached := make([]answer, len(around))
	reached[0] = always
	for _, step := range slices.Backward(r.pattern.Steps) {
		next := make([]answer, len(around))
		for i, q := range around {
			switch {
			case step.Axis == xpath.DescendantOrSelf:
				next[i] = slices.Max(reached[:i+1])
			case i+1 < len(around):
				next[i+1] = min(reached[i], r.matchesStep(q, step))
			}
		}
		reached = next
	}
	if r.pattern.Absolute {
		return reached[len(around)-1]
	}
	return slices.Max(reached)
}

func (r rule) matchesStep(p *Place, step xpath.Step) answer {
	name, sure := nameOf(r.Element, step), always
	if step.Predicates != nil {
		sure = perhaps
	}
	switch {
	case !slices.Contains(kindsOf(step), p.kind):
		return never
	case !step.IsNamed() && step.Prefix == "":
		return sure
	case p.name.Local == "":
		return perhaps
	case p.name.Space != name.Space || step.IsNamed() && p.name.Local != name.Local:
		return never
	}
	return sure
}

func (r *runner) rulesOf(mode string) []rule {
	r.steps += len(r.rules) / 8
	return lists.Filter(r.rules, func(rule rule) bool {
		modes := strings.Fields(rule.Get("mode"))
		return rule.Parent != nil && (slices.Contains(modes, cmp.Or(mode, "#default")) || slices.Contains(modes, "#all")) || mode == "" && (len(modes) == 0 || rule.Parent == nil)
	})
}

// apply runs the template for the nodes at one place.
func (r *runner) apply(p *Place, f frame, mode string, params map[string]value) Content {
	f.context, f.mode = value{places: []*Place{p}}, mode
	rules := r.rulesOf(mode)
	if p.kind == elementNode && r.copiesUnchanged(rules) {
		return r.copyOf(f.context, f)
	}
	if p.isRoot() && p.name.Local == "" {
		r.guessName(p, rules)
	}
	var from func(rules []rule) Content
	from = func(rules []rule) Content {
		for i, rule := range rules {
			switch rule.matches(p) {
			case always:
				return r.invoke(rule.Element, f, params)
			case perhaps:
				return r.counted(either(r.invoke(rule.Element, f, params), from(rules[i+1:]), guard{}))
			case never:
			}
		}
		if p.kind == attributeNode || p.kind == textNode { // the built-in rules
			return f.context.text()
		}
		return r.applyToAll(nil, r.childNodes(f.context), f, mode, nil, false)
	}
	return from(rules)
}

// guessName takes an input that no definition describes to be the element that the stylesheet
// is written for: that of its one absolute pattern, or of its only pattern with a name.
func (r *runner) guessName(root *Place, rules []rule) {
	named := lists.Filter(rules, func(rule rule) bool {
		return rule.pattern != nil && len(rule.pattern.Steps) > 0 && rule.pattern.Steps[0].Axis == xpath.Child && rule.pattern.Steps[0].IsNamed()
	})
	if absolute := lists.Filter(named, func(rule rule) bool { return rule.pattern.Absolute }); absolute != nil {
		named = absolute
	} else if len(named) != len(rules) {
		return
	}
	if names := lists.Distinct(lists.Map(named, func(rule rule) xmldoc.Name { return nameOf(rule.Element, rule.pattern.Steps[0]) })); len(names) == 1 {
		root.name = names[0]
	}
}

// copiesUnchanged reports whether some rules are the identity transform, which needs no schema.
func (r *runner) copiesUnchanged(rules []rule) bool {
	covers := func(text string) bool {
		parts := lists.Map(strings.Split(text, "|"), strings.TrimSpace)
		return len(parts) == 2 && slices.Contains(parts, "@*") && slices.Contains(parts, "node()")
	}
	only := func(e *xmldoc.Element, name string) *xmldoc.Element {
		if e == nil || len(e.Children) != 1 || strings.TrimSpace(e.Text()) != "" {
			return nil
		}
		return e.Child(name)
	}
	rules = lists.Filter(rules, func(rule rule) bool { return rule.pattern == nil || len(rule.pattern.Steps) > 0 })
	return rules != nil && !slices.ContainsFunc(rules, func(rule rule) bool {
		inner := only(only(rule.Element, "copy"), "apply-templates")
		return inner == nil || !covers(rule.Get("match")) || !covers(inner.Get("select")) || inner.Get("mode") != rule.Get("mode") || len(inner.Children) > 0
	})
}

func (r *runner) childNodes(of value) value {
	return evaluator{runner: r}.step(of, xpath.Step{Axis: xpath.Child, Name: "node()"})
}

// applyToAll is xsl:apply-templates, which is at an element unless a built-in rule does it.
func (r *runner) applyToAll(at *xmldoc.Element, nodes value, f frame, mode string, params map[string]value, sorted bool) Content {
	if nodes.isVague() {
		r.doubt(at, "it applies templates to nodes that no schema lists")
		return r.anything()
	}
	if f.depth++; f.depth > deepest { // a schema may be recursive
		r.doubt(at, "its templates go more than %d levels deep", deepest)
		return r.anything()
	}
	return r.loop(nodes, f, sorted, func(p *Place) Content { return r.apply(p, f, mode, params) })
}
