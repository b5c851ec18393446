package suggest

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/labels"
)

// An occasion is what in a process suggests a promise.
type occasion int

const (
	request  occasion = iota // the process takes a request that needs a reply
	order                    // it is started one-way by a party that it later calls
	awaited                  // it waits for a message
	response                 // it invokes a two-way operation
)

// A promise is a clause of the draft, with the guesses at its creditor.
type promise struct {
	occasion
	id, debtor, operation string
	// subject is the message that the comment speaks of.
	subject string
	place   string       // where it opens
	pos     source.Pos   // of that
	taken   []source.Pos // where the process takes the debtor's message
	// creditors are the guesses that are left. The first is in force.
	creditors []string
	rejected  []rejection
	// leftOut says that it is left out to keep the model small.
	leftOut bool

	alarms []alarm
	// scopeAlarms may end the wait, but they watch over more than it.
	scopeAlarms []string
}

type rejection struct{ creditor, reason string }

// An alarm is a branch of the pick in which the process waits.
type alarm struct {
	path   string
	reacts bool // the branch does something, so silence looks like a breach
}

func (p *promise) reject(reason string) {
	if reason != "" {
		p.rejected = append(p.rejected, rejection{p.creditors[0], reason})
	}
	p.creditors = p.creditors[1:]
}

// A finder collects the promises of a process.
type finder struct {
	*draft
	process *ast.Process
	links   map[string]*ast.PartnerLink
	copies  map[source.Pos]int  // of each message activity, as sub-processes make
	calls   map[string][]string // the operations that are invoked on each party
	ids     map[string]int      // how many promises have asked for each
}

func (d *draft) findPromises(process *ast.Process) {
	f := &finder{draft: d, process: process, links: map[string]*ast.PartnerLink{}, copies: map[source.Pos]int{}, ids: map[string]int{}, calls: map[string][]string{}}
	for activity := range ast.Preorder(process) {
		switch a := activity.(type) {
		case *ast.Scope:
			for _, link := range a.PartnerLinks {
				f.links[link.Name] = link
			}
		case *ast.Invoke:
			party := f.partyOf(a.PartnerLink.Name)
			f.calls[party] = append(f.calls[party], a.Operation)
			f.copies[a.Pos]++
		case *ast.Receive, *ast.Pick:
			f.copies[a.Head().Pos]++
		}
	}
	// A link of that name would take the place of the process in a clause.
	if f.links[labels.Self] == nil {
		f.visit(&process.Scope, nil)
	}
	slices.SortStableFunc(d.promises, func(a, b *promise) int { return a.pos.Compare(b.pos) })
	for _, p := range d.promises {
		p.id = f.unique(p.id)
	}
}

func (f *finder) unique(id string) string {
	free := id
	for f.ids[free] > 0 {
		f.ids[id]++
		free = id + "_" + strconv.Itoa(f.ids[id])
	}
	f.ids[free] = 1
	return free
}

func (f *finder) visit(activity ast.Activity, timers []ast.OnAlarm) {
	if f.copies[activity.Head().Pos] == 1 {
		f.propose(activity, timers)
	}
	for _, child := range ast.Children(activity) {
		if scope, ok := activity.(*ast.Scope); ok && scope.Alarms != nil && child == scope.Body {
			f.visit(child, scope.Alarms)
		} else {
			f.visit(child, timers)
		}
	}
}

func (f *finder) propose(activity ast.Activity, timers []ast.OnAlarm) {
	switch a := activity.(type) {
	case *ast.Receive:
		if !a.CreateInstance {
			f.await(a.Pos, ast.Inbound(a), nil, timers)
		}
		f.owe(a.Message, a.CreateInstance, "after", a.Pos)
	case *ast.Pick:
		side, alarms := "start of", a.Alarms
		if a.Element != "pick" {
			side, alarms = "after", nil // a receive with a timeout
		}
		if !a.CreateInstance {
			f.await(a.Pos, a.Messages, alarms, timers)
		}
		for _, branch := range a.Messages {
			f.owe(branch.Message, a.CreateInstance, side, branch.Pos)
		}
	case *ast.Invoke:
		if a.Output != nil && f.links[a.PartnerLink.Name] != nil {
			f.add("before", a.Pos, &promise{
				occasion: response, id: a.Operation, debtor: f.partyOf(a.PartnerLink.Name), operation: a.Operation, subject: a.Operation,
				taken: []source.Pos{a.Pos}, creditors: []string{labels.Self},
			})
		}
	}
}

func (f *finder) add(side string, pos source.Pos, p *promise) {
	p.place, p.pos = side+" "+f.outline.PathAt(pos), pos
	f.promises = append(f.promises, p)
}

// owe proposes that the process answers a message.
func (f *finder) owe(m ast.Message, starts bool, side string, pos source.Pos) {
	link, party := f.links[m.PartnerLink.Name], f.partyOf(m.PartnerLink.Name)
	if link == nil {
		return
	}
	p := &promise{occasion: request, id: "answer_" + m.Operation, debtor: labels.Self, operation: m.Operation, subject: m.Operation, creditors: []string{party}}
	if !f.process.Info.Operations[m.PartnerLink].TwoWay {
		if !starts || f.calls[party] == nil {
			return
		}
		p.occasion, p.operation = order, only(f.calls[party])
	}
	f.add(side, pos, p)
}

// only returns the name that all of some are, or nothing.
func only(names []string) string {
	if len(names) == 0 || slices.ContainsFunc(names, func(name string) bool { return name != names[0] }) {
		return ""
	}
	return names[0]
}

// await proposes that a party sends what the process waits for. If several
// parties may, none of them has to.
func (f *finder) await(pos source.Pos, branches []ast.OnMessage, alarms, timers []ast.OnAlarm) {
	p := &promise{occasion: awaited, creditors: []string{labels.Self}}
	var parties, operations []string
	for _, branch := range branches {
		if f.links[branch.PartnerLink.Name] == nil {
			return
		}
		parties, operations = append(parties, f.partyOf(branch.PartnerLink.Name)), append(operations, branch.Operation)
		p.taken = append(p.taken, branch.Pos)
	}
	if p.debtor = only(parties); p.debtor == "" {
		return
	}
	p.subject = phrase.Listed(operations, "or")
	p.operation = only(operations)
	p.id = cmp.Or(p.operation, p.debtor+"_answers")
	for _, branch := range alarms {
		p.alarms = append(p.alarms, alarm{f.outline.PathAt(branch.Pos), reacts(branch.Body)})
	}
	for _, branch := range timers {
		p.scopeAlarms = append(p.scopeAlarms, f.outline.PathAt(branch.Pos))
	}
	f.add("before", pos, p)
}

func reacts(branch ast.Activity) bool {
	for a := range ast.Preorder(branch) {
		switch a.(type) {
		case *ast.Empty, *ast.Sequence, *ast.Scope, *ast.Wait:
		default:
			return true
		}
	}
	return false
}
