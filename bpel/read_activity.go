package bpel

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/scopes"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// standardActivity reads an activity that the language itself defines.
func (r *reader) standardActivity(e *xmldoc.Element, head ast.Standard) ast.Activity {
	switch e.Local {
	case "assign":
		return r.assign(e, head)
	case "extensionActivity":
		return r.extensionActivity(e, head)
	case "flow":
		return &ast.Flow{Standard: head, Links: r.declareLinks(e), Activities: r.activities(e, "links")}
	case "forEach":
		return r.forEach(e, head)
	case "if":
		return r.choice(e, &ast.If{Standard: head, Branches: []ast.Branch{r.branch(e, "elseif", "else")}}, "elseif", "else")
	case "invoke":
		return r.invoke(e, head)
	case "pick":
		return r.pick(e, head)
	case "receive":
		return r.receive(e, head)
	case "repeatUntil":
		return &ast.RepeatUntil{Standard: head, Condition: r.condition(e), Body: r.body(e, "condition")}
	case "reply":
		return r.reply(e, head)
	case "scope":
		return r.scope(e, head)
	case "sequence":
		return &ast.Sequence{Standard: head, Activities: r.activities(e)}
	case "switch":
		r.allow(e, "case", "otherwise")
		return r.choice(e, &ast.If{Standard: head}, "case", "otherwise")
	case "validate":
		return r.validate(e, head)
	case "wait":
		r.allow(e, "for", "until")
		return &ast.Wait{Standard: head, Timer: r.timer(e, true)}
	case "while":
		return &ast.While{Standard: head, Condition: r.condition(e), Body: r.body(e, "condition")}
	}
	return r.childless(e, head)
}

// childless reads the activities that have only attributes.
func (r *reader) childless(e *xmldoc.Element, head ast.Standard) ast.Activity {
	r.allow(e)
	switch e.Local {
	case "compensate":
		if target := r.optional(e, "scope"); target != "" {
			return &ast.CompensateScope{Standard: head, Target: target}
		}
		return &ast.Compensate{Standard: head}
	case "compensateScope":
		return &ast.CompensateScope{Standard: head, Target: r.required(e, "target")}
	case "exit", "terminate":
		return &ast.Exit{Standard: head}
	case "throw":
		return r.throw(e, head)
	case "rethrow":
		return &ast.Rethrow{Standard: head}
	case "opaqueActivity":
		r.assumef(e.Pos, "the opaque activity is taken to do nothing")
		return &ast.OpaqueActivity{Standard: head}
	}
	return &ast.Empty{Standard: head}
}

func (r *reader) throw(e *xmldoc.Element, head ast.Standard) ast.Activity {
	name := r.resolve(e, r.required(e, "faultName"))
	if name.Space == dialect.OracleSpace && strings.TrimSuffix(name.Local, "Fault") == "replay" {
		if replay := r.replay(e, head); replay != nil {
			return replay
		}
		r.assumef(e.Pos, "no scope is around this, so bpelx:replay is taken to be a fault like any other")
	}
	return &ast.Throw{Standard: head, FaultName: name, FaultVariable: r.useVariable(e, r.optional(e, "faultVariable"))}
}

// activity reads an activity of the language or of a vendor.
func (r *reader) activity(e *xmldoc.Element) ast.Activity {
	outer, attached := r.context, r.attached
	r.attached = nil
	defer func() { r.context, r.attached = outer, attached }()

	r.suppressJoinFailure = r.flag(e, "suppressJoinFailure", r.suppressJoinFailure)
	head := r.implied(e)
	head.Name = r.optional(e, "name")
	r.readLinks(e, &head)
	skip := r.oracleExpression(e, "skipCondition")
	read := r.foreign
	if r.own(e) && dialect.IsActivity(e.Local) {
		read = r.standardActivity
	}
	return r.withAttached(skipped(read(e, head), skip))
}

func (r *reader) validate(e *xmldoc.Element, head ast.Standard) ast.Activity {
	r.allow(e)
	validate := &ast.Validate{Standard: head}
	for name := range strings.FieldsSeq(r.required(e, "variables")) {
		validate.Variables = append(validate.Variables, r.useVariable(e, name))
	}
	return validate
}

func (r *reader) timer(e *xmldoc.Element, required bool) ast.Timer {
	timer := ast.Timer{For: r.expression(e, "for"), Until: r.expression(e, "until")}
	if required && timer == (ast.Timer{}) {
		timer.For = r.missing(e, "<for> or <until>")
	}
	return timer
}

func (r *reader) choice(e *xmldoc.Element, node *ast.If, branch, otherwise string) ast.Activity {
	for child := range r.named(e, branch) {
		node.Branches = append(node.Branches, r.branch(child))
	}
	if child := r.child(e, otherwise); child != nil {
		node.Else, node.ElsePos = r.body(child), child.Pos
	}
	return node
}

func (r *reader) branch(e *xmldoc.Element, parts ...string) ast.Branch {
	parts = append(parts, "condition")
	if then := r.child(e, "then"); then != nil { // the 2004 draft
		r.allow(e, append(parts, "then")...)
		return ast.Branch{Pos: e.Pos, Condition: r.condition(e), Body: r.body(then)}
	}
	return ast.Branch{Pos: e.Pos, Condition: r.condition(e), Body: r.body(e, parts...)}
}

func (r *reader) pick(e *xmldoc.Element, head ast.Standard) ast.Activity {
	r.allow(e, "onMessage", "onAlarm")
	pick := &ast.Pick{Standard: head, CreateInstance: r.flag(e, "createInstance", false)}
	for child := range r.named(e, "onMessage") {
		pick.Messages = append(pick.Messages, r.onMessage(child))
	}
	for child := range r.named(e, "onAlarm") {
		pick.Alarms = append(pick.Alarms, ast.OnAlarm{Pos: child.Pos, Timer: r.timer(child, true), Body: r.body(child, "for", "until")})
	}
	if len(pick.Messages)+len(pick.Alarms) == 0 {
		r.errorf(e.Pos, "<pick> needs an <onMessage>")
	}
	return pick
}

func (r *reader) forEach(e *xmldoc.Element, head ast.Standard) ast.Activity {
	loop := &ast.ForEach{
		Standard: head,
		Start:    r.requiredExpression(e, "startCounterValue"),
		Final:    r.requiredExpression(e, "finalCounterValue"),
		Parallel: r.flag(e, "parallel", false),
	}
	if completion := r.child(e, "completionCondition"); completion != nil {
		r.allow(completion, "branches")
		if branches := r.child(completion, "branches"); branches != nil {
			loop.Branches = r.expression(completion, "branches")
			loop.SuccessfulBranchesOnly = r.flag(branches, "successfulBranchesOnly", false)
		}
	}
	r.loopBody(e, loop, r.required(e, "counterName"), "startCounterValue", "finalCounterValue", "completionCondition")
	return loop
}

func (r *reader) loopBody(e *xmldoc.Element, loop *ast.ForEach, counter string, parts ...string) {
	loop.Body, loop.Counter = r.scopeIn(e, parts...), r.variableOf(scopes.Declaration{Element: e, Name: counter})
	if !slices.Contains(loop.Body.Variables, loop.Counter) { // an abstract process may leave out its name
		loop.Body.Variables = slices.Insert(loop.Body.Variables, 0, loop.Counter)
	}
	// A scope that declares the counter's name again breaks a static rule, and gets the count.
	if again := r.scopes.In(e.Child("scope"), scopes.Variable, counter); again != nil {
		loop.Counter = r.variableOf(declaredBy(again))
	}
}
