package bpel

import (
	"errors"
	"iter"

	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/compiler/ast"
)

// A Process is the activity tree of a file. No later stage changes it, so it can
// be translated any number of times, with any contract and by several goroutines.
type Process struct{ tree }

type tree = opaque.Handle[ast.Process]

// Process builds the tree. Its error lists all that is wrong, one line for each
// fault: file:line:column: message.
func (f *File) Process() (*Process, error) {
	file := opaque.Value(f)
	if file == nil {
		return nil, errors.New("bpel: the file comes from neither Open nor Parse")
	}
	process, err := read(file)
	if err != nil {
		return nil, err
	}
	return &Process{opaque.New(process)}, nil
}

// Name returns the name attribute of the process.
func (p *Process) Name() string {
	if process := opaque.Value(p); process != nil {
		return process.Name
	}
	return ""
}

// An Activity describes one node of the tree.
type Activity struct {
	Element      string // as the file spells it: "invoke", "switch"
	Name         string // may be empty
	Line, Column int
}

// Activities yields the activities in preorder. A scope's handlers come before its
// body. Some nodes have no element of their own, such as the scope that the
// standard puts around an invoke with a catch; they repeat that of their cause.
func (p *Process) Activities() iter.Seq[Activity] {
	return func(yield func(Activity) bool) {
		process := opaque.Value(p)
		if process == nil {
			return
		}
		root := &process.Scope
		for a := range ast.Preorder(root) {
			if head := a.Head(); a != root && !yield(Activity{head.Element, head.Name, head.Pos.Line, head.Pos.Column}) {
				return
			}
		}
	}
}
