package termcheck_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"time"
)

// The reference lets time pass by one unit at a step. Every duration is an even number
// of units, so that a run can also do something strictly between two deadlines.
const (
	unit = time.Second
	// unknown is the length of a timer that is no literal, and absent that of one that is not there.
	unknown time.Duration = -1
	absent  time.Duration = -2
)

// An activity is a node of a random process. Its kind is its element in BPEL, but for
// "call", a two-way invoke, "try", a scope with a catch, and "forever", a while with no end.
//
// The first message sets the variable s, which is what the process sends. Every other
// sets a, but that of an onEvent. Conditions ask whether the field f of a is 'yes'.
type activity struct {
	kind          string
	id            int
	length, every time.Duration // of a timer
	inner         []*activity   // the body of a scope comes before its handlers
	line          int
}

// A site is a step at which an event may happen: "take", "send", "timer" or "pass".
type site struct {
	verb string
	*activity
}

// A form is a site, and perhaps the value that its message must have.
type form struct {
	site
	where string
}

// A sentence is a term. Its sets are indexes of events.
type sentence struct {
	kind                 string
	e, t, unless, remedy []int
	most                 int
	partners             bool
	within, grace        time.Duration
}

// A sample is a process with its contract.
type sample struct {
	root      *activity
	events    [][]form
	sentences []sentence
}

type generator struct {
	*rand.Rand
	sites   []site
	count   int
	replied bool
}

// A setting says what may stand at a place in a process. It keeps clear of what the model
// is documented to approximate: a fault that waits for a fault handler beside it, and
// several runs of one event handler at once.
type setting struct {
	size                                       int
	repeated, noThrow, noCatch, noWait, noTake bool
}

func (g *generator) node(kind string, inner ...*activity) *activity {
	g.count++
	return &activity{kind: kind, id: g.count, inner: inner, every: absent}
}

func (g *generator) at(a *activity, verbs ...string) *activity {
	for _, verb := range verbs {
		g.sites = append(g.sites, site{verb, a})
	}
	return a
}

func (g *generator) duration(most int) time.Duration { return time.Duration(1+g.IntN(most)) * 2 * unit }

func (g *generator) timer(a *activity) *activity {
	switch a.length = g.duration(3); g.IntN(12) {
	case 0, 1:
		a.length = unknown
	case 2:
		a.length = 0
	}
	return a
}

func (g *generator) leaf(in setting) *activity {
	for {
		switch n := g.IntN(12); {
		case n < 3:
			return g.at(g.node("invoke"), "send")
		case n < 4:
			return g.at(g.node("call"), "send", "take")
		case n < 5:
			return g.at(g.node("empty"), "pass")
		case n < 8 && !in.noWait:
			return g.timer(g.node("wait"))
		case 8 <= n && n < 10 && !in.noTake:
			return g.at(g.node("receive"), "take")
		case n >= 10 && !in.repeated && !g.replied:
			g.replied = true
			return g.at(g.node("reply"), "send")
		}
	}
}

// branch is an activity that may end in a throw or an exit.
func (g *generator) branch(in setting) *activity {
	switch body, n := g.activity(in), g.IntN(10); {
	case n == 0:
		return g.node("sequence", body, g.node("exit"))
	case n < 4 && !in.noThrow:
		return g.node("sequence", body, g.node("throw"))
	default:
		return body
	}
}

func (g *generator) activity(in setting) *activity {
	if in.size <= 1 {
		return g.leaf(in)
	}
	half, loop := in, in
	half.size, loop.size, loop.repeated = (in.size+g.IntN(2))/2, in.size-1, true
	beside := half
	if in.noCatch || g.IntN(3) > 0 {
		beside.noCatch = true
	} else {
		beside.noThrow = true
	}
	switch n := g.IntN(20); {
	case n < 2:
		return g.node("flow", g.branch(beside), g.activity(beside))
	case n < 6 && !in.noTake:
		pick := g.node("pick", g.at(g.node("onMessage", g.activity(half)), "take"))
		if half.size = 1; g.IntN(3) == 0 {
			pick.inner = append(pick.inner, g.at(g.node("onMessage", g.branch(half)), "take"))
		}
		for range []int{0, 1, 1, 1, 1, 2}[g.IntN(6)] {
			pick.inner = append(pick.inner, g.timer(g.node("onAlarm", g.branch(half))))
		}
		return pick
	case n == 6:
		return g.node("if", g.branch(half), g.activity(half))
	case n == 7:
		return g.node([]string{"while", "repeatUntil"}[g.IntN(2)], g.node("sequence", g.activity(loop), g.at(g.node("call"), "send", "take")))
	case n == 8:
		return g.node([]string{"forEach", "forEach", "forever", "while"}[g.IntN(4)], g.activity(loop))
	case n > 8 && n < 12 && !in.noTake:
		return g.scope(beside)
	case n > 11 && n < 14 && !in.noCatch:
		body := in
		body.size, body.noThrow, half.size = in.size-1, false, 1
		return g.node("try", g.branch(body), g.activity(half))
	}
	return g.node("sequence", g.activity(half), g.activity(half))
}

func (g *generator) scope(in setting) *activity {
	// The last step of the body is its own, so that handlers may run up to it.
	s := g.node("scope", g.node("sequence", g.activity(in), g.node("empty")))
	in.size, in.repeated = 1+g.IntN(2), true
	kind := g.IntN(5)
	if kind == 0 || kind == 1 {
		handler := in
		handler.noTake = true
		s.inner = append(s.inner, g.at(g.node("onEvent", g.branch(handler)), "take"))
	}
	if kind == 4 {
		in.noTake, in.noWait = true, true
	}
	if kind > 0 {
		alarm := g.timer(g.node("onAlarm", g.branch(in)))
		if s.inner = append(s.inner, alarm); kind == 4 {
			if alarm.every = g.duration(2); g.IntN(2) == 0 {
				alarm.length = absent
			}
		}
	}
	return s
}

// set draws one or two events of some sites. Each has one form or two.
func (g *generator) set(s *sample, sites []site) (events []int) {
	for range 1 + g.IntN(4)/3 {
		var forms []form
		for range 1 + g.IntN(4)/3 {
			f := form{site: sites[g.IntN(len(sites))]}
			if f.verb != "pass" && g.IntN(6) == 0 {
				f.where = []string{"yes", "no"}[g.IntN(2)]
			}
			if f.verb == "pass" { // one event to a place, as each has a step of its own
				forms = []form{f}
				break
			}
			forms = append(forms, f)
		}
		i := slices.IndexFunc(s.events, func(e []form) bool { return slices.Equal(e, forms) })
		if i < 0 {
			i, s.events = len(s.events), append(s.events, forms)
		}
		if !slices.Contains(events, i) {
			events = append(events, i)
		}
	}
	return events
}

func (g *generator) sentence(s *sample) sentence {
	if g.IntN(4) == 0 {
		kind := []string{"only after", "no after", "never both", "at most", "possible"}[g.IntN(5)]
		t := sentence{kind: kind, e: g.set(s, g.sites), most: g.IntN(3)}
		if kind != "at most" && kind != "possible" {
			t.t = g.set(s, g.sites)
		}
		return t
	}
	// Sites are in the order of the process, roughly, and what is owed tends to follow its trigger.
	t, cut := sentence{kind: "owes", within: absent}, g.IntN(len(g.sites)-1)*g.IntN(2)
	later := g.sites[1+cut:]
	if g.IntN(5) > 0 {
		t.t = g.set(s, g.sites[cut:cut+1+g.IntN(2)])
	}
	incoming := slices.DeleteFunc(slices.Clone(later), func(s site) bool { return s.verb != "take" })
	if t.partners = len(incoming) > 0 && g.IntN(5) < 2; t.partners {
		t.e = g.set(s, incoming)
	} else {
		t.e = g.set(s, later)
	}
	if g.IntN(4) == 0 {
		t.unless = g.set(s, later)
	}
	if g.IntN(5) > 0 {
		if t.within = g.duration(3); g.IntN(3) == 0 {
			t.remedy, t.grace = g.set(s, later), g.duration(2)
		}
	}
	return t
}

func draw(random *rand.Rand) *sample {
	g := &generator{Rand: random}
	first := g.at(g.node("start"), "take")
	body := g.activity(setting{size: 2 + g.IntN(6)})
	s := &sample{root: g.node("sequence", first, body, g.at(g.node("invoke"), "send"))}
	for range 6 {
		s.sentences = append(s.sentences, g.sentence(s))
	}
	return s
}

// A printer writes a process with each activity on a line of its own.
type printer struct {
	strings.Builder
	lines int
}

func (p *printer) printf(format string, args ...any) { fmt.Fprintf(p, format, args...) }

func timerXML(element string, d time.Duration) string {
	switch d {
	case absent:
		return ""
	case unknown:
		return "<until>'2999-01-01T00:00:00Z'</until>"
	}
	return fmt.Sprintf("<%s>'PT%dS'</%[1]s>", element, d/time.Second)
}

func (a *activity) operation() string {
	if a.kind == "reply" {
		return "op1"
	}
	return fmt.Sprint("op", a.id)
}

func (p *printer) activity(a *activity, parent string) {
	p.lines++
	a.line = p.lines + 1
	p.printf("\n")
	const condition = "<condition>$a/tns:f = 'yes'</condition>"
	message := fmt.Sprintf(`partnerLink="P" operation="%s"`, a.operation())
	around := func(before, after string, inner ...*activity) {
		p.printf("%s", before)
		for _, i := range inner {
			p.activity(i, a.kind)
		}
		p.printf("%s", after)
	}
	switch a.kind {
	case "start":
		p.printf(`<receive %s variable="s" createInstance="yes"/><assign><copy><from variable="s"/><to variable="a"/></copy></assign>`, message)
	case "receive":
		p.printf(`<receive %s variable="a"/>`, message)
	case "reply":
		p.printf(`<reply %s variable="s"/>`, message)
	case "invoke":
		p.printf(`<invoke %s inputVariable="s"/>`, message)
	case "call":
		p.printf(`<invoke %s inputVariable="s" outputVariable="a"/>`, message)
	case "empty":
		p.printf(`<empty name="N%d"/>`, a.id)
	case "throw":
		p.printf(`<throw faultName="tns:oops"/>`)
	case "wait":
		p.printf("<wait>%s</wait>", timerXML("for", a.length))
	case "if":
		around("<if>"+condition, "", a.inner[0])
		around("<else>", "</else></if>", a.inner[1])
	case "while":
		around("<while>"+condition, "</while>", a.inner...)
	case "forever":
		around("<while><condition>true()</condition>", "</while>", a.inner...)
	case "repeatUntil":
		around("<repeatUntil>", condition+"</repeatUntil>", a.inner...)
	case "forEach":
		around(fmt.Sprintf(`<forEach counterName="i%d" parallel="no"><startCounterValue>1</startCounterValue><finalCounterValue>2</finalCounterValue><scope>`, a.id), "</scope></forEach>", a.inner...)
	case "try":
		around(`<scope><faultHandlers><catch faultName="tns:oops">`, "</catch></faultHandlers>", a.inner[1])
		around("", "</scope>", a.inner[0])
	case "scope":
		around("<scope><eventHandlers>", "</eventHandlers>", a.inner[1:]...)
		around("", "</scope>", a.inner[0])
	case "onMessage":
		around("<onMessage "+message+` variable="a">`, "</onMessage>", a.inner...)
	case "onEvent":
		around("<onEvent "+message+` variable="e" element="tns:data"><scope>`, "</scope></onEvent>", a.inner...)
	case "onAlarm":
		before, after := "<onAlarm>"+timerXML("for", a.length)+timerXML("repeatEvery", a.every), "</onAlarm>"
		if parent == "scope" {
			before, after = before+"<scope>", "</scope>"+after
		}
		around(before, after, a.inner...)
	default:
		around("<"+a.kind+">", "</"+a.kind+">", a.inner...)
	}
}

const header = `<process name="Test" targetNamespace="urn:test" xmlns:tns="urn:test" xmlns="http://docs.oasis-open.org/wsbpel/2.0/process/executable">` +
	`<partnerLinks><partnerLink name="P" partnerLinkType="tns:link" myRole="me" partnerRole="you"/></partnerLinks>`

func (s *sample) xml() string {
	var p printer
	p.printf(header + `<variables><variable name="s" element="tns:data"/><variable name="a" element="tns:data"/></variables>`)
	p.activity(s.root, "")
	return p.String() + "</process>\n"
}

func (f form) String() string {
	text := "P sends " + f.operation()
	switch {
	case f.verb == "pass":
		return fmt.Sprint("after N", f.id)
	case f.kind == "reply":
		text = "self answers " + f.operation()
	case f.verb == "send":
		text = "self sends " + f.operation() + " to P"
	case f.kind == "call":
		text = "P answers " + f.operation()
	}
	return text + map[string]string{"yes": " where f = 'yes'", "no": " where f != 'yes'"}[f.where]
}

func either[T any](prefix string, list []T) string {
	var words []string
	for _, item := range list {
		words = append(words, prefix+fmt.Sprint(item))
	}
	return strings.Join(words, " or ")
}

func (t sentence) String() string {
	e, trigger := either("e", t.e), either("e", t.t)
	switch t.kind {
	case "only after":
		return e + " only after " + trigger
	case "no after":
		return "no " + e + " after " + trigger
	case "never both":
		return "never both " + e + " and " + trigger
	case "at most":
		return []string{"never " + e, e + " at most once", e + " at most 2 times"}[t.most]
	case "possible":
		return e + " is possible"
	}
	text := "self owes P " + e
	if t.partners {
		text = "P owes self " + e
	}
	if t.within != absent {
		text += fmt.Sprintf(" within %d seconds", t.within/time.Second)
	}
	if t.t != nil {
		text += " after " + trigger
	}
	if t.unless != nil {
		text += ", unless " + either("e", t.unless)
	}
	if t.remedy != nil {
		text += fmt.Sprintf(", else %s within %d seconds", either("e", t.remedy), t.grace/time.Second)
	}
	return text
}

func (s *sample) contract() string {
	var p printer
	p.printf("troth contract 2\n")
	for i, forms := range s.events {
		p.printf("event e%d = %s\n", i, either("", forms))
	}
	for i, t := range s.sentences {
		p.printf("term t%d: %s\n", i, t)
	}
	return p.String()
}
