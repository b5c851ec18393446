package interpreter

import "slices"

func (g *generator) scope(body func() *Activity) *Activity { return g.scopeWith(nil, body) }

// scopeWith gives the scope a variable that its parent declares, unless that is nil.
func (g *generator) scopeWith(implicit *Variable, body func() *Activity) *Activity {
	return g.inside(func() *Activity {
		s := &Activity{Kind: Scope, Name: g.name("s"), Isolated: !g.isolated && g.chance(7)}
		outermost := g.outermost
		g.isolated, g.outermost = g.isolated || s.Isolated, false
		if g.chance(3) {
			v := g.declare(oneOf(g, Int, Int, String, Boolean), s)
			if shadowed := g.variable(v.Type); shadowed != nil && g.chance(2) {
				v.Name = shadowed.Name
			}
			s.Variables = []*Variable{v}
			g.see(v)
		}
		if implicit != nil {
			implicit.owner = s
			g.see(implicit)
		}
		if g.often(aboutMessages) && g.chance(3) {
			s.DeclaresExchange, g.exchange = true, s
		}
		s.Children = []*Activity{sequence(append(g.initialise(s.Variables, nil), body())...)}
		if g.often(aboutMessages) && g.budget > -3 && g.events < maxNestedEvents {
			g.inside(func() *Activity { g.events++; g.eventHandlers(s); return nil })
		}
		if g.often(aboutFaults) || g.often(aboutUndoing) && g.chance(2) {
			g.catches(s)
		}
		if !outermost && g.often(aboutUndoing) {
			s.Compensation = g.handler(s, false, g.some)
		}
		if g.chance(2) && g.often(aboutUndoing) {
			s.Termination = g.handler(s, false, g.some)
		}
		return s
	})
}

// transaction is a scope that may fail after it has done some work.
func (g *generator) transaction() *Activity {
	work := func() *Activity { return g.scope(g.some) }
	failure := func() *Activity {
		return oneOf(g, g.throw(), &Activity{Kind: If, Conditions: []*Expr{g.condition()}, Children: []*Activity{g.throw()}})
	}
	return g.scope(func() *Activity {
		switch g.IntN(4) {
		case 0:
			return &Activity{Kind: Flow, Children: []*Activity{work(), sequence(g.activity(), failure())}}
		case 1:
			return sequence(&Activity{Kind: Flow, Children: []*Activity{work(), work()}}, failure())
		}
		return sequence(work(), g.activity(), failure())
	})
}

func (g *generator) handler(s *Activity, caught bool, body func() *Activity) *Activity {
	return g.inside(func() *Activity {
		g.handles, g.caught, g.outermost = s, caught, true
		return body()
	})
}

func (g *generator) catches(s *Activity) {
	for range 1 + g.IntN(2) {
		c := &Activity{Kind: Catch, Fault: oneOf(g, "tns:a", "tns:a", "tns:b", "tns:refused", "", oneOf(g, uninitializedVariable, joinFailure, missingReply, completionConditionFailure))}
		if c.Fault == "" || c.Fault[0] == 't' && g.chance(3) {
			c.Variable = &Variable{Name: g.name("f"), Type: oneOf(g, Message, Message, Record), owner: c}
		}
		if slices.ContainsFunc(s.Catches, func(other *Activity) bool {
			return other.Fault == c.Fault && other.Variable.typed("m", "e") == c.Variable.typed("m", "e")
		}) {
			continue
		}
		c.Children = []*Activity{g.handler(s, true, func() *Activity { g.see(c.Variable); return g.some() })}
		s.Catches = append(s.Catches, c)
	}
	if g.chance(2) {
		s.Catches = append(s.Catches, &Activity{Kind: CatchAll, Children: []*Activity{g.handler(s, true, g.some)}})
	}
}

func (g *generator) throw() *Activity {
	a := &Activity{Kind: Throw, Fault: oneOf(g, "tns:a", "tns:a", "tns:b")}
	if g.chance(3) {
		a.Variable = g.variable(oneOf(g, Message, Message, Record))
	}
	return a
}

func (g *generator) compensate() *Activity {
	var targets []*Activity
	var find func(*Activity)
	find = func(a *Activity) {
		for _, inner := range slices.Concat(a.Children, a.Events) {
			if inner.Kind != Scope {
				find(inner)
			} else if inner.Compensation != nil || inner.Catches != nil {
				targets = append(targets, inner)
			}
		}
	}
	if find(g.handles); targets != nil && g.chance(2) {
		return &Activity{Kind: CompensateScope, Target: oneOf(g, targets...)}
	}
	return &Activity{Kind: Compensate}
}
