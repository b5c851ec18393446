package packed

import (
	"cmp"
	"maps"
	"math/bits"
	"slices"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
)

// An Index finds which of many guards hold in a state, without trying each.
//
// A guard that fixes a large variable, such as a channel with many locations,
// is kept in a hash table under that value. The others are tested bit-parallel,
// 64 at a time: a table maps each value of a few bits of the state to the set of
// guards that it allows, and these sets are intersected. The rest of a guard is
// evaluated only if it is still a candidate then.
type Index struct {
	keys   []key
	tables []bitTable
}

// A key is a large variable, with the guards that fix it.
type key struct {
	slot    Slot
	buckets map[int][]entry
}

type entry struct {
	number int32
	guard  Guard
}

// A bitTable has up to 64 guards, each of which is a bit in its windows.
type bitTable struct {
	all     uint64
	windows []window
	inexact uint64 // the guards that ask more than the windows do
	guards  []entry
}

// A window is a few adjacent bits of a state.
type window struct {
	word    int
	shift   uint
	allowed []uint64 // for each value of these bits
}

// windowBits keeps the windows of a bitTable within the first-level cache.
const windowBits = 8

// Index compiles guards. Several threads may use the result at once.
func (l *Layout) Index(guards []*expr.Expr) *Index {
	index := new(Index)
	keyed := lists.Numbering[expr.Var]{}
	var unkeyed []int32
	for number, guard := range guards {
		v, value, ok := l.largeEquality(guard)
		if !ok {
			unkeyed = append(unkeyed, int32(number))
			continue
		}
		i, isNew := keyed.Number(v)
		if isNew {
			index.keys = append(index.keys, key{l.slots[v], map[int][]entry{}})
		}
		buckets := index.keys[i].buckets
		buckets[value] = append(buckets[value], entry{int32(number), l.Guard(guard)})
	}
	for numbers := range slices.Chunk(unkeyed, 64) {
		index.tables = append(index.tables, l.bitTable(guards, numbers))
	}
	return index
}

// Enabled returns the numbers of the guards that hold, in ascending order. It
// overwrites buffer.
func (x *Index) Enabled(state []uint64, buffer []int32) []int32 {
	enabled := buffer[:0]
	for i := range x.tables {
		table := &x.tables[i]
		for passed := table.candidates(state); passed != 0; passed &= passed - 1 {
			f := &table.guards[bits.TrailingZeros64(passed)]
			if passed&-passed&table.inexact == 0 || f.guard.Holds(state) {
				enabled = append(enabled, f.number)
			}
		}
	}
	for i := range x.keys {
		bucket := x.keys[i].buckets[x.keys[i].slot.Get(state)]
		for j := range bucket {
			if bucket[j].guard.Holds(state) {
				enabled = append(enabled, bucket[j].number)
			}
		}
	}
	if len(x.keys) > 0 {
		slices.Sort(enabled)
	}
	return enabled
}

// Any reports whether some guard holds.
func (x *Index) Any(state []uint64) bool {
	for i := range x.tables {
		table := &x.tables[i]
		passed := table.candidates(state)
		if passed&^table.inexact != 0 {
			return true
		}
		for ; passed != 0; passed &= passed - 1 {
			if table.guards[bits.TrailingZeros64(passed)].guard.Holds(state) {
				return true
			}
		}
	}
	for i := range x.keys {
		bucket := x.keys[i].buckets[x.keys[i].slot.Get(state)]
		for j := range bucket {
			if bucket[j].guard.Holds(state) {
				return true
			}
		}
	}
	return false
}

// Indexed is Condition for a condition that is worth tables of its own, such as
// an invariant: a long list of ways to hold, or to fail, gets an Index.
func (l *Layout) Indexed(e *expr.Expr) func(state []uint64) bool {
	const long = 8
	if ways := lists.Map(conjuncts(expr.Not(e)), expr.Not); len(ways) >= long {
		return l.Index(ways).Any
	}
	if ways := lists.Map(conjuncts(e), expr.Not); len(ways) >= long {
		index := l.Index(ways)
		return func(state []uint64) bool { return !index.Any(state) }
	}
	return l.Condition(e)
}

func (s *bitTable) candidates(state []uint64) uint64 {
	passed := s.all
	for i := 0; i < len(s.windows) && passed != 0; i++ {
		w := &s.windows[i]
		passed &= w.allowed[state[w.word]>>(w.shift&63)&uint64(len(w.allowed)-1)]
	}
	return passed
}

// largeEquality finds a conjunct that fixes a variable too large for a bitTable.
func (l *Layout) largeEquality(guard *expr.Expr) (v expr.Var, value int, ok bool) {
	for _, conjunct := range conjuncts(guard) {
		if v, value, ok = l.Equality(conjunct); ok && l.slots[v].Bits > smallBits {
			return v, value, true
		}
	}
	return 0, 0, false
}

func (l *Layout) bitTable(guards []*expr.Expr, numbers []int32) bitTable {
	s := bitTable{all: 1<<len(numbers) - 1}
	refused := map[expr.Var][]uint64{} // for each pattern of a variable, the guards that it fails
	for bit, number := range numbers {
		var rest []*expr.Expr
		for _, conjunct := range conjuncts(guards[number]) {
			v, patterns, ok := l.membership(conjunct)
			if !ok {
				rest = append(rest, conjunct)
				continue
			}
			if refused[v] == nil {
				refused[v] = make([]uint64, 1<<l.slots[v].Bits)
			}
			for pattern := range refused[v] {
				refused[v][pattern] |= ^patterns >> pattern & 1 << bit
			}
		}
		if !expr.And(rest...).IsTrue() {
			s.inexact |= 1 << bit
		}
		s.guards = append(s.guards, entry{number, l.Guard(expr.And(rest...))})
	}
	s.windows = l.windows(refused)
	return s
}

// windows joins the tables of neighbouring variables.
func (l *Layout) windows(refused map[expr.Var][]uint64) []window {
	vars := slices.SortedFunc(maps.Keys(refused), func(a, b expr.Var) int {
		p, q := l.slots[a], l.slots[b]
		return cmp.Or(cmp.Compare(p.Word, q.Word), cmp.Compare(p.Shift, q.Shift), cmp.Compare(p.Bits, q.Bits))
	})
	var windows []window
	for len(vars) > 0 {
		first, count, width := l.slots[vars[0]], 0, uint(0)
		for _, v := range vars {
			slot := l.slots[v]
			if slot.Word != first.Word || slot.Shift+slot.Bits-first.Shift > windowBits {
				break
			}
			count, width = count+1, slot.Shift+slot.Bits-first.Shift
		}
		allowed := slices.Repeat([]uint64{^uint64(0)}, 1<<width)
		for _, v := range vars[:count] {
			shift, table := l.slots[v].Shift-first.Shift, refused[v]
			for value := range allowed {
				allowed[value] &^= table[value>>shift&(len(table)-1)]
			}
		}
		windows, vars = append(windows, window{first.Word, first.Shift, allowed}), vars[count:]
	}
	return windows
}
