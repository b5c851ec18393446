package annotation

import (
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/source"
)

// The rules that any process can break, with or without labels.
const (
	MissingReply          source.Rule = "missing-reply"
	MissingRequest        source.Rule = "missing-request"
	ConflictingReceive    source.Rule = "conflicting-receive"
	ConflictingRequest    source.Rule = "conflicting-request"
	UninitializedVariable source.Rule = "uninitialized-variable"
	JoinFailure           source.Rule = "join-failure"
	UncaughtFault         source.Rule = "uncaught-fault"
	UnreachableActivity   source.Rule = "unreachable-activity"
	EndlessLoop           source.Rule = "endless-loop"
	Deadlock              source.Rule = "deadlock"
	MissingCallback       source.Rule = "missing-callback"
	UnboundedWait         source.Rule = "unbounded-wait"
	UncorrelatedReceive   source.Rule = "uncorrelated-receive"
	ConstantCondition     source.Rule = "constant-condition"
	SelectionFailure      source.Rule = "selection-failure"
	WaitInTransaction     source.Rule = "wait-in-transaction"
	DeadCopy              source.Rule = "dead-copy"
	// DataRace has a message that starts with its variable.
	DataRace source.Rule = "data-race"
	// BoundReached is a bound of the model past which the verdict could change.
	BoundReached source.Rule = "bound-reached"
	// SwallowedFault, as a warning, is a catchAll that does nothing. It counts only if a normal
	// answer to the caller can follow, and each of those is marked by a note of this rule.
	SwallowedFault source.Rule = "swallowed-fault"
	// TransportFault marks each invoke that has no handler for a failed call
	// while a caller waits. Its message is the partner, and one note lists them.
	TransportFault source.Rule = "transport-fault"
)

// An Assertion is a check on a step. A run that takes the step from a state in
// which Condition holds violates it, and gets the Diagnostic as a finding.
type Assertion struct {
	source.Diagnostic
	Condition *expr.Expr // on the state before the step
	// Fatal says that the search does not go on after a violation, since all that
	// follows is a consequence of it.
	Fatal bool
}

// Part says what it means if no run reaches an activity.
type Part string

// The parts that an activity can play.
const (
	Ordinary Part = "ordinary"
	// Uncertain is ordinary, but the model leaves out runs that might reach it.
	Uncertain Part = "uncertain"
	// Compensation is a compensation handler, in a process that calls for one.
	Compensation Part = "compensation"
	// Contingency is another handler, which may be for what is not modelled.
	Contingency Part = "contingency"
	// Idle takes no step, lies outside the verified part, or is there for invalid data.
	Idle Part = "idle"
)

// LeftOutByStylesheet is the assumption of the step on which a transform passes on only what it must.
const LeftOutByStylesheet = "a stylesheet passes some data on only under a condition, or where it is not followed, so that data may be left out"
