// Package contractfile reads a contract that is kept beside its process.
//
// Parse is a recursive-descent parser with one statement on a line. An Outline
// resolves each statement's path, much as XPath would, in the process's XML: that
// is what the user sees, and a process that breaks a static rule may have no tree.
// For example, in
//
//	start of Await/<onAlarm>: red Supplier
//	at Await: accept unbounded-wait: the supplier is ours
//
// Place attaches the first line's label to the body of the alarm in the pick Await,
// and Acceptances gives the second line the span of that pick.
package contractfile

import (
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/contract/terms"
)

// newestVersion is that of the format. What a file of some version means never changes.
const newestVersion = 2

// Heading is the first line of a new file.
const Heading = "troth contract 2"

// A File is the statements of one contract file, each kind in its order.
type File struct {
	Name    string
	Parties []Party
	Events  []terms.Event
	Terms   []terms.Term
	Sides   []Sides
	// Properties names a property file, relative to this one. Its text is empty if there is none.
	Properties  Word
	marks       []mark
	acceptances []acceptance
}

// A Word is a name with its place in the contract file.
type Word struct {
	Text string
	Pos  source.Pos
}

// A Party is several partner links that one service is behind.
type Party struct {
	Name  Word
	Links []Word
}

// Sides are the two parties that an obligation names.
type Sides struct {
	Term             int // index into Terms
	Debtor, Creditor Word
}

// A side says where a label stands with regard to what a path names.
type side string

const (
	before  side = "before"
	after   side = "after"
	startOf side = "start of"
	endOf   side = "end of"
)

// A mark is a label with its place.
type mark struct {
	side side
	path path
	// label is the element that would stand for it in the process, at the label's first word.
	label   ast.Extension
	comment string // the lines directly above
}

type acceptance struct {
	path   path
	rule   Word
	reason string
}
