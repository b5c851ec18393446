// Package lint checks the static rules of WS-BPEL 2.0, SA00001 to SA00095.
//
// Each rule is a query on the XML and not on the activity tree, because many are
// about how a thing is written, and a process that breaks one may have no tree.
// The rules about order use a happens-before graph. For example, in
//
//	<flow><links><link name="l"/></links><sequence>
//	  <empty><targets><target linkName="l"/></targets></empty>
//	  <empty><sources><source linkName="l"/></sources></empty>
//
// the link and the sequence form a cycle in that graph, which breaks SA00072.
package lint

import (
	"cmp"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// A Result is what the rules say of one process.
type Result struct {
	// Findings are sorted by file and position. A finding about a WSDL or a schema has that
	// file.
	Findings []automata.Diagnostic
	// NotChecked lists the rules that could not be applied everywhere, as when a WSDL is
	// missing.
	NotChecked []Gap
	// NotRunnable says that some finding leaves the process without a defined behaviour, such
	// as a cycle of links. Do not translate it then.
	NotRunnable bool
}

// A Gap is a reason why some rules could not be checked everywhere.
type Gap struct {
	Pos    automata.Pos // the first place that it concerns
	Reason string
	Rules  []automata.Rule
}

// Check applies the rules to a process.
func Check(opened *bpel.File) *Result {
	file := opaque.Value(opened)
	if file == nil {
		missing := automata.Diagnostic{Severity: automata.Error, Rule: source.Input, Message: "the file comes from neither bpel.Open nor bpel.Parse"}
		return &Result{Findings: []automata.Diagnostic{missing}, NotRunnable: true}
	}
	c := &checker{
		File:           file,
		root:           file.Document.Root,
		byName:         map[string][]*element{},
		eventDeclaring: map[string]*element{},
		aroundStart:    map[*element]bool{},
		gaps:           map[string]Gap{},
	}
	c.index(c.root)
	c.checkDefinitions()
	c.checkDeclarations()
	c.checkMessages()
	c.checkExchanges()
	c.checkCorrelations()
	c.checkCopies()
	c.checkExpressions()
	c.checkHandlers()
	c.checkEvents()
	c.checkStarts()
	c.checkLinks()

	result := &Result{Findings: c.findings.Sorted(), NotRunnable: c.notRunnable}
	for _, gap := range c.gaps {
		slices.Sort(gap.Rules)
		result.NotChecked = append(result.NotChecked, gap)
	}
	slices.SortFunc(result.NotChecked, func(a, b Gap) int { return cmp.Or(a.Pos.Compare(b.Pos), cmp.Compare(a.Reason, b.Reason)) })
	return result
}

type element = xmldoc.Element

type checker struct {
	*ast.File
	root *element

	byName         map[string][]*element // the language's own elements
	eventDeclaring map[string]*element   // an onEvent for each variable that one declares
	aroundStart    map[*element]bool     // the activities that create an instance, and all around them

	findings    source.Diagnostics
	notRunnable bool
	gaps        map[string]Gap // by reason
}

func (c *checker) report(r rule, at *element, format string, args ...any) {
	c.reportIn(c.Document.File, r, at, format, args...)
}

func (c *checker) reportIn(file string, r rule, at *element, format string, args ...any) {
	if c.applies(r) {
		c.notRunnable = c.notRunnable || slices.Contains(aboutOrder, r)
		c.findings = append(c.findings, source.Diagnostic{
			File: file, Pos: at.Pos, Severity: c.severity(r, at), Rule: r.name(), Message: source.Shortf(format, args...),
		})
	}
}

// skip notes that rules cannot be checked at an element.
func (c *checker) skip(at *element, reason string, rules ...rule) {
	for _, r := range rules {
		if !c.applies(r) {
			continue
		}
		gap, known := c.gaps[reason]
		if !known || at.Pos.Compare(gap.Pos) < 0 {
			gap.Pos, gap.Reason = at.Pos, reason
		}
		if !slices.Contains(gap.Rules, r.name()) {
			gap.Rules = append(gap.Rules, r.name())
		}
		c.gaps[reason] = gap
	}
}
