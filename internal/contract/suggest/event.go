package suggest

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/contract/contractfile"
	"github.com/troth-verify/troth/internal/contract/terms"
)

// A message is one that an activity takes or sends.
type message struct {
	kind             terms.FormKind
	party, operation string
	pos              source.Pos
	twoWay, starts   bool
}

func (m message) sameForm(other message) bool {
	return m.kind == other.kind && m.party == other.party && m.operation == other.operation
}

// response is the message that comes back to a two-way invoke.
func (m message) response() message {
	m.kind = terms.Response
	return m
}

func (d *Draft) findMessages() {
	for a := range ast.Preorder(d.process) {
		d.messages = append(d.messages, d.messagesOf(a)...)
	}
	slices.SortStableFunc(d.messages, func(a, b message) int { return a.pos.Compare(b.pos) })
}

// messagesOf lists those of the activity itself, if a contract can name them.
func (d *Draft) messagesOf(activity ast.Activity) (list []message) {
	add := func(kind terms.FormKind, m ast.Message, pos source.Pos, twoWay, starts bool) {
		if link := d.process.Info.PartnerLinks[m.PartnerLink]; link != nil && link.Name != terms.Self && m.Operation != "" {
			list = append(list, message{kind, d.partyOf(link.Name), m.Operation, pos, twoWay, starts})
		}
	}
	starts := false
	switch a := activity.(type) {
	case *ast.Invoke:
		add(terms.Calls, a.Message, a.Pos, a.Output != nil, false)
	case *ast.Reply:
		kind := terms.Reply
		if a.FaultName != (ast.QName{}) {
			kind = terms.FaultReply
		}
		add(kind, a.Message, a.Pos, true, false)
	case *ast.Receive:
		starts = a.CreateInstance
	case *ast.Pick:
		starts = a.CreateInstance
	}
	for _, m := range ast.Inbound(activity) {
		add(terms.Takes, m.Message, m.Pos, d.process.Info.Operations[m.PartnerLink].TwoWay, starts)
	}
	return list
}

// isOnly reports whether no other activity has a message of the same form.
func (d *Draft) isOnly(m message) bool {
	return !slices.ContainsFunc(d.messages, func(other message) bool { return other.sameForm(m) && other.pos != m.pos })
}

func operations(list []message) string {
	return phrase.Listed(lists.Distinct(lists.Map(list, func(m message) string { return m.operation })), "or")
}

// An event is one of the draft. It has one form.
type event struct{ name, form string }

// event returns the event with a form. A new one gets the first of some names that is free.
func (d *Draft) event(form string, names ...string) *event {
	if d.events[form] == nil {
		d.events[form] = &event{d.names.unique(names...), form}
	}
	return d.events[form]
}

func (d *Draft) messageEvent(m message) *event {
	party, operation := contractfile.Quote(m.party), contractfile.Quote(m.operation)
	form, ending := party+" sends "+operation, "_received"
	switch m.kind {
	case terms.Calls:
		form, ending = "self sends "+operation+" to "+party, "_sent"
	case terms.Response:
		form, ending = party+" answers "+operation, "_done"
	case terms.Reply:
		form, ending = "self answers "+operation+" to "+party, "_answered"
	case terms.FaultReply:
		form, ending = "self fails "+operation+" to "+party, "_refused"
	default:
	}
	return d.event(form, m.operation+ending, m.party+"_"+m.operation+ending)
}

func (d *Draft) messageEvents(list []message) []*event {
	return lists.Distinct(lists.Map(list, d.messageEvent))
}

func (d *Draft) placeEvent(side string, pos source.Pos, name string) *event {
	return d.event(side+" "+d.outline.PathAt(pos), name)
}

// names counts how often each name of an event or a term has been asked for.
type names map[string]int

// unique returns the first of some names that is free, or else the last with a number.
// It is made fit to be an atom in a formula.
func (n names) unique(wanted ...string) (name string) {
	for _, name = range lists.Map(wanted, identifier) {
		if n[name] == 0 {
			break
		}
	}
	free := name
	for n[free] > 0 {
		n[name]++
		free = name + "_" + strconv.Itoa(n[name])
	}
	n[free] = 1
	return free
}

func identifier(name string) string {
	parts := strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	return cmp.Or(strings.TrimLeft(strings.Join(parts, "_"), "0123456789_"), "unnamed")
}
