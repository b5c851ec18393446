// Package svg draws processes by box layout. A process is made of nested blocks,
// so it needs no graph library: one pass up the tree gives each block its size,
// and one pass down gives it its position.
//
// For example, in a sequence of a receive and a flow of two invokes, each invoke
// is 208 pixels wide. The flow puts them side by side with a gap of 16, which
// makes 432, and the sequence puts the receive above the middle of that.
//
// A static analysis (colour.go) paints an activity red if some party is in breach
// on every path to it, and green if none is on any.
package svg

import (
	"cmp"
	"slices"

	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/marking"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/labels"
)

type drawer struct {
	canvas
	colourAnalysis
	anchorer
	coloured         bool
	links            []*ast.Link
	sources, targets map[*ast.Link]box
	conditions       map[*ast.Link]string
	// concurrent is what other branches and handlers may do to the colours.
	concurrent colouring
}

// Draw lays out a process. The contract may be nil.
func Draw(process *ast.Process, contract *labels.Contract) *report.Drawing {
	d := &drawer{sources: map[*ast.Link]box{}, targets: map[*ast.Link]box{}, conditions: map[*ast.Link]string{}, concurrent: colouring{}}
	d.effects, d.partials = map[ast.Activity]colouring{}, map[ast.Activity]colouring{}
	d.anchorer = newAnchorer(process.Document)
	if contract != nil {
		d.labels = *opaque.Value(contract)
	}
	d.coloured = len(d.partial(&process.Scope)) > 0
	whole := d.scope(&process.Scope, colouring{}, func(body block) block {
		if body.ends {
			return d.stack(d.terminal("start"), body)
		}
		all := d.stack(d.terminal("start"), body, d.terminal("end"))
		all.ends = true
		return all
	})
	whole = d.frame("whole", "process "+process.Name, process.Pos, whole, false)
	const margin = 8
	whole.draw(margin, margin)
	d.drawLinks()
	return &report.Drawing{
		Width: whole.width + 2*margin, Height: whole.height + 2*margin, Axis: whole.axis + margin,
		Body: d.out.String(), Coloured: d.coloured, Name: process.Name, Anchors: d.sortedAnchors(),
	}
}

// File returns a drawing as an SVG file.
func File(d *report.Drawing) []byte {
	return []byte(markupf(`<svg xmlns="http://www.w3.org/2000/svg" class="process" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d">
<title>%[3]s</title>
<style>
%s</style>
%s</svg>
`, d.Width, d.Height, d.Name, markup(report.DrawingStyle), markup(d.Body)))
}

// activity lays out an activity that is reached with the colouring s.
func (d *drawer) activity(a ast.Activity, s colouring) block {
	if a == nil {
		return gap()
	}
	before := d.labelNodes(a, marking.BeforeLinks, marking.BeforeLinks)
	shape := d.shape(a, s.then(d.passing(a, marking.BeforeLinks, marking.First)))
	inner := d.between(d.labelNodes(a, marking.Before, marking.Before), shape, d.labelNodes(a, marking.After, marking.After))
	return d.between(before, d.linked(a.Head(), inner), d.labelNodes(a, marking.AfterLinks, marking.AfterLinks))
}

// labelNodes lays out the labels at some sites of an activity.
func (d *drawer) labelNodes(a ast.Activity, first, last marking.Site) (blocks []block) {
	for _, label := range d.labels.At(a, first, last) {
		blocks = append(blocks, d.node(labelNode(label)))
	}
	return blocks
}

// between puts labels above and below a block.
func (d *drawer) between(above []block, b block, below []block) block {
	if above == nil && below == nil {
		return b
	}
	return d.stack(slices.Concat(above, []block{b}, below)...)
}

func (d *drawer) shape(activity ast.Activity, s colouring) block {
	head := activity.Head()
	if itself := d.labelNodes(activity, marking.Itself, marking.Itself); itself != nil {
		return itself[0]
	}
	switch a := activity.(type) {
	case *ast.Sequence:
		return d.sequence(a, s)
	case *ast.If:
		return d.choice(a, s)
	case *ast.Pick:
		branches := d.events(a.Messages, a.Alarms, s)
		return d.stack(d.control(head, pickIcon, "the first of these events"), d.fork("wire", true, true, branches))
	case *ast.Flow:
		return d.flow(a, s)
	case *ast.While:
		test := d.control(head, loopIcon, "while "+text(a.Condition))
		return d.loop(d.stack(test, d.activity(a.Body, s.then(d.effect(a)))), test.height/2, true)
	case *ast.RepeatUntil:
		test := d.control(head, loopIcon, "until "+text(a.Condition))
		return d.loop(d.stack(d.activity(a.Body, s.or(s.then(d.effect(a)))), test), test.height/2, false)
	case *ast.ForEach:
		return d.forEach(a, s)
	case *ast.Scope:
		return d.frame("scope", caption(head), head.Pos, d.scope(a, s, func(body block) block { return body }), true)
	case *ast.Extension:
		if len(a.Activities) > 0 {
			return d.frame("scope", caption(head), head.Pos, d.steps(a, s), true)
		}
	}
	n := basicNode(activity)
	if d.coloured {
		n.class += " " + s.then(d.concurrent).class()
	}
	b := d.node(n)
	b.ends = n.icon == stopIcon || n.icon == faultIcon
	return b
}

func (d *drawer) control(head *ast.Standard, icon icon, detail string) block {
	return d.node(node{"node control", icon, cmp.Or(head.Name, head.Element), detail, head.Pos})
}

func (d *drawer) steps(parent ast.Activity, s colouring) block {
	blocks := d.labelNodes(parent, marking.First, marking.First)
	for _, a := range ast.Children(parent) {
		blocks, s = append(blocks, d.activity(a, s)), s.then(d.effect(a))
	}
	return d.stack(append(blocks, d.labelNodes(parent, marking.Last, marking.Last)...)...)
}

// sequence gets a frame only if there is a name to show or a link to attach.
func (d *drawer) sequence(a *ast.Sequence, s colouring) block {
	steps := d.steps(a, s)
	if a.Name == "" && len(a.Sources)+len(a.Targets) == 0 {
		return steps
	}
	return d.frame("sequence", cmp.Or(a.Name, a.Element), a.Pos, steps, true)
}

func (d *drawer) choice(a *ast.If, s colouring) block {
	var branches []block
	for i, branch := range a.Branches {
		title := "else if"
		if i == 0 {
			title = "if"
		}
		pos := branch.Pos
		if pos == a.Pos {
			pos = d.child(a.Pos, "condition") // the first branch has no element of its own
		}
		branches = append(branches, d.stack(d.node(node{"arm", choiceIcon, title, text(branch.Condition), pos}), d.activity(branch.Body, s)))
	}
	otherwise, body := gap(), d.labelNodes(a, marking.StartOfElse, marking.EndOfElse)
	if a.Else != nil {
		body = []block{d.activity(a.Else, s)}
	}
	if body != nil {
		otherwise = d.between(nil, d.node(node{class: "arm", icon: choiceIcon, title: "else", pos: d.child(a.Pos, "else", "otherwise")}), body)
	}
	return d.stack(d.control(&a.Standard, choiceIcon, ""), d.fork("wire", true, true, append(branches, otherwise)))
}

func (d *drawer) events(messages []ast.OnMessage, alarms []ast.OnAlarm, s colouring) []block {
	var branches []block
	for _, branch := range messages {
		event := node{"arm message", takeIcon, branch.Operation, "from " + branch.PartnerLink.Name, branch.Pos}
		branches = append(branches, d.stack(d.node(event), d.activity(branch.Body, s)))
	}
	for _, branch := range alarms {
		event := node{"arm", clockIcon, "alarm", timer(branch.Timer), branch.Pos}
		if branch.RepeatEvery != nil {
			event.title = "alarm every " + text(branch.RepeatEvery)
		}
		branches = append(branches, d.stack(d.node(event), d.activity(branch.Body, s)))
	}
	return branches
}

func (d *drawer) forEach(a *ast.ForEach, s colouring) block {
	detail := "for each from " + text(a.Start) + " to " + text(a.Final)
	if a.Parallel {
		defer d.runConcurrently(a)()
		return d.stack(d.control(&a.Standard, flowIcon, "at once, "+detail), d.activity(a.Body, s))
	}
	test := d.control(&a.Standard, loopIcon, detail)
	return d.loop(d.stack(test, d.activity(a.Body, s.then(d.effect(a)))), test.height/2, true)
}

// runConcurrently notes that activities may run at any time, until its result is called.
func (d *drawer) runConcurrently(activities ...ast.Activity) (done func()) {
	before := d.concurrent
	for _, a := range activities {
		d.concurrent = d.concurrent.or(d.partial(a))
	}
	return func() { d.concurrent = before }
}

// scope puts the handlers to the right of the body.
func (d *drawer) scope(a *ast.Scope, s colouring, finish func(body block) block) block {
	var columns []block
	anywhere := s.then(d.partial(a))
	handler := func(class, title string, h *ast.Handler, s colouring) {
		if h != nil {
			columns = append(columns, d.frame("handler "+class, title, h.Pos, d.activity(h.Body, s), false))
		}
	}
	for _, catch := range a.Catches {
		handler("fault", "catch "+cmp.Or(catch.FaultName.Local, "by type"), &catch.Handler, anywhere)
	}
	handler("fault", "catch all", a.CatchAll, anywhere)
	handler("", "on compensation", a.Compensation, nil) // it runs at some later time
	handler("", "on termination", a.Termination, anywhere)

	events := ast.Children(&ast.Pick{Messages: a.Events, Alarms: a.Alarms})
	defer d.runConcurrently(events...)()
	body := finish(d.activity(a.Body, s))
	defer d.runConcurrently(a.Body)()
	for _, branch := range d.events(a.Events, a.Alarms, s) {
		columns = append(columns, d.frame("handler", "at any time", source.Pos{}, branch, false))
	}
	all, _ := beside(slices.Insert(columns, 0, body)...)
	all.ends = body.ends && a.CatchAll == nil && len(a.Catches) == 0
	content := all.draw
	all.draw = func(x, y int) {
		if !body.ends && all.height > body.height {
			d.add(`<path class="wire" d="M%d %dV%d"/>`, x+all.axis, y+body.height, y+all.height)
		}
		content(x, y)
	}
	return all
}
