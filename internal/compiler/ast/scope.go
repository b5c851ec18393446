package ast

import "github.com/troth-verify/troth/internal/base/source"

// Handlers are those that a scope declares. A missing one is the default.
type Handlers struct {
	Catches      []*Catch
	CatchAll     *Handler
	Compensation *Handler
	Termination  *Handler
	// The body of an onEvent is a Scope, which also declares the variables
	// that the message fills. Only in BPEL4WS can it be another activity.
	Events []OnMessage
	Alarms []OnAlarm
}

// A Handler is an activity that runs outside the normal flow.
type Handler struct {
	Pos  source.Pos
	Body Activity
}

// A Catch handles the faults with that name, that type of data, or both.
type Catch struct {
	Handler
	FaultName QName
	// FaultVariable takes the fault's data, and has its type. It may be nil.
	FaultVariable *Variable
	// Outer tells that the variable is that of a scope around the handler, as
	// in BPEL4WS, and not the handler's own.
	Outer bool
}

// A MessageExchange declares a name that pairs requests with replies.
type MessageExchange struct {
	Name string
	Pos  source.Pos
}

// A CorrelationSet declares the properties that identify a conversation.
type CorrelationSet struct {
	Name       string
	Pos        source.Pos
	Properties []QName
}

// A Correlation is the use of a correlation set on a message.
type Correlation struct {
	Pos      source.Pos
	Set      *Ident
	Initiate Initiate
	Pattern  Pattern // only on an invoke
}

// Initiate says whether a message gives a correlation set its values.
type Initiate string

// The values of Initiate.
const (
	InitiateNo   Initiate = "no"
	InitiateYes  Initiate = "yes"
	InitiateJoin Initiate = "join"
)

// Pattern says which messages of an invoke a correlation is about. It is empty
// for a one-way invoke.
type Pattern string

// The values of Pattern.
const (
	Request         Pattern = "request"
	Response        Pattern = "response"
	RequestResponse Pattern = "request-response"
)

// A Link orders two activities inside the flow that declares it.
type Link struct {
	Name string
	Pos  source.Pos
}

// A Source is the start of a link. With no condition, the link becomes true.
type Source struct {
	Pos                 source.Pos
	Link                *Link
	TransitionCondition *Expression
}

// A Target is the end of a link.
type Target struct {
	Pos  source.Pos
	Link *Link
}
