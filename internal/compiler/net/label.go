package net

import "github.com/troth-verify/troth/internal/base/source"

// Self names the process where it is a party to its own contract.
const Self = "self"

// LabelKind is what a label says.
type LabelKind string

// The kinds of label.
const (
	TraceLabel       LabelKind = "trace"       // a party complies from here on, or does not
	CommitmentLabel  LabelKind = "commitment"  // a clause opens
	FulfillmentLabel LabelKind = "fulfillment" // the next message to the creditor fulfils it
	RecoveryLabel    LabelKind = "recovery"    // its breach is repaired
	StartLabel       LabelKind = "start"       // the verified part begins
	EndLabel         LabelKind = "end"         // it ends
)

// A Label ties a location to the contract. One in the source has a Label for each
// copy that the net has of the code around it.
type Label struct {
	Kind LabelKind
	Pos  source.Pos
	// Clause is set for a commitment, fulfilment or recovery label.
	Clause *Clause
	// Service and Desired are set for a trace label.
	Service string
	Desired bool
}

// A Clause is a debtor's promise to send its creditor a message.
type Clause struct {
	ID               string
	Debtor, Creditor string // parties, or Self
	Operation        string // the one that answers the clause; empty for any
	Comment          string // the comment above its label
	Pos              source.Pos
	// Recoverable says that some recovery label names the clause.
	Recoverable bool
}

// LabelsBefore are those that the edge passes before it acts. Labels are passed
// on arrival, but those at the start of a branch only with its first step,
// since a sibling may end the process before that.
func (e *Edge) LabelsBefore() []*Label {
	if from := e.From[0]; from == from.Branch.Start {
		return from.Labels
	}
	return nil
}

// LabelsAfter are those that the edge passes after it has acted.
func (e *Edge) LabelsAfter() []*Label { return e.To[0].Labels }
