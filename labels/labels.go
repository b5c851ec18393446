// Package labels reads the marks that tie a process to its contract: where a
// commitment opens, where it is fulfilled or recovered from, and which parts
// of the process count as a party's breach.
package labels

import (
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
)

// Self names the process where it is a party to its own contract.
const Self = "self"

// Kind is the kind of a label, in its usual spelling.
type Kind string

// The kinds of label.
const (
	Trace       Kind = "trace-label"
	Commitment  Kind = "commitment-label"
	Fulfillment Kind = "fulfillment-label"
	Recovery    Kind = "recovery-label"
	Start       Kind = "str-label"
	End         Kind = "end-label"
)

// A Label is one mark in a process.
type Label struct {
	Kind Kind
	Pos  source.Pos
	// Clause is set for a commitment, fulfilment or recovery label.
	Clause *Clause
	// Service and Desired are set for a trace label.
	Service string
	Desired bool

	order   int
	written source.Pos // in the process or in its contract file
}

// A Clause is a debtor's promise to send its creditor a message.
type Clause struct {
	ID               string
	Debtor, Creditor string // parties, or Self
	Operation        string // the one that answers the clause; empty for any
	Pos              source.Pos
	// Recoverable says that some recovery label names the clause.
	Recoverable bool

	order int // of its label
}

// A Contract is all the labels of a process.
type Contract struct {
	Clauses []*Clause // in the order of their commitment labels
	// Labels has the label that each marking activity stands for.
	Labels map[ast.Activity]*Label

	parties map[string]string
}
