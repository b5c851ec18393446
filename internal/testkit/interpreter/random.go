package interpreter

import (
	"fmt"
	"math/rand/v2"
	"slices"
)

// A theme is what a process has much of, so that constructs meet that matter
// to each other.
type theme int

const (
	aboutData theme = iota
	aboutFaults
	aboutUndoing
	aboutLinks
	aboutMessages
	aboutAll
	themes
)

// Random returns the process of a seed. Now and then it breaks a static rule.
func Random(seed uint64) *Activity {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 1)), theme: theme(seed % uint64(themes))}
	g.budget, g.careless = 5+g.IntN(10), g.chance(5)
	process := &Activity{Kind: Scope, Suppress: oneOf(g, "yes", "yes", "")}
	m := &Variable{Name: "m", Type: Message, owner: process}
	process.Variables = []*Variable{m}
	body := &Activity{Kind: Sequence, Children: []*Activity{{Kind: Receive, Operation: oneOf(g, "tell0", "ask0"), Variable: m, Creates: true}}}
	start := body.Children[0]
	for _, t := range []Type{Int, Int, Float, String, Boolean, Record, Message} {
		if g.theme == aboutData || g.chance(2) {
			process.Variables = append(process.Variables, g.declare(t, process))
		}
	}
	g.visible = process.Variables
	body.Children = append(body.Children, g.initialise(process.Variables[1:], m)...)
	for g.budget > 0 {
		body.Children = append(body.Children, g.activity())
	}
	if twoWay(start.Operation) {
		reply := &Activity{Kind: Reply, Operation: start.Operation, Variable: m}
		body.Children = slices.Insert(body.Children, oneOf(g, 1, 1, len(body.Children)), reply)
	}
	process.Children = []*Activity{body}
	if g.theme != aboutData && g.chance(2) {
		g.budget = 3
		g.catches(process)
	}
	if seed%5 == 1 {
		g.vary(process)
	}
	process.tidy()
	return process
}

type generator struct {
	*rand.Rand
	theme theme
	// careless says that variables may be left unset.
	careless      bool
	budget, names int
	surroundings
	// sees has the variables that the transition conditions of each activity can read.
	sees map[*Activity][]*Variable
}

// surroundings are what an activity may refer to.
type surroundings struct {
	visible  []*Variable
	handles  *Activity // the scope in whose handler it lies
	exchange *Activity
	depth    int
	events   int // the event handlers around it
	// outermost says that no scope lies between it and that handler.
	caught, isolated, outermost bool
}

func (g *generator) chance(n int) bool { return g.IntN(n) == 0 }

// often is a chance that is higher for a theme.
func (g *generator) often(t theme) bool {
	return g.IntN(10) < map[bool]int{true: 6, false: 1}[g.theme == t]+map[theme]int{aboutAll: 2}[g.theme]
}

func oneOf[T any](g *generator, choices ...T) T { return choices[g.IntN(len(choices))] }

func (g *generator) name(prefix string) string {
	g.names++
	return fmt.Sprint(prefix, g.names)
}

// inside builds a part of the process, after which the surroundings are as before.
func (g *generator) inside(build func() *Activity) *Activity {
	around := g.surroundings
	defer func() { g.surroundings = around }()
	g.depth++
	return build()
}

func (g *generator) activity() *Activity {
	g.budget--
	var a *Activity
	if g.budget < 0 || g.depth > 6 || g.IntN(10) < 3+g.depth/2 {
		a = g.basic()
	} else {
		a = g.inside(g.structured)
	}
	if g.sees == nil {
		g.sees = map[*Activity][]*Variable{}
	}
	g.sees[a] = g.visible
	return a
}

func sequence(activities ...*Activity) *Activity {
	if len(activities) == 1 {
		return activities[0]
	}
	return &Activity{Kind: Sequence, Children: activities}
}

func (g *generator) some() *Activity {
	activities := []*Activity{g.activity()}
	for g.budget > -2 && g.chance(2) && len(activities) < 3 && !slices.Contains([]Kind{Throw, Rethrow, Exit}, activities[len(activities)-1].Kind) {
		activities = append(activities, g.activity())
	}
	return sequence(activities...)
}

func (g *generator) basic() *Activity {
	switch {
	case g.handles != nil && g.often(aboutUndoing):
		return g.compensate()
	case g.caught && g.chance(5):
		return &Activity{Kind: Rethrow}
	case g.depth > 1 && g.chance(2) && (g.often(aboutFaults) || g.often(aboutUndoing)):
		return g.throw()
	case g.depth > 1 && g.chance(40):
		return &Activity{Kind: Exit}
	case g.often(aboutMessages):
		return g.message()
	case g.often(aboutData) || g.chance(3):
		return g.probed(g.assign())
	case g.chance(3):
		return g.invoke()
	case g.chance(12):
		return &Activity{Kind: Wait}
	}
	return &Activity{Kind: Empty, Name: g.name("e")}
}

func (g *generator) structured() *Activity {
	switch {
	case g.chance(2) && (g.often(aboutFaults) || g.often(aboutUndoing)):
		return g.transaction()
	case g.often(aboutLinks) || g.chance(5):
		return g.flow()
	case g.often(aboutFaults) || g.often(aboutUndoing) || g.often(aboutMessages) && g.chance(2):
		return g.scope(g.some)
	}
	return oneOf(g, g.choice, g.choice, g.choice, g.loop, g.loop, g.forEach, g.pick)()
}

func (g *generator) choice() *Activity {
	a := &Activity{Kind: If}
	for len(a.Children) == 0 || g.chance(5) {
		a.Conditions, a.Children = append(a.Conditions, g.condition()), append(a.Children, g.some())
	}
	if g.chance(2) {
		a.Children = append(a.Children, g.some())
	}
	return a
}

// loop mostly counts its rounds, or asks a partner whether to go on.
func (g *generator) loop() *Activity {
	a := &Activity{Kind: oneOf(g, While, While, RepeatUntil), Conditions: []*Expr{g.condition()}}
	counter, counts := g.place(Int)
	body := g.some()
	switch {
	case counts && counter.Path == "" && !g.chance(4):
		value := &Expr{Op: read, Access: counter}
		op := map[Kind][]Op{While: {"<", "<", "<=", "!="}, RepeatUntil: {">=", ">", "="}}[a.Kind]
		a.Conditions[0] = apply(oneOf(g, op...), value, numeral(oneOf(g, "1", "2", "2", "3")))
		a.Children = []*Activity{sequence(body, assign(apply("+", value, numeral("1")), counter))}
		if !g.chance(3) {
			return sequence(assign(numeral("0"), counter), a)
		}
	case g.chance(5):
		a.Children = []*Activity{body}
	default:
		m := g.variable(Message)
		a.Conditions[0] = g.comparison(AccessPath{m, oneOf(g, ".n", ".s", ".r/f")})
		a.Children = []*Activity{sequence(body, &Activity{Kind: Invoke, Operation: "lookup", Variable: m, Output: m})}
	}
	return a
}

func (g *generator) forEach() *Activity {
	a := &Activity{Kind: ForEach, Parallel: g.chance(2), First: numeral(oneOf(g, "1", "1", "0", "2")), Last: numeral(oneOf(g, "2", "2", "2", "1", "3"))}
	if a.Parallel && a.First.Text == "0" {
		a.Last = numeral("1")
	}
	if g.chance(5) {
		m := &Expr{Op: read, Access: AccessPath{g.variable(Message), ".s"}}
		a.Last = apply("mod", apply("string-length", m), numeral("4"))
	}
	if g.chance(3) {
		a.Branches, a.SuccessfulOnly = oneOf(g, 1, 1, 2), g.chance(2)
	}
	a.Variable = &Variable{Name: g.name("round"), Type: Int}
	a.Children = []*Activity{g.scopeWith(a.Variable, g.some)}
	return a
}

func (g *generator) flow() *Activity {
	a := &Activity{Kind: Flow}
	for len(a.Children) < 2 || len(a.Children) < 3 && g.chance(4) {
		a.Children = append(a.Children, g.some())
	}
	for range 4 {
		if g.often(aboutLinks) {
			g.link(a)
		}
	}
	return a
}

// link mostly leads from an earlier branch to a later one, which makes no cycle.
func (g *generator) link(flow *Activity) {
	i := g.IntN(len(flow.Children) - 1)
	from, to := flow.Children[i], oneOf(g, flow.Children[i+1:]...)
	if g.chance(12) {
		from, to = to, from
	}
	sources, targets := g.linkable(from, true), g.linkable(to, false)
	if sources == nil || targets == nil {
		return
	}
	source, target := oneOf(g, sources...), oneOf(g, targets...)
	if slices.ContainsFunc(source.Sources, func(l *Link) bool { return slices.Contains(target.Targets, l) }) {
		return
	}
	l := &Link{Name: g.name("l"), flow: flow}
	if g.chance(2) {
		g.inside(func() *Activity { g.visible = g.sees[source]; l.Condition = g.condition(); return nil })
	}
	flow.Links, source.Sources, target.Targets = append(flow.Links, l), append(source.Sources, l), append(target.Targets, l)
	if g.chance(4) {
		target.Suppress = oneOf(g, "yes", "yes", "no")
	}
	if own := (&Expr{Op: status, Link: l}); len(target.Targets) > 1 && !g.chance(3) {
		target.Join = apply(oneOf[Op](g, "and", "or"), &Expr{Op: status, Link: target.Targets[0]}, oneOf(g, own, apply("not", own)))
	} else if g.chance(5) {
		target.Join = apply("not", own)
	}
}

// linkable lists the activities that a link from outside may begin or end at.
func (g *generator) linkable(a *Activity, source bool) []*Activity {
	var all []*Activity
	if g.sees[a] != nil {
		all = append(all, a)
	}
	if a.Kind == While || a.Kind == RepeatUntil || a.Kind == ForEach {
		return all
	}
	inner := a.Children
	if source {
		inner = slices.Concat(inner, a.Catches)
		if a.Termination != nil && !g.chance(2) {
			inner = append(inner, a.Termination)
		}
	}
	for _, child := range inner {
		all = append(all, g.linkable(child, source)...)
	}
	return all
}
