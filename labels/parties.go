package labels

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/contract/contractfile"
)

// parties are the names that labels may use.
type parties struct {
	names []string
	// takenFrom and sentTo list the operations on each partner link.
	takenFrom, sentTo map[string][]string
}

func findParties(process *ast.Process) parties {
	p := parties{takenFrom: map[string][]string{}, sentTo: map[string][]string{}}
	note := func(operations map[string][]string, m ast.Message) {
		operations[m.PartnerLink.Name] = append(operations[m.PartnerLink.Name], m.Operation)
	}
	for activity := range ast.Preorder(&process.Scope) {
		for _, m := range ast.Inbound(activity) {
			note(p.takenFrom, m.Message)
		}
		switch a := activity.(type) {
		case *ast.Scope:
			for _, link := range a.PartnerLinks {
				p.names = append(p.names, link.Name)
			}
		case *ast.Reply:
			note(p.sentTo, a.Message)
		case *ast.Invoke:
			note(p.sentTo, a.Message)
			if a.Output != nil {
				note(p.takenFrom, a.Message)
			}
		}
	}
	p.names = append(p.names, Self)
	return p
}

// joinParties lets each party that a contract file declares stand for its partner links.
func (r *reader) joinParties(file *contractfile.File) {
	errorf := func(at contractfile.Word, format string, args ...any) {
		if len(r.errors) < source.MaxListed {
			r.errors.Errorf(file.Name, at.Pos, format, args...)
		}
	}
	p, quote := &r.parties, contractfile.Quote
	links := slices.Clone(p.names[:len(p.names)-1]) // without Self
	joined, declared := map[string]string{}, map[string]int{}
	for _, party := range file.Parties {
		name := source.Spelling(party.Name.Text, links)
		isOwnLink := slices.ContainsFunc(party.Links, func(link contractfile.Word) bool { return source.Spelling(link.Text, links) == name })
		switch {
		case declared[name] > 0:
			errorf(party.Name, "the party %s is already declared on line %d", quote(name), declared[name])
		case name == Self && !isOwnLink:
			errorf(party.Name, "%s names the process; give the party another name", Self)
		case slices.Contains(links, name) && !isOwnLink:
			errorf(party.Name, "%s is the name of a partner link; list that link too, or give the party another name", quote(name))
		}
		declared[name] = party.Name.Pos.Line
		for _, word := range party.Links {
			link := source.Spelling(word.Text, links)
			if other, taken := joined[link]; taken {
				errorf(word, "the partner link %s already belongs to the party %s", quote(link), quote(other))
			} else if !slices.Contains(links, link) {
				errorf(word, "%s has no partner link %s; it has: %s", r.file, quote(link), strings.Join(links, ", "))
			}
			joined[link] = name
		}
	}
	r.contract.parties = joined
	for _, link := range links {
		if party := r.contract.Party(link); party != link {
			p.names = append(p.names, party)
			p.takenFrom[party] = append(p.takenFrom[party], p.takenFrom[link]...)
			p.sentTo[party] = append(p.sentTo[party], p.sentTo[link]...)
		}
	}
}
