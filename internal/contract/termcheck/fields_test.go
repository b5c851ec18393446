package termcheck_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/contract/termcheck"
)

// The variables x and y each have the parts p and q. Each part has the fields f and g, and
// a rest that no path names. So memory has 12 cells, and a path is a range of them.
type span struct{ first, count int }

const (
	cellsInPart     = 3
	cellsInVariable = 2 * cellsInPart
)

func (s span) variable() string { return []string{"x", "y"}[s.first/cellsInVariable] }

// field is the path inside the variable, with a prefix for its last step.
func (s span) field(prefix string) string {
	part := []string{"p", "q"}[s.first/cellsInPart%2]
	if s.count == 1 {
		return part + "/" + prefix + []string{"f", "g"}[s.first%cellsInPart]
	}
	return part
}

func (s span) xpath() string { return "$" + s.variable() + "." + s.field("tns:") }

func (s span) xml(element string) string {
	if s.count == cellsInVariable {
		return fmt.Sprintf(`<%s variable="%s"/>`, element, s.variable())
	}
	return fmt.Sprintf("<%s>%s</%[1]s>", element, s.xpath())
}

// A tag says what a cell has of the field that a term follows: nothing if it is 0, else
// an unchanged copy of that cell of the field, counting from 1, or something computed.
type tag int8

const computed tag = -1

type memory [2 * cellsInVariable]tag

func (m memory) has(s span) bool {
	return slices.ContainsFunc(m[s.first:s.first+s.count], func(t tag) bool { return t != 0 })
}

// A statement is some BPEL, with what it does to a set of memories.
type statement struct {
	xml string
	run func(map[memory]bool) map[memory]bool
}

func writing(xml string, write func(*memory)) statement {
	return statement{xml, func(before map[memory]bool) map[memory]bool {
		after := map[memory]bool{}
		for m := range before {
			write(&m)
			after[m] = true
		}
		return after
	}}
}

func sequence(all ...statement) statement {
	xml := "<sequence>"
	for _, s := range all {
		xml += "\n" + s.xml
	}
	return statement{xml + "</sequence>", func(memories map[memory]bool) map[memory]bool {
		for _, s := range all {
			memories = s.run(memories)
		}
		return memories
	}}
}

type copier struct {
	*rand.Rand
	from span // the field of T, in x
}

func (c copier) span(count int) span {
	if count == 1 {
		return span{c.IntN(4)*cellsInPart + c.IntN(2), 1}
	}
	return span{c.IntN(len(memory{})/count) * count, count}
}

func (c copier) trigger(attributes string) statement {
	return writing(`<receive partnerLink="P" operation="quote" variable="x"`+attributes+"/>", func(m *memory) {
		*m = memory{}
		for i := range c.from.count {
			m[c.from.first+i] = tag(1 + i)
		}
	})
}

func assign(from string, to span, write func(*memory)) statement {
	return writing("<assign><copy>"+from+to.xml("to")+"</copy></assign>", write)
}

func copying(from, to span) statement {
	return assign(from.xml("from"), to, func(m *memory) { copy(m[to.first:], m[from.first:from.first+from.count]) })
}

func (c copier) statement() statement {
	switch to := c.span(1); c.IntN(14) {
	case 0:
		return assign("<from>'none'</from>", to, func(m *memory) { m[to.first] = 0 })
	case 1, 2:
		a, b := c.span(1), c.span([]int{1, cellsInPart}[c.IntN(2)])
		return assign(fmt.Sprintf("<from>concat(%s, %s)</from>", a.xpath(), b.xpath()), to, func(m *memory) {
			has := m.has(a) || m.has(b)
			if m[to.first] = 0; has {
				m[to.first] = computed
			}
		})
	case 3:
		to = c.span(cellsInVariable)
		return writing(fmt.Sprintf(`<invoke partnerLink="P" operation="ask" inputVariable="x" outputVariable="%s"/>`, to.variable()), func(m *memory) {
			clear(m[to.first : to.first+to.count])
		})
	case 4:
		return c.trigger("")
	case 5:
		a, b := c.statement(), c.statement()
		xml := `<pick><onMessage partnerLink="P" operation="go">` + a.xml + "</onMessage><onAlarm><for>'PT1S'</for>" + b.xml + "</onAlarm></pick>"
		return statement{xml, func(before map[memory]bool) map[memory]bool {
			after := a.run(before)
			maps.Copy(after, b.run(before))
			return after
		}}
	case 6:
		body := sequence(c.statement(), c.statement())
		return statement{`<forEach counterName="i" parallel="no"><startCounterValue>1</startCounterValue><finalCounterValue>2</finalCounterValue><scope>` +
			body.xml + "</scope></forEach>", sequence(body, body).run}
	}
	count := []int{1, 1, cellsInPart, cellsInPart, cellsInVariable}[c.IntN(5)]
	return copying(c.span(count), c.span(count))
}

// The reference runs random copies on tagged values. A term may be left undecided only
// if it speaks of a whole part, or follows one.
func TestFieldVerdictsEqualTheReference(t *testing.T) {
	folder := t.TempDir()
	sampled(t, func(random *rand.Rand, tally map[string]int) string {
		c := copier{Rand: random}
		c.from = c.span([]int{1, 1, cellsInPart}[c.IntN(3)])
		c.from.first %= cellsInVariable
		body := []statement{c.trigger(` createInstance="yes"`), copying(span{0, cellsInVariable}, span{cellsInVariable, cellsInVariable})}
		for range 1 + c.IntN(5) {
			body = append(body, c.statement())
		}
		process := sequence(append(body, writing(`<invoke partnerLink="P" operation="offer" inputVariable="y"/>`, func(*memory) {}))...)
		fields := []span{{6, 1}, {7, 1}, {9, 1}, {10, 1}, {6, cellsInPart}, {9, cellsInPart}}
		contract := "troth contract 2\nevent quoted = P sends quote\nevent offered = self sends offer to P\n"
		for i, f := range fields {
			contract += fmt.Sprintf("term c%d: %s of offered comes from %s of quoted\nterm e%[1]d: %[2]s of offered equals %[3]s of quoted\n", i, f.field(""), c.from.field(""))
		}
		_, verdicts := check(t, folder, header+`<variables><variable name="x" messageType="tns:m"/><variable name="y" messageType="tns:m"/></variables>`+process.xml+"</process>", contract)
		for i, v := range verdicts {
			f, equals, want := fields[i/2], i%2 == 1, termcheck.Holds
			for m := range process.run(map[memory]bool{{}: true}) {
				if !m.has(f) || equals && !slices.Equal(m[f.first:f.first+f.count], []tag{1, 2, 3}[:c.from.count]) {
					want = termcheck.Broken
				}
			}
			if v.Answer != want && (v.Answer != termcheck.Undecided || c.from.count == 1) {
				return fmt.Sprintf("%s is %s, want %s\n%s", strings.Split(contract, "\n")[3+i], answers[v.Answer], answers[want], process.xml)
			}
			tally[[]string{"comes from ", "equals "}[i%2]+answers[v.Answer]]++
		}
		return ""
	}, "comes from holds", "comes from broken", "equals holds", "equals broken")
}

var answers = map[termcheck.Answer]string{termcheck.Undecided: "undecided", termcheck.Holds: "holds", termcheck.Broken: "broken"}
