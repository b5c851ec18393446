package labels

import (
	"cmp"
	"slices"

	"golang.org/x/text/unicode/norm"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/marking"
	"github.com/troth-verify/troth/internal/contract/contractfile"
	"github.com/troth-verify/troth/internal/contract/terms"
)

// readTerms checks that the forms of a file's events and the parties of its terms
// name what the process has, and gives them the process's spelling.
func (r *reader) readTerms(table *marking.Table[Label], file *contractfile.File) {
	if file.Events == nil && file.Terms == nil {
		return
	}
	errorf := func(pos source.Pos, format string, args ...any) { r.errors.Errorf(file.Name, pos, format, args...) }
	offered := r.messageForms(table.Process)
	party := func(name string, pos source.Pos, operation string) (string, bool) {
		name = source.Spelling(name, r.parties.names)
		known := slices.Contains(r.parties.names, name)
		if !known {
			errorf(pos, "there is no party %s%s", contractfile.Quote(name), r.partyAdvice(name, operation, offered))
		}
		return r.contract.Party(name), known
	}
	for _, event := range file.Events {
		for i := range event.Forms {
			f, known := &event.Forms[i], true
			if f.Party != "" {
				f.Party, known = party(f.Party, f.PartyPos, f.Operation)
			}
			if known && f.Kind != terms.Place && f.Kind != terms.Logged && !respell(f, offered) {
				errorf(f.Pos, "the process has no step at which %s%s", formText(*f), r.formAdvice(table.Process, *f, offered))
			}
			if f.Kind == terms.Fault && len(f.Where) > 0 {
				errorf(f.Where[0].Field.Pos, "the fields of a partner's fault are not followed; put the event at the start of a catch, or of a branch in it")
			}
		}
	}
	for _, sides := range file.Sides {
		t := &file.Terms[sides.Term]
		var known bool
		t.Debtor, known = party(sides.Debtor.Text, sides.Debtor.Pos, "")
		if t.Creditor, _ = party(sides.Creditor.Text, sides.Creditor.Pos, ""); known && t.Debtor == t.Creditor {
			errorf(sides.Creditor.Pos, "%s is both the debtor and the creditor of %s", t.Debtor, contractfile.Quote(t.Name))
		} else if slip := wrongSide(t, file.Events, offered); slip != "" {
			r.contract.Warnings = append(r.contract.Warnings, source.Diagnostic{
				File: file.Name, Pos: sides.Debtor.Pos, Severity: source.Warning, Rule: source.Input, Message: slip,
			})
		}
	}
	for _, t := range file.Terms {
		r.contract.Terms = append(r.contract.Terms, Term{t.Name, t.Sentence, t.Comment, t.Pos})
		for _, e := range slices.Concat(t.E, t.T) {
			if t.OnFields() && slices.ContainsFunc(file.Events[e].Forms, func(f terms.Form) bool { return f.Kind == terms.Place || f.Kind == terms.Fault }) {
				errorf(t.Pos, "the event %s has a form with no fields, so %s cannot speak of one", contractfile.Quote(file.Events[e].Name), contractfile.Quote(t.Name))
			}
		}
	}
	table.ContractFile, table.Events, table.Terms = file.Name, file.Events, file.Terms
}

func isIncoming(f terms.Form) bool {
	return f.Kind == terms.Takes || f.Kind == terms.Response || f.Kind == terms.Fault
}

// messageForms lists a form for each message that the process can take or send.
func (r *reader) messageForms(process *ast.Process) (forms []terms.Form) {
	add := func(kind terms.FormKind, m ast.Message) {
		forms = append(forms, terms.Form{Kind: kind, Party: r.contract.Party(m.PartnerLink.Name), Operation: m.Operation})
	}
	for activity := range ast.Preorder(process) {
		for _, m := range ast.Inbound(activity) {
			add(terms.Takes, m.Message)
		}
		switch a := activity.(type) {
		case *ast.Reply:
			if a.FaultName == (ast.QName{}) {
				add(terms.Reply, a.Message)
			} else {
				add(terms.FaultReply, a.Message)
			}
		case *ast.Invoke:
			if add(terms.Calls, a.Message); a.Output != nil {
				add(terms.Response, a.Message)
				add(terms.Fault, a.Message)
			}
		}
	}
	return forms
}

// fitsForm reports whether a message of the process is one that a form of the contract describes.
func fitsForm(offered, f terms.Form) bool {
	return offered.Kind == f.Kind && (f.Party == "" || offered.Party == f.Party) && norm.NFC.String(offered.Operation) == norm.NFC.String(f.Operation)
}

// respell gives a form the operation of one that fits it, and reports whether there is one.
func respell(f *terms.Form, offered []terms.Form) bool {
	found, ok := lists.Find(offered, func(o terms.Form) bool { return fitsForm(o, *f) })
	f.Operation = cmp.Or(found.Operation, f.Operation)
	return ok
}

// formText writes a message form as a contract file has it.
func formText(f terms.Form) string {
	party, operation := contractfile.Quote(f.Party), contractfile.Quote(f.Operation)
	return map[terms.FormKind]string{
		terms.Takes: party + " sends " + operation, terms.Response: party + " answers " + operation, terms.Fault: party + " fails " + operation,
		terms.Calls: "self sends " + operation + " to " + party, terms.Reply: "self answers " + operation, terms.FaultReply: "self fails " + operation,
	}[f.Kind]
}
