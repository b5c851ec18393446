package relay

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler"
	"github.com/troth-verify/troth/internal/xml/descriptor"
	"github.com/troth-verify/troth/internal/xml/wsdl"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// A Mediator is a component with routing rules, and what its composite tells of it.
type Mediator struct {
	Name, Path string
	// Service names the link on which it is called. Interfaces has those of all its links.
	Service     string
	Interfaces  map[string]descriptor.Interface
	Definitions *wsdl.Definitions
}

// Read returns a process for each operation and each event that the Mediator handles, since
// it keeps no state between them. Problems has a warning if the Mediator cannot be followed,
// or else errors; in both cases there are no processes.
func (m Mediator) Read() (handlers []*compiler.Source, problems source.Diagnostics) {
	document, err := xmldoc.Read(m.Path)
	if err != nil {
		return nil, source.DiagnosticsOf(err)
	}
	root := document.Root
	if root.Local != "Mediator" {
		problems.Errorf(m.Path, root.Pos, "this is no file of routing rules: its root element is <%s>, not <Mediator>", root.Local)
		return nil, problems
	}
	for _, e := range root.Children {
		if e.Local != "operation" && e.Local != "eventHandler" {
			continue
		}
		h := &handler{
			draft:    draft{path: m.Path, name: m.Name, pos: e.Pos, definitions: m.Definitions.Searching()},
			Mediator: m, element: e, space: root.Get("wsdlTargetNamespace"), problems: &problems,
		}
		if body := h.body(); problems == nil {
			process, err := h.finish(body)
			handlers, problems = append(handlers, process), source.DiagnosticsOf(err)
		}
		if problems != nil {
			return nil, problems
		}
	}
	return handlers, nil
}

// A handler is the routing rules of one operation or event.
type handler struct {
	draft
	Mediator
	element  *xmldoc.Element
	space    string // of the Mediator's own WSDL
	problems *source.Diagnostics

	request variable
	own     signature
	// canReply is set while the caller waits. If several rules run in that time, the reply is sent
	// after the last of them, and the flag answered says which of answers it is.
	canReply bool
	answered flag
	answers  []*node
	// callbacks are the waits that begin once the rules have run.
	callbacks []func() *node
}

// A signature is what the definitions say of an operation.
type signature struct {
	portType      xmldoc.Name
	defined       bool
	twoWay        bool
	input, output xmldoc.Name
	faults        []*xmldoc.Element
}

func (h *handler) signatureOf(portType xmldoc.Name, operation string) signature {
	found := h.definitions.Operations(portType, operation)
	if found == nil {
		return signature{portType: portType}
	}
	e := found[0].Element
	return signature{portType, true, e.Child("output") != nil, wsdl.MessageOf(e, "input"), wsdl.MessageOf(e, "output"), slices.Collect(e.Named("fault"))}
}

func (h *handler) required(e *xmldoc.Element, attribute string) string {
	if e.Get(attribute) == "" {
		h.problems.Errorf(h.path, e.Pos, "<%s> needs the attribute %s", e.Local, attribute)
	}
	return e.Get(attribute)
}

// giveUp makes the whole Mediator a black box.
func (h *handler) giveUp(e *xmldoc.Element, what string) {
	h.problems.Warnf(h.path, e.Pos, "%s is taken to be a black box, since Troth does not follow %s", h.name, what)
}

func (h *handler) event(activity string, e *xmldoc.Element) *node {
	event, declared := e.Resolve(h.required(e, "event"))
	if !declared {
		h.problems.Errorf(h.path, e.Pos, "the prefix of %s is not declared", e.Get("event"))
	}
	return element(activity, e.Pos).setName("bpelx:eventName", event)
}

func (h *handler) has(local string) bool {
	return slices.ContainsFunc(slices.Collect(h.element.Preorder()), func(e *xmldoc.Element) bool { return e.Local == local })
}

// body follows "Sequential and Parallel Execution" in Oracle's guide: the sequential rules
// run first, in order, and the parallel ones after the caller has been answered.
func (h *handler) body() *node {
	e := h.element
	var start *node
	if e.Local == "eventHandler" {
		start, h.request = h.event("receive", e), h.declare("in", variable{event: true})
	} else {
		h.own = h.signatureOf(h.Interfaces[h.Service].PortType, h.required(e, "name"))
		h.canReply = h.own.twoWay || !h.own.defined && (h.has("reply") || h.has("echo") && h.Interfaces[h.Service].Callback.Local == "")
		h.twoWay = h.canReply
		start, h.request = h.message("receive", e.Pos, h.Service, e.Get("name"), h.own.portType), h.declare("in", variable{message: h.own.input})
	}
	steps := []*node{start.set("variable", h.request.name).set("createInstance", "yes")}

	rules := slices.Collect(e.Child("switch").Named("case"))
	if all := e.Child("switch"); all != nil && all.Has("decisionServiceRef") {
		h.giveUp(all, "dynamic routing")
	} else if e.Child("javaCallout") != nil || e.Parent.Child("javaCallout") != nil || e.Parent.Has("javaCallout") {
		h.giveUp(e, "a Java callout")
	}
	isDefault := func(rule *xmldoc.Element) bool { return rule.Get("defaultRule") == "true" }
	var matched flag
	if slices.ContainsFunc(rules, isDefault) {
		matched = h.newFlag("matched")
	}
	first := lists.Filter(rules, func(rule *xmldoc.Element) bool { return !isParallel(rule) && !isDefault(rule) })
	later := lists.Filter(rules, func(rule *xmldoc.Element) bool { return isParallel(rule) && !isDefault(rule) })
	fallback := lists.Filter(rules, isDefault)
	if h.canReply && len(first)+len(fallback) > 1 {
		h.answered = h.newFlag("answered")
	}
	for _, rule := range first {
		steps = append(steps, h.rule(rule, matched))
	}
	// The filters of parallel rules are evaluated at once.
	var queued []func() *node
	for _, rule := range later {
		chosen := h.newFlag("queued")
		steps = append(steps, when(h.filter(rule), sequence(rule.Pos, chosen.set(rule.Pos, "yes"), note(matched, rule))))
		queued = append(queued, func() *node { return when(chosen.is(rule.Pos, "yes"), h.actions(rule.Child("action"), h.request)) })
	}
	for _, rule := range fallback {
		steps = append(steps, when(matched.is(rule.Pos, "no"), h.rule(rule, "")))
	}
	for i, answer := range h.answers {
		steps = append(steps, when(h.answered.is(answer.pos, strconv.Itoa(i+1)), answer))
	}
	h.canReply = false
	for _, run := range queued {
		steps = append(steps, run())
	}
	return sequence(e.Pos, append(steps, h.awaitCallbacks())...)
}

// isParallel knows the words of 12c and of 11g.
func isParallel(rule *xmldoc.Element) bool {
	return slices.Contains([]string{"parallel", "queued"}, rule.Get("executionType"))
}

// note returns the activity that records that a rule has matched, or nil if there is no default
// rule that depends on it.
func note(matched flag, rule *xmldoc.Element) *node {
	if matched == "" {
		return nil
	}
	return matched.set(rule.Pos, "yes")
}

func (h *handler) rule(e *xmldoc.Element, matched flag) *node {
	return when(h.filter(e), sequence(e.Pos, note(matched, e), h.actions(e.Child("action"), h.request)))
}

// filter returns nil for a rule that always applies.
func (h *handler) filter(rule *xmldoc.Element) *node {
	condition := rule.Child("condition").Child("expression")
	if condition == nil || strings.TrimSpace(condition.Text()) == "" {
		return nil
	}
	h.checkXPath(condition)
	return h.expression("condition", condition, condition.Text(), scope{h.request, h.request})
}

// actions returns what an <action> or an answer's handler does with the message at hand.
func (h *handler) actions(e *xmldoc.Element, in variable) *node {
	if e == nil {
		return element("empty", h.pos)
	}
	s := scope{in, h.request}
	var steps []*node
	for _, action := range e.Children {
		switch action.Local {
		case "transform", "assign":
		case "validate", "translate":
		case "dvm":
			h.assumef(action.Pos, "no row of the domain value map is taken to override this rule")
		case "invoke", "forward":
			steps = append(steps, h.call(action, s))
		case "raise":
			out, fill := h.prepare(e, s, variable{event: true})
			steps = append(steps, fill, h.event("invoke", action).set("inputVariable", out.name))
		case "reply", "echo":
			steps = append(steps, h.answer(action, s))
		case "callback":
			steps = append(steps, h.callBack(action, h.required(action, "operation"), s))
		case "fault":
			steps = append(steps, h.answerWithFault(action, s))
		default:
			h.giveUp(action, "<"+action.Local+">")
		}
	}
	return sequence(e.Pos, steps...)
}

// answer follows "Understanding Message Exchange Patterns of a Mediator": the first
// answer goes to the caller, and the others are ignored.
func (h *handler) answer(e *xmldoc.Element, s scope) *node {
	if callback := h.Interfaces[h.Service].Callback; !h.canReply {
		if e.Local != "echo" || callback.Local == "" || h.own.twoWay {
			return nil
		}
		return h.callBack(e, cmp.Or(e.Get("operation"), h.onlyOperation(callback)), s)
	}
	out, fill := h.prepare(e.Parent, s, variable{message: h.own.output})
	reply := h.reply(e, out)
	if h.answered == "" {
		return sequence(e.Pos, fill, reply)
	}
	h.answers = append(h.answers, reply)
	return when(h.answered.is(e.Pos, "no"), sequence(e.Pos, fill, h.answered.set(e.Pos, strconv.Itoa(len(h.answers)))))
}

func (h *handler) onlyOperation(portType xmldoc.Name) string {
	if definition := h.definitions.Find(wsdl.PortType, portType); definition != nil && definition.Child("operation") != nil {
		return definition.Child("operation").Get("name")
	}
	return "callback"
}

func (h *handler) reply(e *xmldoc.Element, out variable) *node {
	return h.message("reply", e.Pos, h.Service, h.element.Get("name"), h.own.portType).set("variable", out.name)
}

func (h *handler) answerWithFault(e *xmldoc.Element, s scope) *node {
	if !h.canReply {
		return nil
	}
	name := cmp.Or(faultOf(e), faultOf(e.Parent), "fault")
	wanted := variable{}
	if declared, found := lists.Find(h.own.faults, func(f *xmldoc.Element) bool { return f.Get("name") == name }); found {
		wanted.message = declared.QName("message")
	}
	out, fill := h.prepare(e.Parent, s, wanted)
	reply := h.reply(e, out).setName("faultName", xmldoc.Name{Space: cmp.Or(h.own.portType.Space, h.space), Local: name})
	return sequence(e.Pos, fill, reply, element("exit", e.Pos))
}

// faultOf returns the local name of the fault that an element is about.
func faultOf(e *xmldoc.Element) string { return cmp.Or(e.QName("type").Local, e.QName("name").Local) }

func (h *handler) callBack(e *xmldoc.Element, operation string, s scope) *node {
	callback := h.signatureOf(h.Interfaces[h.Service].Callback, operation)
	out, fill := h.prepare(e.Parent, s, variable{message: callback.input})
	return sequence(e.Pos, fill, h.message("invoke", e.Pos, h.Service, operation, callback.portType).set("inputVariable", out.name))
}

func (h *handler) call(e *xmldoc.Element, s scope) *node {
	link, operation := h.required(e, "reference"), h.required(e, "operation")
	target := h.signatureOf(h.Interfaces[link].PortType, operation)
	out, fill := h.prepare(e.Parent, s, variable{message: target.input})
	invoke := h.message("invoke", e.Pos, link, operation, target.portType).set("inputVariable", out.name)
	steps := []*node{fill, invoke}
	if onReply := e.Child("onReply"); target.twoWay || !target.defined && onReply != nil {
		answer := h.declare("answer", variable{message: target.output})
		invoke.set("outputVariable", answer.name)
		steps = append(steps, h.actions(onReply, answer))
	}
	if e.Child("onCallback") != nil {
		called := h.newFlag("called")
		steps = append(steps, called.set(e.Pos, "yes"))
		h.callbacks = append(h.callbacks, func() *node { return when(called.is(e.Pos, "yes"), h.awaitCallback(e, link)) })
	}
	if catches := h.catches(e, target); catches != nil {
		// The scope is left by a fault, so what follows a reply lies inside it.
		return element("scope", e.Pos).add(element("faultHandlers", e.Pos).add(catches...), sequence(e.Pos, steps...))
	}
	return sequence(e.Pos, steps...)
}

func (h *handler) catches(call *xmldoc.Element, target signature) (catches []*node) {
	var caught []string
	for e := range call.Named("onFault") {
		names := lists.Map(target.faults, func(f *xmldoc.Element) string { return f.Get("name") })
		if faultOf(e) != "" {
			names = []string{faultOf(e)}
		}
		for _, name := range lists.Filter(names, func(name string) bool { return e.Children != nil && !slices.Contains(caught, name) }) {
			caught = append(caught, name)
			catch := element("catch", e.Pos).setName("faultName", xmldoc.Name{Space: cmp.Or(target.portType.Space, h.space), Local: name})
			data := h.declare("fault", variable{})
			fill := element("assign", e.Pos).add(copyOf(element("from", e.Pos).withText(anyValue()), element("to", e.Pos, "variable", data.name)))
			if declared, found := lists.Find(target.faults, func(f *xmldoc.Element) bool { return f.Get("name") == name }); found && declared.Has("message") {
				data.message, fill = declared.QName("message"), nil
				catch.set("faultVariable", data.name).setName("faultMessageType", data.message)
			}
			body := sequence(e.Pos, fill, h.actions(e, data))
			if h.canReply && e.Child("fault") == nil { // the caller gets the engine's own fault
				body = sequence(e.Pos, body, element("rethrow", e.Pos))
			}
			catches = append(catches, catch.add(body))
		}
	}
	return catches
}

// awaitCallbacks returns the waits for the callbacks of the calls so far, or nil.
func (h *handler) awaitCallbacks() *node {
	waits := h.callbacks
	h.callbacks = nil
	switch len(waits) {
	case 0:
		return nil
	case 1:
		return waits[0]()
	}
	return element("flow", h.pos).add(lists.Map(waits, func(wait func() *node) *node { return wait() })...)
}

func (h *handler) awaitCallback(call *xmldoc.Element, link string) *node {
	pick := element("pick", call.Pos)
	for e := range call.Named("onCallback") {
		callback := h.signatureOf(h.Interfaces[link].Callback, h.required(e, "operation"))
		in := h.declare("callback", variable{message: callback.input})
		branch := h.message("onMessage", e.Pos, link, e.Get("operation"), callback.portType).set("variable", in.name)
		pick.add(branch.add(sequence(e.Pos, h.actions(e, in), h.awaitCallbacks())))
	}
	for e := range call.Named("onCallbackTimeout") {
		duration := element("for", e.Pos).withText("'" + e.Get("duration") + "'")
		if !e.Has("duration") {
			duration.text = anyValue()
		}
		pick.add(element("onAlarm", e.Pos).add(duration, sequence(e.Pos, h.actions(e, h.request), h.awaitCallbacks())))
	}
	return pick
}
