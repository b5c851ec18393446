package labels

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
)

// Read finds the labels among a process's extension activities, and checks
// the parties, operations and clauses that they name.
func Read(process *bpel.Process) (*Contract, error) {
	return ReadWith(opaque.Value(process), Additions{})
}

// ReadWith is Read for a process that a contract file has added to.
func ReadWith(process *ast.Process, added Additions) (*Contract, error) {
	r := &reader{
		file:     process.File,
		contract: &Contract{Labels: map[ast.Activity]*Label{}, parties: added.Parties},
		parties:  findParties(process).join(added.Parties),
		clauses:  map[string]*Clause{},
		bounds:   map[Kind]*Label{},
	}
	for activity := range ast.Preorder(&process.Scope) {
		if element, ok := activity.(*ast.Extension); ok {
			r.read(element)
		}
	}
	r.resolveReferences()
	r.relocate(added.Places)
	slices.SortStableFunc(r.contract.Clauses, func(a, b *Clause) int { return a.Pos.Compare(b.Pos) })
	if start, end := r.bounds[Start], r.bounds[End]; start != nil && end != nil && cmp.Or(end.Pos.Compare(start.Pos), end.order-start.order) < 0 {
		r.errorf(end.written, "this end-label comes before the str-label on %s", start.written.Words())
	}
	if err := r.errors.Err(); err != nil {
		return nil, err
	}
	return r.contract, nil
}

type reader struct {
	file       string
	contract   *Contract
	parties    parties
	clauses    map[string]*Clause // by id, with its accents composed
	references []reference
	bounds     map[Kind]*Label
	// lostClause says that a commitment label could not be read, so that
	// references to an unknown clause may only follow from that.
	lostClause bool
	errors     source.Diagnostics
}

// A reference is a label that names a clause, which may open further down.
type reference struct {
	label *Label
	id    string
}

func (r *reader) errorf(pos source.Pos, format string, args ...any) {
	r.errors.Errorf(cmp.Or(pos.Composed, r.file), source.Pos{Line: pos.Line, Column: pos.Column}, format, args...)
}

func (r *reader) read(element *ast.Extension) {
	kind, ok := kinds[plain(element.Element)]
	if !ok {
		if misspelt(element) {
			r.errorf(element.Pos, "%q is not a label%s", element.Element, r.suggest(element.Element, kindNames))
			r.lostClause = true
		}
		return
	}
	values, ok := r.values(element, kind)
	if !ok {
		r.lostClause = r.lostClause || kind == Commitment
		return
	}

	label := &Label{Kind: kind, Pos: element.Pos, order: len(r.contract.Labels), written: element.Pos}
	r.contract.Labels[element] = label
	switch kind {
	case Trace:
		label.Service = r.party(label, values[serviceAttribute])
		label.Desired = r.desired(label, values[behaviourAttribute])
	case Commitment:
		r.open(label, values)
	case Fulfillment, Recovery:
		r.references = append(r.references, reference{label, values[idAttribute]})
	case Start, End:
		if first := r.bounds[kind]; first != nil {
			r.errorf(label.Pos, "there is already a %s on %s; only one part of a process can be verified at a time", kind, first.Pos.Words())
			return
		}
		r.bounds[kind] = label
	}
}

func (r *reader) desired(label *Label, value string) bool {
	switch strings.ToLower(value) {
	case "1", "true":
		return true
	case "0", "false":
	default:
		r.errorf(label.Pos, "%s must be 0 (undesired) or 1 (desired), not %q", behaviourAttribute, value)
	}
	return false
}

func (r *reader) party(label *Label, name string) string {
	if name = source.Spelling(name, r.parties.names); !slices.Contains(r.parties.names, name) {
		r.errorf(label.Pos, "unknown service %q: it is neither a partner link nor %s%s", name, Self, r.suggest(name, r.parties.names))
	}
	return r.contract.Party(name)
}

// suggest spares the work for errors that will not be listed.
func (r *reader) suggest(name string, candidates []string) string {
	if len(r.errors) >= source.MaxListed {
		return ""
	}
	return source.Suggest(name, candidates)
}

func (r *reader) open(label *Label, values map[attribute]string) {
	clause := &Clause{
		ID:        values[idAttribute],
		Debtor:    r.party(label, values[debtorAttribute]),
		Creditor:  r.party(label, values[creditorAttribute]),
		Operation: values[operationAttribute],
		Pos:       label.Pos,
		order:     label.order,
	}
	if first := r.clauses[norm.NFC.String(clause.ID)]; first != nil {
		r.errorf(label.Pos, "the commitment %q is already opened on %s; give this one an id of its own", clause.ID, first.Pos.Words())
		return
	}
	if clause.Debtor == clause.Creditor {
		r.errorf(label.Pos, "%s is both the debtor and the creditor of %q", clause.Debtor, clause.ID)
	} else if clause.Operation != "" {
		r.checkOperation(clause)
	}
	label.Clause, r.clauses[norm.NFC.String(clause.ID)] = clause, clause
	r.contract.Clauses = append(r.contract.Clauses, clause)
}

// checkOperation catches a misspelt operation. If the process owes the message
// and never sends the creditor anything, that is for the verdict to say.
func (r *reader) checkOperation(clause *Clause) {
	if clause.Debtor == Self {
		known := slices.Concat(r.parties.sentTo[clause.Creditor], r.parties.takenFrom[clause.Creditor])
		if clause.Operation = source.Spelling(clause.Operation, known); len(known) > 0 && !slices.Contains(known, clause.Operation) {
			r.errorf(clause.Pos, "the process has no operation %q with %s%s", clause.Operation, clause.Creditor, r.suggest(clause.Operation, known))
		}
		return
	}
	known := r.parties.takenFrom[clause.Debtor]
	clause.Operation = source.Spelling(clause.Operation, known)
	if slices.Contains(r.parties.names, clause.Debtor) && !slices.Contains(known, clause.Operation) {
		r.errorf(clause.Pos, "the process takes no message from %s on the operation %q%s", clause.Debtor, clause.Operation, r.suggest(clause.Operation, known))
	}
}

func (r *reader) resolveReferences() {
	ids := make([]string, len(r.contract.Clauses))
	for i, clause := range r.contract.Clauses {
		ids[i] = clause.ID
	}
	for _, ref := range r.references {
		if clause := r.clauses[norm.NFC.String(ref.id)]; clause != nil {
			ref.label.Clause = clause
			clause.Recoverable = clause.Recoverable || ref.label.Kind == Recovery
		} else if !r.lostClause {
			r.errorf(ref.label.Pos, "no commitment-label has the id %q%s", ref.id, r.suggest(ref.id, ids))
		}
	}
}
