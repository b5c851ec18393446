package netbuild

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A link has its status in a register, which is clear until it is known.
type link struct {
	declared *ast.Link
	status   net.Register
	// lost is set once a fault has ended the source's scope. It is a register of
	// its own since a link that was true by then stays true.
	lost net.Register
	// after are the links that must be known before a skipped source counts as
	// false (section 11.6.2): those that it, or something before it, waits for.
	after []*ast.Link
}

const skipped = "skipped"

func (b *builder) newLink(declared *ast.Link) *link {
	return &link{declared: declared, status: b.NewRegister(declared.Name), lost: b.NewRegister(declared.Name, "lost")}
}

func (l *link) forget() []net.Copy { return []net.Copy{l.status.Clear(), l.lost.Clear()} }

// declareLinks returns the links that begin and end with a flow. Those are its
// own, and those of the flows inside it that one of its own may have to wait for.
func (b *builder) declareLinks(flow *ast.Flow) []*link {
	var owned []*link
	declare := func(declared *ast.Link) {
		if b.links[declared] == nil {
			b.links[declared] = b.newLink(declared)
			owned = append(owned, b.links[declared])
		}
	}
	for _, declared := range flow.Links {
		declare(declared)
	}
	if flow.Links == nil {
		return nil
	}
	for _, part := range skippable(flow, nil) {
		for from, after := range b.deadPaths(part, flow) {
			declare(after)
			b.links[from].after = append(b.links[from].after, after)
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
func (b *builder) deadPaths(part ast.Activity, flow *ast.Flow) iter.Seq2[*ast.Link, *ast.Link] {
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
					if !slices.Contains(flow.Links, s.Link) || to != from && !b.order.precedes(to, from) {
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
func (b *builder) leaving(activities ...ast.Activity) []*link {
	var found []*link
	for _, activity := range activities {
		if len(b.links) == 0 {
			break
		}
		for a := range ast.Preorder(activity) {
			for _, s := range a.Head().Sources {
				if l := b.links[s.Link]; l != nil {
					found = append(found, l)
				}
			}
		}
	}
	return found
}

// skip eliminates the dead paths from activities that will not run.
func (b *builder) skip(activities ...ast.Activity) {
	for _, l := range b.leaving(activities...) {
		b.OnArrival(l.status.Set(skipped))
	}
}

func (b *builder) loseLinks(activities ...ast.Activity) { b.lose(b.leaving(activities...)) }

func (b *builder) lose(links []*link) {
	for _, l := range links {
		b.OnArrival(l.lost.Set(yes))
	}
}

// hideLinks lets the activities in an isolated scope set stand-ins for their
// links, which the targets outside do not see (section 12.8).
func (b *builder) hideLinks(f *frame) {
	if f.isolated.IsZero() {
		return
	}
	f.hidden = b.leaving(ast.Children(f.scope)...)
	for _, l := range f.hidden {
		standIn := b.newLink(l.declared)
		standIn.after, b.links[l.declared] = l.after, standIn
		b.OnArrival(standIn.forget()...)
	}
}

// revealLinks is for an isolated scope that succeeds. Otherwise its links are lost.
// It needs a step of its own, since a join cannot read what its branches wrote.
func (b *builder) revealLinks(f *frame) {
	if f.hidden == nil {
		return
	}
	e := b.Step(net.Merge, "reveal_"+b.name(), "The links out of the "+b.description()+" become known", b.name()+"_revealed")
	for _, l := range f.hidden {
		e.Copies = append(e.Copies, net.Move(b.links[l.declared].status.AccessPath, l.status.AccessPath))
	}
}

func (l *link) isKnown() *net.Expression { return net.AnyOf(l.status.IsSet(), l.lost.IsSet()) }

func (b *builder) isDetermined(l *link) *net.Expression {
	var earlier []*net.Expression
	after := slices.Clone(l.after)
	for i := 0; i < len(after); i++ {
		other := b.links[after[i]]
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

// linked builds an activity between its incoming and its outgoing links.
func (b *builder) linked(a ast.Activity, perform func()) {
	head := a.Head()
	var ends []*net.Location
	if head.Targets != nil {
		ends = b.await(a)
	}
	perform()
	for _, s := range head.Sources {
		b.transition(s)
	}
	if ends != nil {
		b.Merge(b.name(), "The process goes on after the "+describe(head.Element, head.Name), append(ends, b.At))
	}
}

// await waits for an activity's links, and returns where the run goes on if the
// activity is skipped. These steps are its parent's, since it has not begun.
func (b *builder) await(a ast.Activity) []*net.Location {
	head, gate := a.Head(), b.At
	name, what := cmp.Or(head.Name, head.Element), describe(head.Element, head.Name)
	var known []*net.Expression
	for _, target := range head.Targets {
		known = append(known, b.isDetermined(b.linkOf(target.Link)))
	}
	join := b.joinCondition(head)
	refused := net.AllOf(net.AllOf(known...), net.Not(join))

	var ends []*net.Location
	if head.SuppressJoinFailure {
		b.Step(net.Merge, "skip_"+name, "The "+what+" is skipped, since its links do not let it run", name+"_skipped").Require(refused).Pos = head.Pos
		b.skip(a)
		ends, b.At = append(ends, b.At), gate
	} else {
		b.fail(check{broken: refused, fault: "joinFailure", Assertion: assertion(annotation.JoinFailure, source.Error, head.Pos,
			`the join condition of the %s can be false, which raises joinFailure; set suppressJoinFailure="yes" to skip it instead, or change the conditions of its links`, what)}).Pos = head.Pos
	}
	b.Step(net.Merge, "allow_"+name, "The links of the "+what+" let it run", name+"_ready").Require(net.AllOf(net.AllOf(known...), join)).Pos = head.Pos
	return ends
}

// linkOf also serves a handler that is built after its flow has ended.
func (b *builder) linkOf(declared *ast.Link) *link {
	if b.links[declared] == nil {
		return b.newLink(declared)
	}
	return b.links[declared]
}

func (b *builder) joinCondition(head *ast.Standard) *net.Expression {
	isTrue := map[string]*net.Expression{}
	var all []*net.Expression
	for _, target := range head.Targets {
		isTrue[target.Link.Name] = b.linkOf(target.Link).status.Is("true")
		all = append(all, isTrue[target.Link.Name])
	}
	if head.JoinCondition == nil {
		return net.AnyOf(all...)
	}
	// The tree is shared by every copy of the activity, and Rewrite works in place.
	own, err := xpath.Parse(head.JoinCondition.XPath.String(), head.Pos, "")
	if err != nil || net.Volatile(own) {
		b.Assume(head.JoinCondition.Pos, "this join condition is not evaluated, and may go either way")
		return net.Compose(&xpath.Opaque{Text: head.JoinCondition.XPath.String()})
	}
	return net.Compose(xpath.Rewrite(own, func(e xpath.Expr) xpath.Expr {
		variable, ok := e.(*xpath.Variable)
		if !ok {
			return e
		}
		name := strings.TrimSuffix(variable.Name+"."+variable.Part, ".")
		if isTrue[name] == nil {
			b.errorf(head.JoinCondition.Pos, "the join condition names %q, which is not one of the activity's incoming links", name)
			return e
		}
		return isTrue[name].XPath
	}), all...)
}

// transition gives a link its status once its source has completed.
func (b *builder) transition(s ast.Source) {
	status := b.linkOf(s.Link).status
	if s.TransitionCondition == nil {
		b.OnArrival(status.Set("true"))
		return
	}
	from, condition := b.At, b.condition(s.TransitionCondition)
	b.Enter(b.Reserve(s.Link.Name + "_known"))
	for value, want := range []bool{false, true} {
		e := b.test(condition, want, from, b.At)
		text := [...]string{"false", "true"}[value]
		e.Name, e.Text, e.Copies = s.Link.Name+"_"+text, e.Text+", and so is the link "+s.Link.Name, []net.Copy{status.Set(text)}
	}
}
