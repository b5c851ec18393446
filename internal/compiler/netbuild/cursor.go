package netbuild

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/labels"
)

// A cursor is the current position of the translation, both in the net and in the tree. It is
// all the state that the builder's helpers share.
type cursor struct {
	*net.Builder
	enclosing
	frames []*frame // the instances of scopes so far

	*outline
	ctx      context.Context
	process  *ast.Process
	contract *labels.Contract
	options  Options

	errors  source.Diagnostics
	pending []func()
	tested  map[net.AccessPath]bool // the paths that the conditions so far read
}

// An enclosing has what an activity inherits from those around it.
type enclosing struct {
	declared *instances
	catcher  *catcher
	// parent is the scope that can compensate the scopes here. owner is the scope whose handler is
	// being built. Either may be nil.
	parent, owner *frame
	// caught is the catcher of the enclosing fault handler, and rethrown has the faults that this
	// handler may have caught. A rethrow raises one of them.
	caught   *catcher
	rethrown []fault
	// handling has the scopes around that are dealing with a fault.
	handling []*frame
	// replays has the scopes around that a replay can run again, the innermost last.
	replays []*replayable

	loop      ast.Activity   // the outermost one inside parent
	loops     []ast.Activity // all of them, the outermost first
	repeats   bool           // some loop leads back here
	scheduled bool           // in a round of a parallel loop with many branches
	// an enclosing scope has an onAlarm
	alarmed     bool
	exitOnFault bool
}

func (cu *cursor) err() error {
	if err := cu.ctx.Err(); err != nil {
		return &ctlc.LimitError{Cause: err}
	}
	return cu.errors.Err()
}

// abandoned reports whether there is no point in building more.
func (cu *cursor) abandoned() bool { return cu.Size() > maxEdges || cu.ctx.Err() != nil }

func (cu *cursor) errorf(pos source.Pos, format string, args ...any) {
	cu.errors.Errorf(cu.process.FileOf(pos), pos, format, args...)
}

// later puts off what needs the parts of the net that are still to come.
func (cu *cursor) later(complete func()) { cu.pending = append(cu.pending, complete) }

func (cu *cursor) activityAt(index int) annotation.Activity {
	if index == annotation.None {
		return annotation.Activity{Type: "process", Pos: cu.process.Pos}
	}
	return cu.Net.Activities[index]
}

// name is what the current activity is called in the model.
func (cu *cursor) name() string { return cu.nameOf(cu.Activity) }

func (cu *cursor) nameOf(index int) string {
	a := cu.activityAt(index)
	return cmp.Or(a.Name, a.Type)
}

// description is what a trace calls the current activity.
func (cu *cursor) description() string { return cu.describe(cu.Activity) }

func (cu *cursor) describe(index int) string {
	a := cu.activityAt(index)
	return describe(a.Type, a.Name)
}

func describe(element, name string) string {
	if name == "" {
		return "<" + element + ">"
	}
	return "<" + element + "> " + name
}

func (cu *cursor) pass() *net.Edge {
	return cu.Step(net.Act, cu.name(), "The process passes the "+cu.description(), "after_"+cu.name())
}

// test adds the edge that is taken when a condition has one of its values.
func (cu *cursor) test(condition *net.Expression, want bool, from, to *net.Location) *net.Edge {
	value := strconv.FormatBool(want)
	e := cu.Connect(net.Test, cu.name()+"_"+value, "The condition "+condition.Text+" is "+value, from, to)
	e.Guard, e.Pos = &net.Guard{Condition: condition, Want: want}, condition.Pos
	return e
}

// branchOff goes on at a new location, if a condition has a value at from.
func (cu *cursor) branchOff(condition *net.Expression, want bool, from *net.Location, name string) *net.Edge {
	cu.Enter(cu.Reserve(name))
	return cu.test(condition, want, from, cu.At)
}

// merge goes on after the branches of a choice.
func (cu *cursor) merge(ends []*net.Location) {
	cu.Merge(cu.name(), "The "+cu.description()+" is done", ends)
}

// fork builds some branches that run together, and returns the edge that starts them.
func (cu *cursor) fork(branches []func()) *net.Edge {
	split, join := cu.Fork(cu.name(), branches...)
	split.Text, join.Text = "The "+cu.description()+" starts its branches", "All branches of the "+cu.description()+" are done"
	return split
}

// repeatedly builds the body of a loop.
func (cu *cursor) repeatedly(loop ast.Activity, build func()) {
	around := cu.enclosing
	cu.loops = append(slices.Clip(cu.loops), loop)
	if cu.repeats = true; cu.loop == nil {
		cu.loop = loop
	}
	build()
	cu.enclosing = around
}
