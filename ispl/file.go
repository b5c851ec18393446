// Package ispl reads, writes and runs ISPL, the language of the model checker
// MCMAS (Lomuscio, Qu and Raimondi, "MCMAS: an open-source model checker for
// the verification of multi-agent systems").
//
// ISPL describes an interpreted system. All agents act at once, each as its
// protocol allows, and evolution lines then change their variables:
//
//	Protocol:  paid = false : {pay};  Other : {rest};  end Protocol
//	Evolution: paid = true if Action = pay;            end Evolution
//
// Here the agent can only pay at first, which sets paid, and then only rest.
//
// [Parse] reads such text into a [File], and [Encode] makes a File from a system of package
// automata. [File.String] gives the text. [Compile] checks the names and types of a File,
// and returns a [Model]: an explicit-state interpreter that package ctlc explores, and on
// which it checks [File.Formulas].
//
// Before you trust a true formula, call [Model.Findings]. In a model with no initial state,
// for example, every formula is true.
//
// Later releases may add fields to a struct, so name those that you set.
package ispl

import (
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/ispl/internal/ast"
)

// A File is a model in ISPL, as [Parse] has read it or [Encode] has written it.
// Its names and types are not checked before [Compile]. The zero File is empty.
type File struct{ tree *ast.File }

// Parse reads the text of a model. The path is only for messages.
// [automata.Diagnostics] gives the positions in its error.
func Parse(path, text string) (*File, error) {
	tree, err := ast.Parse(path, text)
	if err != nil {
		return nil, err
	}
	return &File{tree}, nil
}

// String returns the file as ISPL text. A parsed file loses its comments and
// its layout.
func (f *File) String() string {
	if f.tree == nil {
		return ""
	}
	return f.tree.String()
}

// Formulas returns the formulas of the section Formulae, in their order.
func (f *File) Formulas() []*formula.Formula {
	if f.tree == nil {
		return nil
	}
	return formulasOf(f.tree.Formulae)
}

func formulasOf(lines []ast.Formula) []*formula.Formula {
	return lists.Map(lines, func(line ast.Formula) *formula.Formula { return line.Formula })
}
