// Package marking is a side table that attaches labels to the activity tree, so
// that a contract file marks a process without changing it.
//
// Each label stands at a site of one activity. With the contract file
//
//	before Ask:             clause quote from Supplier to Buyer
//	start of Wait/<onAlarm>: red Supplier
//
// the first label is at the site Before of the activity Ask, and the second at the
// site BeforeLinks of the alarm's body. A label that is written in the process is
// an activity of its own, and has the site Itself.
package marking

import (
	"iter"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/contract/terms"
)

// A Site is a point on a run's way through an activity.
type Site uint8

// The sites, in the order of the source.
const (
	BeforeLinks Site = iota // before it waits for its links: the start of the branch whose body it is
	Before                  // once it is sure to run
	Itself                  // the activity is the label
	First                   // inside a sequence, before its first activity
	StartOfElse             // in the else that an if leaves out
	EndOfElse
	Last       // inside a sequence, after its last activity
	After      // once it has completed, before it sets its links
	AfterLinks // whether it ran or was skipped: the end of the branch whose body it is
	sites
)

// A Table has what a contract attaches to one process. L is the type of a label.
type Table[L any] struct {
	Process     *ast.Process
	Acceptances []annotation.Acceptance
	// Events and Terms are those of the ContractFile.
	ContractFile string
	Events       []terms.Event
	Terms        []terms.Term
	// PropertyFile is the path of the one that the contract file names, at PropertiesAt, if it does.
	PropertyFile string
	PropertiesAt source.Diagnostic
	// Places has, for a label of a contract file, what stands before its colon: "before Ask".
	Places map[*L]string
	labels map[ast.Activity]*[sites][]*L
}

// Add puts a label after those that are already at a site.
func (t *Table[L]) Add(a ast.Activity, site Site, label *L) {
	if t.labels == nil {
		t.labels = map[ast.Activity]*[sites][]*L{}
	}
	if t.labels[a] == nil {
		t.labels[a] = new([sites][]*L)
	}
	t.labels[a][site] = append(t.labels[a][site], label)
}

// At lists the labels at the sites of an activity from first to last.
func (t *Table[L]) At(a ast.Activity, first, last Site) (labels []*L) {
	if at := t.labels[a]; at != nil {
		for _, list := range at[first : last+1] {
			labels = append(labels, list...)
		}
	}
	return labels
}

// IsLabel reports whether an activity is only a label.
func (t *Table[L]) IsLabel(a ast.Activity) bool { return t.At(a, Itself, Itself) != nil }

// Sites yields every site in and around an activity, in the order of the source.
func Sites(root ast.Activity) iter.Seq2[ast.Activity, Site] {
	return func(yield func(ast.Activity, Site) bool) { visit(root, yield) }
}

func visit(a ast.Activity, yield func(ast.Activity, Site) bool) bool {
	for site := range sites {
		if !yield(a, site) {
			return false
		}
		if site != First {
			continue
		}
		for _, child := range ast.Children(a) {
			if !visit(child, yield) {
				return false
			}
		}
	}
	return true
}
