package interpreter

import "slices"

func numeral(text string) *Expr { return &Expr{Op: number, Text: text} }

func assign(from *Expr, to AccessPath) *Activity {
	return &Activity{Kind: Assign, Copies: []Copy{{from, to}}}
}

func (g *generator) declare(t Type, owner *Activity) *Variable {
	v := &Variable{Name: g.name(string(t[:1])), Type: t, owner: owner}
	if t != Message && t != Record && g.chance(2) {
		v.Initial = g.literal(t)
	}
	return v
}

// see brings a variable into sight, which hides any other of its name.
func (g *generator) see(v *Variable) {
	if v != nil {
		g.visible = append(slices.DeleteFunc(slices.Clone(g.visible), func(other *Variable) bool { return other.Name == v.Name }), v)
	}
}

// initialise sets some variables, those with fields from a message.
func (g *generator) initialise(variables []*Variable, message *Variable) []*Activity {
	a := &Activity{Kind: Assign}
	for _, v := range variables {
		switch {
		case v.Initial != nil || g.careless && g.chance(3):
		case v.Type == Message || v.Type == Record:
			a.Copies = append(a.Copies, Copy{&Expr{Op: read, Access: AccessPath{message, map[Type]string{Record: ".r"}[v.Type]}}, AccessPath{Variable: v}})
		default:
			a.Copies = append(a.Copies, Copy{g.literal(v.Type), AccessPath{Variable: v}})
		}
	}
	if a.Copies == nil {
		return nil
	}
	return []*Activity{a}
}

// variable prefers those that were declared last. It is nil if there is none.
func (g *generator) variable(t Type) *Variable {
	var found *Variable
	for _, v := range g.visible {
		if v.Type == t && (found == nil || !g.chance(3)) {
			found = v
		}
	}
	return found
}

// within has the paths to the values of each type in a variable of each.
var within = map[Type]map[Type]string{
	Message: {Int: ".n", String: ".s", Record: ".r", Float: ".r/f"},
	Record:  {Float: "/f", String: "/g"},
}

func (g *generator) place(t Type) (AccessPath, bool) {
	var places []AccessPath
	for _, v := range g.visible {
		if v.Type == t {
			places = append(places, AccessPath{Variable: v}, AccessPath{Variable: v})
		} else if path := within[v.Type][t]; path != "" {
			places = append(places, AccessPath{v, path})
		}
		if v.Type == Message && t == String {
			places = append(places, AccessPath{v, ".r/g"})
		}
	}
	if places == nil {
		return AccessPath{}, false
	}
	return places[max(g.IntN(len(places)), g.IntN(len(places)))], true
}

func (p AccessPath) kind() Type {
	for t, path := range within[p.Type] {
		if path == p.Path {
			return t
		}
	}
	if p.Path == "" {
		return p.Type
	}
	return String
}

func (g *generator) literal(t Type) *Expr {
	switch t {
	case Int:
		return numeral(oneOf(g, "0", "0", "1", "1", "2", "2", "3", "-1"))
	case Float:
		return numeral(oneOf(g, "0", "1", "2", "1.5", "0.5"))
	case Boolean:
		return apply(oneOf[Op](g, "true", "false"))
	default:
		return &Expr{Op: quoted, Text: oneOf(g, "yes", "yes", "no", "no", "")}
	}
}

// reading is what some access path of a type holds, or else a literal.
func (g *generator) reading(t Type) *Expr {
	if p, ok := g.place(t); ok {
		return &Expr{Op: read, Access: p}
	}
	return g.literal(t)
}

func (g *generator) value(t Type) *Expr {
	switch {
	case t == Message || t == Record || g.chance(3):
		return g.reading(t)
	case g.chance(2):
		return g.literal(t)
	case t == Boolean:
		return g.condition()
	case t == String:
		return apply("concat", g.literal(t), oneOf(g, g.literal(t), g.reading(t)))
	case t == Float && g.chance(2):
		return g.reading(Int)
	}
	return apply(oneOf[Op](g, "+", "+", "-", "*"), g.reading(t), oneOf(g, g.literal(t), numeral("1"), g.reading(Int)))
}

func (g *generator) assign() *Activity {
	a := &Activity{Kind: Assign}
	for len(a.Copies) == 0 || g.chance(3) {
		t := oneOf(g, Int, Int, Int, Float, String, String, Boolean, Record, Message)
		to, ok := g.place(t)
		switch {
		case !ok:
		case t == Int && g.chance(3):
			a.Copies = append(a.Copies, Copy{apply(oneOf[Op](g, "+", "+", "-"), &Expr{Op: read, Access: to}, numeral(oneOf(g, "1", "1", "2"))), to})
		default:
			a.Copies = append(a.Copies, Copy{g.value(t), to})
		}
	}
	return a
}

// probed often follows an assign with a choice that shows what it has written.
func (g *generator) probed(a *Activity) *Activity {
	to := a.Copies[len(a.Copies)-1].To
	if !g.often(aboutData) {
		return a
	}
	switch to.kind() {
	case Message:
		to.Path = oneOf(g, ".n", ".s", ".r/f")
	case Record:
		to.Path += "/f"
	default:
	}
	shown := &Activity{Kind: Empty, Name: g.name("e")}
	return sequence(a, &Activity{Kind: If, Conditions: []*Expr{g.comparison(to)}, Children: []*Activity{shown}})
}

func (g *generator) condition() *Expr {
	switch g.IntN(9) {
	case 0, 1:
		return apply(oneOf[Op](g, "and", "or"), g.condition(), g.condition())
	case 2:
		return apply("not", g.condition())
	}
	for {
		if p, ok := g.place(oneOf(g, Int, Int, Float, String, Boolean)); ok {
			return g.comparison(p)
		}
	}
}

func (g *generator) comparison(p AccessPath) *Expr {
	t, left := p.kind(), &Expr{Op: read, Access: p}
	right, ops := g.literal(t), []Op{"=", "!="}
	if t == Int || t == Float {
		ops = append(ops, "<", "<=", ">", ">=")
	}
	switch n := g.IntN(16); {
	case t == Boolean && n < 10:
		return left
	case n == 0 || n == 1:
		right = g.reading(t)
	case n == 2 && t == String:
		return apply("contains", left, right)
	case n == 2 && t != Boolean:
		left = apply(oneOf[Op](g, "+", "-", "*"), left, g.literal(t))
	case n == 3 && t == Int:
		right = g.literal(Float)
	case n == 4:
		left, right = right, left
	}
	return apply(oneOf(g, ops...), left, right)
}
