package annotation

import (
	"cmp"
	"time"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/contract/terms"
)

// A Wording describes a message as its sender knows it. The model splits the messages of
// an operation into the classes that conditions tell apart, and gives each class a name
// such as test_true. Reports say "test with $report.passed = true" instead.
//
// A store of version 1 has no wordings, so its reports show the names.
type Wording struct {
	Operation string // or the name of the fault
	Condition string // empty if no condition reads the message
}

func (w Wording) String() string {
	if w.Condition == "" {
		return w.Operation
	}
	return w.Operation + " with " + w.Condition
}

// Words names the behaviour in a sentence: "test with $report.passed = true", or "silence".
func (b Behaviour) Words() string {
	if b.Content == Silence {
		return "silence"
	}
	return cmp.Or(b.Wording.String(), b.Message)
}

// Aside is Words for the middle of a sentence: "test (with $report.passed = true)".
func (b Behaviour) Aside() string {
	if b.Wording.Condition == "" {
		return b.Words()
	}
	return b.Wording.Operation + " (with " + b.Wording.Condition + ")"
}

// Length says how long a timer runs, such as "30 days". It is empty if that is not known.
func (t Timing) Length() string {
	if t.Timer == 0 {
		return ""
	}
	return terms.Between(t.Least, t.Most)
}

// Exactly returns how long a timer runs, if it has just one length.
func (t Timing) Exactly() (length time.Duration, known bool) {
	return t.Least, t.Timer != 0 && t.Least == t.Most
}

// IsResponse reports whether the message of a step is the response to a two-way call, from a
// partner or from the process.
func (c *Composition) IsResponse(action ctlc.Action) bool {
	step := c.Steps[action]
	if step.Activity == None {
		return false
	}
	kind := c.Activities[step.Activity].Type
	return kind == "reply" || kind == "invoke" && step.Takes != ""
}

// Verb is the one that a contract file has for a message, or for the response to a two-way call.
func Verb(response bool) string {
	if response {
		return "answers"
	}
	return "sends"
}
