package net

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// String prints each edge as "from -> to: what it does", with its details below:
//
//	when     its condition on registers (#r is set, !#r is clear) and on other branches
//	do       its copies, without those to registers that nothing reads
//	assert   the rule of a finding, for the runs that take it
//	event    the number of an event of the contract that happens on it
//	label    the labels that it passes
//
// Locations that have the same name are numbered: start, start.2.
func (n *Net) String() string {
	d := dump{names: map[*Location]string{}, read: n.registersRead()}
	count := map[string]int{}
	for _, l := range n.Locations {
		d.names[l] = l.Name
		if count[l.Name]++; count[l.Name] > 1 {
			d.names[l] += "." + strconv.Itoa(count[l.Name])
		}
	}
	for _, e := range n.Edges {
		d.edge(e)
	}
	return d.text.String()
}

type dump struct {
	text  strings.Builder
	names map[*Location]string
	read  map[AccessPath]bool
}

var (
	kindNames      = [...]string{"act", "await", "receive", "send", "alarm", "test", "merge", "split", "join", "finish"}
	semanticsNames = map[Semantics]string{Abstract: "abstract", Concrete: "concrete"}
)

func (d *dump) edge(e *Edge) {
	fmt.Fprintf(&d.text, "%s -> %s: %s\n", d.list(e.From), d.list(e.To), strings.Join(e.summary(), " "))
	var when, do, labels []string
	if e.When != nil {
		when = append(when, condition(e.When.XPath, true, xpath.And))
	}
	if len(e.Vacant) > 0 {
		when = append(when, "!at("+d.list(e.Vacant)+")")
	}
	if e.Occupied != nil {
		when = append(when, "at("+d.list(e.Occupied)+")")
	}
	if e.If != nil {
		when = append(when, "a check of "+spell(e.If.Paths[0])+" fails")
	}
	d.detail("when", " and ", when...)
	for _, c := range e.Copies {
		if !c.To.IsRegister() || d.read[c.To.Root()] {
			do = append(do, c.String())
		}
	}
	d.detail("do", "; ", do...)
	for _, a := range e.Assertions {
		text := string(a.Rule)
		if a.When != nil {
			text += " if " + condition(a.When.XPath, true, "")
		}
		d.detail("assert", "", text)
	}
	for _, o := range e.Occurrences {
		text := strconv.Itoa(o.Event)
		if o.When != nil {
			text += " if " + condition(o.When.XPath, true, "")
		}
		d.detail("event", "", text)
	}
	for _, l := range slices.Concat(e.LabelsBefore(), e.LabelsAfter()) {
		labels = append(labels, l.String())
	}
	d.detail("label", "; ", labels...)
}

func (d *dump) detail(keyword, separator string, parts ...string) {
	if len(parts) > 0 {
		fmt.Fprintf(&d.text, "    %s %s\n", keyword, strings.Join(parts, separator))
	}
}

func (d *dump) list(locations []*Location) string {
	names := make([]string, len(locations))
	for i, l := range locations {
		names[i] = d.names[l]
	}
	return strings.Join(names, ", ")
}

func (e *Edge) summary() []string {
	words := []string{kindNames[e.Kind]}
	if e.Kind == Act || e.Kind == Merge {
		words = append(words, e.Name)
	}
	fault := e.Fault
	if m := e.Message; m != nil {
		words, fault = append(words, m.Party+"."+m.Operation), cmp.Or(m.Fault, fault)
		for _, p := range m.Variables {
			words = append(words, spell(p))
		}
	}
	if g := e.Guard; g != nil {
		words = append(words, g.Condition.String(), "is", strconv.FormatBool(g.Want))
	}
	if fault != "" {
		words = append(words, "fault", fault)
	}
	if e.Stopped() != nil {
		words = append(words, "(stops the other branches)")
	}
	if only := Both &^ (e.Hidden | e.Elided); semanticsNames[only] != "" {
		words = append(words, "("+semanticsNames[only]+" only)")
	}
	return words
}

// registersRead returns the roots that a condition, a check or a timer depends on.
func (n *Net) registersRead() map[AccessPath]bool {
	read, sources := map[AccessPath]bool{}, map[AccessPath][]AccessPath{}
	var todo []AccessPath
	reads := func(x *Expression) []AccessPath {
		if x == nil {
			return nil
		}
		return x.Reads(x.XPath)
	}
	for _, e := range n.Edges {
		todo = append(todo, reads(e.When)...)
		if e.Guard != nil {
			todo = append(todo, reads(e.Guard.Condition)...)
		}
		for _, o := range e.Occurrences {
			todo = append(todo, reads(o.When)...)
		}
		for _, a := range e.Assertions {
			todo = append(todo, reads(a.When)...)
		}
		if e.If != nil {
			todo = append(todo, e.If.Paths...)
		}
		for _, c := range e.Copies {
			sources[c.To.Root()] = append(append(sources[c.To.Root()], c.Move), reads(c.Expression)...)
			if !c.To.IsRegister() {
				todo = append(todo, c.To)
			}
		}
	}
	for ; len(todo) > 0; todo = todo[1:] {
		if root := todo[0].Root(); !read[root] {
			read[root], todo = true, append(todo, sources[root]...)
		}
	}
	return read
}

// spell writes a path as XPath would begin it: $order, or #toShip for a register.
func spell(p AccessPath) string {
	if p.IsRegister() {
		return p.String()
	}
	return "$" + p.String()
}

func (x *Expression) String() string {
	return strings.ReplaceAll(x.XPath.String(), "$"+registerMark, registerMark)
}

func (c Copy) String() string {
	to, from := spell(c.To), "?"
	switch {
	case c.Fill && c.Literal.Text == "":
		return "clear " + to
	case !c.Move.IsZero():
		from = spell(c.Move)
	case c.Literal != nil:
		from = "'" + c.Literal.Text + "'"
	case c.Expression != nil:
		from = c.Expression.String()
	case c.Passing != 0 && len(c.Reads) > 0:
		from = "?(" + strings.Join(lists.Map(c.Reads, spell), ", ") + ")"
	}
	if c.Inside {
		to = "part of " + to
	}
	return to + " := " + from
}

func (l *Label) String() string {
	switch {
	case l.Clause != nil:
		return string(l.Kind) + " " + l.Clause.ID
	case l.Kind == TraceLabel && l.Desired:
		return l.Service + " green"
	case l.Kind == TraceLabel:
		return l.Service + " red"
	}
	return string(l.Kind)
}

// condition prints one on registers, or its negation, with each negation pushed
// down to a comparison. Around is the operator that it is an operand of.
func condition(e xpath.Expr, want bool, around xpath.Op) string {
	switch e := e.(type) {
	case *xpath.Call:
		if e.Name == "not" && len(e.Args) == 1 {
			return condition(e.Args[0], !want, around)
		} else if e.Name == "false" {
			return strconv.FormatBool(!want)
		}
	case *xpath.Binary:
		if op := xpath.Or; e.Op == xpath.And || e.Op == xpath.Or {
			if (e.Op == xpath.And) == want {
				op = xpath.And
			}
			text := condition(e.X, want, op) + " " + string(op) + " " + condition(e.Y, want, op)
			if around != "" && around != op {
				return "(" + text + ")"
			}
			return text
		}
		switch y, ok := e.Y.(*xpath.Literal); {
		case !ok || e.Op != xpath.Eq:
		case y.Value == "" && want:
			return "!" + Compose(e.X).String()
		case y.Value == "":
			return Compose(e.X).String()
		case !want:
			return Compose(&xpath.Binary{Op: xpath.Ne, X: e.X, Y: y}).String()
		}
	}
	if !want {
		return Not(Compose(e)).String()
	}
	return Compose(e).String()
}
