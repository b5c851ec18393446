package translate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/messageflow"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/compiler/values"
)

// A message is one class of what a party sends at one place in the process.
type message struct {
	messageflow.Message
	edge *net.Edge
	// short is its operation or its value, which other messages may share.
	short string
	// rest says that the class holds only the values that no condition names. It is then called
	// pay_other, say, and the operation's name pay means all the classes together.
	rest bool
	// unnamed says that the class holds only such values, even if it has the operation's name.
	unnamed    bool
	wording    annotation.Wording
	text       string
	aliases    []string
	addressees []string
}

// word is the name by which a formula refers to the message, and to others with the same
// operation or value.
func (m *message) word() string {
	if m.rest {
		return m.short + "_other"
	}
	return m.short
}

// words lists all the names by which a formula may refer to the message.
func (m *message) words() []string { return append([]string{m.Name}, m.aliases...) }

// Names that mean something else in a buffer or a formula.
var reserved = []string{emptyBuffer, annotation.Silence, automata.Final, "true", "false"}

func (t *translator) nameMessages() {
	t.messages, t.byOrigin = map[*net.Edge][]*message{}, map[*messageflow.Message]*message{}
	var all []*message
	uses := map[string]int{}
	for _, e := range t.net.Edges {
		switch {
		case !t.analysis.Passes(e):
		case e.Kind == net.Receive:
			t.messages[e] = t.takenMessages(e)
		case e.Kind == net.Send && t.behavioursOn[e] != nil:
			operation := cmp.Or(e.Message.Fault, e.Message.Operation)
			t.messages[e] = []*message{{Message: messageflow.Message{Sender: net.Self}, edge: e, short: operation, wording: annotation.Wording{Operation: operation}}}
		}
		for _, m := range t.messages[e] {
			if slices.Contains(reserved, m.short) {
				m.short += "_message"
			}
			all, t.byOrigin[&m.Message] = append(all, m), m
			uses[m.word()]++
		}
	}

	taken := names{}
	for i, m := range all {
		m.Name = m.word()
		if uses[m.Name] > 1 {
			m.Name = fmt.Sprintf("%s_line%d", m.Name, m.edge.Pos.Line)
		}
		m.Name, m.Rank = taken.unique(m.Name), i
		if m.Answers = t.behavioursOn[m.edge] != nil; m.Answers {
			m.Rank += len(all)
		}
		m.aliases = t.aliases(m, uses)
	}
}

// aliases lists the further names of a message in a formula: its value, its operation and its
// variable. So "pay" matches every answer to that operation except an undesired "cancel", which
// has its own name because a condition tests for it.
func (t *translator) aliases(m *message, uses map[string]int) []string {
	aliases := []string{m.word()}
	operation := cmp.Or(m.edge.Message.Fault, m.edge.Message.Operation)
	named := slices.ContainsFunc(t.messages[m.edge], func(other *message) bool { return other.word() == operation })
	if !named && (m.edge.Kind != net.Receive || !t.isNamedViolation(m)) {
		aliases = append(aliases, operation)
	}
	// A formula with pay_other stays valid when the other classes turn out to be undesired.
	if other := m.short + "_other"; m.unnamed && uses[other] == 0 {
		aliases = append(aliases, other)
	}
	for _, path := range m.edge.Message.Variables {
		if variable := path.Name(); uses[variable] == 0 {
			aliases = append(aliases, variable)
		}
	}
	return slices.DeleteFunc(aliases, func(alias string) bool { return alias == m.Name || slices.Contains(reserved, alias) })
}

func (t *translator) takenMessages(e *net.Edge) []*message {
	arrival, operation := t.values.Arrival(e), cmp.Or(e.Message.Fault, e.Message.Operation)
	messages := make([]*message, arrival.Classes())
	taken := names{}
	// A value that a condition spells out has the first right to its name.
	for class := range slices.Backward(messages) {
		fields := arrival.Fields(class)
		m := &message{Message: messageflow.Message{Sender: e.Message.Party}, edge: e, short: taken.unique(className(operation, fields))}
		m.unnamed = m.short == operation && len(fields) == 1 && fields[0].Value.IsOther()
		m.rest = m.unnamed && !t.othersAreUndesired(e, class)
		m.wording = annotation.Wording{Operation: operation, Condition: describeFields(fields)}
		m.text = stepText(e, m.wording)
		messages[class] = m
	}
	return messages
}

// stepText words the step that takes a message.
func stepText(e *net.Edge, w annotation.Wording) string {
	m, aside := e.Message, ""
	if w.Condition != "" {
		aside = " (with " + w.Condition + ")"
	}
	switch {
	case m.PeerText != "":
		return m.PeerText + aside
	case m.Fault == "" && m.AnswerTo != nil:
		return m.Party + " answers " + w.String()
	case m.Fault == "":
		return m.Party + " sends " + w.String()
	case e.Text == "":
		return m.Party + " answers " + m.Operation + " with the fault " + m.Fault + aside
	}
	return m.Party + " sends " + m.Operation + ", on which the engine raises " + m.Fault
}

// othersAreUndesired reports whether all other classes on an edge are undesired. The class then
// gets the operation's name, so that "pay" is every answer but "cancel".
func (t *translator) othersAreUndesired(e *net.Edge, class int) bool {
	undesired := map[int]bool{class: true}
	for _, b := range t.behavioursOn[e] {
		undesired[b.class] = undesired[b.class] || !b.desired
	}
	for other := range t.classes(e) {
		if !undesired[other] {
			return false
		}
	}
	return true
}

// isNamedViolation reports whether a message is an undesired behaviour that is named by its value.
func (t *translator) isNamedViolation(m *message) bool {
	return slices.ContainsFunc(t.behavioursOn[m.edge], func(b *behaviour) bool {
		fields := t.values.Arrival(m.edge).Fields(b.class)
		return t.messages[m.edge][b.class] == m && !b.desired && len(fields) == 1 && isWord(fields[0].Value)
	})
}

// isWord reports whether a value can serve as the name of its message.
func isWord(d domain.Value) bool {
	return d.Kind == domain.Exact && strings.IndexFunc(d.Text, unicode.IsLetter) == 0 && !slices.Contains(reserved, d.Text)
}

var numerals = strings.NewReplacer("-", "minus", ".", "_")

func className(operation string, fields []values.Field) string {
	if len(fields) == 1 && isWord(fields[0].Value) {
		return fields[0].Value.Text
	}
	if len(fields) == 1 && fields[0].Value.IsOther() {
		return operation
	}
	name := operation
	for _, f := range fields {
		if isWord(f.Value) {
			name += "_" + f.Value.Text
		} else {
			name += "_" + numerals.Replace(f.Value.Name())
		}
	}
	return name
}

// describeFields gives the condition that a class of messages meets: "$report.passed = true".
func describeFields(fields []values.Field) string {
	parts := make([]string, len(fields))
	for i, f := range fields {
		parts[i] = f.Value.Condition(asWritten(f.Path))
	}
	return strings.Join(parts, " and ")
}

// asWritten spells a path as a condition in the process would, with a dot before a message's part.
func asWritten(p net.AccessPath) string {
	if v := p.Variable(); v != nil && v.Message {
		return strings.Replace(p.Phrase(), "$"+p.Name()+"/", "$"+p.Name()+".", 1)
	}
	return p.Phrase()
}

// taken returns the message that an edge takes in one case.
func (t *translator) taken(e *net.Edge, c *dataflow.Choices) *messageflow.Message {
	return &t.messages[e][t.values.Arrival(e).Pick(c)].Message
}
