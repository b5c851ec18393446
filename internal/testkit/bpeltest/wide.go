package bpeltest

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
)

// Wide returns a marked process in which much happens side by side: branches that fail,
// catch, compensate, wait, loop and share data, and answers that are tested long after
// they came. Run does not take it.
func Wide(seed uint64) string {
	g := &wideGenerator{generator: generator{Rand: rand.New(rand.NewPCG(seed, 1)), opaque: seed%3 == 0, faults: true}, timers: seed%2 == 0}
	g.lines("var x int", "var y int", "var n int", "var k int", "receive A begin a", "set b = 'no' & x = 0 & y = 2 & n = 0 & k = 1")
	twoWay := g.chance(2)
	reply := func() {
		if twoWay && !g.chance(6) {
			g.line("reply A begin a")
		}
	}
	g.nest("scope", func() {
		if g.chance(4) {
			g.piece()
		}
		g.flow(reply)
		for n := g.IntN(3); n > 0; n-- {
			g.piece()
		}
		for _, answer := range g.answers {
			g.nest("if $"+answer+" = 'yes'", g.piece)
		}
		reply()
	})
	if !g.chance(4) {
		g.nest(g.oneOf("catch", "catchAll"), func() {
			if g.chance(3) {
				g.line("compensate")
			}
			g.piece()
			reply()
		})
	}
	return g.text.String()
}

type wideGenerator struct {
	generator
	timers  bool
	answers []string // variables that only one call writes
	links   int
}

func (g *wideGenerator) duration() string { return g.oneOf("PT1H", "PT2H", "PT2H", "P1D") }

func (g *wideGenerator) flow(extra func()) {
	g.flows++
	defer func() { g.flows-- }()
	head, branches, source, target := "flow", 2+g.IntN(2), -1, -1
	if g.chance(4) && g.flows == 1 {
		g.links++
		head, source, target = fmt.Sprint("flow l", g.links), g.IntN(branches), g.IntN(branches)
		target = (source + 1 + target%(branches-1)) % branches
	}
	link := strings.TrimPrefix(head, "flow")
	g.nest(head, func() {
		for i := range branches {
			g.nest("branch", func() {
				switch g.piece(); {
				case i == source:
					g.nest("source"+link+g.oneOf("", "", " $x = 1"), g.small)
				case i == target:
					g.nest("target"+link, g.small)
				case g.chance(10):
					extra()
				case g.chance(3):
					g.piece()
				}
			})
		}
	})
}

// small is a step or two that mostly shares nothing.
func (g *wideGenerator) small() {
	switch n := g.IntN(12); {
	case n < 3:
		g.line("invoke", g.party(), g.operation(), g.oneOf("a", "a", "b"))
	case n < 5:
		g.line("invoke", g.party(), g.operation(), "a", fmt.Sprint("v", g.operations))
		if len(g.answers) < 2 && g.chance(2) {
			g.answers = append(g.answers, fmt.Sprint("v", g.operations))
		}
	case n < 6:
		g.line("receive", g.party(), g.operation(), fmt.Sprint("v", g.operations))
	case n < 7 && g.timers:
		g.line("wait", g.duration())
	case n < 8:
		g.label()
	default:
		g.basic()
	}
}

func (g *wideGenerator) piece() {
	some := func() {
		if g.small(); g.chance(3) && g.depth < 6 {
			g.piece()
		}
	}
	own := fmt.Sprint("w", g.operations)
	switch n := g.IntN(20); {
	case n < 4 || g.depth > 6:
		g.small()
	case n < 7:
		g.clause()
	case n < 10:
		g.line("invoke", g.party(), g.operation(), "a", own)
		g.nest("if "+g.oneOf("$"+own+" = 'yes'", "$"+own+" = 'yes'", g.condition()), func() { g.line(g.oneOf("throw", "throw", "exit", "set x = 1", "set n = $n + 1")) })
	case n < 14:
		g.nest("scope", func() {
			if some(); g.chance(3) {
				g.nest("if "+g.condition(), func() { g.line("throw") })
			}
		})
		switch handler := g.oneOf("catch", "catchAll", "catchAll", "compensation", "event", "deadline"); {
		case handler == "event":
			g.nest(fmt.Sprint("event ", g.party(), " ", g.operation(), " e"), g.small)
		case handler == "deadline" && g.timers:
			g.nest("deadline "+g.duration(), func() { g.small(); g.line(g.oneOf("throw", "empty")) })
		case handler == "catchAll" && g.chance(2):
			g.nest(handler, func() { g.line("empty") })
		case handler != "deadline":
			g.nest(handler, g.small)
		}
	case n < 16:
		g.nest("pick", func() {
			g.nest(fmt.Sprint("on ", g.party(), " ", g.operation(), " ", own), some)
			if g.timers {
				g.nest("alarm "+g.duration(), some)
			}
		})
	case n < 17 && g.flows < 2:
		g.flow(g.small)
	case n < 18:
		g.nest("while "+g.oneOf("$b = 'no'", "$k = 1", g.condition()), some)
	default:
		g.nest("if "+g.condition(), some)
		g.nest("else", some)
	}
}

var messageLine = regexp.MustCompile(`(?m)^\s*(invoke|receive|on|event) (\w+) (\w+) (\w+)`)

// RandomTerms returns a contract file with some terms on the messages of a process.
func RandomTerms(seed uint64, process string) string {
	g := generator{Rand: rand.New(rand.NewPCG(seed, 2))}
	var sent, taken []string
	g.line("troth contract 2")
	messages := messageLine.FindAllStringSubmatch(process, -1)
	for _, i := range g.Perm(len(messages))[:min(len(messages), 5)] {
		word, party, operation := messages[i][1], messages[i][2], messages[i][3]
		if word == "invoke" {
			g.line("event", operation, "= self sends", operation, "to", party)
			sent = append(sent, operation)
		} else {
			g.line("event", operation, "=", party, "sends", operation)
			taken = append(taken, operation)
		}
	}
	all := append(sent[:len(sent):len(sent)], taken...)
	for i := range 3 {
		e, t, within := g.oneOf(all...), g.oneOf(all...), g.oneOf("", " within 1 hour", " within 2 hours", " within 2 days")
		sentence := g.oneOf(e+" only after "+t, "no "+e+" after "+t, "never both "+e+" and "+t, e+" at most once", e+" is possible")
		switch n := g.IntN(5); {
		case n < 2 && sent != nil:
			sentence = "self owes A " + g.oneOf(sent...) + within + g.oneOf("", " after "+t, " after "+t, " after "+t+", unless "+e)
		case n == 2 && taken != nil && within != "":
			sentence = "A owes self " + g.oneOf(taken...) + within + " after " + t + g.oneOf("", "", ", else "+e+" within 1 hour")
		}
		g.line(fmt.Sprint("term t", i, ":"), sentence)
	}
	return g.text.String()
}
