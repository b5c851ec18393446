// Package bpel reads a BPEL process into one activity tree, with exact lines
// and columns. Nodes are named as WS-BPEL 2.0 names them.
package bpel

import (
	"github.com/troth-verify/troth/bpel/xpath"
	"github.com/troth-verify/troth/internal/source"
)

// A QName is a name with the namespace that its prefix stands for.
type QName struct{ Space, Local string }

// A Process is the root of the tree. It is also its outermost scope.
type Process struct {
	File string
	Scope
	// Warnings tell what was read although the standard forbids it.
	Warnings source.Diagnostics
}

// An Activity is a node of the tree.
type Activity interface {
	// Head returns what all activities have.
	Head() *Standard
}

// Standard holds the standard attributes and elements of an activity.
type Standard struct {
	Element string // its local name in the file: "switch"
	Name    string
	Pos     source.Pos // of its start tag
}

// Head makes every node that embeds a Standard an Activity.
func (s *Standard) Head() *Standard { return s }

// A PartnerLink declares a service that the process talks to.
type PartnerLink struct {
	Name                string
	Pos                 source.Pos
	Type                QName
	MyRole, PartnerRole string
}

// A Variable declares a variable, with one of three kinds of type.
type Variable struct {
	Name                       string
	Pos                        source.Pos
	MessageType, Type, Element QName
	Initial                    *From // nil if it has no initial value
}

// An Expression is a condition, a duration or the source of a copy.
type Expression struct {
	Text  string // as written, with white space folded
	Pos   source.Pos
	XPath xpath.Expr
}

// A Message is the operation that an activity sends or receives on.
type Message struct {
	PartnerLink, Operation string
	PortType               QName
}

// A Payload is where the data of a message lies: in one variable, or in one
// for each part. Both may be empty.
type Payload struct {
	Variable string
	Parts    []PartVariable
}

// A PartVariable is a toPart or a fromPart.
type PartVariable struct{ Part, Variable string }

// A Selection is a variable or something inside it.
type Selection struct {
	Variable, Part string
	Query          xpath.Expr // relative to the part, or absolute from above it; may be nil
	Property       QName
}

// A From is the source of a copy. One of its fields is set, Pos aside.
type From struct {
	Pos         source.Pos
	Selection   *Selection
	Expression  *Expression
	Literal     *Literal
	PartnerLink string
}

// A To is the target of a copy. One of its fields is set, Pos aside.
type To struct {
	Pos         source.Pos
	Selection   *Selection
	Expression  *Expression
	PartnerLink string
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
}

// A Branch is the if, an elseif or a case: an activity under a condition.
type Branch struct {
	Pos       source.Pos
	Condition *Expression
	Body      Activity
}

// An OnMessage is an arm of a pick that a message starts.
type OnMessage struct {
	Pos source.Pos
	Message
	Payload Payload
	Body    Activity
}

// A Timer is a duration or a deadline.
type Timer struct{ For, Until *Expression }

// An OnAlarm is an arm of a pick that a timer starts.
type OnAlarm struct {
	Pos source.Pos
	Timer
	Body Activity
}

// An Attribute is an attribute of an extension element.
type Attribute struct {
	Name  QName
	Value string
}

type (
	// Receive waits for a message.
	Receive struct {
		Standard
		Message
		Payload        Payload
		CreateInstance bool
	}

	// Reply answers a request, with a fault if FaultName is set.
	Reply struct {
		Standard
		Message
		Payload   Payload
		FaultName QName
	}

	// Invoke calls a partner, and waits for its answer if Output is set.
	Invoke struct {
		Standard
		Message
		Input  Payload
		Output *Payload
	}

	// Assign makes its copies in order, as one step.
	Assign struct {
		Standard
		Copies []Copy
	}

	// Wait lets time pass.
	Wait struct {
		Standard
		Timer
	}

	// Empty does nothing.
	Empty struct{ Standard }

	// Exit ends the process at once.
	Exit struct{ Standard }

	// Sequence runs its activities in order.
	Sequence struct {
		Standard
		Activities []Activity
	}

	// If is an if or a switch: it runs the first branch whose condition holds.
	If struct {
		Standard
		Branches []Branch
		Else     Activity // may be nil
	}

	// While runs its body as long as the condition holds.
	While struct {
		Standard
		Condition *Expression
		Body      Activity
	}

	// RepeatUntil runs its body until the condition holds after it.
	RepeatUntil struct {
		Standard
		Condition *Expression
		Body      Activity
	}

	// Pick waits for the first of several events.
	Pick struct {
		Standard
		CreateInstance bool
		Messages       []OnMessage
		Alarms         []OnAlarm
	}

	// Flow runs its activities concurrently.
	Flow struct {
		Standard
		Activities []Activity
	}

	// Scope runs its body with declarations of its own.
	Scope struct {
		Standard
		PartnerLinks []*PartnerLink
		Variables    []*Variable
		Body         Activity
	}

	// Extension is the element inside an extensionActivity, or a foreign
	// element that stands where an activity does. Its Element and Pos are
	// those of that element.
	Extension struct {
		Standard
		Space      string
		Attributes []Attribute
	}
)
