package labels

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/unicode/norm"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/marking"
	"github.com/troth-verify/troth/internal/contract/contractfile"
)

// Read finds the labels that are written in a process, and checks the parties,
// operations and clauses that they name.
func Read(process *bpel.Process) (*Contract, error) { return read(opaque.Value(process), nil) }

// ReadFile is Read with the labels and parties of a contract file as well.
func ReadFile(process *bpel.Process, path string) (*Contract, error) {
	text, err := source.ReadText(path)
	if err != nil {
		return nil, err
	}
	return Parse(process, path, text)
}

// Parse is ReadFile for a contract file whose text is at hand.
func Parse(process *bpel.Process, path, text string) (*Contract, error) {
	file, err := contractfile.Parse(path, text)
	if file == nil {
		return nil, err
	}
	contract, more := read(opaque.Value(process), file)
	if err != nil {
		return nil, withOtherLines(err, more)
	}
	return contract, more
}

// withOtherLines adds to the syntax errors of a file those errors that do not just follow from them.
func withOtherLines(syntax, more error) error {
	first := source.DiagnosticsOf(syntax)
	others := slices.DeleteFunc(source.DiagnosticsOf(more), func(d source.Diagnostic) bool {
		return slices.ContainsFunc(first, func(f source.Diagnostic) bool { return f.File == d.File && f.Line == d.Line })
	})
	return append(first, others...).Err()
}

// read takes a nil file for none.
func read(process *ast.Process, file *contractfile.File) (*Contract, error) {
	if process == nil {
		return nil, errors.New("labels: the process does not come from package bpel")
	}
	table := &marking.Table[Label]{Process: process, Places: map[*Label]string{}}
	r := &reader{
		file:     process.File,
		contract: &Contract{sites: opaque.New(table)},
		parties:  findParties(process),
		clauses:  map[string]*Clause{},
		bounds:   map[Kind]*Label{},
	}
	placed, err := r.readFile(table, file)
	if err != nil {
		return nil, err
	}

	// Errors point to where a label is written, and findings to where it stands.
	stands := map[*Label]source.Pos{}
	comments := sync.OnceValue(func() map[source.Pos]string { return contractfile.CommentsAbove(process.Document) })
	for activity, site := range marking.Sites(&process.Scope) {
		written := placed.At(activity, site, site)
		if element, ok := activity.(*ast.Extension); ok && site == marking.Itself {
			written = []*contractfile.Label{{Element: element, At: element.Pos, Comment: comments()[element.Pos]}}
		}
		for _, w := range written {
			if label := r.read(w.Element); label != nil {
				table.Add(activity, site, label)
				table.Places[label] = w.Place
				if label.Kind == Commitment && label.Clause != nil {
					label.Clause.Comment = w.Comment
				}
				r.contract.Labels, stands[label] = append(r.contract.Labels, label), w.At
			}
		}
	}
	slices.SortStableFunc(r.contract.Labels, func(a, b *Label) int { return stands[a].Compare(stands[b]) })
	r.resolveReferences()
	r.checkBounds()
	if err := r.errors.Err(); err != nil {
		return nil, err
	}
	for _, label := range r.contract.Labels {
		if label.Pos = stands[label]; label.Kind == Commitment {
			label.Clause.Pos, r.contract.Clauses = label.Pos, append(r.contract.Clauses, label.Clause)
		}
	}
	return r.contract, nil
}

// readFile takes the acceptances and parties of a contract file, and returns its labels.
func (r *reader) readFile(table *marking.Table[Label], file *contractfile.File) (*marking.Table[contractfile.Label], error) {
	none := &marking.Table[contractfile.Label]{}
	if file == nil && table.Process.Document.Comments == nil {
		return none, nil
	}
	outline := contractfile.NewOutline(table.Process.Document)
	var problems source.Diagnostics
	table.Acceptances, problems = outline.Acceptances(file)
	if r.contract.Warnings = problems; file == nil || problems.Err() != nil {
		return none, problems.Err()
	}
	if named := file.Properties; named.Text != "" {
		table.PropertyFile, table.PropertiesAt = source.Beside(file.Name, named.Text), source.Diagnostic{File: file.Name, Pos: named.Pos}
	}
	r.joinParties(file)
	r.readTerms(table, file)
	placed, misplaced := file.Place(table.Process, outline)
	return placed, append(r.errors, misplaced...).Err()
}

func (r *reader) checkBounds() {
	start, end := r.bounds[Start], r.bounds[End]
	if start != nil && end != nil && slices.Index(r.contract.Labels, end) < slices.Index(r.contract.Labels, start) {
		r.errorf(end.Pos, "this end-label comes before the str-label on %s", source.LineOf(start.Pos))
	}
	if bound := cmp.Or(start, end); bound != nil && r.contract.Terms != nil {
		r.errorf(bound.Pos, "this %s leaves a part of the process out, but a term such as %s speaks of whole runs; remove the label, or keep the terms in a contract of their own",
			bound.Kind, contractfile.Quote(r.contract.Terms[0].Name))
	}
}

type reader struct {
	file       string
	contract   *Contract
	parties    parties
	clauses    map[string]*Clause // by id, with its accents composed
	ids        []string           // as they are written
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

// read returns nil for an element that is no label, or a faulty one.
func (r *reader) read(element *ast.Extension) *Label {
	if element.Element == contractfile.EventLabel {
		return &Label{Kind: Event, Pos: element.Pos, Event: element.Attributes[0].Value}
	}
	kind, ok := kinds[plain(element.Element)]
	if !ok {
		if misspelt(element) {
			r.errorf(element.Pos, "%q is not a label%s", element.Element, r.errors.Suggest(element.Element, kindNames))
			r.lostClause = true
		}
		return nil
	}
	values, ok := r.values(element, kind)
	if !ok {
		r.lostClause = r.lostClause || kind == Commitment
		return nil
	}

	label := &Label{Kind: kind, Pos: element.Pos}
	switch kind {
	case Trace:
		label.Service = r.party(label, values[serviceAttribute])
		value := values[behaviourAttribute]
		label.Desired = value == "1" || strings.ToLower(value) == "true"
		if !label.Desired && value != "0" && strings.ToLower(value) != "false" {
			r.errorf(label.Pos, "%s must be 0 (undesired) or 1 (desired), not %q", behaviourAttribute, value)
		}
	case Commitment:
		r.open(label, values)
	case Fulfillment, Recovery:
		r.references = append(r.references, reference{label, values[idAttribute]})
	case Start, End:
		if first := r.bounds[kind]; first != nil {
			r.errorf(label.Pos, "there is already a %s on %s; only one part of a process can be verified at a time", kind, source.LineOf(first.Pos))
			return nil
		}
		r.bounds[kind] = label
	}
	return label
}

func (r *reader) party(label *Label, name string) string {
	if name = source.Spelling(name, r.parties.names); !slices.Contains(r.parties.names, name) {
		r.errorf(label.Pos, "unknown service %q: it is neither a partner link nor %s%s", name, Self, r.errors.Suggest(name, r.parties.names))
	}
	return r.contract.Party(name)
}

func (r *reader) open(label *Label, values map[attribute]string) {
	clause := &Clause{
		ID:        values[idAttribute],
		Debtor:    r.party(label, values[debtorAttribute]),
		Creditor:  r.party(label, values[creditorAttribute]),
		Operation: values[operationAttribute],
		Pos:       label.Pos,
	}
	if first := r.clauses[norm.NFC.String(clause.ID)]; first != nil {
		r.errorf(label.Pos, "the commitment %q is already opened on %s; give this one an id of its own", clause.ID, source.LineOf(first.Pos))
		return
	}
	if clause.Debtor == clause.Creditor {
		r.errorf(label.Pos, "%s is both the debtor and the creditor of %q", clause.Debtor, clause.ID)
	} else if clause.Operation != "" {
		r.checkOperation(clause)
	}
	label.Clause, r.clauses[norm.NFC.String(clause.ID)] = clause, clause
	r.ids = append(r.ids, clause.ID)
}

// checkOperation catches a misspelt operation. If the process owes the message
// and never sends the creditor anything, that is for the verdict to say.
func (r *reader) checkOperation(clause *Clause) {
	if clause.Debtor == Self {
		known := slices.Concat(r.parties.sentTo[clause.Creditor], r.parties.takenFrom[clause.Creditor])
		if clause.Operation = source.Spelling(clause.Operation, known); len(known) > 0 && !slices.Contains(known, clause.Operation) {
			r.errorf(clause.Pos, "the process has no operation %q with %s%s", clause.Operation, clause.Creditor, r.errors.Suggest(clause.Operation, known))
		}
		return
	}
	known := r.parties.takenFrom[clause.Debtor]
	clause.Operation = source.Spelling(clause.Operation, known)
	if slices.Contains(r.parties.names, clause.Debtor) && !slices.Contains(known, clause.Operation) {
		advice := r.errors.Suggest(clause.Operation, known)
		if i := slices.IndexFunc(r.parties.names, func(p string) bool { return slices.Contains(r.parties.takenFrom[p], clause.Operation) }); i >= 0 {
			advice = "; it comes from " + r.parties.names[i] + ", so make that the debtor, or join the two links in a party line"
			if slices.Contains(r.parties.takenFrom[clause.Creditor], clause.Operation) {
				advice = "; it comes from " + clause.Creditor + ", so the debtor and the creditor may be swapped"
			}
		}
		r.errorf(clause.Pos, "the process takes no message from %s on the operation %q%s", clause.Debtor, clause.Operation, advice)
	}
}

func (r *reader) resolveReferences() {
	for _, ref := range r.references {
		if clause := r.clauses[norm.NFC.String(ref.id)]; clause != nil {
			ref.label.Clause = clause
			clause.Recoverable = clause.Recoverable || ref.label.Kind == Recovery
		} else if !r.lostClause {
			r.errorf(ref.label.Pos, "no commitment-label has the id %q%s", ref.id, r.errors.Suggest(ref.id, r.ids))
		}
	}
}
