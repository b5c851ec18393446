// Package ast is the abstract syntax tree of a BPEL process, which package bpel
// builds. Nodes are named as WS-BPEL 2.0 names them, and have exact lines and
// columns. The results of name resolution are side tables, as in go/types. So
//
//	<while><condition>$more</condition><empty/></while>
//
// is a While whose Body is an Empty, and Info.References maps the $more in its
// Condition to the Variable that declares it.
//
// Other dialects and vendors' elements are put in the standard's terms, and
// keep their own name in Element: a switch is an If, a flowN a parallel
// ForEach, a call the Scope of its sub-process, embedded Java an Assign, and a
// skipCondition an If around its activity.
package ast

import (
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/xml/descriptor"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/wsdl"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
	"github.com/troth-verify/troth/internal/xml/xpath"
	"github.com/troth-verify/troth/internal/xml/xslt"
)

// A QName is a name with the namespace that its prefix stands for.
type QName struct{ Space, Local string }

// A Process is the root of the tree. It is also its outermost scope.
type Process struct {
	File     string
	Document *xmldoc.Document
	Scope
	// Warnings tell what was read although the standard forbids it.
	Warnings source.Diagnostics
	// Assumptions tell what had to be guessed, in the order of the file.
	Assumptions []Assumption

	Dialect  dialect.Version
	Abstract bool
	Engine   Engine // from the options, or else from the project's files and the namespaces

	// Relay says that the process stands for a part of the engine that passes messages on,
	// such as the routing rules of a Mediator.
	Relay bool
	// Component is the process's entry in the descriptor of its project, or nil.
	Component *descriptor.Component

	Definitions *wsdl.Definitions
	Info        Info
}

// FileOf returns the file that a position lies in, which may be that of a sub-process.
func (p *Process) FileOf(pos source.Pos) string {
	if pos.Composed == "" {
		return p.File
	}
	return source.Beside(p.File, pos.Composed)
}

// An Assumption is something that a verdict depends on and the files leave open.
type Assumption struct {
	Pos     source.Pos
	Message string
}

// A PartnerLink declares a service that the process talks to.
type PartnerLink struct {
	Name                string
	Pos                 source.Pos
	Type                QName
	MyRole, PartnerRole string
	// REST says that the link has methods in place of a type, roles and operations.
	REST bool
	// Implied says that the file does not declare the link. It stands for the other end of
	// a business event or a human task, whose operations need no definitions.
	Implied bool
	// Event is the business event that is published or subscribed to on the link. Each
	// event has a link of its own for each direction, and they all have the same name.
	Event QName
}

// A Variable declares a variable, with one of three kinds of type.
type Variable struct {
	Name                       string
	Pos                        source.Pos
	MessageType, Type, Element QName
	Initial                    *From // nil if it has no initial value
	// Key is set if the engine keeps the variable in a database. It names the variable that holds
	// the key, which for Oracle's entities is the variable itself. The engine writes to both.
	Key string
	// JSON says that it holds JSON, and so has none of the three types.
	JSON bool
}

// An Expression is a condition, a duration or the source of a copy.
type Expression struct {
	Text string // for messages: white space is folded, and a very long text is cut
	Pos  source.Pos
	// XPath is never nil. What an abstract process leaves opaque, and what
	// embedded code computes, is a call of a prefixed function.
	XPath xpath.Expr
}

// A Message is the operation that an activity sends or receives on.
type Message struct {
	PartnerLink     *Ident
	Operation       string
	PortType        QName
	MessageExchange *Ident // nil for the default one
}

// A Payload is where the data of a message lies: in one variable, or in one
// for each part. Both may be empty.
type Payload struct {
	Variable *Ident
	Parts    []PartVariable
	// Headers are further variables that a vendor's extension sends or fills.
	Headers []*Ident
	// Mentions are the variables that a vendor's attributes and elements name on a message that is sent.
	Mentions []*Variable
	// Properties are evaluated as the message is sent. Each is a Selection or an Expression.
	Properties []From
	// Assertions are tested before the message is sent, or after it has arrived.
	Assertions []Assertion
}

// An Assertion raises a fault unless its condition holds.
type Assertion struct {
	Pos       source.Pos
	Condition *Expression
	FaultName QName
}

// A PartVariable is a toPart or a fromPart.
type PartVariable struct {
	Part     string
	Variable *Ident
}

// A Selection is a variable or something inside it.
type Selection struct {
	Variable *xpath.Variable // with its part, if any
	// Query is relative to the part or element, like the steps of $v.part/a/b:
	// an absolute query has lost the step of its root element. It may be nil.
	Query xpath.Expr
	// Property is set only if no alias turns it into a part and a query.
	Property QName
}

// A From is the source of a copy. One of its fields is set, Pos and Transform aside.
type From struct {
	Pos         source.Pos
	Selection   *Selection
	Expression  *Expression
	Literal     *Literal
	PartnerLink *Ident
	// Transform is what the Expression makes, if it calls a stylesheet.
	Transform *xslt.Result
}

// A To is the target of a copy. One of its fields is set, Pos aside.
type To struct {
	Pos         source.Pos
	Selection   *Selection
	Expression  *Expression
	PartnerLink *Ident
}

// A Literal is text or an XML element. Attributes are children named "@name".
type Literal struct {
	Name     string // the local name; empty for plain text
	Text     string // all the text inside, as XPath's string value
	Children []*Literal
}

// A Copy is one operation of an assign.
type Copy struct {
	Pos  source.Pos
	From From
	To   To
	Kind CopyKind
	// With these set, a source that is missing or has no value skips the copy.
	IgnoreMissingFromData, IgnoreUninitializedFrom bool
	// InsertMissingToData lets the copy create the nodes that To selects.
	InsertMissingToData bool
	KeepSrcElementName  bool
}

// CopyKind tells the standard's copy from those of vendors.
type CopyKind int

// The kinds of copy.
const (
	// Replace puts the source in the place of the target.
	Replace CopyKind = iota
	// Edit changes the target or what is around it, as append, insertAfter
	// and remove do. No value in the target's part is known after it.
	Edit
)

// A Branch is the if, an elseif or a case: an activity under a condition.
type Branch struct {
	Pos       source.Pos
	Condition *Expression
	Body      Activity
}

// An OnMessage is a branch of a pick, or an event handler, that a message starts.
type OnMessage struct {
	Pos source.Pos
	Message
	Payload      Payload
	Body         Activity
	Correlations []Correlation
}

// A Timer is a duration or a deadline.
type Timer struct {
	For, Until *Expression
	// Lapses says that an invalid or past value sets no timer and raises no fault, as for the
	// timeout of Oracle's receive.
	Lapses bool
}

// An OnAlarm is a branch of a pick, or an event handler, that a timer starts.
type OnAlarm struct {
	Pos source.Pos
	Timer
	Body        Activity
	RepeatEvery *Expression // only in an event handler; may be nil
}

// An Attribute is an attribute of an extension element.
type Attribute struct {
	Name  QName
	Value string
}

// UndeclaredPath is the rule of a path that selects nothing in any valid value of its variable.
const UndeclaredPath source.Rule = "undeclared-path"
