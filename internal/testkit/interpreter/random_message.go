package interpreter

import "math/rand/v2"

// inbound gives an activity a message to take.
func (g *generator) inbound(kind Kind) *Activity {
	a := &Activity{Kind: kind, Operation: oneOf(g, "tell1", "tell2", "tell3", "ask1", "ask2"), Variable: g.variable(Message)}
	if twoWay(a.Operation) && !g.chance(3) {
		a.Exchange = g.exchange
	}
	return a
}

// answered mostly ends an activity with the reply to a request.
func (g *generator) answered(request, a *Activity) *Activity {
	if !twoWay(request.Operation) || g.chance(12) {
		return a
	}
	reply := &Activity{Kind: Reply, Operation: request.Operation, Exchange: request.Exchange, Variable: g.variable(Message)}
	if g.chance(15) {
		return sequence(a, reply, &Activity{Kind: If, Conditions: []*Expr{g.condition()}, Children: []*Activity{new(*reply)}})
	}
	return sequence(a, reply)
}

func (g *generator) message() *Activity {
	receive := g.inbound(Receive)
	if g.budget < 0 || g.chance(2) {
		return g.answered(receive, receive)
	}
	return g.answered(receive, sequence(receive, g.activity()))
}

func (g *generator) invoke() *Activity {
	a := &Activity{Kind: Invoke, Operation: oneOf(g, "notify", "lookup", "order"), Variable: g.variable(Message)}
	if a.Operation != "notify" {
		a.Output = g.variable(Message)
	}
	return a
}

func (g *generator) pick() *Activity {
	a := &Activity{Kind: Pick}
	for range 1 + g.IntN(2) {
		if branch := g.inbound(OnMessage); len(a.Children) == 0 || a.Children[0].Operation != branch.Operation {
			branch.Children = []*Activity{g.answered(branch, g.some())}
			a.Children = append(a.Children, branch)
		}
	}
	if g.chance(2) {
		a.Children = append(a.Children, &Activity{Kind: OnAlarm, Children: []*Activity{g.some()}})
	}
	return a
}

// maxNestedEvents keeps the models small: each level doubles all within it.
const maxNestedEvents = 2

func (g *generator) eventHandlers(s *Activity) {
	if !g.chance(3) {
		event := g.inbound(OnEvent)
		event.Variable = &Variable{Name: g.name("event"), Type: Message}
		event.Children = []*Activity{g.scopeWith(event.Variable, func() *Activity { return g.answered(event, g.some()) })}
		s.Events = append(s.Events, event)
	}
	if s.Events == nil || g.chance(4) {
		s.Events = append(s.Events, &Activity{Kind: OnAlarm, Repeats: g.chance(4), Children: []*Activity{g.scope(g.some)}})
	}
}

// Values has what partners send in each field of a message: every bound that
// a condition has, and values on both sides of each.
var Values = map[string][]string{
	".n":   {"0", "1", "2", "3", "-1", "-2", "4", "100"},
	".s":   {"yes", "no", "", "maybe", "nono"},
	".r/f": {"0", "1", "2", "3", "-1", "0.5", "1.5", "1.25", "1.75", "2.5", "-0.5", "-7", "7"},
	".r/g": {"yes", "no", "", "maybe", "nono"},
}

// RandomAnswer returns what a partner may send to an activity.
func RandomAnswer(r *rand.Rand, to *Activity) Answer {
	answer := Answer{Data: Data{}}
	for _, field := range (AccessPath{Variable: &Variable{Type: Message}}).fields() {
		answer.Data[field] = Values[field][r.IntN(len(Values[field]))]
	}
	if to.Operation == "order" && r.IntN(3) == 0 {
		answer.Fault, answer.Type = "tns:refused", Message
	}
	return answer
}
