package suggest

import (
	"slices"
	"strings"
	"unicode"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/labels"
)

// A party is a link that the process only calls, and one on which it is only
// called, with the evidence that one service is behind both.
type party struct {
	name     string
	links    [2]string
	evidence string
}

func (d *Draft) partyOf(link string) string {
	for _, p := range d.parties {
		if slices.Contains(p.links[:], link) {
			return p.name
		}
	}
	return link
}

// A use is what the process does on one partner link.
type use struct {
	*ast.PartnerLink
	calls, called, starts bool
	// initiates has the correlation sets that its invokes give their values,
	// and follows those by which its messages find the instance.
	initiates, follows []string
}

func findUses(process *ast.Process) []*use {
	var uses []*use
	of := func(m ast.Message) *use {
		if i := slices.IndexFunc(uses, func(u *use) bool { return u.Name == m.PartnerLink.Name }); i >= 0 {
			return uses[i]
		}
		return &use{}
	}
	take := func(a ast.Activity, starts bool) {
		for _, branch := range ast.Inbound(a) {
			u := of(branch.Message)
			u.called, u.starts, u.follows = true, u.starts || starts, append(u.follows, sets(branch.Correlations, ast.InitiateNo)...)
		}
	}
	for activity := range ast.Preorder(process) {
		switch a := activity.(type) {
		case *ast.Scope:
			for _, link := range a.PartnerLinks {
				uses = append(uses, &use{PartnerLink: link})
			}
			take(a, false)
		case *ast.Receive:
			take(a, a.CreateInstance)
		case *ast.Pick:
			take(a, a.CreateInstance)
		case *ast.Invoke:
			u := of(a.Message)
			u.calls, u.initiates = true, append(u.initiates, sets(a.Correlations, ast.InitiateYes)...)
		}
	}
	return uses
}

func sets(correlations []ast.Correlation, initiate ast.Initiate) []string {
	var names []string
	for _, c := range correlations {
		if c.Initiate == initiate {
			names = append(names, c.Set.Name)
		}
	}
	return names
}

// findParties pairs two links only if neither has another match.
func findParties(process *ast.Process) []*party {
	var pairs []*party
	uses, matches := findUses(process), map[string]int{}
	for _, out := range uses {
		for _, in := range uses {
			if !out.calls || out.called || !in.called || in.calls {
				continue
			}
			if why := evidence(out, in); why != "" {
				pairs = append(pairs, &party{nameOf(out, in, uses), [2]string{out.Name, in.Name}, why})
				matches[out.Name]++
				matches[in.Name]++
			}
		}
	}
	pairs = slices.DeleteFunc(pairs, func(p *party) bool { return matches[p.links[0]] > 1 || matches[p.links[1]] > 1 })
	for i, p := range pairs {
		if slices.ContainsFunc(pairs[:i], func(other *party) bool { return other.name == p.name }) {
			p.name = p.links[0]
		}
	}
	return pairs
}

// nameOf returns the word that two links have in common, or else the first's name.
func nameOf(out, in *use, all []*use) string {
	shared := slices.DeleteFunc(subject(out.Name), func(word string) bool { return !slices.Contains(subject(in.Name), word) })
	if len(shared) != 1 || shared[0] == labels.Self {
		return out.Name
	}
	name := shared[0]
	if at := strings.Index(strings.ToLower(out.Name), name); at >= 0 && len(out.Name) == len(strings.ToLower(out.Name)) {
		name = out.Name[at : at+len(name)]
	}
	if slices.ContainsFunc(all, func(u *use) bool { return u.Name == name && u != in }) {
		return out.Name
	}
	return name
}

// evidence returns the reason to believe that one service is behind two links, or "". A link
// that starts the process needs stronger evidence, since it is seldom a callback.
func evidence(out, in *use) string {
	one, other := subject(out.Name), subject(in.Name)
	if len(one) > 0 && len(other) > 0 && (slices.Equal(one, other) || !in.starts && (within(one, other) || within(other, one))) {
		return "the process only calls one, is only called on the other, and their names are alike"
	}
	for _, set := range out.initiates {
		if !in.starts && slices.Contains(in.follows, set) {
			return "the call on one starts the correlation set " + set + ", which the other's message follows"
		}
	}
	return ""
}

func within(some, all []string) bool {
	return !slices.ContainsFunc(some, func(word string) bool { return !slices.Contains(all, word) })
}

// roleWords tell what a link is for, and not who is behind it.
var roleWords = strings.Fields(`to from in out call back callback cb request requester requesting requestor response reply result status
	confirmation service link plink pl partnerlink`)

// subject returns the other words of a name such as requestStock_PLink, sorted.
func subject(link string) []string {
	return slices.DeleteFunc(slices.Sorted(slices.Values(words(link))), func(word string) bool { return slices.Contains(roleWords, word) })
}

// words splits a name at capitals and punctuation, and puts it in lower case.
func words(name string) []string {
	var spaced strings.Builder
	var last rune
	for _, r := range name {
		if unicode.IsUpper(r) && !unicode.IsUpper(last) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		last = r
	}
	return strings.FieldsFunc(spaced.String(), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}
