// Package svg draws processes. A process is made
// of nested blocks, so it is laid out directly, with no graph library.
package svg

import (
	"cmp"
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/labels"
)

type drawer struct {
	canvas
	painter
	coloured         bool
	anchors          []report.Anchor
	links            []*ast.Link
	sources, targets map[*ast.Link]box
	conditions       map[*ast.Link]string
	// meanwhile is what other branches and handlers may do to the colours.
	meanwhile standing
}

// Draw lays out a process. The contract may be nil.
func Draw(process *ast.Process, contract *labels.Contract) *report.Drawing {
	d := &drawer{sources: map[*ast.Link]box{}, targets: map[*ast.Link]box{}, conditions: map[*ast.Link]string{}, meanwhile: standing{}}
	d.effects, d.partials = map[ast.Activity]standing{}, map[ast.Activity]standing{}
	if contract != nil {
		d.labels = contract.Labels
	}
	d.coloured = len(d.partial(&process.Scope)) > 0
	whole := d.scope(&process.Scope, standing{}, func(body block) block {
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
	slices.SortStableFunc(d.anchors, func(a, b report.Anchor) int { return a.Pos.Compare(b.Pos) })
	return &report.Drawing{
		Width: whole.width + 2*margin, Height: whole.height + 2*margin, Axis: whole.axis + margin,
		Body: d.out.String(), Coloured: d.coloured, Name: process.Name, Anchors: d.anchors,
	}
}

// File returns a drawing as an SVG file.
func File(d *report.Drawing) []byte {
	return []byte(Markupf(`<svg xmlns="http://www.w3.org/2000/svg" class="process" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d">
<title>%[3]s</title>
<style>
%s</style>
%s</svg>
`, d.Width, d.Height, d.Name, Markup(report.DrawingStyle), Markup(d.Body)))
}

// activity lays out an activity that is reached with the parties in some standing.
func (d *drawer) activity(a ast.Activity, s standing) block {
	if a == nil {
		return gap()
	}
	return d.linked(a.Head(), d.shape(a, s))
}

func (d *drawer) shape(activity ast.Activity, s standing) block {
	head := activity.Head()
	if label := d.labels[activity]; label != nil {
		return d.node(labelNode(label))
	}
	switch a := activity.(type) {
	case *ast.Sequence:
		return d.sequence(a, s)
	case *ast.If:
		return d.choice(a, s)
	case *ast.Pick:
		arms := d.events(a.Messages, a.Alarms, s)
		return d.stack(d.control(head, pickIcon, "the first of these events"), d.branches("wire", true, true, arms))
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
			return d.frame("scope", caption(head), head.Pos, d.steps(a.Activities, s), true)
		}
	}
	n := basicNode(activity)
	if d.coloured {
		n.class += " " + s.then(d.meanwhile).class()
	}
	b := d.node(n)
	b.ends = n.icon == stopIcon || n.icon == faultIcon
	return b
}

func (d *drawer) control(head *ast.Standard, icon icon, detail string) block {
	return d.node(node{"node control", icon, cmp.Or(head.Name, head.Element), detail, head.Pos})
}

func (d *drawer) steps(activities []ast.Activity, s standing) block {
	var blocks []block
	for _, a := range activities {
		blocks, s = append(blocks, d.activity(a, s)), s.then(d.effect(a))
	}
	return d.stack(blocks...)
}

// sequence gets a frame only if there is a name to show or a link to attach.
func (d *drawer) sequence(a *ast.Sequence, s standing) block {
	steps := d.steps(a.Activities, s)
	if a.Name == "" && len(a.Sources)+len(a.Targets) == 0 {
		return steps
	}
	return d.frame("sequence", cmp.Or(a.Name, a.Element), a.Pos, steps, true)
}

func (d *drawer) choice(a *ast.If, s standing) block {
	var arms []block
	for i, branch := range a.Branches {
		title := "else if"
		if i == 0 {
			title = "if"
		}
		pos := branch.Pos
		if pos == a.Pos {
			pos = source.Pos{} // the head stands for it
		}
		arms = append(arms, d.stack(d.node(node{"arm", choiceIcon, title, text(branch.Condition), pos}), d.activity(branch.Body, s)))
	}
	otherwise := gap()
	if a.Else != nil {
		otherwise = d.stack(d.node(node{class: "arm", icon: choiceIcon, title: "else"}), d.activity(a.Else, s))
	}
	return d.stack(d.control(&a.Standard, choiceIcon, ""), d.branches("wire", true, true, append(arms, otherwise)))
}

func (d *drawer) events(messages []ast.OnMessage, alarms []ast.OnAlarm, s standing) []block {
	var arms []block
	for _, arm := range messages {
		event := node{"arm message", takeIcon, arm.Operation, "from " + arm.PartnerLink, arm.Pos}
		arms = append(arms, d.stack(d.node(event), d.activity(arm.Body, s)))
	}
	for _, arm := range alarms {
		event := node{"arm", clockIcon, "alarm", timer(arm.Timer), arm.Pos}
		if arm.RepeatEvery != nil {
			event.title = "alarm every " + text(arm.RepeatEvery)
		}
		arms = append(arms, d.stack(d.node(event), d.activity(arm.Body, s)))
	}
	return arms
}

func (d *drawer) forEach(a *ast.ForEach, s standing) block {
	detail := "for each from " + text(a.Start) + " to " + text(a.Final)
	if a.Parallel {
		defer d.alongside(a)()
		return d.stack(d.control(&a.Standard, flowIcon, "at once, "+detail), d.activity(a.Body, s))
	}
	test := d.control(&a.Standard, loopIcon, detail)
	return d.loop(d.stack(test, d.activity(a.Body, s.then(d.effect(a)))), test.height/2, true)
}

// alongside notes that activities may run at any time, until its result is called.
func (d *drawer) alongside(activities ...ast.Activity) (done func()) {
	before := d.meanwhile
	for _, a := range activities {
		d.meanwhile = d.meanwhile.or(d.partial(a))
	}
	return func() { d.meanwhile = before }
}

// scope puts the handlers to the right of the body.
func (d *drawer) scope(a *ast.Scope, s standing, finish func(body block) block) block {
	var columns []block
	anywhere := s.then(d.partial(a))
	handler := func(class, title string, h *ast.Handler, s standing) {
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
	defer d.alongside(events...)()
	body := finish(d.activity(a.Body, s))
	defer d.alongside(a.Body)()
	for _, arm := range d.events(a.Events, a.Alarms, s) {
		columns = append(columns, d.frame("handler", "at any time", source.Pos{}, arm, false))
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
