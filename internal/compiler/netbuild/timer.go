package netbuild

import (
	"time"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A timerBuilder evaluates the durations and deadlines of waits and alarms.
type timerBuilder struct {
	*cursor
	symbols *symbolTable
	faults  *raiser
	init    *initCheck
}

const invalidExpressionValue = "invalidExpressionValue"

// A timerSyntax is how the value of a timer's expression is read.
type timerSyntax struct {
	deadline bool
	engine   ast.Engine
}

const day = ast.Day

// delay returns how long a timer runs. For a deadline, that is known only if the deadline has
// passed.
func (t timerSyntax) delay(d domain.Value) (delay time.Duration, known bool) {
	delay, valid := t.parse(d.Text)
	return max(delay, 0), exact(d) && valid && (!t.deadline || delay <= 0)
}

func (t timerSyntax) parse(text string) (delay time.Duration, valid bool) {
	if t.deadline {
		at, valid := ast.ParseDeadline(text)
		return time.Until(at), valid
	}
	return ast.ParseDuration(t.engine, text, 365*day, 30*day)
}

func (t timerSyntax) isInvalid(values []domain.Value) domain.Truth {
	if !exact(values...) {
		return domain.Undecided
	}
	_, valid := t.parse(values[0].Text)
	return domain.TruthOf(!valid)
}

func expressionOf(timer ast.Timer) *ast.Expression {
	if timer.For != nil {
		return timer.For
	}
	return timer.Until
}

// startTimer evaluates a timer's expression, in a step that only concrete values need.
func (tb *timerBuilder) startTimer(timer ast.Timer) *net.Timer {
	tb.checkTimerReads(timer)
	start := tb.Step(net.Merge, tb.name()+"_timer", "The timer starts", tb.name()+"_timing")
	start.Elided = net.Abstract
	t := tb.evaluateTimer(timer, start)
	if !timer.Lapses {
		tb.Only(net.Abstract, func() { tb.faults.mayFail(invalidExpressionValue) })
	}
	return t
}

// alarmTimers are those of an event handler: for its first time, and for each repetition.
type alarmTimers struct{ first, again *net.Timer }

func (tb *timerBuilder) evaluateAlarm(alarm ast.OnAlarm, e *net.Edge) (t alarmTimers) {
	if alarm.RepeatEvery != nil {
		t.again = tb.evaluateTimer(ast.Timer{For: alarm.RepeatEvery}, e)
	}
	if t.first = t.again; expressionOf(alarm.Timer) != nil || t.again == nil {
		t.first = tb.evaluateTimer(alarm.Timer, e)
	}
	return t
}

// startAlarm evaluates an event handler's timers as its scope begins. If that is before
// the instance has started, it returns none, and only verification looks at them here.
func (tb *timerBuilder) startAlarm(alarm ast.OnAlarm, early bool) alarmTimers {
	start := tb.Step(net.Merge, tb.name()+"_timer", "The timer of the "+tb.description()+" is set", tb.name()+"_timing")
	if start.Elided = net.Abstract; !early {
		return tb.evaluateAlarm(alarm, start)
	}
	start.Elided = net.Both
	tb.Only(net.Abstract, func() { tb.evaluateAlarm(alarm, start) })
	return alarmTimers{}
}

func (tb *timerBuilder) checkTimerReads(timer ast.Timer) {
	if e := expressionOf(timer); e != nil {
		// A timer's expression may name what it likes, and is then not known.
		if x, unknown := tb.symbols.bind(e); unknown == nil {
			tb.init.checkReads(x)
		}
	}
}

// evaluateTimer makes an edge work out how long a timer is to run.
func (tb *timerBuilder) evaluateTimer(timer ast.Timer, e *net.Edge) *net.Timer {
	syntax := timerSyntax{deadline: timer.For == nil, engine: tb.process.Engine}
	t := &net.Timer{Register: tb.NewRegister(tb.name(), "timer"), Delay: syntax.delay}
	c := net.Copy{Pos: e.Pos, To: t.Register.AccessPath}
	if expression := expressionOf(timer); expression != nil {
		if _, unknown := tb.symbols.bind(expression); unknown == nil {
			c, _ = tb.symbols.copyFrom(ast.From{Pos: expression.Pos, Expression: expression}, c)
		}
	}
	e.Copies = append(e.Copies, c)
	if expression := expressionOf(timer); expression != nil && !timer.Lapses {
		v := valueRule{rule: &net.Rule{Edge: e, Copies: len(e.Copies), Paths: []net.AccessPath{t.Register.AccessPath}, Fails: syntax.isInvalid}}
		v.check = violation(nil, invalidExpressionValue, expression.Pos, "%s is not a duration such as 'PT30S'", expression.Text)
		if syntax.deadline {
			v.check = violation(nil, invalidExpressionValue, expression.Pos, "%s is not a date such as '2030-01-31T12:00:00'", expression.Text)
		}
		if syntax.deadline && !ast.Lacks(syntax.engine, ast.AcceptsLooseDates) {
			v.assumption = "the engine is taken to accept only the dates of XML Schema"
		}
		tb.faults.enforce(v)
	}
	return t
}

// mayLapse keeps an alarm from firing if its value turns out to be invalid or past. Only a
// simulation tests that, and verification lists an assumption.
func (tb *timerBuilder) mayLapse(timer ast.Timer, alarm *net.Edge) {
	if !timer.Lapses {
		return
	}
	syntax := timerSyntax{deadline: timer.For == nil, engine: tb.process.Engine}
	alarm.Unless = append(alarm.Unless, &net.Rule{Edge: alarm, Paths: []net.AccessPath{alarm.Timer.Register.AccessPath}, Fails: func(values []domain.Value) domain.Truth {
		delay, valid := syntax.parse(values[0].Text)
		return domain.TruthOf(exact(values...) && (delay < 0 || !valid && !syntax.deadline))
	}})
}

func (tb *timerBuilder) delayOf(timer ast.Timer) *net.Delay { return DelayOf(timer, tb.process.Engine) }

// DelayOf returns how long a timer runs, which is known for a literal duration.
// A month has 28 to 31 days, and a year 365 or 366.
func DelayOf(timer ast.Timer, engine ast.Engine) *net.Delay {
	if timer.For == nil {
		return &net.Delay{}
	}
	value, constant := xpath.Constant(timer.For.XPath)
	least, valid := ast.ParseDuration(engine, value.AsString(), 365*day, 28*day)
	most, _ := ast.ParseDuration(engine, value.AsString(), 366*day, 31*day)
	if !constant || !valid {
		return &net.Delay{}
	}
	return &net.Delay{Known: true, Least: max(least, 0), Most: max(most, 0)}
}
