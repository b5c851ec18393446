package bpeltest

import (
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// clock is a condition that may go either way each time.
const clock = "vendor:late()"

// What partners send: every side of every bound that Random compares with.
var (
	texts   = []string{"yes", "no", "maybe"}
	numbers = []string{"0", "1", "2", "3"}
)

// highestCount is above all those bounds, so a counter may stop there.
const highestCount = 4

// cells names the pieces of memory at each access path, by one letter each. A record
// has two fields, and a rest that no condition reads.
var cells = map[string]string{
	"a": "a", "b": "b", "x": "x", "y": "y", "n": "n", "k": "k",
	"r": "fgr", "r/tns:f": "f", "r/tns:g": "g",
	"s": "FGs", "s/tns:f": "F", "s/tns:g": "G",
}

var place = regexp.MustCompile(`\$([\w/:]+)`)

// memory is never changed in place.
type memory map[rune]content

type content struct {
	value   string
	senders []string
}

func (m memory) key() string {
	var key []string
	for _, cell := range "abxynkfgrFGs" {
		key = append(append(key, "|", m[cell].value), m[cell].senders...)
	}
	return strings.Join(key, " ")
}

func (m memory) with(cell rune, c content) memory {
	if n, err := strconv.Atoi(c.value); err == nil && n > highestCount {
		c.value = strconv.Itoa(highestCount)
	}
	m = maps.Clone(m)
	m[cell] = c
	return m
}

func (m memory) senders(cells string) []string {
	var senders []string
	for _, cell := range cells {
		senders = append(senders, m[cell].senders...)
	}
	slices.Sort(senders)
	return slices.Compact(senders)
}

func (m memory) eval(text string) xpath.Value {
	text = place.ReplaceAllStringFunc(text, func(name string) string { return "'" + m[rune(cells[name[1:]][0])].value + "'" })
	e, err := xpath.Parse(text, source.Pos{}, "")
	if err != nil {
		panic(err)
	}
	value, _ := xpath.Eval(e, func(xpath.Expr) (xpath.Value, bool) { return xpath.Value{}, false })
	return value
}

func (m memory) decide(condition string) []bool {
	before, after, found := strings.Cut(condition, clock)
	if !found {
		return []bool{m.eval(condition).AsBoolean()}
	}
	return slices.Concat(m.decide(before+"true()"+after), m.decide(before+"false()"+after))
}

func (m memory) assign(s *Statement, rest []task) step {
	var events []Event
	for _, c := range s.copies() {
		var from string
		for _, match := range place.FindAllStringSubmatch(c[1], -1) {
			from += cells[match[1]]
		}
		for i, cell := range cells[c[0]] {
			e := Event{Kind: Copies, Statement: s, To: string(cell), From: from}
			var copied content
			if len(cells[c[0]]) > 1 {
				e.From, copied = from[i:i+1], m[rune(from[i])]
			} else {
				copied = content{m.eval(c[1]).AsString(), m.senders(from)}
			}
			m, events = m.with(cell, copied), append(events, e)
		}
	}
	return step{state{thread{todo: rest}, m}, events, ""}
}

func (m memory) send(s *Statement) Event {
	from := cells[s.Arg(2)]
	others := slices.DeleteFunc(m.senders(from), func(party string) bool { return party == s.Arg(0) })
	return Event{Kind: Sends, Statement: s, From: from, Senders: others}
}

func (m memory) take(s *Statement, variable string, rest []task) []step {
	steps := []step{{state{thread{todo: rest}, m}, []Event{{Kind: Takes, Statement: s, To: cells[variable]}}, ""}}
	for _, cell := range cells[variable] {
		values := texts
		switch cell {
		case 'x', 'y':
			values = numbers
		case 'r', 's':
			values = []string{""}
		}
		var more []step
		for _, next := range steps {
			for _, value := range values {
				e := next.events[0]
				e.Value += value + " "
				more = append(more, step{state{next.thread, next.memory.with(cell, content{value, []string{s.Arg(0)}})}, []Event{e}, ""})
			}
		}
		steps = more
	}
	return steps
}

func (m memory) pick(s *Statement, rest []task) []step {
	var steps []step
	for _, branch := range s.Body {
		if todo := tasks(branch.Body, rest); branch.Word == "on" {
			steps = append(steps, m.take(branch, branch.Arg(2), todo)...)
		} else {
			steps = append(steps, step{state{thread{todo: todo}, m}, []Event{{Kind: Alarms, Statement: s}}, ""})
		}
	}
	return steps
}
