package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/breach"
	"github.com/troth-verify/troth/internal/contract/summary"
	"github.com/troth-verify/troth/internal/contract/terms"
)

const (
	silence = "null" // the behaviour of a debtor that lets an alarm fire
	self    = "self" // the process as a party
)

// Party is how a sentence names a debtor or a creditor.
func Party(name string) string {
	if name == self {
		return "the process"
	}
	return name
}

// A ClauseVerdict is the word in a clause's line of a report.
type ClauseVerdict string

// The verdicts. Where several apply, a clause has the first.
const (
	ClauseUndecided ClauseVerdict = "undecided"   // the search stopped early
	Unreachable     ClauseVerdict = "UNREACHABLE" // no run passes its label
	NotKept         ClauseVerdict = "NOT KEPT"    // what the debtor owes never reaches the creditor
	NotAlwaysKept   ClauseVerdict = "NOT ALWAYS"  // in some runs it does not
	Unhandled       ClauseVerdict = "UNHANDLED"   // in some runs the process ignores a breach
	PartlyKept      ClauseVerdict = "IN PART"     // some field reaches the creditor in some runs only
	Uncertain       ClauseVerdict = "uncertain"   // no fault is known, but some answer is in doubt
	ClauseHolds     ClauseVerdict = "holds"
)

// Verdict sums up the answers about the clause. A clause that its debtor can break still
// holds, if the process always reacts to that.
func (c Clause) Verdict() ClauseVerdict {
	switch {
	case c.Activated == NoAnswer:
		return ClauseUndecided
	case c.Activated == Never:
		return Unreachable
	case c.Delivered == Never && !c.Unconfirmed, c.Untested():
		return NotKept
	case c.Delivered == Sometimes && !c.Unconfirmed:
		return NotAlwaysKept
	case (c.Handled == Never || c.Handled == Sometimes) && !slices.Contains(c.RuledOut, summary.UnhandledViolation):
		return Unhandled
	case c.KeptInPart() && !c.Unconfirmed && !slices.Contains(c.RuledOut, summary.PartlyDelivered):
		return PartlyKept
	case c.Unconfirmed || c.Doubts() != "":
		return Uncertain
	}
	return ClauseHolds
}

// Doubts says why the answers about the clause are not certain. It is empty if they are.
func (c Clause) Doubts() string {
	var reasons []string
	if c.Approximate {
		reasons = append(reasons, "Some of these answers depend on an approximation; see the assumptions.")
	}
	if c.Bounded {
		reasons = append(reasons, "Some runs stop at a bound of the model, and these answers leave out what follows.")
	}
	if c.RuledOut != nil {
		reasons = append(reasons, "These answers let a timer fire at any time. The real lengths of the timers rule out the runs that fail "+
			"("+phrase.Listed(lists.Map(c.RuledOut, func(r source.Rule) string { return string(r) }), "and")+").")
	}
	return strings.Join(reasons, " ")
}

// NeedsAttention reports whether the clause is not known to hold.
func (c Clause) NeedsAttention() bool { return c.Verdict() != ClauseHolds }

// Fails reports whether the clause is known not to hold.
func (c Clause) Fails() bool {
	return !slices.Contains([]ClauseVerdict{ClauseHolds, ClauseUndecided, Uncertain}, c.Verdict())
}

// KeptInPart reports whether some field reaches the creditor in some runs only.
func (c Clause) KeptInPart() bool {
	return slices.ContainsFunc(c.Fields, func(f Field) bool { return f.Delivered == Sometimes })
}

// Says is the clause's text: the comment above it, or else who owes what to whom.
func (c Clause) Says() string {
	var owed []string
	for _, b := range c.Behaviours {
		if b.Desired && b.Message != silence {
			owed = append(owed, b.operation())
		}
	}
	switch {
	case c.Text != "":
		return c.Text
	case owed == nil:
		return c.Promise() + "."
	}
	return fmt.Sprintf("%s owes %s the message %s.", c.subject(), Party(c.Creditor), phrase.Listed(lists.Distinct(owed), "or"))
}

// Promise names the two parties.
func (c Clause) Promise() string { return c.subject() + " makes a promise to " + Party(c.Creditor) }

func (c Clause) subject() string {
	if c.Debtor == self {
		return "The process"
	}
	return c.Debtor
}

func (b Behaviour) operation() string { return cmp.Or(b.Operation, b.Message) }

// Choices says what the debtor may do to keep the clause, or else to break it.
func (c Clause) Choices(desired bool) string {
	var choices []string
	own := lists.Filter(c.Behaviours, func(b Behaviour) bool { return b.Desired == desired })
	messages := lists.Filter(own, func(b Behaviour) bool { return b.Message != silence })
	for _, group := range lists.Group(messages, func(b Behaviour) bool { return b.Response }) {
		choices = append(choices, annotation.Verb(group[0].Response)+" "+c.alternatives(group))
	}
	for _, b := range own {
		if b.Message == silence {
			choices = append(choices, breach.StaysSilent(b.Deadline))
		}
	}
	if len(choices) == 0 {
		return ""
	}
	return c.subject() + " " + strings.Join(choices, ", or ") + "."
}

// alternatives joins some messages with "or". A message has its condition only if other messages
// of its operation do the opposite.
func (c Clause) alternatives(messages []Behaviour) string {
	var words []string
	separator := " or "
	for _, b := range messages {
		opposite := func(other Behaviour) bool { return other.operation() == b.operation() && other.Desired != b.Desired }
		if b.Condition != "" && slices.ContainsFunc(c.Behaviours, opposite) {
			words, separator = append(words, b.Operation+" with "+b.Condition), ", or "
		} else {
			words = append(words, b.operation())
		}
	}
	return strings.Join(lists.Distinct(words), separator)
}

// Applies answers whether a clause that some run reaches applies.
func (c Clause) Applies() string {
	return map[Answer]string{Always: "In every run.", Sometimes: "In some runs."}[c.Activated]
}

// Kept answers whether the clause can be kept.
func (c Clause) Kept() string {
	debtor, creditor := Party(c.Debtor), Party(c.Creditor)
	if c.Unconfirmed {
		return fmt.Sprintf("Uncertain: Troth cannot confirm that what %s owes always reaches %s.", debtor, creditor)
	}
	switch c.Delivered {
	case Always:
		if c.KeptInPart() {
			return fmt.Sprintf("IN PART: some of what %s sends always reaches %s, but not always the same fields.", debtor, creditor)
		}
		return fmt.Sprintf("Yes: what %s sends always reaches %s.", debtor, creditor)
	case Sometimes:
		return fmt.Sprintf("NOT ALWAYS: in some runs, what %s owes does not reach %s.", debtor, creditor)
	case Never:
		return fmt.Sprintf("NO: what %s owes never reaches %s.", debtor, creditor)
	}
	if c.KeptBySilence() {
		return "Yes, by staying silent."
	}
	if len(c.Behaviours) == 0 {
		return fmt.Sprintf("NO: nothing that %s does answers this clause.", debtor)
	}
	return fmt.Sprintf("NO: everything that %s can send counts as a breach.", debtor)
}

// Arrivals says which fields of the debtor's message reach the creditor. It is empty
// if no two are told apart.
func (c Clause) Arrivals() string {
	if len(c.Fields) < 2 {
		return ""
	}
	several := slices.ContainsFunc(c.Fields, func(f Field) bool { return f.Operation != c.Fields[0].Operation })
	names := map[Answer][]string{}
	for _, f := range c.Fields {
		if several {
			f.Name = f.Operation + "." + f.Name
		}
		if f.Name == "*" {
			f.Name = "the rest of the message"
		} else if parent, isRest := strings.CutSuffix(f.Name, "*"); isRest {
			f.Name = "the rest of " + strings.TrimRight(parent, "/.")
		}
		names[f.Delivered] = append(names[f.Delivered], f.Name)
	}
	var sentences []string
	for _, answer := range []Answer{Always, Sometimes, Never} {
		if names[answer] != nil {
			when := map[Answer]string{Always: "Always", Sometimes: "ONLY IN SOME RUNS", Never: "Never"}[answer]
			sentences = append(sentences, when+": "+phrase.Listed(names[answer], "and")+".")
		}
	}
	return strings.Join(sentences, " ")
}

// Untested reports whether no run has a way of keeping the clause.
func (c Clause) Untested() bool {
	return c.Activated != NoAnswer && !slices.ContainsFunc(c.Behaviours, func(b Behaviour) bool { return b.Desired })
}

// Broken answers whether the clause can be broken, and what follows.
func (c Clause) Broken() string {
	debtor := Party(c.Debtor)
	switch {
	case c.NoRedLabel:
		return fmt.Sprintf("Not checked: the contract marks nothing as a breach, because no red label for %s follows this clause.", debtor)
	case c.Violable == nil || !*c.Violable:
		return fmt.Sprintf("No run reaches a red label for %s while this clause is open. Only a red label counts as a breach.", debtor)
	case c.Handled == Never:
		return "Yes, and the process NEVER REACTS."
	case c.Handled == Sometimes && c.Restored == Never:
		return fmt.Sprintf("Yes. In some runs the process DOES NOT REACT, and %s stays in breach.", debtor)
	case c.Handled == Sometimes:
		return fmt.Sprintf("Yes. In some runs the process DOES NOT REACT; in others %s returns to compliance.", debtor)
	case c.Restored == Always:
		return fmt.Sprintf("Yes. The process always reacts, and %s can always return to compliance.", debtor)
	case c.Restored == Sometimes:
		return fmt.Sprintf("Yes. The process always reacts, and in some runs %s returns to compliance.", debtor)
	}
	return fmt.Sprintf("Yes. The process always reacts, but %s stays in breach.", debtor)
}

// KeptBySilence reports whether it is desired that the debtor stays silent.
func (c Clause) KeptBySilence() bool {
	return slices.ContainsFunc(c.Behaviours, func(b Behaviour) bool { return b.Message == silence && b.Desired })
}

// Sentences is the text of a breach, with a warning if its run may not be a real one.
func (b Breach) Sentences() string {
	if b.Approximate {
		return b.Text + " This run depends on an approximation."
	}
	return b.Text
}

// Quotation gives the text of the clause or term that a finding is about, for the formats
// that show a finding on its own. It is empty for other findings.
func (r *Result) Quotation(f Finding) string {
	var texts []string // several processes of a project may use one name
	for _, t := range r.Terms {
		if t.Tally == nil && slices.Contains(terms.Rules, f.Rule) && strings.Contains(f.Headline(), "the term "+strconv.Quote(t.Name)+" ") {
			texts = append(texts, "The term says: "+t.Text)
		}
	}
	for _, c := range r.Clauses {
		if c.Text != "" && slices.Contains(summary.Rules, f.Rule) && c.File == f.File && strings.Contains(f.Headline(), strconv.Quote(c.ID)) {
			texts = append(texts, "The clause says: "+c.Text)
		}
	}
	if len(texts) != 1 {
		return ""
	}
	return texts[0]
}
