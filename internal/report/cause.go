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
	// Message is what the finding's own message says of the cause:
	// "the copy on line 36 sets $offer.price from $order.budget + 5".
	Message string `json:"message"`
}

// because joins a cause to a headline.
const because = ", because "

// NameCause puts a cause into the first sentence of the message. The Headline stays as it
// is, so a finding keeps its fingerprint when another cause is found for it.
func (f *Finding) NameCause(cause string) {
	headline, joint := f.Headline(), because
	if strings.Contains(headline, ", ") { // "because" would seem to explain only its last clause
		joint = "; the cause is that "
	}
	rest := strings.TrimPrefix(f.Message, headline)
	// A suggestion belongs to the headline's last word, and a headline may stop inside a path such as a[. = 1].
	if strings.HasPrefix(rest, "; did you mean") || strings.Count(headline, "[") > strings.Count(headline, "]") {
		if !strings.HasSuffix(f.Message, "?") {
			f.Message += "."
		}
		f.Message += " The cause is that " + cause
		return
	}
	f.Message = headline + joint + cause + rest
}

// CauseStep returns the index of the step of a run that is marked as the cause, or -1.
func CauseStep(run []Step) int {
	return slices.IndexFunc(run, func(s Step) bool { return s.Cause })
}
