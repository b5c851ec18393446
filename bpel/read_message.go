package bpel

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/scopes"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

func (r *reader) message(e *xmldoc.Element) ast.Message {
	if event := dialect.OracleAttribute(e, "eventName"); event != "" {
		return r.businessEvent(e, r.resolve(e, event))
	}
	return ast.Message{
		PartnerLink:     r.usePartnerLink(e, r.required(e, "partnerLink", "partner")),
		Operation:       r.operation(e),
		PortType:        r.qname(e, "portType"),
		MessageExchange: bindName(r, &r.process.Info.Exchanges, e, scopes.MessageExchange, r.optional(e, "messageExchange"), r.exchangeOf),
	}
}

// operation is a method for Oracle's REST links.
func (r *reader) operation(e *xmldoc.Element) string {
	if method := dialect.OracleAttribute(e, "method"); method != "" && e.Get("operation") == "" {
		return method
	}
	return r.required(e, "operation")
}

// inbound reads where the data of a message that arrives is put.
func (r *reader) inbound(e *xmldoc.Element, attribute string) ast.Payload {
	return ast.Payload{
		Variable: r.useVariable(e, r.optional(e, attribute)), Parts: r.parts(e, "fromPart", "toVariable"),
		Headers: r.inboundHeaders(e), Assertions: r.assertions(e, "postAssert"),
	}
}

// outbound reads where the data of a message that leaves is taken.
func (r *reader) outbound(e *xmldoc.Element, attribute string) ast.Payload {
	return ast.Payload{
		Variable: r.useVariable(e, r.optional(e, attribute)), Parts: r.parts(e, "toPart", "fromVariable"),
		Mentions: r.outboundMentions(e), Properties: r.outboundProperties(e), Assertions: r.assertions(e, "preAssert"),
	}
}

func (r *reader) parts(e *xmldoc.Element, item, attribute string) (parts []ast.PartVariable) {
	for part := range r.listed(e, item) {
		parts = append(parts, ast.PartVariable{Variable: r.useVariable(e, r.required(part, attribute)), Part: r.required(part, "part")})
	}
	return parts
}

func (r *reader) receive(e *xmldoc.Element, head ast.Standard) ast.Activity {
	r.allow(e, "correlations", "fromParts")
	return r.withTimeout(e, &ast.Receive{
		Standard:       head,
		Message:        r.message(e),
		Payload:        r.inbound(e, "variable"),
		CreateInstance: r.flag(e, "createInstance", false),
		Correlations:   r.correlations(e),
	})
}

// onMessage also reads an onEvent, whose body is a scope.
func (r *reader) onMessage(e *xmldoc.Element) ast.OnMessage {
	branch := ast.OnMessage{Pos: e.Pos, Message: r.message(e), Payload: r.inbound(e, "variable"), Correlations: r.correlations(e)}
	if e.Local == "onEvent" {
		branch.Body = r.scopeIn(e, "correlations", "fromParts")
	} else {
		branch.Body = r.body(e, "correlations", "fromParts")
	}
	return branch
}

func (r *reader) reply(e *xmldoc.Element, head ast.Standard) ast.Activity {
	r.allow(e, "correlations", "toParts")
	return &ast.Reply{
		Standard:     head,
		Message:      r.message(e),
		Payload:      r.outbound(e, "variable"),
		FaultName:    r.qname(e, "faultName"),
		Correlations: r.correlations(e),
	}
}

func (r *reader) invoke(e *xmldoc.Element, head ast.Standard) ast.Activity {
	r.allow(e, "correlations", "toParts", "fromParts", "catch", "catchAll", "compensationHandler")
	invoke := &ast.Invoke{Standard: head, Message: r.message(e), Input: r.outbound(e, "inputVariable"), Correlations: r.correlations(e)}
	if output := r.inbound(e, "outputVariable"); output.Variable != nil || output.Parts != nil || e.Get("outputVariable") == dialect.Opaque ||
		output.Assertions != nil || output.Headers != nil && dialect.OracleAttribute(e, "method") != "" { // a REST call may answer with its status alone
		invoke.Output = &output
	}
	invoke.Detail, invoke.DetailLabel = vendorFlag(e, "invokeAsDetail"), dialect.OracleAttribute(e, "detailLabel")
	scope := &ast.Scope{Standard: head, Body: invoke, ExitOnStandardFault: r.exitOnStandardFault}
	r.running = append(slices.Clip(r.running), scope)
	scope.Compensation = r.laterHandler(e, "compensationHandler")
	r.faultHandlers(e, &scope.Handlers)
	if scope.Catches == nil && scope.CatchAll == nil && scope.Compensation == nil {
		return invoke
	}
	scope.Standard = takeLinks(&invoke.Standard)
	return scope
}

var (
	initiates = map[string]ast.Initiate{
		"": ast.InitiateNo, "no": ast.InitiateNo, "yes": ast.InitiateYes, "join": ast.InitiateJoin, "rendezvous": ast.InitiateJoin,
	}
	patterns = map[string]ast.Pattern{
		"": "", "request": ast.Request, "response": ast.Response, "request-response": ast.RequestResponse,
		"out": ast.Request, "in": ast.Response, "out-in": ast.RequestResponse, "in-out": ast.RequestResponse,
	}
)

func (r *reader) correlations(parent *xmldoc.Element) (list []ast.Correlation) {
	for e := range r.listed(parent, "correlation") {
		initiate, ok := initiates[r.optional(e, "initiate", "initiation")]
		if !ok {
			r.errorf(e.Pos, "initiate must be yes, join or no")
		}
		pattern, ok := patterns[r.optional(e, "pattern")]
		if parent.Local != "invoke" {
			pattern = ""
		} else if !ok {
			r.errorf(e.Pos, "pattern must be request, response or request-response")
		}
		set := bindName(r, &r.process.Info.Sets, e, scopes.CorrelationSet, r.required(e, "set"), r.setOf)
		list = append(list, ast.Correlation{Pos: e.Pos, Set: set, Initiate: initiate, Pattern: pattern})
	}
	return list
}
