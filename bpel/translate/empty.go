package translate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/contract/contractfile"
	"github.com/troth-verify/troth/internal/contract/summary"
	"github.com/troth-verify/troth/labels"
)

// An emptyClause is a clause with no behaviour, with what is needed to guess the user's
// mistake. Each guess is a small change to the contract, such as swapping the parties, after
// which a message would answer the clause.
type emptyClause struct {
	*translator
	*clause
	process  *ast.Process
	contract *labels.Contract
	outline  *contractfile.Outline
	place    string // in the contract file; empty for a label in the process

	// An answer is an edge of this kind with this party: a message from the debtor,
	// or to the creditor if the process is the debtor.
	kind  net.Kind
	party string
	// after has the messages that follow the label in its branch, the nearest first.
	after []*net.Edge
}

// maxExplained bounds the empty clauses that get a guess, each of which walks the net.
const maxExplained = source.MaxListed

// reportEmptyClauses reports those that the control flow alone shows to be empty.
// The summary finds the others.
func (t *translator) reportEmptyClauses(process *ast.Process, contract *labels.Contract) {
	var outline *contractfile.Outline
	explained := 0
	for i, c := range t.clauses {
		reached := c.opening != nil && t.analysis.Reaches(c.opening.at)
		if !reached || c.instance > 0 || len(annotation.Of(t.system).Clauses[c.index].Behaviours) > 0 {
			continue
		}
		if explained++; explained > maxExplained {
			return
		} else if outline == nil {
			outline = contractfile.NewOutline(process.Document)
		}
		empty := &emptyClause{translator: t, clause: t.clauses[i], process: process, contract: contract, outline: outline}
		t.report(summary.EmptyClause, source.Error, c.Pos, "%s", empty.explain())
	}
}

func (c *emptyClause) explain() string {
	for _, label := range c.contract.Labels {
		if label.Kind == labels.Commitment && label.Clause.ID == c.ID && label.Pos == c.Pos {
			c.place = opaque.Value(c.contract).Places[label]
		}
	}
	c.kind, c.party = net.Receive, c.Debtor
	missing := "takes no message from " + c.Debtor
	if c.isProcess(c.Debtor) {
		c.kind, c.party, missing = net.Send, c.Creditor, "sends no message to "+c.Creditor
	}
	if c.Operation != "" {
		missing += " on " + c.Operation
	}
	walk(append([]*net.Location{c.opening.at}, c.opening.at.Branch.Detours()...), c.opening.at.Branch, func(e *net.Edge) bool {
		if c.isMessage(e) && !e.From[0].InSiblingsHandler(c.opening.at) {
			c.after = append(c.after, e)
		}
		return c.analysis.Passes(e)
	})

	text := fmt.Sprintf("nothing can answer the clause %q, since the process %s after its label. ", c.ID, missing)
	switch guesses := c.guesses(); len(guesses) {
	case 0:
		return text + "Add that message to the process, or remove the clause"
	case 1:
		return text + "Most likely " + guesses[0]
	default:
		return text + "Most likely " + guesses[0] + ". Or else " + guesses[1]
	}
}

// guesses lists the mistakes that would explain the empty clause, the likeliest first.
func (c *emptyClause) guesses() []string {
	own := c.elsewhere()
	moved, swapped, joined := c.moved(own), c.swapped(), c.joined()
	guesses := []string{moved, c.otherOperation(), joined, swapped}
	// Whoever starts the process has always sent something before the label.
	if own != nil && own.Message.Start && c.Operation == "" {
		guesses = []string{swapped, joined, moved}
	} else if back, callback := c.backwards(), c.callback(); back != nil && slices.Index(c.after, back) < slices.Index(c.after, callback) {
		guesses[2], guesses[3] = swapped, joined
	}
	if guesses = slices.DeleteFunc(guesses, func(g string) bool { return g == "" }); len(guesses) > 0 {
		return guesses
	}
	return c.otherParty()
}

func (c *emptyClause) isMessage(e *net.Edge) bool {
	return (e.Kind == net.Send || e.Kind == net.Receive && e.Message.Fault == "") && c.analysis.Passes(e)
}

// next returns the nearest message after the label that is of a kind and with a party, or nil.
func (c *emptyClause) next(kind net.Kind, party func(string) bool) *net.Edge {
	if i := slices.IndexFunc(c.after, func(e *net.Edge) bool { return e.Kind == kind && party(e.Message.Party) }); i >= 0 {
		return c.after[i]
	}
	return nil
}

func named(party string) func(string) bool { return func(other string) bool { return other == party } }

// elsewhere returns a message that would answer the clause if it followed the label. It prefers
// the last such message before the label in the source.
func (c *emptyClause) elsewhere() (found *net.Edge) {
	for _, e := range c.net.Edges {
		answers := c.isMessage(e) && e.Kind == c.kind && e.Message.Party == c.party && cmp.Or(c.Operation, e.Message.Operation) == e.Message.Operation
		if answers && e.Activity != annotation.None && e.Pos.Composed == c.Pos.Composed && (found == nil || e.Pos.Compare(c.Pos) <= 0) {
			found = e
		}
	}
	return found
}

func (c *emptyClause) moved(e *net.Edge) string {
	if e == nil {
		return ""
	}
	mistake, activity := "comes too late for", c.net.Activities[e.Activity]
	if e.From[0].Beside(c.opening.at) || e.Pos.Compare(c.Pos) > 0 {
		mistake = "is in another branch than"
	}
	text := fmt.Sprintf("the label %s the message %s on %s; ", mistake, e.Message.Operation, source.LineOf(e.Pos))
	if c.place == "" {
		return text + fmt.Sprintf("move it before the <%s> on %s", activity.Type, source.LineOf(activity.Pos))
	}
	return text + "write `" + contractfile.ClauseLine("before "+c.outline.PathAt(activity.Pos), c.ID, c.Debtor, c.Creditor, c.Operation) + "`"
}

func (c *emptyClause) otherOperation() string {
	e := c.next(c.kind, named(c.party))
	if e == nil || e.Message.Operation == c.Operation {
		return ""
	}
	return "the operation is wrong; " + c.rewritten(c.Debtor, c.Creditor, e.Message.Operation)
}

// backwards returns the message that would answer the clause with its parties swapped, or nil.
func (c *emptyClause) backwards() *net.Edge {
	if c.isProcess(c.Creditor) {
		return c.next(net.Send, named(c.Debtor))
	}
	return c.next(net.Receive, named(c.Creditor))
}

func (c *emptyClause) swapped() string {
	e := c.backwards()
	if e == nil {
		return ""
	}
	return "the debtor and the creditor are swapped; " + c.rewritten(c.Creditor, c.Debtor, c.operationOf(e))
}

// operationOf returns an edge's operation, or "" if the clause names no operation.
func (c *emptyClause) operationOf(e *net.Edge) string {
	if c.Operation == "" {
		return ""
	}
	return e.Message.Operation
}

// callback looks for a second partner link of the same party. It returns a message after the
// label whose link is used in only that direction, or nil. Of several links, it takes the one
// whose name is most like the party's.
func (c *emptyClause) callback() *net.Edge {
	twoWay := map[string]bool{c.Debtor: true, c.Creditor: true}
	for _, e := range c.net.Edges {
		if c.isMessage(e) && e.Kind != c.kind {
			twoWay[e.Message.Party] = true
		}
	}
	var links []string
	for _, e := range c.after {
		if link := e.Message.Party; e.Kind == c.kind && !twoWay[link] && !slices.Contains(links, link) && slices.Equal(c.linksOf(link), []string{link}) {
			links = append(links, link)
		}
	}
	if i := slices.IndexFunc(links, func(link string) bool { return strings.Contains(link, c.party) }); i >= 0 {
		links = links[i : i+1]
	}
	return c.next(c.kind, named(source.Nearest(c.party, links)))
}

func (c *emptyClause) linksOf(party string) (links []string) {
	for activity := range ast.Preorder(&c.process.Scope) {
		if scope, ok := activity.(*ast.Scope); ok {
			for _, link := range scope.PartnerLinks {
				if c.contract.Party(link.Name) == party {
					links = appendNew(links, link.Name)
				}
			}
		}
	}
	return links
}

func (c *emptyClause) joined() string {
	e := c.callback()
	if e == nil || c.operationOf(e) != c.Operation {
		return ""
	}
	links, where := c.linksOf(c.party), ""
	if !slices.Equal(links, []string{c.party}) {
		where = " in place of its party line"
	} else if c.place == "" {
		where = fmt.Sprintf(" in a contract file beside the process, below the line %q", contractfile.Heading)
	}
	return fmt.Sprintf("%s is a second partner link of %s; write `%s`%s",
		e.Message.Party, c.party, contractfile.PartyLine(c.party, append(links, e.Message.Party)), where)
}

func (c *emptyClause) otherParty() []string {
	e := c.next(c.kind, func(party string) bool { return party != c.Debtor && party != c.Creditor })
	switch {
	case e == nil:
		return nil
	case c.kind == net.Send:
		return []string{"the creditor is wrong, or the process lacks that message; for the former, " + c.rewritten(c.Debtor, e.Message.Party, c.operationOf(e))}
	}
	return []string{"the debtor is wrong; " + c.rewritten(e.Message.Party, c.Creditor, c.operationOf(e))}
}

// rewritten says how to change the label, in the form in which the user wrote it.
func (c *emptyClause) rewritten(debtor, creditor, operation string) string {
	if c.place != "" {
		return "write `" + contractfile.ClauseLine(c.place, c.ID, debtor, creditor, operation) + "`"
	}
	attributes := fmt.Sprintf(`debtor="%s" creditor="%s"`, debtor, creditor)
	if operation != "" {
		attributes += fmt.Sprintf(` operation="%s"`, operation)
	}
	return "write `" + attributes + "`"
}
