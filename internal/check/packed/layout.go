// Package packed evaluates expressions, above all on bit-packed states. A
// [Layout] gives each variable a bit field in a few machine words, and compiles
// guards and assignments to masked comparisons and masked writes of those words.
// Other conditions become short-circuit code, and arithmetic a tree of closures.
// An [Index] finds the guards that hold without trying each, and [Eval] is the
// plain interpreter.
//
// Take a boolean b and an x in 1..4. Then b has bit 0, and x-1 has bits 1 and 2.
// The guard "b and x = 3" is word&0b111 == 0b101, and the assignment x := 2 is
// word = word&^0b110 | 0b010.
package packed

import (
	"math/bits"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/lists"
)

// A Slot is the bit field of a variable in a packed state. It lies within one
// word, and holds the variable's distance from the least value of its type.
type Slot struct {
	Word        int
	Shift, Bits uint
	Min         int
}

// mask has the slot's bits within its word.
func (s Slot) mask() uint64 { return (1<<s.Bits - 1) << s.Shift }

// Get reads the variable.
func (s Slot) Get(state []uint64) int {
	return int(state[s.Word]&s.mask()>>s.Shift) + s.Min
}

// Set writes a value, which must lie within the variable's type.
func (s Slot) Set(state []uint64, value int) {
	state[s.Word] = state[s.Word]&^s.mask() | s.pattern(value)
}

func (s Slot) pattern(value int) uint64 { return uint64(value-s.Min) << s.Shift }

// A Layout packs the variables of a model into machine words.
type Layout struct {
	types []expr.Type
	slots []Slot
	words int
}

// NewLayout places variables, the type of Var(i) being types[i]. Each goes
// into the first word that has room for it.
func NewLayout(types []expr.Type) *Layout {
	slots := make([]Slot, len(types))
	used := []uint{0}
	var first [65]int // by width: no earlier word has room
	for v, t := range types {
		width := uint(bits.Len64(uint64(max(t.Max, t.Min) - t.Min)))
		if width == 0 {
			slots[v] = Slot{Min: t.Min}
			continue
		}
		word := first[width]
		for word < len(used) && used[word]+width > 64 {
			word++
		}
		if word == len(used) {
			used = append(used, 0)
		}
		first[width] = word
		slots[v] = Slot{Word: word, Shift: used[word], Bits: width, Min: t.Min}
		used[word] += width
	}
	return &Layout{types: types, slots: slots, words: len(used)}
}

// Words is the length of a packed state, at least 1.
func (l *Layout) Words() int { return l.words }

// Slot returns the bit field of a variable.
func (l *Layout) Slot(v expr.Var) Slot { return l.slots[v] }

// Type returns the type of a variable.
func (l *Layout) Type(v expr.Var) expr.Type { return l.types[v] }

// Variables is the number of variables.
func (l *Layout) Variables() int { return len(l.types) }

// Field describes a variable to the checker.
func (l *Layout) Field(v expr.Var, name string) ctlc.Field {
	slot, t := l.slots[v], l.types[v]
	return ctlc.Field{
		Name: name, Word: slot.Word, Shift: slot.Shift, Bits: slot.Bits,
		Values: func(pattern uint64) string { return t.Format(int(pattern) + slot.Min) },
	}
}

// Pack returns the state in which Var(i) has values[i].
func (l *Layout) Pack(values []int) []uint64 {
	state := make([]uint64, l.words)
	for v, slot := range l.slots {
		slot.Set(state, values[v])
	}
	return state
}

// Unpack returns the value of every variable.
func (l *Layout) Unpack(state []uint64) []int {
	return lists.Map(l.slots, func(slot Slot) int { return slot.Get(state) })
}

// Mask returns a state that has all the bits of these variables, and no other.
func (l *Layout) Mask(vars ...expr.Var) []uint64 {
	mask := make([]uint64, l.words)
	for _, v := range vars {
		mask[l.slots[v].Word] |= l.slots[v].mask()
	}
	return mask
}
