// Package labels reads the contract of a process: the labels that say where a
// commitment opens, where it is fulfilled or recovered from, and which parts of the
// process count as a party's breach. The method is Bataineh's, in "Specifying and
// Verifying Contract-driven Composite Web Services".
//
// A label is written in the process, as an extension activity,
//
//	<ext:commitment-label commitment-ID="price" debtor="Supplier" creditor="Buyer"/>
//	<invoke name="Ask" .../>
//
// or in a contract file beside it:
//
//	before Ask: clause price from Supplier to Buyer
//
// Either gives a Contract with one Clause and one Label. The process stays as it is.
package labels

import (
	"cmp"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/compiler/marking"
)

// Self names the process where it is a party to its own contract.
const Self = "self"

// Kind is the kind of a label. Except for Event, its value is the name of the element that
// writes the label in a process.
type Kind string

// The kinds of label.
const (
	Trace       Kind = "trace-label"       // from here on, a party is in breach or complies again
	Commitment  Kind = "commitment-label"  // a clause opens
	Fulfillment Kind = "fulfillment-label" // the next message to the creditor fulfils the clause
	Recovery    Kind = "recovery-label"    // the process reacts to a breach of the clause
	Start       Kind = "str-label"         // the verified part begins
	End         Kind = "end-label"         // the verified part ends
	Event       Kind = "event"             // a run that comes here has an event of the contract
)

// A Label is one mark on a process.
type Label struct {
	Kind Kind
	Pos  automata.Pos // in the process, also for a label of a contract file
	// Clause is set for a commitment, fulfilment or recovery label.
	Clause *Clause
	// Service and Desired are set for a trace label. From the label on, the party Service is
	// in breach if Desired is false, and complies again if it is true.
	Service string
	Desired bool
	// Event is the name of the contract's event, for a label of that kind.
	Event string
}

// A Clause is a debtor's promise to send its creditor a message.
type Clause struct {
	ID               string
	Debtor, Creditor string // parties, or Self
	Operation        string // the operation on which the debtor answers; empty for any
	Comment          string // the comment above its label, in the process or in the contract file
	Pos              automata.Pos
	// Recoverable says that some recovery label names the clause.
	Recoverable bool
}

// A Term is a sentence of a contract file, such as "offered at most once".
type Term struct {
	Name     string
	Sentence string
	Comment  string       // the lines of comment above it
	Pos      automata.Pos // in the contract file
}

// A Contract is the labels and terms of one process. Its fields are for reading.
type Contract struct {
	Clauses []*Clause // in the order of their commitment labels
	Labels  []*Label  // in the order of the process
	Terms   []Term    // in the order of the contract file
	// Warnings are about the lines of a contract file that are most likely wrong: a term whose
	// parties are swapped, or an acceptance of a finding that names no part of the process.
	Warnings []automata.Diagnostic

	parties map[string]string
	sites
}

type sites = opaque.Handle[marking.Table[Label]]

// Party returns the party that a contract file puts behind a partner link. By default that
// is the link's own name.
func (c *Contract) Party(link string) string { return cmp.Or(c.parties[link], link) }
