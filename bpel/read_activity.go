package bpel

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/scopes"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// native reads an activity of the language.
func (r *reader) native(e *xmldoc.Element, head ast.Standard) ast.Activity {
	read := (*reader).plain
	switch e.Local {
	case "assign":
		read = (*reader).assign
	case "compensate", "compensateScope":
		read = (*reader).compensate
	case "extensionActivity":
		read = (*reader).extensionActivity
	case "flow":
		read = (*reader).flow
	case "forEach":
		read = (*reader).forEach
	case "if":
		read = (*reader).ifActivity
	case "invoke":
		read = (*reader).invoke
	case "pick":
		read = (*reader).pick
	case "receive":
		read = (*reader).receive
	case "repeatUntil":
		read = (*reader).repeatUntil
	case "reply":
		read = (*reader).reply
	case "scope":
		read = (*reader).scope
	case "sequence":
		read = (*reader).sequence
	case "switch":
		read = (*reader).switchActivity
	case "throw":
		read = (*reader).throw
	case "validate":
		read = (*reader).validate
	case "wait":
		read = (*reader).wait
	case "while":
		read = (*reader).while
	}
	return read(r, e, head)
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
	skip := r.skipCondition(e)
	read := r.foreign
	if r.own(e) && dialect.IsActivity(e.Local) {
		read = r.native
	}
	return r.withAttached(skipped(read(e, head), skip))
}

// plain reads the activities that have nothing but a head.
func (r *reader) plain(e *xmldoc.Element, head ast.Standard) ast.Activity {
	r.allow(e)
	switch e.Local {
	case "exit", "terminate":
		return &ast.Exit{Standard: head}
	case "rethrow":
		return &ast.Rethrow{Standard: head}
	case "opaqueActivity":
		r.assumef(e.Pos, "the opaque activity is taken to do nothing")
		return &ast.OpaqueActivity{Standard: head}
	}
	return &ast.Empty{Standard: head}
}

func (r *reader) throw(e *xmldoc.Element, head ast.Standard) ast.Activity {
	r.allow(e)
	return &ast.Throw{Standard: head, FaultName: r.resolve(e, r.required(e, "faultName")), FaultVariable: r.useVariable(e, r.optional(e, "faultVariable"))}
}

func (r *reader) compensate(e *xmldoc.Element, head ast.Standard) ast.Activity {
	r.allow(e)
	if e.Local == "compensateScope" {
		return &ast.CompensateScope{Standard: head, Target: r.required(e, "target")}
	}
	if target := r.optional(e, "scope"); target != "" {
		return &ast.CompensateScope{Standard: head, Target: target}
	}
	return &ast.Compensate{Standard: head}
}

func (r *reader) validate(e *xmldoc.Element, head ast.Standard) ast.Activity {
	r.allow(e)
	validate := &ast.Validate{Standard: head}
	for name := range strings.FieldsSeq(r.required(e, "variables")) {
		validate.Variables = append(validate.Variables, r.useVariable(e, name))
	}
	return validate
}

func (r *reader) wait(e *xmldoc.Element, head ast.Standard) ast.Activity {
	r.allow(e, "for", "until")
	return &ast.Wait{Standard: head, Timer: r.timer(e, true)}
}

func (r *reader) timer(e *xmldoc.Element, required bool) ast.Timer {
	timer := ast.Timer{For: r.expression(e, "for"), Until: r.expression(e, "until")}
	if required && timer == (ast.Timer{}) {
		timer.For = r.missing(e, "<for> or <until>")
	}
	return timer
}

func (r *reader) sequence(e *xmldoc.Element, head ast.Standard) ast.Activity {
	return &ast.Sequence{Standard: head, Activities: r.activities(e)}
}

func (r *reader) flow(e *xmldoc.Element, head ast.Standard) ast.Activity {
	flow := &ast.Flow{Standard: head, Links: r.declareLinks(e)}
	flow.Activities = r.activities(e, "links")
	return flow
}

func (r *reader) while(e *xmldoc.Element, head ast.Standard) ast.Activity {
	return &ast.While{Standard: head, Condition: r.condition(e), Body: r.body(e, "condition")}
}

func (r *reader) repeatUntil(e *xmldoc.Element, head ast.Standard) ast.Activity {
	return &ast.RepeatUntil{Standard: head, Condition: r.condition(e), Body: r.body(e, "condition")}
}

func (r *reader) ifActivity(e *xmldoc.Element, head ast.Standard) ast.Activity {
	return r.choice(e, &ast.If{Standard: head, Branches: []ast.Branch{r.branch(e, "elseif", "else")}}, "elseif", "else")
}

func (r *reader) switchActivity(e *xmldoc.Element, head ast.Standard) ast.Activity {
	r.allow(e, "case", "otherwise")
	return r.choice(e, &ast.If{Standard: head}, "case", "otherwise")
}

func (r *reader) choice(e *xmldoc.Element, node *ast.If, branch, otherwise string) ast.Activity {
	for child := range r.named(e, branch) {
		node.Branches = append(node.Branches, r.branch(child))
	}
	if child := r.child(e, otherwise); child != nil {
		node.Else = r.body(child)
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
