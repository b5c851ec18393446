// Package suggest drafts a contract file for a process that has no labels.
//
// It reads three kinds of term off the syntax tree: each caller gets an answer
// (answer.go), each booking is confirmed or undone (booking.go), and each alarm is a
// deadline (deadline.go). For a pick that waits two days for a quote, and then declines
// the order, it writes
//
//	term quote_in_time: Supplier owes self quote_received within 2 days after ask_sent, else decline_sent within 1 minute
//
// Then it checks the draft once. A term that the process breaks stays in force, with a
// comment that says so.
package suggest

import (
	"errors"
	"slices"
	"time"

	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/contract/contractfile"
	"github.com/troth-verify/troth/internal/contract/termcheck"
	"github.com/troth-verify/troth/labels"
)

// These keep a draft readable, and within the limits of a contract file.
const (
	maxTerms          = 200
	maxEvents         = 1000
	maxSentenceLength = 2000
)

// ErrHasLabels is the reason why a process with a contract inside it gets no draft.
var ErrHasLabels = errors.New("this process has labels already, so it needs no draft; verify it as it is")

// A Draft is a contract file in the making.
type Draft struct {
	source  *compiler.Source
	process *ast.Process
	outline *contractfile.Outline

	parties  []*party
	messages []message
	names    names
	events   map[string]*event // by form
	declared []*event          // those that the terms use
	terms    []*term
	// notes tell what in the process has no term, and why.
	notes []string
	// unchecked says why no term could be checked, if so.
	unchecked string
}

// A term is an obligation of the draft.
type term struct {
	name, comment    string // the comment has no full stop
	debtor, creditor string
	owed, unless     []*event
	after, repair    *event // either may be nil
	// within is nil if there is no deadline.
	within       *time.Duration
	repairWithin time.Duration
	// isAnswer says that the creditor is a caller, who is waiting.
	isAnswer bool
	verdict  *termcheck.Verdict // nil if it was not checked
}

// New drafts the terms of a process, and does not check them. If the error is
// ErrHasLabels, it also has the position of the first.
func New(s *compiler.Source) (*Draft, error) {
	d := &Draft{source: s, outline: contractfile.NewOutline(opaque.Value(s.File).Document), names: names{}, events: map[string]*event{}}
	if s.Rules.NotRunnable {
		d.notes = []string{"The errors of this process leave the order of its activities undefined."}
		return d, nil
	}
	if s.Err != nil {
		return nil, s.Err
	}
	if own, err := labels.Read(s.Process); err != nil {
		return nil, err
	} else if len(own.Labels) > 0 {
		return nil, errors.Join(source.Errorf(s.Path, own.Labels[0].Pos, "%v", ErrHasLabels), ErrHasLabels)
	}
	d.process = opaque.Value(s.Process)
	d.parties = findParties(d.process)
	d.findMessages()
	d.draftAnswers()
	d.draftBookings()
	d.draftDeadlines(&d.process.Scope, nil)
	if len(d.terms) > maxTerms {
		d.terms = d.terms[:maxTerms]
		d.notes = append(d.notes, "The process suggests more terms than a draft has room for.")
	}
	for _, t := range d.terms {
		d.declare(t)
	}
	return d, nil
}

// add takes a term, unless the draft has the same sentence or no room for it.
func (d *Draft) add(t *term) {
	sentence := t.sentence()
	switch {
	case len(d.terms) > maxTerms:
	case len(sentence) > maxSentenceLength || len(d.events) > maxEvents:
		d.notes = append(d.notes, "This has too many events for a term: "+t.comment+".")
	case !slices.ContainsFunc(d.terms, func(other *term) bool { return other.after == t.after && other.sentence() == sentence }):
		t.name = d.names.unique(t.name)
		d.terms = append(d.terms, t)
	}
}

func (d *Draft) declare(t *term) {
	for _, e := range slices.Concat([]*event{t.after}, t.owed, t.unless, []*event{t.repair}) {
		if e != nil && !slices.Contains(d.declared, e) {
			d.declared = append(d.declared, e)
		}
	}
}
