package labels

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/contract/contractfile"
	"github.com/troth-verify/troth/internal/contract/terms"
)

// This file words the advice for an event or a term that does not fit the process.

// mostNamed bounds the parties or operations that one message lists.
const mostNamed = 12

func listNames(names []string, conjunction string) string {
	names = lists.Map(lists.Distinct(names), contractfile.Quote)
	if len(names) > mostNamed {
		names = append(names[:mostNamed:mostNamed], phrase.Counted(len(names)-mostNamed, "other"))
	}
	return phrase.Listed(names, conjunction)
}

func partyOf(f terms.Form) string { return f.Party }

// partyAdvice ends the message about an unknown party. The operation is that of the party's
// event, or empty in a term.
func (r *reader) partyAdvice(name, operation string, offered []terms.Form) string {
	if len(r.errors) >= source.MaxListed {
		return ""
	}
	owners := lists.Map(lists.Filter(offered, func(o terms.Form) bool { return source.EqualFold(o.Operation, operation) }), partyOf)
	isTypo := func(party string) bool { return source.IsTypo(party, name) }
	switch {
	case slices.ContainsFunc(owners, isTypo):
		return source.Suggest(name, owners)
	case len(owners) > 0:
		return fmt.Sprintf("; the process uses the operation %q with %s", operation, listNames(owners, "and"))
	case slices.ContainsFunc(r.parties.names, isTypo):
		return source.Suggest(name, r.parties.names)
	}
	return "; the parties are " + listNames(lists.Map(r.parties.names, r.contract.Party), "and")
}

// formAdvice ends the message about a form that no step of the process fits. It suggests another
// operation only for a misspelling: "reserve" is no fix for a "cancel" that the process lacks.
func (r *reader) formAdvice(process *ast.Process, f terms.Form, offered []terms.Form) string {
	if len(r.errors) >= source.MaxListed {
		return ""
	}
	ofParty := lists.Filter(offered, func(o terms.Form) bool { return f.Party == "" || o.Party == f.Party })
	isSame := func(o terms.Form) bool { return source.EqualFold(o.Operation, f.Operation) }
	if !slices.ContainsFunc(ofParty, isSame) && r.isInWSDL(process, f) {
		return fmt.Sprintf("; the WSDL has the operation %q, but no activity uses it with %s, so the process may lack an activity", f.Operation, cmp.Or(f.Party, "any party"))
	}
	if f.Kind != terms.Fault { // "Bank sends charge" is nearer to "fails" in spelling, but means "answers"
		offered = lists.Filter(offered, func(o terms.Form) bool { return o.Kind != terms.Fault })
	}
	near := lists.Filter(offered, isSame)
	if len(near) == 0 {
		near = lists.Filter(offered, func(o terms.Form) bool {
			return source.IsTypo(o.Operation, f.Operation) || len(o.Operation) == len(f.Operation) && source.Edits(o.Operation, f.Operation) <= 2
		})
	}
	if alike := lists.Filter(near, func(o terms.Form) bool { return isIncoming(o) == isIncoming(f) }); len(alike) > 0 {
		near = alike
	}
	if len(near) > 0 || len(ofParty) == 0 {
		return source.Suggest(formText(f), lists.Map(near, formText))
	}
	operations := lists.Map(ofParty, func(o terms.Form) string { return o.Operation })
	return fmt.Sprintf("; with %s it uses only %s", cmp.Or(f.Party, "its partners"), listNames(operations, "and"))
}

// isInWSDL reports whether a port type of the form's party declares the form's operation.
func (r *reader) isInWSDL(process *ast.Process, f terms.Form) bool {
	for activity := range ast.Preorder(&process.Scope) {
		if scope, ok := activity.(*ast.Scope); ok {
			for _, link := range scope.PartnerLinks {
				if (f.Party == "" || r.contract.Party(link.Name) == f.Party) && process.Declares(link, f.Operation) {
					return true
				}
			}
		}
	}
	return false
}

// wrongSide words the warning for an obligation whose debtor or creditor does not fit the
// messages that are owed. It is empty if they fit.
func wrongSide(t *terms.Term, events []terms.Event, offered []terms.Form) string {
	var senders, callers []string
	onlyReplies := true
	for _, e := range t.E {
		for _, f := range events[e].Forms {
			onlyReplies = onlyReplies && (f.Kind == terms.Reply || f.Kind == terms.FaultReply)
			switch {
			case isIncoming(f):
				senders = append(senders, f.Party)
			case f.Kind == terms.Place || f.Kind == terms.Logged:
				return ""
			default:
				senders = append(senders, terms.Self)
				callers = append(callers, lists.Map(lists.Filter(offered, func(o terms.Form) bool { return fitsForm(o, f) }), partyOf)...)
			}
		}
	}
	debtor, creditor := contractfile.Quote(t.Debtor), contractfile.Quote(t.Creditor)
	switch senders = lists.Distinct(senders); {
	case len(senders) == 0, t.Debtor == terms.Self && t.Else != nil && !onlyReplies:
		// With "else", the process can rightly owe a partner's message: it gives the partner some time to send it.
	case slices.Equal(senders, []string{t.Creditor}):
		return fmt.Sprintf(`the parties of the term %q seem to be swapped, since %s itself sends what it is owed; write "%[2]s owes %s"`, t.Name, creditor, debtor)
	case t.Debtor != terms.Self && !slices.Contains(senders, t.Debtor) && !slices.Contains(senders, terms.Self):
		return fmt.Sprintf(`the debtor of the term %q seems to be wrong, since what %s owes is sent by %s; make the sender the debtor, or join the partner links with "party"`,
			t.Name, debtor, listNames(senders, "or"))
	case t.Debtor == terms.Self && onlyReplies && len(callers) > 0 && !slices.Contains(callers, t.Creditor):
		return fmt.Sprintf(`the creditor of the term %q seems to be wrong, since the reply that %s is owed goes to %s; make the caller the creditor`,
			t.Name, creditor, listNames(callers, "or"))
	}
	return ""
}
