package ast

import "github.com/troth-verify/troth/internal/base/source"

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

	Sources []Source
	Targets []Target
	// JoinCondition has a Variable, with no Part, for the status of each link.
	// If it is nil, one true link is enough.
	JoinCondition *Expression
	// SuppressJoinFailure is the value in force, inherited or not.
	SuppressJoinFailure bool
}

// Head makes every node that embeds a Standard an Activity.
func (s *Standard) Head() *Standard { return s }

type (
	// Receive waits for a message.
	Receive struct {
		Standard
		Message
		Payload        Payload
		CreateInstance bool
		Correlations   []Correlation
	}

	// Reply answers a request, with a fault if FaultName is set.
	Reply struct {
		Standard
		Message
		Payload      Payload
		FaultName    QName
		Correlations []Correlation
	}

	// Invoke calls a partner, and waits for its answer if Output is set. Its
	// inline handlers are in a Scope around it, as the standard defines them.
	Invoke struct {
		Standard
		Message
		Input        Payload
		Output       *Payload
		Correlations []Correlation
		// Detail makes the partner a detail process of this one, so that they can exchange
		// signals. With a DetailLabel, only a ReceiveSignal with that label waits for it.
		Detail      bool
		DetailLabel string
	}

	// Assign makes its copies in order, as one step.
	Assign struct {
		Standard
		Copies   []Copy
		Validate bool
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
		ElsePos  source.Pos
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
		Links      []*Link
	}

	// Scope runs its body with declarations of its own.
	Scope struct {
		Standard
		PartnerLinks []*PartnerLink
		Variables    []*Variable
		Body         Activity

		MessageExchanges []*MessageExchange
		CorrelationSets  []*CorrelationSet
		Handlers
		Isolated bool
		Replayed bool // some Replay inside it runs it again
		// ExitOnStandardFault is the value in force, inherited or not.
		ExitOnStandardFault bool
	}

	// ForEach runs its body once for each value from Start to Final.
	ForEach struct {
		Standard
		Counter      *Variable // also one of the body's variables
		Start, Final *Expression
		Parallel     bool
		// Branches is the number of runs that is enough. It may be nil.
		Branches               *Expression
		SuccessfulBranchesOnly bool
		Body                   *Scope
	}

	// Throw raises a fault.
	Throw struct {
		Standard
		FaultName     QName
		FaultVariable *Ident // may be nil
	}

	// Rethrow raises again the fault that its handler caught.
	Rethrow struct{ Standard }

	// Compensate undoes all the completed scopes inside its handler's scope.
	Compensate struct{ Standard }

	// CompensateScope undoes the scope or invoke that Target names.
	CompensateScope struct {
		Standard
		Target string
	}

	// Validate checks variables against their schemas.
	Validate struct {
		Standard
		Variables []*Ident
	}

	// Assert is Oracle's assertion as an activity of its own.
	Assert struct {
		Standard
		Assertion Assertion
	}

	// Replay abandons a scope around it, and runs that again from its start. No fault handler runs.
	Replay struct {
		Standard
		Scope *Scope
	}

	// Signal tells a process's master, or else all its details, that it has come to a label.
	Signal struct {
		Standard
		Label    string
		ToMaster bool
	}

	// ReceiveSignal waits until the master has sent a label, or else all the details have.
	ReceiveSignal struct {
		Standard
		Label      string
		FromMaster bool
	}

	// OpaqueActivity stands for an activity that an abstract process hides.
	OpaqueActivity struct{ Standard }

	// Extension is the element inside an extensionActivity, or a foreign element that stands where
	// an activity does. Its Element and Pos are those of that element. Labels are extensions too,
	// so the reader records no assumption about an unknown one, and leaves that to netbuild.
	Extension struct {
		Standard
		Space      string
		Attributes []Attribute
		Activities []Activity  // those inside it, at any depth
		Reads      []From      // what it surely evaluates: each a Selection or an Expression
		Mentions   []*Variable // the variables that it names, and so may write
	}
)
