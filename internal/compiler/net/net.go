// Package net is the control net.
package net

import (
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/netbuild"
	"github.com/troth-verify/troth/labels"
)

type (
	Net        = netbuild.Net
	Branch     = netbuild.Branch
	Fork       = netbuild.Fork
	Location   = netbuild.Location
	Edge       = netbuild.Edge
	Guard      = netbuild.Guard
	Message    = netbuild.Message
	Kind       = netbuild.Kind
	Copy       = netbuild.Copy
	Expression = netbuild.Expression
	AccessPath = netbuild.AccessPath
	Binding    = netbuild.Binding
	Assertion  = netbuild.Assertion
	Rule       = netbuild.Rule
	Timer      = netbuild.Timer
	Literal    = ast.Literal
	Label      = labels.Label
	Clause     = labels.Clause
	LabelKind  = labels.Kind
)

const (
	Act              = netbuild.Act
	Await            = netbuild.Await
	Receive          = netbuild.Receive
	Send             = netbuild.Send
	Alarm            = netbuild.Alarm
	Test             = netbuild.Test
	Merge            = netbuild.Merge
	Split            = netbuild.Split
	Join             = netbuild.Join
	Finish           = netbuild.Finish
	AsNode           = netbuild.AsNode
	AsSimple         = netbuild.AsSimple
	AsEither         = netbuild.AsEither
	Unreachable      = netbuild.Unreachable
	Self             = labels.Self
	TraceLabel       = labels.Trace
	CommitmentLabel  = labels.Commitment
	FulfillmentLabel = labels.Fulfillment
	RecoveryLabel    = labels.Recovery
)

var (
	NthChild = netbuild.NthChild
	Volatile = netbuild.Volatile
	Unwrap   = netbuild.Unwrap
	Entry    = netbuild.Entry
)
