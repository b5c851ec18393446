package netbuild

import (
	"maps"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// terminate ends the scopes that were running in stopped branches, each after
// those inside it, and the links that lead out of what has stopped, if any can.
func (b *builder) terminate(inside []*frame, stopped ast.Activity) {
	var scopes []*frame
	var handlers []ast.Activity
	for _, f := range inside {
		b.OnArrival(f.release()...)
		if f.branch != b.Branch && (b.terminations[f.scope] != nil || len(f.children) > 0) {
			scopes = append(scopes, f)
		}
		if handler := b.terminations[f.scope]; handler != nil {
			handlers = append(handlers, handler.Body)
		}
	}
	var links []*link
	if stopped != nil {
		links = b.links.leaving(stopped)
	}
	open := b.links.leaving(handlers...)
	links = slices.DeleteFunc(links, func(l *link) bool { return slices.Contains(open, l) })
	withheld := withheldLinks(links, scopes, inside)
	b.links.lose(slices.DeleteFunc(links, withheld.has))
	if scopes != nil {
		b.runTerminationHandlers(scopes, inside, withheld)
	}
	for _, w := range withheld {
		open = append(open, w.link)
	}
	b.links.lose(open)
}

// A withheldLink leaves an isolated scope, and stays unknown until the termination
// handlers of that scope and of those inside it are done (section 12.8).
type withheldLink struct {
	*link
	until *net.Expression
}

type withheldLinkList []withheldLink

func (all withheldLinkList) has(l *link) bool {
	return slices.ContainsFunc(all, func(w withheldLink) bool { return w.link == l })
}

func withheldLinks(links []*link, scopes, inside []*frame) (all withheldLinkList) {
	for _, f := range inside {
		for _, l := range f.withheld {
			var ended []*net.Expression
			for _, inner := range scopes {
				if f.index <= inner.index && inner.index < f.end {
					ended = append(ended, inner.running.IsClear())
				}
			}
			if ended != nil && slices.Contains(links, l) {
				all = append(all, withheldLink{l, net.AllOf(ended...)})
			}
		}
	}
	return all
}

func (b *builder) runTerminationHandlers(scopes, inside []*frame, links withheldLinkList) {
	overlaps := func(f *frame) bool {
		return slices.ContainsFunc(inside, func(other *frame) bool {
			return (!other.handling.IsZero() || b.terminations[other.scope] != nil) && other.branch.Beside(f.branch)
		})
	}
	if slices.ContainsFunc(scopes, overlaps) {
		b.assumeSequential("termination and fault")
	}

	b.Step(net.Merge, b.name()+"_terminate", "Termination begins", b.name()+"_terminating")
	hub := b.At
	for _, l := range links {
		e := b.Connect(net.Merge, "lose_"+l.declared.Name, "The link "+l.declared.Name+" becomes false", hub, hub)
		e.Require(net.AllOf(l.until, l.lost.IsClear())).Copies = []net.Copy{l.lost.Set(yes)}
	}
	var done []*net.Expression
	for i, f := range scopes {
		ready := []*net.Expression{f.running.IsSet()}
		for _, inner := range scopes[i+1:] {
			if inner.index < f.end || f.yieldsTo(inner) {
				ready = append(ready, inner.running.IsClear())
			} else if !f.ordered {
				break
			}
		}
		b.At = hub
		name := b.nameOf(f.activity)
		e := b.Step(net.Merge, "terminate_"+name, "The "+b.describe(f.activity)+" is terminated", "terminating_"+name)
		e.Require(net.AllOf(ready...)).Pos = f.scope.Pos
		e.Copies = []net.Copy{f.running.Clear()}

		back := func() {
			b.Connect(net.Merge, "terminated_"+name, "The termination of the "+b.describe(f.activity)+" is done", b.At, hub).Pos = f.scope.Pos
		}
		c := b.newCatcher(nil)
		// The links out of an isolated scope stay false, whatever its handler does.
		links := maps.Clone(b.links.active)
		for _, l := range f.withheld {
			b.links.active[l.declared] = b.links.newLink(l.declared)
		}
		b.handleTermination(f, c)
		b.links.active = links
		back()
		b.Enter(c.at)
		b.terminate(b.frames[c.frame:], nil)
		back()
		done = append(done, f.running.IsClear())
	}
	b.At = hub
	b.Step(net.Merge, "end_"+b.name(), "Nothing is left to terminate", b.name()+"_terminated").Require(net.AllOf(done...))
}
