package netbuild

import (
	"iter"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A linkTable keeps the status of links, and does dead-path elimination.
type linkTable struct {
	*cursor

	active map[*ast.Link]*link // those of the flows around
}

// A link has its status in a register, which is clear until it is known.
type link struct {
	declared *ast.Link
	status   net.Register
	// lost is set once a fault has ended the source's scope, and makes an unknown link false. It is
	// a register of its own because a link that was true by then stays true.
	lost net.Register
	// after are the links that must be known before a skipped source counts as
	// false (section 11.6.2): those that it, or something before it, waits for.
	after []*ast.Link
}

const skipped = "skipped"

func (lt *linkTable) newLink(declared *ast.Link) *link {
	return &link{declared: declared, status: lt.NewRegister(declared.Name), lost: lt.NewRegister(declared.Name, "lost")}
}

func (l *link) forget() []net.Copy { return []net.Copy{l.status.Clear(), l.lost.Clear()} }

// declareLinks returns the links that begin and end with a flow. Those are its
// own, and those of the flows inside it that one of its own may have to wait for.
func (lt *linkTable) declareLinks(flow *ast.Flow) []*link {
	var owned []*link
	declare := func(declared *ast.Link) {
		if lt.active[declared] == nil {
			lt.active[declared] = lt.newLink(declared)
			owned = append(owned, lt.active[declared])
		}
	}
	for _, declared := range flow.Links {
		declare(declared)
	}
	if flow.Links == nil {
		return nil
	}
	for _, part := range skippable(flow, nil) {
		for from, after := range lt.deadPaths(part, flow) {
			declare(after)
			lt.active[from].after = append(lt.active[from].after, after)
		}
	}
	return owned
}

// skippable adds the outermost parts of an activity that may not run.
func skippable(a ast.Activity, parts []ast.Activity) []ast.Activity {
	_, isIf := a.(*ast.If)
	_, isPick := a.(*ast.Pick)
	for _, child := range ast.Children(a) {
		if isIf || isPick || child.Head().Targets != nil && child.Head().SuppressJoinFailure {
			parts = append(parts, child)
		} else {
			parts = skippable(child, parts)
		}
	}
	return parts
}

// deadPaths pairs each link of a flow that leads out of a part of it with each
// link into the part that its source depends on.
func (lt *linkTable) deadPaths(part ast.Activity, flow *ast.Flow) iter.Seq2[*ast.Link, *ast.Link] {
	var sources, targets []ast.Activity
	inside := map[*ast.Link]bool{}
	for a := range ast.Preorder(part) {
		if inner, ok := a.(*ast.Flow); ok {
			for _, declared := range inner.Links {
				inside[declared] = true
			}
		}
		if a.Head().Sources != nil {
			sources = append(sources, a)
		}
		if a.Head().Targets != nil {
			targets = append(targets, a)
		}
	}
	return func(yield func(from, after *ast.Link) bool) {
		for _, from := range sources {
			for _, s := range from.Head().Sources {
				for _, to := range targets {
					if !slices.Contains(flow.Links, s.Link) || to != from && !lt.order.precedes(to, from) {
						continue
					}
					for _, target := range to.Head().Targets {
						if !inside[target.Link] && target.Link != s.Link && !yield(s.Link, target.Link) {
							return
						}
					}
				}
			}
		}
	}
}

// leaving lists the links of the flows around that start in some activities.
func (lt *linkTable) leaving(activities ...ast.Activity) []*link {
	var found []*link
	for _, activity := range activities {
		if len(lt.active) == 0 {
			break
		}
		for a := range ast.Preorder(activity) {
			for _, s := range a.Head().Sources {
				if l := lt.active[s.Link]; l != nil {
					found = append(found, l)
				}
			}
		}
	}
	return found
}

// skip eliminates the dead paths from activities that will not run.
func (lt *linkTable) skip(activities ...ast.Activity) {
	for _, l := range lt.leaving(activities...) {
		lt.OnArrival(l.status.Set(skipped))
	}
}

func (lt *linkTable) loseLinks(activities ...ast.Activity) { lt.lose(lt.leaving(activities...)) }

func (lt *linkTable) lose(links []*link) {
	for _, l := range links {
		lt.OnArrival(l.lost.Set(yes))
	}
}

// hideLinks gives each link that leaves an isolated scope a stand-in. The activities in the
// scope set the stand-in, which the targets outside do not see (section 12.8).
func (lt *linkTable) hideLinks(f *frame) {
	if f.isolated.IsZero() {
		return
	}
	f.withheld = lt.leaving(ast.Children(f.scope)...)
	for _, l := range f.withheld {
		standIn := lt.newLink(l.declared)
		standIn.after, lt.active[l.declared] = l.after, standIn
		lt.OnArrival(standIn.forget()...)
	}
}

// revealLinks copies the stand-ins to their links when an isolated scope succeeds. If the scope
// fails, its links are lost instead. The copies need a step of their own, since a join cannot
// read what its branches wrote.
func (lt *linkTable) revealLinks(f *frame) {
	if f.withheld == nil {
		return
	}
	e := lt.Step(net.Merge, "reveal_"+lt.name(), "The links out of the "+lt.description()+" become known", lt.name()+"_revealed")
	for _, l := range f.withheld {
		e.Copies = append(e.Copies, net.Move(lt.active[l.declared].status.AccessPath, l.status.AccessPath))
	}
}

func (l *link) isKnown() *net.Expression { return net.AnyOf(l.status.IsSet(), l.lost.IsSet()) }

func (lt *linkTable) isDetermined(l *link) *net.Expression {
	var earlier []*net.Expression
	after := slices.Clone(l.after)
	for i := 0; i < len(after); i++ {
		other := lt.active[after[i]]
		if other == nil || slices.Index(after, after[i]) < i {
			continue
		}
		earlier, after = append(earlier, other.isKnown()), append(after, other.after...)
	}
	if earlier == nil {
		return l.isKnown()
	}
	return net.AllOf(l.isKnown(), net.AnyOf(net.Not(l.status.Is(skipped)), net.AllOf(earlier...)))
}

// linkOf also serves a handler that is built after its flow has ended.
func (lt *linkTable) linkOf(declared *ast.Link) *link {
	if lt.active[declared] == nil {
		return lt.newLink(declared)
	}
	return lt.active[declared]
}

func (lt *linkTable) joinCondition(head *ast.Standard) *net.Expression {
	isTrue := map[string]*net.Expression{}
	var all []*net.Expression
	for _, target := range head.Targets {
		isTrue[target.Link.Name] = lt.linkOf(target.Link).status.Is("true")
		all = append(all, isTrue[target.Link.Name])
	}
	if head.JoinCondition == nil {
		return net.AnyOf(all...)
	}
	// The tree is shared by every copy of the activity, and Rewrite works in place.
	own, err := xpath.Parse(head.JoinCondition.XPath.String(), head.Pos, "")
	if err != nil || net.Volatile(own) {
		lt.Assume(head.JoinCondition.Pos, "this join condition is not evaluated, and may go either way")
		return net.Compose(&xpath.Opaque{Text: head.JoinCondition.XPath.String()})
	}
	return net.Compose(xpath.Rewrite(own, func(e xpath.Expr) xpath.Expr {
		variable, ok := e.(*xpath.Variable)
		if !ok {
			return e
		}
		name := strings.TrimSuffix(variable.Name+"."+variable.Part, ".")
		if isTrue[name] == nil {
			lt.errorf(head.JoinCondition.Pos, "the join condition names %q, which is not one of the activity's incoming links", name)
			return e
		}
		return isTrue[name].XPath
	}), all...)
}

// loseOtherHandlers eliminates the dead paths from all of a scope but one handler.
func (lt *linkTable) loseOtherHandlers(s *ast.Scope, chosen ast.Activity) {
	lt.loseLinks(slices.DeleteFunc(ast.Children(s), func(child ast.Activity) bool { return child == chosen })...)
}
