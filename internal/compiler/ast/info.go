package ast

import (
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// An Ident is one use of a name. Info tells what it stands for.
type Ident struct{ Name string }

// String returns the name, or "" for a use that is left out.
func (i *Ident) String() string {
	if i == nil {
		return ""
	}
	return i.Name
}

// Info is the result of name resolution, kept beside the tree. A name that nothing
// declares has no entry: an abstract process may leave declarations out, and for
// any other the builder of the net reports it.
type Info struct {
	Variables    map[*Ident]*Variable
	PartnerLinks map[*Ident]*PartnerLink
	Exchanges    map[*Ident]*MessageExchange
	Sets         map[*Ident]*CorrelationSet
	// References has the variable of each *xpath.Variable, and of each
	// *xpath.Literal that gives a vendor's function the name of one.
	References map[xpath.Expr]*Variable
	// OneNode has each expression that was a call of getVariableData with a query, or
	// starts with one. That call raises selectionFailure unless its path selects one node.
	OneNode map[xpath.Expr]*xpath.Path
	// Operations has the operation of each Message, by its PartnerLink.
	Operations map[*Ident]Operation
}
