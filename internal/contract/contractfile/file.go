// Package contractfile reads a contract that is kept beside its process, and
// puts its labels into the process's tree as if they had been written there.
//
// Parse reads the text. An Outline finds what each path names in the process's
// XML, since that is what the user sees, and since a process that breaks a
// static rule may have no tree. Apply then marks the tree, and Acceptances
// lists the findings that the user puts up with.
package contractfile

import (
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/labels"
)

// newestVersion is that of the format. What a file of some version means never changes.
const newestVersion = 1

// Heading is the first line of a new file.
const Heading = "troth contract 1"

// A File is the statements of one contract file, each kind in its order.
type File struct {
	name        string
	parties     []party
	marks       []mark
	acceptances []acceptance
}

// A word is a name with its place in the contract file.
type word struct {
	text string
	pos  source.Pos
}

// A party is several partner links that one service is behind.
type party struct {
	name  word
	links []word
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
	pos  source.Pos // of the label's first word
	kind labels.Kind
	// attributes are those that the label would have in the process.
	attributes [][2]string
}

type acceptance struct {
	path   path
	rule   word
	reason string
}
