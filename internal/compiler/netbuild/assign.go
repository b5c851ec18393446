package netbuild

import (
	"maps"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// An assignment gathers the copies of an assign, which happen all or not at all.
type assignment struct {
	copies  []net.Copy
	checks  []check
	notes   []net.Assertion
	written []use
	certain []check // broken on every run
	rules   []*net.Rule
	// mismatched is a copy between message types, if it comes before all in certain.
	mismatched []check
	// inherited has the parts of messages that were copied whole, each with the
	// part that had to be set before the assign for it to be set now.
	inherited map[use]use
	// skipped has the copies that note the writes which may not happen, and
	// skips says when that would leave something unset.
	skipped []int
	skips   []*net.Expression
}

// needs returns what has to be set before the assign, if anything, for a use to
// find a value after the copies so far.
func (a *assignment) needs(u use) (use, bool) {
	if origin, ok := a.inherited[u]; ok {
		return origin, true
	}
	return u, !a.wrote(u)
}

func (b *builder) checkReadsIn(a *assignment, pos source.Pos, reads []use) {
	var earlier []use
	for _, u := range reads {
		if origin, needed := a.needs(u); needed {
			earlier = append(earlier, origin)
		}
	}
	for _, needed := range b.initialised(pos, earlier...) {
		if !slices.ContainsFunc(a.checks, func(other check) bool { return other.Message == needed.Message }) {
			a.checks = append(a.checks, needed)
		}
	}
}

func (a *assignment) wrote(u use) bool {
	return slices.ContainsFunc(a.written, func(w use) bool {
		return w.variable == u.variable && (w.part == u.part || w.part == "" || u.part == "")
	})
}

func (b *builder) assign(activity *ast.Assign) {
	a := &assignment{inherited: map[use]use{}}
	for _, c := range activity.Copies {
		if c.To.PartnerLink != nil {
			b.Assume(c.Pos, "%s is taken to be the same party after it gets a new address", b.link(c.To.PartnerLink, c.To.Pos).Name)
			if _, from := b.copyFrom(c.From, net.Copy{}); from != nil && !c.IgnoreUninitializedFrom {
				b.checkReadsIn(a, c.Pos, surelyRead(from, from.XPath))
			}
		} else {
			b.addCopy(a, c)
		}
	}
	b.check(a.checks...)
	// The static rules report a mismatch, so verification goes on for later faults.
	b.Only(net.Concrete, func() { b.check(a.mismatched...) })
	b.check(a.certain[:min(len(a.certain), 1)]...)
	b.Only(a.unchecked(), func() {
		b.mayFail(selectionFailure, mismatch, "subLanguageExecutionFault", "xsltInvalidSource", "xsltStylesheetNotFound")
	})
	if activity.Validate {
		b.validate()
	}
	e := b.Step(net.Act, b.name(), "The process assigns "+a.targets(), "after_"+b.name())
	e.Copies, e.Assertions = a.copies, a.notes
	b.Only(net.Abstract, func() { b.skipCopies(a, e) })
	b.enforceAssignment(e, a, activity.Validate)
}

func (b *builder) validate() {
	b.Only(net.Abstract, func() {
		b.Assume(b.Pos(), "the variables are taken to be valid, unless a handler catches invalidVariables")
		b.mayFail("invalidVariables")
	})
}

func (a *assignment) targets() string {
	var names []string
	for _, u := range a.written {
		if name := (use{variable: u.variable}).String(); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	if names == nil {
		return "nothing that the model follows"
	}
	return strings.Join(names, ", ")
}

func (b *builder) addCopy(a *assignment, c ast.Copy) {
	to := b.reference(c.To.Selection, c.To.Expression, c.To.Pos)
	target, made, ok := b.copyTo(c, to)
	if !ok {
		return
	}
	made, from := b.copyFrom(c.From, made)
	optional := c.IgnoreMissingFromData || c.IgnoreUninitializedFrom
	if !b.inspect(a, c, &made, from, to) {
		return
	}
	made.Optional = optional && !made.Move.IsZero() && !made.Inside
	made.Inside = made.Inside || optional

	var reads []use
	// OpenESB's designer copies a variable to itself, to create it.
	creates := made.Move == made.To && b.process.Engine == ast.OpenESB
	if from != nil && !c.IgnoreUninitializedFrom && !creates {
		reads = surelyRead(from, from.XPath)
		b.checkLateReads(from, a.wrote)
	}
	// The target itself is left to writeThroughPath.
	reads = append(reads, slices.DeleteFunc(surelyRead(to, to.XPath), func(u use) bool { return u.variable == target.variable })...)
	b.checkReadsIn(a, c.Pos, reads)
	_, whole := to.XPath.(*xpath.Variable)
	if !whole && !a.wrote(target) && !c.InsertMissingToData && c.Kind != ast.Edit {
		b.writeThroughPath(a, target, c.Pos)
	}

	a.copies = append(a.copies, made)
	if b.isWholeMessage(made.Move) && b.isWholeMessage(made.To) && !made.Inside && !creates {
		b.copyMessage(a, made.Move, made.To)
		return
	}
	a.write(target)
	marks := b.initialise(target)
	if when, possible := b.leavesUnset(c, from, target); possible && whole {
		a.skips = append(a.skips, when)
		for i := range marks {
			a.skipped = append(a.skipped, len(a.copies)+i)
		}
	}
	a.copies = append(a.copies, marks...)
}

func (a *assignment) write(target use) {
	a.written = append(a.written, target)
	maps.DeleteFunc(a.inherited, func(u, _ use) bool { return u == target || target == use{variable: u.variable} })
}

// copyMessage notes that a message that is copied whole is as incomplete as it was.
func (b *builder) copyMessage(a *assignment, from, to net.AccessPath) {
	inherited := map[use]use{}
	parts, _ := b.process.Parts(b.declaration(from))
	for _, part := range parts {
		// The copy itself has checked that some part is set.
		if origin, needed := a.needs(use{from, part.Name}); needed && len(parts) > 1 {
			inherited[use{to, part.Name}] = origin
		}
	}
	a.write(use{variable: to})
	maps.Copy(a.inherited, inherited)
	a.copies = append(a.copies, moveInitialisation(from, to))
}

// writeThroughPath is for a copy into a variable that may have no nodes yet.
// Oracle and OpenESB make them, and the standard and ODE raise a fault.
func (b *builder) writeThroughPath(a *assignment, target use, pos source.Pos) {
	unset, possible := b.isUnset(target, false)
	if !possible {
		return
	}
	h := assertion(annotation.UninitializedVariable, source.Error, pos,
		"this copy writes through a path into %s before it is set, which Oracle and OpenESB allow and ODE does not; first copy a literal to it", target)
	switch b.process.Engine {
	case ast.StandardEngine, ast.ODE:
		a.checks = append(a.checks, b.unsetCheck(unset, target, h))
	case ast.UnknownEngine:
		h.Severity, h.When = source.Note, unset
		a.notes = append(a.notes, h)
	default:
	}
}

// copyTo returns a copy with its target set, or false if that is no variable.
func (b *builder) copyTo(c ast.Copy, to *net.Expression) (use, net.Copy, bool) {
	place, exact := to.Locate(to.XPath)
	if reads := to.Reads(to.XPath); place.IsZero() && len(reads) > 0 {
		place = reads[0]
	}
	if place.IsZero() {
		b.Assume(c.To.Pos, "the target of this copy, %s, names no variable, so the copy is taken to change none", to.Text)
		return use{}, net.Copy{}, false
	}
	target := use{variable: place.Root()}
	if uses := surelyRead(to, to.XPath); len(uses) > 0 && uses[0].variable == target.variable {
		target = uses[0]
	}
	if c.Kind == ast.Edit {
		place, exact = target.variable, false
		if target.part != "" {
			place = place.Child(target.part)
		}
	}
	return target, net.Copy{Pos: c.Pos, To: place, Inside: !exact}, true
}

// extension stands in for an element that neither the standard nor a known
// vendor defines.
func (b *builder) extension(a *ast.Extension) {
	text := "the unknown element <" + a.Element + "> is taken to do nothing but change the variables that it names"
	if a.Activities != nil {
		text += ", and run the activities inside it once, in order"
	}
	b.Assume(a.Pos, "%s", text)
	b.Net.Partial = true
	e := b.Step(net.Act, b.name(), "The process runs the "+b.description(), "after_"+b.name())
	for _, v := range a.Mentions {
		if place, ok := b.find(v, v.Name); ok {
			e.Copies = append(append(e.Copies, net.Copy{Pos: a.Pos, To: place, Inside: true, Opaque: true}), b.initialise(use{place, ""})...)
		}
	}
	for _, inner := range a.Activities {
		b.activity(inner)
	}
}
