package rules

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/base/syntax"
	"github.com/troth-verify/troth/internal/protocol/rules/ast"
)

// A frame is the state of the symbolic run of one rule instance or property.
type frame struct {
	written    store
	path       *path
	faults     []Fault
	calls      map[*ast.Expression]bool // those that are being unfolded
	iterations []footprint              // of the loops that are running

	quantifiers int // around the expression at hand
}

// A path is the path condition: the guards under which the run has come this far.
type path struct {
	condition *expr.Expr
	outer     *path
	dead      bool // one of them is the constant false
}

func (p *path) and(condition *expr.Expr) *path {
	return &path{condition, p, p.isDead() || condition.IsFalse()}
}

func (p *path) isDead() bool { return p != nil && p.dead }

func (l *lowering) begin() { l.frame = frame{written: store{}, calls: map[*ast.Expression]bool{}} }

func (l *lowering) under(condition *expr.Expr, run func()) {
	before := l.path
	l.path = before.and(condition)
	run()
	l.path = before
}

func (l *lowering) reached() *expr.Expr {
	var conditions []*expr.Expr
	for p := l.path; p != nil; p = p.outer {
		conditions = append(conditions, p.condition)
	}
	l.spend(len(conditions))
	slices.Reverse(conditions)
	return l.and(conditions...)
}

// fault notes that the run goes wrong here if a condition holds.
func (l *lowering) fault(when *expr.Expr, rule source.Rule, pos source.Pos, message string) {
	if when.IsFalse() || l.path.isDead() {
		return
	}
	if when, _ = l.assume(l.and(l.reached(), when)); !when.IsFalse() {
		l.faults = append(l.faults, Fault{Rule: rule, Pos: pos, Message: message, Condition: when})
	}
}

func (l *lowering) run(block ast.Block, in *scope) {
	defer l.descend()()
	for _, s := range block.Statements {
		switch {
		case s.If != nil:
			first := &ast.Else{Condition: s.If.Condition, Then: s.If.Then}
			l.branch(append([]*ast.Else{first}, s.If.Else...), in)
		case s.For != nil:
			l.loop(syntax.Position(s.Pos), s.For, in)
		case s.Send != nil:
			l.send(s.Send, in)
		case s.Update.Value != nil:
			target := l.lvalue(s.Update.Target, in)
			codes := l.codesFor(target.variable, l.eval(s.Update.Value, in))
			l.update(target, func([]*expr.Expr) []*expr.Expr { return codes })
		default:
			l.useEffect(s.Update.Target, in)
		}
	}
}

func (l *lowering) branch(branches []*ast.Else, in *scope) {
	defer l.descend()()
	switch {
	case len(branches) == 0:
	case branches[0].Condition != nil:
		when := l.asCondition(l.eval(branches[0].Condition, in))
		l.either(when,
			func() { l.under(when, func() { l.run(branches[0].Then, in) }) },
			func() { l.under(expr.Not(when), func() { l.branch(branches[1:], in) }) })
	case len(branches) > 1:
		l.failf(syntax.Position(branches[1].Pos), `this "else" follows the last one of its "if"`)
	default:
		l.run(branches[0].Then, in)
	}
}

func (l *lowering) loop(pos source.Pos, loop *ast.For, in *scope) {
	earlier, ofParty := footprint{}, false
	l.each(loop.Range.Name, l.eval(loop.Range.Set, in), in, func(c guardedValue, inner *scope) {
		iteration := footprint{}
		l.iterations = append(l.iterations, iteration)
		if c.when.IsTrue() {
			l.run(loop.Body, inner)
		} else {
			l.either(c.when, func() { l.run(loop.Body, inner) }, func() {})
		}
		l.iterations = l.iterations[:len(l.iterations)-1]
		ofParty = ofParty || len(members(c.value)) > 0
		if v, ok := earlier.add(iteration); !ok && ofParty {
			l.breakSymmetry(pos, "the turns of this loop share %s, so their order may matter", l.System.Variables[v].Name)
		}
	})
}

func (l *lowering) useEffect(call *ast.Expression, in *scope) {
	named := call.Kind == ast.Identifier || call.Kind == ast.Call
	if !named || l.lookUp(in, call.Text) != nil || l.global(call, in).effect == nil {
		l.failf(call.Pos, `expected an assignment with ":=", or an effect`)
	}
	effect := l.global(call, in).effect
	defer l.enter(call)()
	l.run(effect.Body, l.arguments(call, effect.Parameters, in))
}

func (l *lowering) send(s *ast.Send, in *scope) {
	message, target := l.scalar(l.eval(s.Message, in)), l.lvalue(s.Target, in)
	if target.sort == scalarSort {
		l.failf(s.Target.Pos, "%s is not a set or a queue", target.name)
	}
	l.mustFit(message, target.domain.typeTags)
	l.mustHold(target.variable, message)
	if target.sort == queueSort {
		l.enqueue(s.Target.Pos, target, message)
		return
	}
	l.update(target, func(old []*expr.Expr) []*expr.Expr {
		bits := make([]*expr.Expr, len(old))
		for i, member := range l.list(target.domain) {
			if sent := l.whenHas(message, member); !sent.IsFalse() {
				bits[i] = l.pick(sent, always, old[i])
			}
		}
		return bits
	})
}

func (l *lowering) enqueue(pos source.Pos, queue lvalue, message term) {
	for _, c := range queue.choices {
		full := l.is(l.get(l.written, queue.key(c.cell, queue.width)), queue.width)
		l.fault(l.and(c.when, full), QueueOverflow, pos,
			fmt.Sprintf("the queue %s overflows: it has room for %s", queue.cellName(c.cell), phrase.Counted(queue.width, "message")))
	}
	code, _ := l.encode(message, queue.slot)
	l.update(queue, func(old []*expr.Expr) []*expr.Expr {
		length := old[queue.width]
		var slots []*expr.Expr
		for i, slot := range old[:queue.width] {
			slots = append(slots, l.pick(l.is(length, i), code, slot))
		}
		return append(slots, l.binary(expr.OpAdd, length, expr.Const(1)))
	})
}
