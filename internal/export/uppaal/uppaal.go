// Package uppaal writes a protocol as a network of timed automata for UPPAAL,
// with its queries. Each role is a template whose locations are its states, and
// the medium is a few functions on global data.
//
// On a bag, a cell that receives Close and sends Closed becomes an edge with the
// guard "!overflow && available(m_Close)" and the assignment
// "receive(m_Close), send(m_Closed)".
package uppaal

import (
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/troth-verify/troth/internal/base/identifier"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/protocol"
)

const prolog = xml.Header + `<!DOCTYPE nta PUBLIC '-//Uppaal Team//DTD Flat System 1.6//EN' 'http://www.it.uu.se/research/group/darts/uppaal/flat-1_6.dtd'>` + "\n"

// The elements of UPPAAL's file format.
type (
	nta struct {
		XMLName     xml.Name   `xml:"nta"`
		Declaration code       `xml:"declaration"`
		Templates   []template `xml:"template"`
		System      string     `xml:"system"`
		Queries     []query    `xml:"queries>query"`
	}
	// code keeps its line breaks, which encoding/xml would write as entities.
	code struct {
		Escaped string `xml:",innerxml"`
	}
	template struct {
		Name        string       `xml:"name"`
		Declaration string       `xml:"declaration,omitempty"`
		Locations   []location   `xml:"location"`
		Init        reference    `xml:"init"`
		Transitions []transition `xml:"transition"`
	}
	location struct {
		ID     string  `xml:"id,attr"`
		X      int     `xml:"x,attr"`
		Y      int     `xml:"y,attr"`
		Name   string  `xml:"name"`
		Labels []label `xml:"label"`
	}
	reference struct {
		Ref string `xml:"ref,attr"`
	}
	transition struct {
		Source reference `xml:"source"`
		Target reference `xml:"target"`
		Labels []label   `xml:"label"`
	}
	label struct {
		Kind string `xml:"kind,attr"`
		Text string `xml:",chardata"`
	}
	query struct {
		Formula string `xml:"formula"`
		Comment string `xml:"comment"`
	}
)

// An export is a protocol with the identifiers that its names get.
type export struct {
	protocol *protocol.Protocol
	network  protocol.Network
	clocks   *protocol.Clocks
	messages []string
	roles    []string
	states   [][]string // of each role
}

// Write writes the untimed model and its four queries if clocks is nil, and
// otherwise the tire-out model and the query for termination.
func Write(w io.Writer, p *protocol.Protocol, n protocol.Network, clocks *protocol.Clocks) error {
	e := &export{protocol: p, network: n, clocks: clocks}
	e.name()
	model := nta{
		Declaration: code{strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;").Replace(e.declarations())},
		Templates:   lists.Map(lists.Below(len(p.Roles)), e.template),
		System:      "system " + strings.Join(e.roles, ", ") + ";",
		Queries:     e.queries(),
	}
	text, err := xml.MarshalIndent(model, "", "\t")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", prolog, text)
	}
	return err
}

// name gives every name a prefix, which keeps it apart from UPPAAL's keywords
// and built-in functions. Roles called A and E would otherwise be quantifiers.
func (e *export) name() {
	global := identifier.Scope{}
	e.messages = lists.Map(e.protocol.Messages, func(m protocol.Message) string { return global.Add("m " + m.Name) })
	for _, role := range e.protocol.Roles {
		e.roles = append(e.roles, global.Add("r "+role.Name))
		local := identifier.Scope{}
		e.states = append(e.states, lists.Map(role.States, func(s protocol.State) string { return local.Add("s " + s.Name) }))
	}
}

func (e *export) template(r int) template {
	role := &e.protocol.Roles[r]
	id := func(state int) string { return fmt.Sprintf("id%d_%d", r, state) }
	t := template{Name: e.roles[r], Init: reference{id(0)}}
	var invariant []label
	if e.clocks != nil {
		t.Declaration = "clock x, y; // since the last progress, and the last retransmission"
		invariant = []label{{"invariant", "x <= TIRE_OUT + 1"}}
	}
	const spacing = 50 // the circle's radius, for each state on it
	for s, name := range e.states[r] {
		sin, cos := math.Sincos(2 * math.Pi * float64(s) / float64(len(role.States)))
		radius := float64(spacing * len(role.States))
		t.Locations = append(t.Locations, location{id(s), int(math.Round(radius * sin)), int(math.Round(-radius * cos)), name, invariant})
	}
	for _, c := range role.Cells {
		t.Transitions = append(t.Transitions, transition{reference{id(c.From)}, reference{id(c.To)}, e.labels(c)})
	}
	return t
}

// labels returns the guard and the assignment of a cell. Every role stops once
// the medium overflows, since the queries hold in such a state anyway.
func (e *export) labels(c protocol.Cell) []label {
	guard := []string{"!overflow"}
	var updates []string
	if c.Receive != protocol.NoMessage {
		guard = append(guard, "available("+e.messages[c.Receive]+")")
	}
	if c.Receive != protocol.NoMessage && e.network.Medium != protocol.Set {
		updates = append(updates, "receive("+e.messages[c.Receive]+")")
	}
	if c.Send != protocol.NoMessage {
		updates = append(updates, "send("+e.messages[c.Send]+")")
	}
	switch {
	case e.clocks == nil:
	case c.Retransmits():
		guard, updates = append(guard, "x <= TIRE_OUT", "y >= MIN_DELAY"), append(updates, "y = 0")
	default:
		updates = append(updates, "x = 0")
	}
	labels := []label{{"guard", strings.Join(guard, " && ")}}
	if len(updates) > 0 {
		labels = append(labels, label{"assignment", strings.Join(updates, ", ")})
	}
	return labels
}

func (e *export) queries() []query {
	var invalid, ended []string
	for r, role := range e.protocol.Roles {
		invalid = append(invalid, e.roles[r]+"."+e.states[r][role.Invalid()])
		var final []string
		for s, state := range role.States {
			if state.Final {
				final = append(final, e.roles[r]+"."+e.states[r][s])
			}
		}
		if len(final) == 0 {
			final = []string{"false"}
		}
		ended = append(ended, "("+strings.Join(final, " || ")+")")
	}
	allEnded := "(" + strings.Join(ended, " && ") + ")"
	formulas := map[string]string{protocol.Terminates: "A<> overflow || " + allEnded}
	if e.clocks == nil {
		formulas = map[string]string{
			protocol.Bounded:      "A[] !overflow",
			protocol.Correct:      "A[] overflow || !(" + strings.Join(invalid, " || ") + ")",
			protocol.CanEnd:       "E<> !overflow && " + allEnded,
			protocol.DeadlockFree: "A[] !deadlock || overflow || " + allEnded,
		}
	}
	var queries []query
	for _, p := range e.protocol.Properties() {
		if formula, ok := formulas[p.Name]; ok {
			queries = append(queries, query{formula, p.Name + ": " + p.Text})
		}
	}
	return queries
}
