package report

import (
	"slices"
	"strings"
)

// A Cause is the place to change, where that is not the finding's own. For a broken term
// "price of offered comes from price of quoted", the finding is at the invoke that sends the
// offer, and its cause is the copy that fills in the price.
type Cause struct {
	File   string `json:"file,omitzero"` // if it is not the result's own
	Line   int    `json:"line"`
	Column int    `json:"column"`
	// Message can follow the word "because", and names the line:
	// "the copy on line 36 sets $offer.price from $order.budget + 5".
	Message string `json:"message"`
}

// WithCause returns the message with the cause in its first sentence. Message itself leaves
// the cause out, so that a finding keeps its fingerprint when another cause is found for it.
func (f Finding) WithCause() string {
	if f.Cause == nil {
		return f.Message
	}
	headline := f.Headline()
	return headline + ", because " + f.Cause.Message + strings.TrimPrefix(f.Message, headline)
}

// CauseStep returns the index of the step of a run that is marked as the cause, or -1.
func CauseStep(run []Step) int {
	return slices.IndexFunc(run, func(s Step) bool { return s.Cause })
}
