package bpeltest

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// Random returns the marked process of a seed, with one statement a line. Its
// variables are the texts a and b, the numbers x and y, the counter n, which
// only rises, and the counter k, which stays within bounds. One process in
// four has conditions and copies that a model can only approximate, and one has
// the records r and s in place of the numbers. One in three throws faults.
func Random(seed uint64) string {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0)), opaque: seed%4 == 3, records: seed%4 == 1, faults: seed%3 == 2}
	g.budget = 4 + g.IntN(12)
	g.lines("var x int", "var y int", "var n int", "var k int", "receive A begin a", "set b = 'no' & x = 0 & y = 2 & n = 0 & k = 1")
	if g.records {
		g.lines("set r/tns:f = 'no' & r/tns:g = 'yes' & s = $r")
	}
	if g.chance(2) {
		g.clause()
	}
	for g.budget > 0 {
		g.statement()
	}
	return g.text.String()
}

type generator struct {
	*rand.Rand
	text                    strings.Builder
	opaque, records, faults bool
	budget                  int
	depth                   int
	flows                   int // around the current line
	operations              int
	clauses                 []promise
}

type promise struct{ id, debtor, creditor string }

func (g *generator) chance(n int) bool { return g.IntN(n) == 0 }

func (g *generator) oneOf(words ...string) string { return words[g.IntN(len(words))] }

func (g *generator) party() string { return g.oneOf("A", "A", "B", "B", "C") }

func (g *generator) variable() string {
	if g.records {
		return g.oneOf("a", "r", "r", "s")
	}
	return g.oneOf("a", "a", "b", "x", "x", "y")
}

func (g *generator) field() string { return g.oneOf("r", "s") + g.oneOf("/tns:f", "/tns:g") }

func (g *generator) operation() string {
	g.operations++
	return fmt.Sprint("op", g.operations)
}

func (g *generator) line(words ...string) {
	g.text.WriteString(strings.Repeat("\t", g.depth) + strings.Join(words, " ") + "\n")
}

func (g *generator) lines(lines ...string) {
	for _, line := range lines {
		g.line(line)
	}
}

func (g *generator) nest(head string, body func()) {
	g.line(head)
	g.depth++
	body()
	g.depth--
}

func (g *generator) some() {
	for n := g.IntN(3); n >= 0; n-- {
		g.statement()
	}
}

func (g *generator) statement() {
	g.budget--
	switch n := g.IntN(20); {
	case g.faults && g.depth > 0 && g.chance(7):
		g.line("throw")
	case g.faults && g.budget > 0 && g.depth < 4 && g.flows == 0 && g.chance(4):
		// Not in a flow: Run does not let a handler outlast a sibling's fault.
		g.nest("scope", func() { g.structure(); g.some() })
		g.nest("catch", g.some)
	case n < 4:
		g.label()
	case n < 11 || g.budget < 0 || g.depth > 5:
		g.basic()
	case n < 13:
		g.clause()
	default:
		g.structure()
	}
}

func (g *generator) basic() {
	switch g.IntN(12) {
	case 0, 1:
		g.line("receive", g.party(), g.operation(), g.variable())
	case 2, 3, 4:
		g.line("invoke", g.party(), g.operation(), g.variable())
	case 5:
		g.line("invoke", g.party(), g.operation(), g.variable(), g.variable())
	case 6, 7, 8:
		g.line("set", g.copy())
	case 9:
		g.line("set", g.copy(), "&", g.copy())
	case 10:
		guard, step, _ := strings.Cut(g.oneOf("< 2,+", "> 0,-"), ",")
		g.nest("if $k "+guard, func() { g.line("set k = $k", step, "1") })
	default:
		if g.depth > 0 && !g.chance(3) {
			g.line("exit")
		} else {
			g.line(g.oneOf("wait", "empty @Idle"))
		}
	}
}

func (g *generator) copy() string {
	if g.records && !g.chance(6) {
		return g.oneOf("r = $s", "s = $r", "a = $"+g.field(), g.field()+" = $a", g.field()+" = $"+g.field(), g.field()+" = 'yes'")
	}
	if g.opaque && g.chance(4) {
		return g.oneOf("a = substring($b, 1, 2)", "x = $y mod 2", "y = string-length($a) mod 3", "b = substring(concat($a, $b), 1, 3)")
	}
	return g.oneOf("a = $b", "b = $a", "b = $a", "x = $y", "y = $x", "y = $x", "a = 'yes'", "b = 'no'", "x = 1", "y = 3", "n = $n + 1", "n = 0")
}

func (g *generator) condition() string {
	switch g.IntN(8) {
	case 0:
		return g.comparison(g.variable()) + g.oneOf(" and ", " or ") + g.comparison(g.variable())
	case 1:
		return "not(" + g.comparison(g.variable()) + ")"
	case 2:
		return g.comparison(g.oneOf("n", "k"))
	}
	return g.comparison(g.variable())
}

func (g *generator) comparison(variable string) string {
	switch {
	case g.opaque && g.chance(3):
		return g.oneOf("contains($a, 'e')", "contains($a, 'e')", "$a = $b", "$x < $y", "$x + $n > 2", clock)
	case variable == "r" || variable == "s":
		variable += g.oneOf("/tns:f", "/tns:g")
		fallthrough
	case variable == "a" || variable == "b":
		return "$" + variable + g.oneOf(" = ", " != ") + g.oneOf("'yes'", "'no'")
	}
	return "$" + variable + g.oneOf(" = ", " != ", " < ", " <= ", " > ", " >= ") + g.oneOf("1", "2")
}

func (g *generator) structure() {
	switch g.IntN(10) {
	case 0, 1, 2:
		g.nest("if "+g.condition(), g.some)
		if g.chance(4) {
			g.nest("elseif "+g.condition(), g.some)
		}
		if g.chance(2) {
			g.nest("else", g.some)
		}
	case 3:
		g.nest(g.oneOf("while ", "until ")+"$n "+g.oneOf("< 2", "> 1", "!= 2"), func() { g.some(); g.line("set n = $n + 1") })
	case 4:
		v := g.variable()
		g.nest(g.oneOf("while ", "until ")+g.comparison(v), func() { g.line("receive", g.party(), g.operation(), v); g.some() })
	case 5:
		g.pick(g.party(), g.variable(), g.some, g.some)
	case 6:
		g.nest(g.oneOf("scope", "while "+g.condition()), g.some)
	default:
		g.flows++
		defer func() { g.flows-- }()
		g.nest("flow", func() {
			for n := 2 + g.IntN(4)/3; n > 0; n-- {
				g.nest("branch", func() { g.some(); g.basic() })
			}
		})
	}
}

func (g *generator) pick(party, variable string, first, others func()) {
	g.nest("pick", func() {
		g.nest(fmt.Sprint("on ", party, " ", g.operation(), " ", variable), first)
		if g.chance(2) {
			g.nest(fmt.Sprint("on ", g.oneOf(party, g.party()), " ", g.operation(), " ", g.variable()), others)
		}
		if !g.chance(3) {
			g.nest("alarm", others)
		}
	})
}

func (g *generator) label() {
	if len(g.clauses) == 0 {
		g.open()
		return
	}
	c := g.clauses[g.IntN(len(g.clauses))]
	switch g.IntN(6) {
	case 0, 1:
		g.line("red", c.debtor)
	case 2:
		g.line("green", c.debtor)
	case 3:
		g.line("recover", c.id)
	case 4:
		g.pass(c, g.variable())
	default:
		g.open()
	}
}

func (g *generator) open() promise {
	c := promise{id: fmt.Sprint("c", len(g.clauses)+1)}
	for c.debtor == c.creditor {
		c.debtor, c.creditor = g.oneOf("A", "A", "A", "B", "B", "self"), g.oneOf("A", "B", "B", "C", "C", "self")
	}
	g.line("commit", c.id, c.debtor, c.creditor)
	g.clauses = append(g.clauses, c)
	return c
}

func (g *generator) pass(c promise, variable string) {
	if c.creditor == "self" {
		return
	}
	if g.chance(4) && c.debtor != "self" {
		g.line("fulfil", c.id)
	}
	g.line("invoke", c.creditor, g.operation(), variable)
}

// clause writes what people do: ask, judge the answer, and pass it on or
// recover. Now and then something else comes between.
func (g *generator) clause() {
	c, variable := g.open(), g.variable()
	noise := func() {
		if g.chance(3) {
			g.statement()
		}
	}
	keep := func() {
		noise()
		if g.chance(3) {
			g.line("set", g.copy())
			g.pass(c, g.variable())
		} else {
			g.pass(c, variable)
		}
	}
	breach := func() {
		noise()
		g.line("red", c.debtor)
		noise()
		g.line(g.oneOf("recover "+c.id, "recover "+c.id, "green "+c.debtor, "wait"))
	}
	noise()
	if c.debtor != "self" && g.chance(2) {
		g.pick(c.debtor, variable, keep, breach)
		return
	}
	if c.debtor != "self" {
		g.line("receive", c.debtor, g.operation(), variable)
	}
	noise()
	g.nest("if "+g.comparison(variable), keep)
	g.nest("else", breach)
}
