package netbuild

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

const invalidExpressionValue = "invalidExpressionValue"

// A Timer holds an edge back, from when its branch comes to the edge.
type Timer struct {
	Register AccessPath // has the duration or the deadline
	deadline bool
	engine   ast.Engine
}

var duration = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^-?P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d*\.?\d*)S)?)?$`)
})

const day = 24 * time.Hour

// Delay returns how long the timer runs, given the value of its register. For a
// deadline that is known only once it has passed.
func (t *Timer) Delay(d domain.Value) (delay time.Duration, known bool) {
	delay, valid := t.parse(d.Text)
	return max(delay, 0), exact(d) && valid && (!t.deadline || delay <= 0)
}

func (t *Timer) parse(text string) (delay time.Duration, valid bool) {
	text = strings.TrimSpace(text)
	if t.deadline {
		for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05", "2006-01-02Z07:00", time.DateOnly} {
			if at, err := time.Parse(layout, strings.Replace(text, "T24:00:00", "T23:59:59", 1)); err == nil {
				return time.Until(at), true
			}
		}
		return 0, false
	}
	if t.engine == ast.Oracle {
		text = strings.TrimSuffix(text, "T") // its designer writes a day as P1DT
	}
	fields := duration().FindStringSubmatch(text)
	if fields == nil || strings.HasSuffix(text, "P") || strings.HasSuffix(text, "T") {
		return 0, false
	}
	sum := 0.0
	for i, unit := range []time.Duration{365 * day, 30 * day, day, time.Hour, time.Minute, time.Second} {
		n, _ := strconv.ParseFloat(fields[i+1], 64)
		sum += n * float64(unit)
	}
	if text[0] == '-' {
		return 0, true
	}
	return time.Duration(math.Round(min(sum, math.MaxInt64/2))), true
}

func (t *Timer) isInvalid(values []domain.Value) domain.Truth {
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

// startTimer checks a timer's expression. With concrete values it also
// evaluates it, and returns the timer.
func (b *builder) startTimer(timer ast.Timer) *Timer {
	if e := expressionOf(timer); e != nil {
		// A timer's expression may name what it likes, and is then not known.
		if x, unknown := bind(e, b.lookup); unknown == nil {
			b.checkReads(x)
		}
	}
	if b.options.Concrete {
		return b.evaluateTimer(timer, b.step(Merge, b.name()+"_timer", "The timer starts", b.name()+"_timing"))
	}
	b.checkLiteralTimer(timer)
	b.mayFail(invalidExpressionValue)
	return nil
}

// checkLiteralTimer raises the fault for a duration that is spelled wrongly.
// Engines differ in the dates that they accept.
func (b *builder) checkLiteralTimer(timer ast.Timer) {
	if timer.For == nil || b.lenient {
		return
	}
	if literal, ok := timer.For.XPath.(*xpath.Literal); ok {
		if _, valid := (&Timer{engine: b.net.Process.Engine}).parse(literal.Value); !valid {
			b.check(violation(nil, invalidExpressionValue, timer.For.Pos, "%s is not a duration such as 'PT30S'", timer.For.Text))
		}
	}
}

// evaluateTimer makes an edge work out how long a timer is to run.
func (b *builder) evaluateTimer(timer ast.Timer, e *Edge) *Timer {
	t := &Timer{Register: b.register(b.name(), "timer"), deadline: timer.For == nil, engine: b.net.Process.Engine}
	c := Copy{Pos: e.Pos, To: t.Register}
	if expression := expressionOf(timer); expression != nil {
		if _, unknown := bind(expression, b.lookup); unknown == nil {
			c, _ = b.copyFrom(ast.From{Pos: expression.Pos, Expression: expression}, c)
		}
	}
	e.Copies = append(e.Copies, c)
	b.enforce(&Rule{Edge: e, Copies: len(e.Copies), Paths: []AccessPath{t.Register}, Fails: t.isInvalid}, invalidExpressionValue)
	return t
}

// timedAlarm is onAlarm for concrete values.
func (b *builder) timedAlarm(alarm ast.OnAlarm, state AccessPath) {
	const running = "running"
	waiting := b.at
	start := b.connect(Merge, b.name()+"_timer", "The timer of the "+b.description()+" starts", waiting, waiting)
	start.require(isClear(state)).Copies = []Copy{set(state, running)}
	var first, again *Timer
	if alarm.RepeatEvery != nil {
		again = b.evaluateTimer(ast.Timer{For: alarm.RepeatEvery}, start)
	}
	if first = again; expressionOf(alarm.Timer) != nil || again == nil {
		first = b.evaluateTimer(alarm.Timer, start)
	}

	e := b.step(Alarm, b.name()+"_alarm", "The alarm of the "+b.description()+" fires", b.name()+"_timed_out")
	e.require(is(state, running)).Copies = []Copy{set(state, yes)}
	e.Pos, e.Timer = alarm.Pos, first
	if again != nil {
		repeated := b.connect(Alarm, e.Name, e.Text+" again", waiting, b.at).require(is(state, yes))
		repeated.Pos, repeated.Timer = alarm.Pos, again
	}
	b.activity(alarm.Body)
}
