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
// 256 at a time: a table maps each value of a few bits of the state to the set of
// guards that it allows, and these sets are intersected. The rest of a guard is
// evaluated only if it is still a candidate then.
type Index struct {
	keys   []key
	tables []bitTable
}

// A key is a variable with many values, and for each value the guards that require it.
type key struct {
	slot    Slot
	buckets map[int][]entry
}

type entry struct {
	number int32
	guard  Guard
}

// A guardSet has a bit for each guard of a bitTable.
type guardSet [4]uint64

const tableGuards = 64 * len(guardSet{})

// A bitTable has up to tableGuards guards, each of which is a bit in its windows.
type bitTable struct {
	all     guardSet
	inexact guardSet // the guards with a conjunct that the windows do not decide
	width   int      // the words of a guardSet that are in use
	windows []window
	numbers []int32
	rest    []Guard // by guard, those conjuncts
}

// A window is a few adjacent bits of a state.
type window struct {
	word  int
	shift uint
	mask  uint64
	// allowed has the used words of a guardSet for each value of these bits, and then
	// padding. Whole sets are read from it, since the other words do no harm.
	allowed []uint64
}

// windowBits keeps the windows of a bitTable within the cache.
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
	for numbers := range slices.Chunk(unkeyed, tableGuards) {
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
		var holding guardSet
		table.holding(state, &holding)
		for w, word := range holding[:table.width] {
			for ; word != 0; word &= word - 1 {
				enabled = append(enabled, table.numbers[w<<6+bits.TrailingZeros64(word)])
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
		var holding guardSet
		if x.tables[i].holding(state, &holding); holding != (guardSet{}) {
			return true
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

// Indexed is Condition for a condition that is tested in every state, such as an invariant.
// A long disjunction, or the negation of one, is compiled to an Index.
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

// holding finds the table's guards that hold.
func (t *bitTable) holding(state []uint64, set *guardSet) {
	a, b, c, d := t.all[0], t.all[1], t.all[2], t.all[3]
	for i := range t.windows {
		w := &t.windows[i]
		row := int(state[w.word]>>(w.shift&63)&w.mask) * t.width
		allowed := (*guardSet)(w.allowed[row : row+len(set)])
		if a, b, c, d = a&allowed[0], b&allowed[1], c&allowed[2], d&allowed[3]; a|b|c|d == 0 {
			return
		}
	}
	set[0], set[1], set[2], set[3] = a, b, c, d
	if a&t.inexact[0]|b&t.inexact[1]|c&t.inexact[2]|d&t.inexact[3] == 0 {
		return
	}
	for w, word := range set[:t.width] {
		for open := word & t.inexact[w]; open != 0; open &= open - 1 {
			bit := bits.TrailingZeros64(open)
			word &^= uint64(truth(!t.rest[w<<6+bit].Holds(state))) << (bit & 63)
		}
		set[w] = word
	}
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
	t := bitTable{width: (len(numbers) + 63) / 64, numbers: numbers, rest: make([]Guard, len(numbers))}
	refused := map[expr.Var][]guardSet{} // for each pattern of a variable, the guards that it fails
	for i, number := range numbers {
		word, bit := i/64, i%64
		refuse := func(v expr.Var, patterns uint64) {
			sets := refused[v]
			if sets == nil {
				sets = make([]guardSet, 1<<l.slots[v].Bits)
				refused[v] = sets
			}
			for pattern := range sets {
				sets[pattern][word] |= ^patterns >> pattern & 1 << bit
			}
		}
		var rest []*expr.Expr
		for _, conjunct := range conjuncts(guards[number]) {
			if v, patterns, ok := l.membership(conjunct); ok {
				refuse(v, patterns)
			} else if !conjunct.IsTrue() {
				rest = append(rest, conjunct)
				for v, patterns := range l.implied(conjunct) {
					refuse(v, patterns)
				}
			}
		}
		if t.all[word] |= 1 << bit; rest != nil {
			t.inexact[word], t.rest[i] = t.inexact[word]|1<<bit, l.guardOf(rest)
		}
	}
	t.windows = l.windows(refused, t.width)
	return t
}

// implied returns the bit patterns to which a disjunction confines small variables:
// "x = 1 and y = 2 or x = 3" can hold only where x is 1 or 3.
func (l *Layout) implied(e *expr.Expr) (common map[expr.Var]uint64) {
	if e.Op != expr.OpOr {
		return nil
	}
	for _, arg := range e.Args {
		confined := map[expr.Var]uint64{}
		for _, conjunct := range arg.Conjuncts() {
			if v, patterns, ok := l.membership(conjunct); ok {
				if earlier, shared := common[v]; shared || common == nil {
					confined[v] = earlier | patterns
				}
			}
		}
		if common = confined; len(common) == 0 {
			break
		}
	}
	return common
}

// windows joins the tables of neighbouring variables.
func (l *Layout) windows(refused map[expr.Var][]guardSet, words int) []window {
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
		allowed := slices.Repeat([]uint64{^uint64(0)}, words<<width+len(guardSet{})-words)
		for _, v := range vars[:count] {
			shift, table := l.slots[v].Shift-first.Shift, refused[v]
			for value := range 1 << width {
				for w, word := range table[value>>shift&(len(table)-1)][:words] {
					allowed[value*words+w] &^= word
				}
			}
		}
		windows, vars = append(windows, window{first.Word, first.Shift, 1<<width - 1, allowed}), vars[count:]
	}
	return windows
}
