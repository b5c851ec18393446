package rules

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/protocol/rules/ast"
)

// A pattern matches a value, and may bind names to its parts. It is a symbol
// with patterns for arguments, a wildcard, or else a value or a set.
type pattern struct {
	symbol string
	args   []*pattern
	among  *term     // nil for a symbol or a wildcard
	binds  *ast.Name // in "name in set"
}

func (l *lowering) pattern(e *ast.Expression, in *scope) *pattern {
	g := l.globals[e.Text]
	switch {
	case e.Kind == ast.Wildcard:
		return &pattern{}
	case e.Kind == ast.Call && g != nil && g.isSymbol():
		return &pattern{symbol: e.Text, args: lists.Map(e.Args, func(arg *ast.Expression) *pattern { return l.pattern(arg, in) })}
	case e.Kind == ast.Infix && e.Text == "in" && e.Args[0].Kind == ast.Identifier:
		return &pattern{among: new(l.set(l.eval(e.Args[1], in))), binds: &ast.Name{Pos: e.Args[0].Pos, Text: e.Args[0].Text}}
	}
	t := l.eval(e, in)
	if t.sort != setSort {
		l.scalar(t)
	}
	return &pattern{among: &t}
}

// binders returns the parts that bind a name, from the left.
func (p *pattern) binders() []*pattern {
	if p.binds != nil {
		return []*pattern{p}
	}
	return lists.FlatMap(p.args, (*pattern).binders)
}

// A match is what a pattern makes of a value.
type match struct {
	wellTyped bool // the types agree
	when      *expr.Expr
	bound     []*value // for each binder
}

func (l *lowering) match(p *pattern, v *value) match {
	l.spend(1)
	switch {
	case p.binds != nil:
		return match{slices.Contains(p.among.typeTags, v.typeTag), l.whenHas(*p.among, v), []*value{v}}
	case p.among != nil:
		return match{slices.Contains(p.among.typeTags, v.typeTag), l.whenHas(*p.among, v), nil}
	case p.symbol == "":
		return match{true, always, nil}
	case v.kind != symbolValue || v.name != p.symbol || len(v.args) != len(p.args):
		return match{false, never, nil}
	}
	all := match{wellTyped: true, when: always}
	for i, arg := range p.args {
		m := l.match(arg, v.args[i])
		all = match{all.wellTyped && m.wellTyped, l.and(all.when, m.when), append(all.bound, m.bound...)}
	}
	return all
}

// A candidate is a message that may match the pattern of a take.
type candidate struct {
	code int // in a slot
	match
}

// take makes an instance of a rule for each way to bind the names in its pattern.
func (l *lowering) take(r instance) {
	queue, p := l.lvalue(r.Take.Queue, r.scope), l.pattern(r.Take.Pattern, r.scope)
	if queue.sort != queueSort {
		l.failf(r.Take.Queue.Pos, `%s is not a queue; a set is read with "in"`, queue.name)
	}
	// No instance fires where finding the queue or the pattern goes wrong.
	faultless := l.keepFaults(r.title())
	candidates := l.candidates(r.Take, p, queue)
	slots := l.load(queue)[:queue.width]
	if r.Take.Head {
		slots = slots[:1]
	}
	// passed[i] says that none of the first i slots matches.
	passed := []*expr.Expr{always}
	for i, slot := range slots {
		passed = append(passed, l.and(passed[i], expr.Not(l.holdsOneOf(slot, candidates))))
	}
	binding := func(c candidate) string { return strings.Join(texts(c.bound), ",") }
	for _, group := range lists.Group(candidates, binding) {
		bound := r
		for i, binder := range p.binders() {
			bound.scope = l.bind(bound.scope, *binder.binds, constantTerm(group[0].bound[i], binder.among.typeTags...))
		}
		var oldest []*expr.Expr
		for i, slot := range slots {
			oldest = append(oldest, l.and(passed[i], l.holdsOneOf(slot, group)))
		}
		l.under(l.and(faultless, l.or(oldest...)), func() {
			l.addTransition(bound, func() { l.dequeue(queue, passed[1:], r.Take.Head) })
		})
	}
}

func (l *lowering) candidates(take *ast.Take, p *pattern, queue lvalue) (candidates []candidate) {
	wellTyped := false
	for i, message := range l.list(queue.domain) {
		m := l.match(p, message)
		wellTyped = wellTyped || m.wellTyped
		if !m.when.IsFalse() {
			candidates = append(candidates, candidate{i + 1, m})
		}
	}
	if !wellTyped {
		l.failf(take.Pattern.Pos, "this matches no message of %s, which holds %s", queue.name, describeTypes(queue.domain.typeTags))
	}
	return candidates
}

func (l *lowering) holdsOneOf(slot *expr.Expr, candidates []candidate) *expr.Expr {
	return l.or(lists.Map(candidates, func(c candidate) *expr.Expr { return l.and(c.when, l.is(slot, c.code)) })...)
}

// dequeue closes the gap that a message leaves. A slot stays as it is if the
// message lies behind it.
func (l *lowering) dequeue(queue lvalue, stays []*expr.Expr, head bool) {
	l.update(queue, func(old []*expr.Expr) []*expr.Expr {
		slots := append(slices.Clone(old[1:queue.width]), expr.Const(0), l.binary(expr.OpAdd, old[queue.width], expr.Const(-1)))
		// The last slot is empty afterwards, wherever the message was.
		for i := 0; i < queue.width-1 && !head; i++ {
			slots[i] = l.pick(stays[i], old[i], slots[i])
		}
		return slots
	})
}
