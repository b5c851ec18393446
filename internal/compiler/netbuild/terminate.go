package netbuild

import (
	"maps"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// terminate ends the scopes that were running in stopped branches, each after
// those inside it, and the links that lead out of what has stopped, if any can.
func (b *builder) terminate(inside []*frame, stopped ast.Activity) {
	var scopes []*frame
	var handlers []ast.Activity
	for _, f := range inside {
		b.onArrival(f.release()...)
		if f.branch != b.branch && (f.scope.Termination != nil || len(f.children) > 0) {
			scopes = append(scopes, f)
		}
		if f.scope.Termination != nil {
			handlers = append(handlers, f.scope.Termination.Body)
		}
	}
	var links []*link
	if stopped != nil {
		links = b.leaving(stopped)
	}
	open := b.leaving(handlers...)
	b.lose(slices.DeleteFunc(links, func(l *link) bool { return slices.Contains(open, l) }))
	if scopes != nil {
		b.runTerminationHandlers(scopes, inside)
	}
	b.lose(open)
}

func (b *builder) runTerminationHandlers(scopes, inside []*frame) {
	rivals := func(f *frame) bool {
		return slices.ContainsFunc(inside, func(other *frame) bool {
			return (other.handling != "" || other.scope.Termination != nil) && other.branch.Beside(f.branch)
		})
	}
	if slices.ContainsFunc(scopes, rivals) {
		b.assumeTurns("termination and fault")
	}

	b.step(Merge, b.name()+"_terminate", "Termination begins", b.name()+"_terminating")
	hub := b.at
	var done []xpath.Expr
	for i, f := range scopes {
		ready := []xpath.Expr{isSet(f.running)}
		for _, inner := range scopes[i+1:] {
			if inner.index >= f.end {
				break
			}
			ready = append(ready, isClear(inner.running))
		}
		b.at = hub
		name := b.nameOf(f.activity)
		e := b.step(Merge, "terminate_"+name, "The "+b.describe(f.activity)+" is terminated", "terminating_"+name)
		e.require(allOf(ready...)).Pos = f.scope.Pos
		e.Copies = []Copy{reset(f.running)}

		back := func() {
			b.connect(Merge, "terminated_"+name, "The termination of the "+b.describe(f.activity)+" is done", b.at, hub).Pos = f.scope.Pos
		}
		c := b.newCatcher(nil)
		// The links out of an isolated scope stay false, whatever its handler does.
		links := maps.Clone(b.links)
		for _, l := range f.hidden {
			b.links[l.declared] = b.newLink(l.declared)
		}
		b.inHandler(f, f.scope.Termination, c)
		b.links = links
		back()
		b.net.Locations, b.at = append(b.net.Locations, c.at), c.at
		b.terminate(b.frames[c.frame:], nil)
		back()
		done = append(done, isClear(f.running))
	}
	b.at = hub
	b.step(Merge, "end_"+b.name(), "Nothing is left to terminate", b.name()+"_terminated").require(allOf(done...))
}
