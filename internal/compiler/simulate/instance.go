package simulate

import (
	"encoding/binary"
	"slices"
	"time"

	"github.com/troth-verify/troth/internal/compiler/dataflow"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/compiler/values"
)

// A table numbers values from 1, so that states can be words. The zero value has number 0.
type table[T comparable] struct {
	numbers map[T]uint64
	list    []T
}

func newTable[T comparable]() *table[T] {
	var zero T
	return &table[T]{map[T]uint64{zero: 0}, []T{zero}}
}

func (t *table[T]) number(value T) uint64 {
	n, ok := t.numbers[value]
	if !ok {
		n = uint64(len(t.list))
		t.numbers[value], t.list = n, append(t.list, value)
	}
	return n
}

// An instance is a marking of the net, with the values of its slots.
type instance struct {
	at      []*net.Location // by channel; nil for idle
	waited  []time.Duration // by channel: the time spent at that location
	values  []uint64        // by slot
	guesses uint64          // loop rounds entered on an undecided condition
}

func (m *model) blank() *instance {
	return &instance{make([]*net.Location, m.channels), make([]time.Duration, m.channels), make([]uint64, len(m.analysis.Slots)), 0}
}

// store interns an instance, without its dead values, and returns its number.
func (m *model) store(in *instance) uint64 {
	key := binary.AppendUvarint(nil, in.guesses)
	for channel, l := range in.at {
		if l == nil {
			continue
		}
		key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(l.ID)), uint64(in.waited[channel]))
		for _, s := range m.live[l.ID] {
			key = binary.AppendUvarint(key, in.values[s.Index()])
		}
	}
	return m.instances.number(string(key))
}

func (m *model) load(number uint64) *instance {
	in, key := m.blank(), []byte(m.instances.list[number])
	next := func() uint64 {
		n, width := binary.Uvarint(key)
		key = key[width:]
		return n
	}
	for in.guesses = next(); len(key) > 0; {
		l := m.net.Locations[next()]
		in.at[l.Branch.Channel], in.waited[l.Branch.Channel] = l, time.Duration(next())
		for _, s := range m.live[l.ID] {
			in.values[s.Index()] = next()
		}
	}
	return in
}

func (in *instance) isAt(l *net.Location) bool { return in.at[l.Branch.Channel] == l }

// allows reports whether the branches are where an edge needs them.
func (in *instance) allows(e *net.Edge) bool {
	return !slices.ContainsFunc(e.From, func(l *net.Location) bool { return !in.isAt(l) }) &&
		!slices.ContainsFunc(e.Vacant, in.isAt) && (e.Occupied == nil || slices.ContainsFunc(e.Occupied, in.isAt))
}

func (m *model) view(in *instance) dataflow.View {
	return func(s *dataflow.Slot) domain.Set {
		n := in.values[s.Index()]
		return m.data.list[n : n+1 : n+1]
	}
}

// A move is an edge that an instance can take, in one of its cases.
type move struct {
	values.Case
	edge *net.Edge
	from *instance
	// slow says that the move takes an answer that the scenario does not give, and that may
	// therefore come after any delay.
	slow bool
}

// moves returns the ways in which an instance can take an edge, with a message if it needs one.
func (m *model) moves(in *instance, e *net.Edge, s *message) []move {
	if !in.allows(e) {
		return nil
	}
	var moves []move
	for _, c := range m.values.Cases(e, m.view(in), m.content(s)) {
		moves = append(moves, move{Case: c, edge: e, from: in})
	}
	return moves
}

// A loop can make a text grow for ever. A text becomes unknown if it is longer than
// maxTextLength, or once all texts together exceed maxTotalText.
const maxTextLength, maxTotalText = 1 << 20, 1 << 27

// after returns the number of the instance that a move leads to, or 0 if it ends.
func (m *model) after(mv move) uint64 {
	if mv.edge.Finishes() {
		return 0
	}
	in := &instance{slices.Clone(mv.from.at), slices.Clone(mv.from.waited), slices.Clone(mv.from.values), mv.from.guesses}
	for _, l := range mv.edge.From {
		in.at[l.Branch.Channel] = nil
	}
	for _, b := range mv.edge.Stopped() {
		in.at[b.Channel] = nil
	}
	for _, l := range mv.edge.To {
		in.at[l.Branch.Channel], in.waited[l.Branch.Channel] = l, 0
	}
	for i, w := range m.analysis.Writes(mv.edge) {
		value := mv.Values[i]
		if _, old := m.data.numbers[value]; !old {
			if m.textSize += len(value.Text); len(value.Text) > maxTextLength || m.textSize > maxTotalText {
				value = unknown
			}
		}
		in.values[w.Slot.Index()] = m.data.number(value)
	}
	m.widen(in, mv)
	return m.store(in)
}
