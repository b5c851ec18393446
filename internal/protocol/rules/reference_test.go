package rules_test

import (
	"flag"
	"fmt"
	"slices"
	"strings"

	"pgregory.net/rapid"
)

// This file draws random rule files. Each piece comes as text and as a Go
// function on concrete states, written from docs/reference/rules.md.

const declarations = `
party P = 1..3
type Phase = {idle, busy, over}
type Message = {ping(P), stop, level(0..1)}
var n: 0..2
var flag: bool
var owner: {null, P}
var phase[P]: Phase
var marked: set of P
var q: queue[3] of Message
var box[P]: queue[1] of {stop}
`

var nesting = flag.Int("nesting", 1, "how deep the statements of random rules nest")

const null = 0

type message struct {
	name string // empty in a free slot
	arg  int
}

// A world is a state. Members are 1, 2 and 3.
type world struct {
	n, owner    int
	flag        bool
	phase       [4]int
	marked, box [4]bool
	q           [3]message
}

type fault struct{}

func must(ok bool) {
	if !ok {
		panic(fault{})
	}
}

// A run is a world with the values of the local names.
type run struct {
	world
	local map[string]int
}

type piece[T any] struct {
	text string
	eval func(*run) T
}

type statement struct {
	text string
	exec func(*run)
}

type drawer struct {
	*rapid.T
	names []string // the local names in scope, all members
	depth int      // of nested statements
}

func (d drawer) upTo(n int) int { return rapid.IntRange(0, n).Draw(d.T, "choice") }

func (d drawer) bind() (string, drawer) {
	name := fmt.Sprint("p", len(d.names))
	return name, drawer{d.T, append(slices.Clip(d.names), name), d.depth}
}

// member may be null.
func (d drawer) member() piece[int] {
	if len(d.names) == 0 || d.upTo(7) == 7 {
		return piece[int]{"owner", func(r *run) int { return r.owner }}
	}
	name := d.names[d.upTo(len(d.names)-1)]
	return piece[int]{name, func(r *run) int { return r.local[name] }}
}

func (d drawer) subscript() piece[int] {
	m := d.member()
	return piece[int]{m.text, func(r *run) int { must(m.eval(r) != null); return m.eval(r) }}
}

func (d drawer) phase() piece[int] {
	if i := d.upTo(3); i < 3 {
		return piece[int]{[]string{"idle", "busy", "over"}[i], func(*run) int { return i }}
	}
	m := d.subscript()
	return piece[int]{"phase[" + m.text + "]", func(r *run) int { return r.phase[m.eval(r)] }}
}

func countOf[T comparable](list []T) int {
	return len(slices.DeleteFunc(slices.Clone(list), func(x T) bool { return x == *new(T) }))
}

func (d drawer) number(depth int) piece[int] {
	switch i := d.upTo(4 + 4*min(depth, 1)); i {
	case 0, 1:
		return piece[int]{fmt.Sprint(i), func(*run) int { return i }}
	case 2:
		return piece[int]{"n", func(r *run) int { return r.n }}
	case 3:
		return piece[int]{"size(q)", func(r *run) int { return countOf(r.q[:]) }}
	case 4:
		return piece[int]{"size(marked)", func(r *run) int { return countOf(r.marked[:]) }}
	case 5:
		a, b := d.number(depth-1), d.number(depth-1)
		return piece[int]{"(" + a.text + " + " + b.text + ")", func(r *run) int { return a.eval(r) + b.eval(r) }}
	case 6:
		a, b := d.number(depth-1), d.number(depth-1)
		return piece[int]{"((" + a.text + " - 2 * " + b.text + ") mod 3)", func(r *run) int { return (a.eval(r) - 2*b.eval(r) + 300) % 3 }}
	case 7:
		c, a, b := d.condition(depth-1), d.number(depth-1), d.number(depth-1)
		return piece[int]{"(if " + c.text + " then " + a.text + " else " + b.text + ")", func(r *run) int {
			if c.eval(r) {
				return a.eval(r)
			}
			return b.eval(r)
		}}
	default:
		return d.count(depth)
	}
}

func (d drawer) count(depth int) piece[int] {
	name, inner := d.bind()
	set, body := d.set(), inner.condition(depth-1)
	return piece[int]{"(count " + name + " in " + set.text + ": " + body.text + ")", func(r *run) (n int) {
		for _, r.local[name] = range set.eval(r) {
			if body.eval(r) {
				n++
			}
		}
		return n
	}}
}

func (d drawer) set() piece[[]int] {
	i := d.upTo(2)
	return piece[[]int]{[]string{"P", "marked", "(P - marked)"}[i], func(r *run) []int {
		return slices.DeleteFunc([]int{1, 2, 3}, func(m int) bool { return i > 0 && r.marked[m] != (i == 1) })
	}}
}

func (d drawer) condition(depth int) piece[bool] {
	if depth > 0 && d.upTo(1) == 1 {
		return d.compound(depth)
	}
	switch d.upTo(6) {
	case 0:
		m, p := d.subscript(), d.phase()
		return piece[bool]{"phase[" + m.text + "] = " + p.text, func(r *run) bool { return r.phase[m.eval(r)] == p.eval(r) }}
	case 1:
		a, b := d.number(depth), d.number(depth)
		return piece[bool]{a.text + " <= " + b.text, func(r *run) bool { return a.eval(r) <= b.eval(r) }}
	case 2:
		m := d.member()
		return piece[bool]{m.text + " not in marked", func(r *run) bool { return !r.marked[m.eval(r)] }}
	case 3:
		a, b := d.member(), d.member()
		return piece[bool]{a.text + " != " + b.text, func(r *run) bool { return a.eval(r) != b.eval(r) }}
	case 4:
		m := d.member()
		return piece[bool]{"ping(" + m.text + ") not in q", func(r *run) bool { return !slices.Contains(r.q[:], message{"ping", m.eval(r)}) }}
	case 5:
		return piece[bool]{"owner != null", func(r *run) bool { return r.owner != null }}
	default:
		return piece[bool]{"flag", func(r *run) bool { return r.flag }}
	}
}

func (d drawer) compound(depth int) piece[bool] {
	choice := d.upTo(5)
	if choice >= 4 {
		count, word := d.count(depth), []string{"exists", "no"}[choice-4]
		return piece[bool]{strings.Replace(count.text, "count", word, 1), func(r *run) bool { return count.eval(r) > 0 == (choice == 4) }}
	}
	a, b := d.condition(depth-1), d.condition(depth-1)
	return []piece[bool]{
		{"(" + a.text + " and " + b.text + ")", func(r *run) bool { return a.eval(r) && b.eval(r) }},
		{"(" + a.text + " or " + b.text + ")", func(r *run) bool { return a.eval(r) || b.eval(r) }},
		{"(" + a.text + " -> " + b.text + ")", func(r *run) bool { return !a.eval(r) || b.eval(r) }},
		{"(not " + a.text + ")", func(r *run) bool { return !a.eval(r) }},
	}[choice]
}

func (d drawer) block(depth int) statement {
	var texts []string
	var steps []func(*run)
	for range 1 + d.upTo(2) {
		s := d.statement(depth)
		texts, steps = append(texts, s.text), append(steps, s.exec)
	}
	return statement{"{ " + strings.Join(texts, "; ") + " }", func(r *run) {
		for _, step := range steps {
			step(r)
		}
	}}
}

func (d drawer) statement(depth int) statement {
	switch d.upTo(2 + 2*min(depth, 1)) {
	case 0, 1:
		return d.assignment()
	case 2:
		return d.send()
	case 3:
		c, a, b := d.condition(1), d.block(depth-1), d.block(depth-1)
		return statement{"if " + c.text + " " + a.text + " else " + b.text, func(r *run) {
			if c.eval(r) {
				a.exec(r)
			} else {
				b.exec(r)
			}
		}}
	default:
		name, inner := d.bind()
		set, body := d.set(), inner.statement(depth-1)
		return statement{"for " + name + " in " + set.text + " { " + body.text + " }", func(r *run) {
			for _, r.local[name] = range set.eval(r) {
				body.exec(r)
			}
		}}
	}
}

func (d drawer) assignment() statement {
	switch m := d.member(); d.upTo(5) {
	case 0:
		p := d.phase()
		return statement{"phase[" + m.text + "] := " + p.text, func(r *run) { must(m.eval(r) != null); r.phase[m.eval(r)] = p.eval(r) }}
	case 1:
		return statement{"owner := " + m.text, func(r *run) { r.owner = m.eval(r) }}
	case 2:
		n := d.number(1)
		return statement{"n := " + n.text, func(r *run) { r.n = n.eval(r); must(r.n >= 0 && r.n <= 2) }}
	case 3:
		return statement{"marked := marked + {" + m.text + "}", func(r *run) { must(m.eval(r) != null); r.marked[m.eval(r)] = true }}
	case 4:
		return statement{"marked := marked - {" + m.text + "}", func(r *run) { r.marked[m.eval(r)] = false }}
	default:
		c := d.condition(1)
		return statement{"flag := " + c.text, func(r *run) { r.flag = c.eval(r) }}
	}
}

func (d drawer) send() statement {
	enqueue := func(r *run, m message) { must(r.q[2] == message{}); r.q[countOf(r.q[:])] = m }
	switch m := d.subscript(); d.upTo(4) {
	case 0:
		return statement{"send ping(" + m.text + ") to q", func(r *run) { enqueue(r, message{"ping", m.eval(r)}) }}
	case 1:
		return statement{"send stop to q", func(r *run) { enqueue(r, message{name: "stop"}) }}
	case 2:
		return statement{"send level(n) to q", func(r *run) { must(r.n < 2); enqueue(r, message{"level", r.n}) }}
	case 3:
		return statement{"send stop to box[" + m.text + "]", func(r *run) { must(!r.box[m.eval(r)]); r.box[m.eval(r)] = true }}
	default:
		return statement{"box[" + m.text + "] := {}", func(r *run) { r.box[m.eval(r)] = false }}
	}
}

// take returns the queue without the message, or false if there is none to take.
func (d drawer) take() (piece[*[3]message], drawer) {
	name, inner := d.bind()
	m, head, choice := d.member(), d.upTo(1) == 1, d.upTo(3)
	text := []string{"ping(" + name + " in P)", "ping(" + m.text + ")", "level(_)", "{stop, level(1)}"}[choice]
	if head {
		text = "head " + text
	}
	if choice > 0 {
		inner = d
	}
	return piece[*[3]message]{"take " + text + " from q", func(r *run) *[3]message {
		i := slices.IndexFunc(r.q[:], func(x message) bool {
			return []bool{x.name == "ping", x == message{"ping", m.eval(r)}, x.name == "level", x.name == "stop" || x == message{"level", 1}}[choice]
		})
		if i < 0 || head && i > 0 {
			return nil
		}
		r.local[name] = r.q[i].arg
		return new([3]message(slices.Concat(r.q[:i], r.q[i+1:], []message{{}})))
	}}, inner
}

// rule has one parameter, and reports whether it fired.
func (d drawer) rule(label int) piece[bool] {
	_, d = d.bind()
	take := piece[*[3]message]{"", func(r *run) *[3]message { return new(r.q) }}
	if d.upTo(2) == 2 {
		take, d = d.take()
	}
	guard, body := piece[bool]{"true", func(*run) bool { return true }}, d.block(d.depth)
	if d.upTo(1) == 1 {
		guard = d.condition(2)
	}
	return piece[bool]{fmt.Sprintf("rule %d(p0 in P) %s when %s %s\n", label, take.text, guard.text, body.text), func(r *run) bool {
		rest := take.eval(r)
		if rest == nil || !guard.eval(r) {
			return false
		}
		r.q = *rest
		body.exec(r)
		return true
	}}
}

// A protocol is a random file without properties.
type protocol struct {
	text  string
	rules []piece[bool]
}

func drawProtocol(t *rapid.T) protocol {
	p := protocol{text: declarations}
	for i := range rapid.IntRange(2, 5).Draw(t, "rules") {
		rule := drawer{T: t, depth: *nesting}.rule(i)
		p.text, p.rules = p.text+rule.text, append(p.rules, rule)
	}
	return p
}

// explore returns the reachable worlds, each with whether a step from it goes
// wrong, and the number of steps. It gives up beyond most worlds.
func (p protocol) explore(most int) (faulty map[world]bool, steps int, ok bool) {
	faulty = map[world]bool{{}: false}
	for queue := []world{{}}; len(queue) > 0 && len(faulty) <= most; queue = queue[1:] {
		for _, rule := range p.rules {
			for member := 1; member <= 3; member++ {
				next, fired, wrong := attempt(rule, queue[0], member)
				faulty[queue[0]] = faulty[queue[0]] || wrong
				if !fired || next == queue[0] {
					continue
				}
				steps++
				if _, seen := faulty[next]; !seen {
					faulty[next], queue = false, append(queue, next)
				}
			}
		}
	}
	return faulty, steps, len(faulty) <= most
}

func attempt(rule piece[bool], from world, member int) (next world, fired, wrong bool) {
	defer func() {
		if r := recover(); r != nil {
			_ = r.(fault)
			wrong = true
		}
	}()
	r := &run{from, map[string]int{"p0": member}}
	fired = rule.eval(r)
	return r.world, fired, false
}

// orbits counts the classes of worlds that differ only by a renumbering.
func orbits(worlds map[world]bool) (count int) {
	seen := map[world]bool{}
	for w := range worlds {
		if seen[w] {
			continue
		}
		count++
		for _, to := range [][4]int{{0, 1, 2, 3}, {0, 1, 3, 2}, {0, 2, 1, 3}, {0, 2, 3, 1}, {0, 3, 1, 2}, {0, 3, 2, 1}} {
			seen[w.renumbered(to)] = true
		}
	}
	return count
}

func (w world) renumbered(to [4]int) world {
	image := w
	image.owner = to[w.owner]
	for m := range to {
		image.phase[to[m]], image.marked[to[m]], image.box[to[m]] = w.phase[m], w.marked[m], w.box[m]
	}
	for i, m := range w.q {
		if m.name == "ping" {
			image.q[i].arg = to[m.arg]
		}
	}
	return image
}
