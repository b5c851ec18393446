package procurement_test

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/testkit/filetest"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// A mutant is the case study with one fault in it.
type mutant struct{ name, process, interfaces string }

// An operator returns the mutants that it makes at an element of the process.
type operator struct {
	name   string
	mutate func(*original, *xmldoc.Element) []mutant
}

var operators = []operator{
	{"drop a message", (*original).drop},
	{"swap two messages", (*original).swap},
	{"send other data", (*original).sendOtherData},
	{"misaddress a message", (*original).misaddress},
	{"shift a count", (*original).shiftCount},
	{"shift a deadline", (*original).shiftDeadline},
	{"remove a deadline", (*original).removeDeadline},
	{"remove a recovery", (*original).removeRecovery},
	{"remove an exit", (*original).removeExit},
}

// A document is an XML file of ASCII, which can be edited by its elements.
type document struct {
	text string
	root *xmldoc.Element
}

func readDocument(t *testing.T, file string) document {
	text := filetest.Read(t, file)
	parsed, err := xmldoc.Parse(file, []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return document{text, parsed.Root}
}

func (d document) offset(pos source.Pos) int {
	start := 0
	for range pos.Line - 1 {
		start += strings.Index(d.text[start:], "\n") + 1
	}
	return start + pos.Column - 1
}

func (d document) span(e *xmldoc.Element) (start, end int) {
	end = d.offset(e.End)
	return d.offset(e.Pos), end + strings.Index(d.text[end:], ">") + 1
}

func (d document) of(e *xmldoc.Element) string {
	start, end := d.span(e)
	return d.text[start:end]
}

// replaced puts a text in place of some siblings, from first to last.
func (d document) replaced(first, last *xmldoc.Element, text string) string {
	start, _ := d.span(first)
	_, end := d.span(last)
	return d.text[:start] + text + d.text[end:]
}

// find returns the first element of a kind that has a name, or nil.
func find(within *xmldoc.Element, kind, name string) *xmldoc.Element {
	for e := range within.Preorder() {
		if e.Local == kind && e.Get("name") == name {
			return e
		}
	}
	return nil
}

type original struct{ process, interfaces document }

func (o *original) edited(name string, first, last *xmldoc.Element, text string) []mutant {
	return []mutant{{name, o.process.replaced(first, last, text), o.interfaces.text}}
}

// rewritten replaces the first occurrence of a text in an element.
func (o *original) rewritten(e *xmldoc.Element, old, text, change string) []mutant {
	return o.edited(nameOf(e)+" "+change, e, e, strings.Replace(o.process.of(e), old, text, 1))
}

func nameOf(e *xmldoc.Element) string {
	switch e.Local {
	case "onMessage":
		return nameOf(e.Parent) + "/" + e.Get("operation")
	case "copy":
		return nameOf(e.Parent) + "/" + e.Child("to").Get("variable")
	}
	if e.Has("name") {
		return e.Get("name")
	}
	return nameOf(e.Parent)
}

func isMessage(e *xmldoc.Element) bool { return e.Has("partnerLink") }

func after(e *xmldoc.Element) []*xmldoc.Element {
	return e.Parent.Children[slices.Index(e.Parent.Children, e)+1:]
}

// idle keeps an activity's name, which a formula may use.
func idle(e *xmldoc.Element) string { return fmt.Sprintf("<empty name=%q/>", e.Get("name")) }

func (o *original) drop(e *xmldoc.Element) []mutant {
	switch {
	case e.Local == "onMessage":
		return o.edited(nameOf(e), e, e, "")
	case isMessage(e):
		return o.edited(nameOf(e), e, e, idle(e))
	}
	return nil
}

// swap exchanges a message or a pick with the next in its sequence, if only
// labels stand between them. Those stay where they are.
func (o *original) swap(e *xmldoc.Element) []mutant {
	talks := func(e *xmldoc.Element) bool { return isMessage(e) || e.Local == "pick" }
	if !talks(e) || e.Parent.Local != "sequence" {
		return nil
	}
	between := ""
	for _, next := range after(e) {
		if talks(next) {
			return o.edited(nameOf(e)+" with "+nameOf(next), e, next, o.process.of(next)+between+o.process.of(e))
		}
		if next.Local != "extensionActivity" {
			break
		}
		between += o.process.of(next)
	}
	return nil
}

// sendOtherData takes the variable of the same type that was last filled above the invoke.
func (o *original) sendOtherData(e *xmldoc.Element) []mutant {
	if !e.Has("inputVariable") {
		return nil
	}
	typeOf := func(variable string) string { return find(o.process.root, "variable", variable).Get("messageType") }
	own, other := e.Get("inputVariable"), ""
	for earlier := range o.process.root.Preorder() {
		if earlier == e {
			break
		}
		if filled := cmp.Or(earlier.Get("outputVariable"), earlier.Get("variable")); filled != "" && filled != own && typeOf(filled) == typeOf(own) {
			other = filled
		}
	}
	if other == "" {
		return nil
	}
	return o.rewritten(e, `inputVariable="`+own, `inputVariable="`+other, "sends "+other)
}

// misaddress takes the next partner link that has the role. Its port type gets
// the operation, or a static rule would catch the mutant with no search.
func (o *original) misaddress(e *xmldoc.Element) []mutant {
	if !isMessage(e) {
		return nil
	}
	role := "myRole"
	if e.Local == "invoke" {
		role = "partnerRole"
	}
	portType := func(link *xmldoc.Element) *xmldoc.Element {
		linkType := find(o.interfaces.root, "partnerLinkType", link.QName("partnerLinkType").Local)
		return find(o.interfaces.root, "portType", find(linkType, "role", link.Get(role)).QName("portType").Local)
	}
	own := find(o.process.root, "partnerLink", e.Get("partnerLink"))
	links := slices.Concat(after(own), own.Parent.Children)
	other := links[slices.IndexFunc(links, func(link *xmldoc.Element) bool { return link.Has(role) })]

	mutants := o.rewritten(e, `partnerLink="`+own.Get("name"), `partnerLink="`+other.Get("name"), "on "+other.Get("name"))
	if operation := e.Get("operation"); find(portType(other), "operation", operation) == nil {
		first := portType(other).Children[0]
		mutants[0].interfaces = o.interfaces.replaced(first, first, o.interfaces.of(first)+o.interfaces.of(find(portType(own), "operation", operation)))
	}
	return mutants
}

var number = regexp.MustCompile(`\d+`)

// shifted moves the number in an element one down and one up.
func (o *original) shifted(e *xmldoc.Element) (mutants []mutant) {
	old := number.FindString(e.Text())
	if n, err := strconv.Atoi(old); err == nil {
		for _, moved := range []string{strconv.Itoa(n - 1), strconv.Itoa(n + 1)} {
			mutants = append(mutants, o.rewritten(e, old, moved, old+" to "+moved)...)
		}
	}
	return mutants
}

func (o *original) shiftCount(e *xmldoc.Element) []mutant {
	if e.Local != "condition" && e.Local != "from" {
		return nil
	}
	return o.shifted(e)
}

func (o *original) shiftDeadline(e *xmldoc.Element) []mutant {
	if e.Local != "for" {
		return nil
	}
	return o.shifted(e)
}

func (o *original) removeDeadline(e *xmldoc.Element) []mutant {
	if e.Local != "onAlarm" {
		return nil
	}
	return o.edited(nameOf(e), e, e, "")
}

// removeRecovery takes out a recovery label with the rest of its sequence.
func (o *original) removeRecovery(e *xmldoc.Element) []mutant {
	if e.Local != "recovery-label" {
		return nil
	}
	rest := after(e.Parent)
	return o.edited(e.Get("commitment-ID")+" before "+nameOf(rest[0]), e.Parent, rest[len(rest)-1], "")
}

func (o *original) removeExit(e *xmldoc.Element) []mutant {
	if e.Local != "exit" {
		return nil
	}
	return o.edited(nameOf(e), e, e, idle(e))
}
