package report

import (
	"strings"
	"time"

	"github.com/troth-verify/troth/internal/contract/terms"
)

// A Term is one of a contract, with its verdict.
type Term struct {
	Name string `json:"name"`
	// In a project, Process is the one that the term is about, and File its contract file.
	Process string `json:"process,omitzero"`
	File    string `json:"file,omitzero"`
	Line    int    `json:"line"` // in the contract file
	Text    string `json:"text"`
	// Holds is false if the term has an error finding, and nil if it is undecided.
	Holds   *bool `json:"holds"`
	Vacuous bool  `json:"vacuous"`
	// LongestSeconds is, for a deadline that the process keeps, how long it can take at worst.
	LongestSeconds *float64 `json:"longest_seconds,omitzero"`
	// Breaches says, for a partner's deadline, what the process does when the partner misses it.
	Breaches []Breach `json:"breaches,omitzero"`
	*Tally            // on logs
}

// Broken reports whether the term is known not to hold.
func (t Term) Broken() bool { return t.Holds != nil && !*t.Holds }

// Undecided reports whether nothing sure is known of the term.
func (t Term) Undecided() bool { return t.Holds == nil && t.Tally == nil }

// Verdict is one word for the term.
func (t Term) Verdict() string {
	switch {
	case t.Tally != nil:
		return t.verdict()
	case t.Undecided():
		return "undecided"
	case t.Broken():
		return "BROKEN"
	case t.Vacuous:
		return "idle"
	}
	return "holds"
}

// NeedsAttention reports whether the term is broken, undecided or idle.
func (t Term) NeedsAttention() bool { return t.Holds == nil || !*t.Holds || t.Vacuous }

// Remark is a sentence that adds to the verdict, or empty.
func (t Term) Remark() string {
	switch {
	case t.Tally != nil:
		return strings.Join(t.Sentences(), " ")
	case t.Vacuous:
		return "The term says nothing about this process, because no run has the events that it is about."
	case t.LongestSeconds != nil && *t.LongestSeconds == 0:
		return "The process always does this without waiting."
	case t.LongestSeconds != nil:
		return "At worst the process takes " + terms.InWords(Span(*t.LongestSeconds).Round(time.Millisecond)) + "."
	}
	return ""
}
