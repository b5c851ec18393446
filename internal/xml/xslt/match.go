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

// A match says whether a pattern matches the nodes at a path.
type match uint8

const (
	never match = iota
	perhaps
	always
)

func (r rule) matches(p *InputPath) match {
	if r.pattern == nil {
		return perhaps
	}
	// The steps are matched from the last, against the path and those around it. reached has
	// the answer for each distance from the path, of which // leaves several.
	var around []*InputPath
	for q := p; q != nil; q = q.parent {
		around = append(around, q)
	}
	reached := make([]match, len(around))
	reached[0] = always
	for _, step := range slices.Backward(r.pattern.Steps) {
		next := make([]match, len(around))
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

func (r rule) matchesStep(p *InputPath, step xpath.Step) match {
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

// apply runs the template for the nodes at one path.
func (r *runner) apply(p *InputPath, f frame, mode string, params map[string]value) Content {
	f.context, f.mode = value{paths: []*InputPath{p}}, mode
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

// guessName names the root of an input that no definition describes. It takes the element that
// the stylesheet is written for: that of its one absolute pattern, or else of its only named
// pattern.
func (r *runner) guessName(root *InputPath, rules []rule) {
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

// applyToAll is xsl:apply-templates. The element at is nil when a built-in rule applies them.
func (r *runner) applyToAll(at *xmldoc.Element, nodes value, f frame, mode string, params map[string]value, sorted bool) Content {
	if nodes.hasUnknownNodes() {
		r.approximate(at, "it applies templates to nodes that no schema lists")
		return r.anything()
	}
	if f.depth++; f.depth > maxDepth { // a schema may be recursive
		r.approximate(at, "its templates go more than %d levels deep", maxDepth)
		return r.anything()
	}
	return r.loop(nodes, f, sorted, func(p *InputPath) Content { return r.apply(p, f, mode, params) })
}
