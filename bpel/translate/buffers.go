package translate

import (
	"cmp"
	"maps"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// emptyBuffer is the value of a buffer that holds no message.
const emptyBuffer = "empty"

// buffers are the variables through which the commitment operators see a message. Two parties
// share a buffer, and each of them has one end of it. When the process passes a client's
// payment on to a bank, the ends change like this:
//
//	step                                 Client's end   Bank's end
//	the process receives the message     pay            empty
//	the process sends it to the bank     pay            pay
//	the next step of that branch         empty          empty
//
// The second step writes both ends, since another message may have used them in between.
type buffers struct {
	pairs map[[2]string]*buffer
	// leftOver has the ends that may still be full when an edge ends the process.
	leftOver map[*net.Edge][]expr.Var
}

// A buffer is the pair of variables that two parties share.
type buffer struct {
	ends   map[string]expr.Var
	values map[string]int
}

func (t *translator) buffer(a, b string) *buffer {
	pair := [2]string{min(a, b), max(a, b)}
	if t.pairs[pair] == nil {
		made := &buffer{ends: map[string]expr.Var{}, values: map[string]int{}}
		end := automata.Variable{Name: t.variableNames.unique(pair[0] + "_" + pair[1]), Role: annotation.Buffer}
		var shared annotation.SharedBuffer
		for i, party := range pair {
			end.Agent, end.Type = t.agents[party], expr.EnumerationType(emptyBuffer)
			shared.Ends[i] = t.declare(end)
			made.ends[party] = shared.Ends[i]
		}
		t.pairs[pair], annotation.Of(t.system).Buffers = made, append(annotation.Of(t.system).Buffers, shared)
	}
	return t.pairs[pair]
}

// admit makes a message one of the values of the buffer between two parties.
func (t *translator) admit(name, sender, addressee string) *buffer {
	b := t.buffer(sender, addressee)
	if b.values[name] == 0 {
		t.extend(b.ends[sender], name)
		b.values[name] = t.extend(b.ends[addressee], name)
	}
	return b
}

func (t *translator) declareBuffers() {
	t.buffers = buffers{map[[2]string]*buffer{}, map[*net.Edge][]expr.Var{}}
	deliver := func(b *buffer, e *net.Edge) {
		for _, end := range slices.Sorted(maps.Values(b.ends)) {
			t.hold(end, e.To[0])
		}
	}
	for _, c := range t.clauses {
		t.buffer(c.Debtor, c.Creditor)
	}
	for _, e := range t.net.Edges {
		t.analysis.Poll()
		for _, b := range t.behavioursOn[e] {
			c := b.clause
			shared := t.admit(t.content(b), c.Debtor, c.Creditor)
			if b.silent() {
				continue
			}
			m := t.messages[e][b.class]
			m.addressees = appendNew(m.addressees, c.Creditor)
			if t.isProcess(c.Debtor) || t.isProcess(c.Creditor) {
				deliver(shared, e)
			}
		}
		if e.Kind == net.Send && t.analysis.Passes(e) {
			for _, held := range t.provenance.Reaching(e) {
				m := t.byOrigin[held]
				m.addressees = appendNew(m.addressees, e.Message.Party)
				deliver(t.admit(m.Name, m.Sender, e.Message.Party), e)
			}
		}
	}
	for _, c := range t.clauses {
		if c.explicit != nil {
			for _, e := range c.fulfilling {
				deliver(t.buffer(c.Debtor, c.Creditor), e)
			}
		}
	}
	t.findLeftOvers()
}

// content is what a behaviour puts into the buffer.
func (t *translator) content(b *behaviour) string {
	if b.silent() {
		return annotation.Silence
	}
	return t.messages[b.edge][b.class].Name
}

// send writes the ends of a buffer for a message that has reached the process.
func (t *translator) send(to assignments, name, sender, addressee string) {
	b := t.buffer(sender, addressee)
	to.set(b.ends[sender], b.values[name])
	to.set(b.ends[addressee], 0)
}

// deliver writes the ends of a buffer for a message that has reached its addressee.
func (t *translator) deliver(to assignments, m *message, addressee string) {
	t.deliverIf(to, expr.Bool(true), m, addressee)
}

func (t *translator) deliverIf(to assignments, condition *expr.Expr, m *message, addressee string) {
	b := t.buffer(m.Sender, addressee)
	for _, end := range b.ends {
		to[end] = expr.If(condition, expr.Const(b.values[m.Name]), cmp.Or(to[end], expr.Ref(end)))
	}
}
