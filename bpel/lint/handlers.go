package lint

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/compiler/scopes"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/wsdl"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

var (
	// fctHandlers are the fault, compensation and termination handlers.
	fctHandlers = []string{"catch", "catchAll", "compensationHandler", "terminationHandler"}
	// exitingFaults are the standard's faults, but for joinFailure.
	exitingFaults = strings.Fields(`ambiguousReceive completionConditionFailure conflictingReceive conflictingRequest
		correlationViolation invalidBranchCondition invalidExpressionValue invalidVariables mismatchedAssignmentFailure
		missingReply missingRequest scopeInitializationFailure selectionFailure subLanguageExecutionFault
		uninitializedPartnerRole uninitializedVariable unsupportedReference xsltInvalidSource xsltStylesheetNotFound`)
)

// checkHandlers has the rules about scopes, faults and compensation.
func (c *checker) checkHandlers() {
	for e := range c.all("faultHandlers") {
		if e.Child("catch") == nil && e.Child("catchAll") == nil {
			c.report(80, e, "<faultHandlers> needs a <catch> or a <catchAll>")
		}
	}
	for e := range c.all("rethrow") {
		if c.around(e, "catch", "catchAll") == nil {
			c.report(6, e, "<rethrow> can stand only in a <catch> or a <catchAll>")
		}
	}
	for e := range c.all("compensationHandler") {
		if owner := c.enclosure(e.Parent); c.is(owner, fctHandlers...) {
			c.report(79, e, "nothing can run this handler, since its <%s> is the outermost in a <%s>", e.Parent.Local, owner.Local)
		}
	}
	c.checkCatches()
	c.checkScopes()
	c.checkCompensations()
}

// enclosure returns the scope or the handler whose activity holds e directly.
func (c *checker) enclosure(e *element) *element {
	return c.around(e, append([]string{"process", "scope"}, fctHandlers...)...)
}

func (c *checker) checkCatches() {
	type catch struct {
		among                   *element
		fault, message, element xmldoc.Name
	}
	first := map[catch]*element{}
	for e := range c.all("catch") {
		key := catch{e.Parent, e.QName("faultName"), e.QName("faultMessageType"), e.QName("faultElement")}
		if other := first[key]; other != nil {
			c.report(93, e, "the <catch> of line %d already takes these faults", other.Pos.Line)
		} else {
			first[key] = e
		}
		if count(e, "faultMessageType", "faultElement") != count(e, "faultVariable") {
			c.report(81, e, "a faultVariable needs either a faultMessageType or a faultElement, and they need a faultVariable")
		}
		if key.fault.Space == c.root.Space && slices.Contains(exitingFaults, key.fault.Local) && exitsOnStandardFault(e) {
			c.report(3, e, "this handler can never run: with exitOnStandardFault, %s ends the process", key.fault.Local)
		}
		c.needType(e, wsdl.DataType{Message: key.message, Element: key.element})
	}
}

func exitsOnStandardFault(e *element) bool {
	for ; e != nil; e = e.Parent {
		if setting, ok := e.Lookup("exitOnStandardFault"); ok {
			return setting == "yes"
		}
	}
	return false
}

func isIsolated(scope *element) bool {
	return scope.Get("isolated") == "yes" || scope.Get("variableAccessSerializable") == "yes"
}

type enclosed struct {
	in   *element
	name string
}

func (c *checker) checkScopes() {
	first := map[enclosed]*element{}
	for scope := range c.all("scope") {
		key := enclosed{c.enclosure(scope), value(scope, "name")}
		if other := first[key]; other != nil && key.name != "" {
			c.report(92, scope, "the scope of line %d, in the same scope as this one, is also named %s", other.Pos.Line, key.name)
		} else {
			first[key] = scope
		}
		for outer := c.around(scope, "scope"); outer != nil && isIsolated(scope); outer = c.around(outer, "scope") {
			if isIsolated(outer) {
				c.report(91, scope, "this isolated scope is inside another, of line %d", outer.Pos.Line)
				break
			}
		}
	}
}

func (c *checker) checkCompensations() {
	targets := map[enclosed]*element{}
	for e := range c.all("invoke", "scope") {
		if key := (enclosed{c.enclosure(e), e.Get("name")}); targets[key] == nil || hasHandler(e) {
			targets[key] = e
		}
	}
	for e := range c.all("compensate", "compensateScope") {
		handler, name := c.around(e, fctHandlers...), value(e, "target")+value(e, "scope")
		switch {
		case handler == nil && e.Local == "compensate":
			c.report(8, e, "<compensate> can stand only in a fault, compensation or termination handler")
		case handler == nil:
			c.report(7, e, "<compensateScope> can stand only in a fault, compensation or termination handler")
		case name != "":
			owner := c.around(handler, "process", "scope", "invoke")
			if target := targets[enclosed{owner, name}]; target == nil {
				c.report(77, e, "no scope or invoke named %s lies directly in the <%s> that this handler belongs to", name, owner.Local)
			} else if !hasHandler(target) {
				c.report(78, e, "%s of line %d has no fault or compensation handler", describe(target), target.Pos.Line)
			}
		}
	}
}

func hasHandler(e *element) bool {
	return slices.ContainsFunc([]string{"compensationHandler", "faultHandlers", "catch", "catchAll"}, func(name string) bool { return e.Child(name) != nil })
}

// checkEvents has the rules about event handlers that other messages do not share.
func (c *checker) checkEvents() {
	for e := range c.all("eventHandlers") {
		if e.Child("onEvent") == nil && e.Child("onAlarm") == nil {
			c.report(83, e, "<eventHandlers> needs an <onEvent> or an <onAlarm>")
		}
	}
	for event := range c.all("onEvent") {
		if event.Has("variable") && count(event, "messageType", "element") != 1 && dialect.OracleAttribute(event, "json")+dialect.OracleAttribute(event, "method") == "" {
			c.report(90, event, "the variable of an <onEvent> needs either a messageType or an element")
		}
		c.needType(event, wsdl.TypeOf(event))
		for _, name := range scopes.ImpliedVariables(event) {
			if v := c.Scopes.In(event.Child("scope"), scopes.Variable, name); v != nil {
				c.report(86, v, "the <onEvent> of line %d already declares the variable %s", event.Pos.Line, name)
			}
		}
	}
}
