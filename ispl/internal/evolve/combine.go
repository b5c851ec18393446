package evolve

import (
	"cmp"
	"slices"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/check/stepbuffer"
)

// outcomes is the scratch space for the general case of a joint action, in which a unit
// may have several enabled lines, or a line that overflows.
type outcomes struct {
	lines   []*line // the enabled ones, and then one for each change in product
	next    []uint64
	product product
}

// combine adds a step for each way to pick one enabled line of every unit.
func (s *search) combine(b *branch) {
	o := &s.outcomes
	enabled := o.lines[:0]
	for at := b; at != nil; at = at.parent {
		for _, r := range at.fired {
			enabled = append(enabled, r.lines...)
		}
	}
	slices.SortFunc(enabled, func(a, b *line) int { return cmp.Or(a.unit-b.unit, a.id-b.id) })
	o.lines = enabled[:0]
	o.product.reset(s.words)
	for i, l := range enabled {
		o.next = append(o.next[:0], s.from...)
		if !l.update.Apply(s.from, o.next) {
			s.overflow(l)
		} else if o.product.add(s.from, o.next) {
			o.lines = append(o.lines, l)
		}
		if i+1 == len(enabled) || enabled[i+1].unit != l.unit {
			o.product.close()
		}
	}
	s.addProduct(&o.product, s.from)
}

// A product is a Cartesian product of sets of changes to a state, in which no two sets
// touch the same bits. With the sets {x := 1, x := 2} and {y := 1, y := 2}, it has four
// states.
type product struct {
	words   int
	flips   []uint64 // for each change, the bits that it flips
	count   int      // of changes
	first   int      // change of the set that is open
	ends    []int    // for each set, where its changes end
	picked  []int    // for each set, one change
	isEmpty bool     // some set has no change
	state   []uint64 // with the picked changes made
}

func (p *product) reset(words int) {
	p.words, p.count, p.first, p.isEmpty = words, 0, 0, false
	p.flips, p.ends, p.picked = p.flips[:0], p.ends[:0], p.picked[:0]
}

// changesCompared is the number of changes in a set with which a later one is compared.
const changesCompared = 16

// add puts a change into the open set, and returns false if it is there already.
func (p *product) add(from, to []uint64) bool {
	for w := range to {
		p.flips = append(p.flips, from[w]^to[w])
	}
	for i := p.first; i < min(p.count, p.first+changesCompared); i++ {
		if same(p.flips, i*p.words, p.count*p.words, p.words) {
			p.flips = p.flips[:p.count*p.words]
			return false
		}
	}
	p.count++
	return true
}

func (p *product) change(i int) []uint64 { return p.flips[i*p.words : (i+1)*p.words] }

// close ends the open set.
func (p *product) close() {
	p.isEmpty = p.isEmpty || p.count == p.first
	p.picked = append(p.picked, p.first)
	p.ends = append(p.ends, p.count)
	p.first = p.count
}

// addProduct adds a step for each way to make one change of every set.
func (s *search) addProduct(p *product, from ctlc.State) {
	if p.isEmpty {
		return
	}
	p.state = append(p.state[:0], from...)
	for _, i := range p.picked {
		for w, flipped := range p.change(i) {
			p.state[w] ^= flipped
		}
	}
	// The first sets make a block of steps, which is repeated for each way to pick from the others.
	inBlock, size := 0, 1
	for ; s.observer == nil && inBlock < len(p.ends) && size*p.size(inBlock) <= blockSteps; inBlock++ {
		size *= p.size(inBlock)
	}
	for more := true; more; more = p.advance(inBlock) {
		actions, states := (*stepbuffer.Buffer[ctlc.Action])(s.out).Extend(size, p.words)
		for i := range actions {
			actions[i] = ctlc.Action(s.choices - 1)
		}
		p.fillBlock(inBlock, states)
		if s.observer != nil {
			s.observer.step(s, p.state)
		}
	}
}

// blockSteps bounds the steps that are added at once, so that limits are still polled.
const blockSteps = 1024

// begin returns the first change of a set.
func (p *product) begin(set int) int {
	if set == 0 {
		return 0
	}
	return p.ends[set-1]
}

func (p *product) size(set int) int { return p.ends[set] - p.begin(set) }

// fillBlock writes the state after each way to pick from the first sets. Each further
// change of a set repeats all the states so far, with some bits flipped.
func (p *product) fillBlock(sets int, states []uint64) {
	filled, words := copy(states, p.state), p.words
	for set := range sets {
		earlier, first := states[:filled], p.begin(set)
		for change := first + 1; change < p.ends[set]; change++ {
			later := states[filled:][:len(earlier)]
			for w := range words {
				flipped := p.flips[first*words+w] ^ p.flips[change*words+w]
				for i := w; i < len(earlier); i += words {
					later[i] = earlier[i] ^ flipped
				}
			}
			filled += len(earlier)
		}
	}
}

// advance moves on to the next way to pick from a set and those after it, as an odometer does.
func (p *product) advance(from int) bool {
	first := p.begin(from)
	for set := from; set < len(p.ends); set++ {
		old, end := p.picked[set], p.ends[set]
		next := old + 1
		if next == end {
			next = first
		}
		for w := range p.state {
			p.state[w] ^= p.flips[old*p.words+w] ^ p.flips[next*p.words+w]
		}
		if p.picked[set] = next; next != first {
			return true
		}
		first = end
	}
	return false
}
