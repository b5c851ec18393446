package contractfile

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/labels"
)

// join gives each partner link that the file names its party.
func (p *placer) join(process *ast.Process) {
	var links []string
	for a := range ast.Preorder(process) {
		if scope, ok := a.(*ast.Scope); ok {
			for _, link := range scope.PartnerLinks {
				links = append(links, link.Name)
			}
		}
	}
	listed := strings.Join(links, ", ")
	p.added.Parties = map[string]string{}
	declared := map[string]int{}
	for _, party := range p.parties {
		for i, link := range party.links {
			party.links[i].text = source.Spelling(link.text, links)
		}
		name := source.Spelling(party.name.text, links)
		joins := slices.ContainsFunc(party.links, func(link word) bool { return link.text == name })
		switch {
		case declared[name] > 0:
			p.errorf(party.name.pos, "the party %s is already declared on line %d", Quote(name), declared[name])
		case name == labels.Self && !joins:
			p.errorf(party.name.pos, "%s names the process; give the party another name", labels.Self)
		case slices.Contains(links, name) && !joins:
			p.errorf(party.name.pos, "%s is the name of a partner link; list that link too, or give the party another name", Quote(name))
		}
		declared[name] = party.name.pos.Line
		for _, link := range party.links {
			if other, taken := p.added.Parties[link.text]; taken {
				p.errorf(link.pos, "the partner link %s already belongs to the party %s", Quote(link.text), Quote(other))
			} else if !slices.Contains(links, link.text) {
				p.errorf(link.pos, "%s has no partner link %s; it has: %s", process.File, Quote(link.text), listed)
			}
			p.added.Parties[link.text] = name
		}
	}
}
