package evolve

import (
	"cmp"
	"slices"

	"github.com/troth-verify/troth/ctlc"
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

// A product is sets of changes to a state, no two sets touching the same bits.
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
		if slices.Equal(p.change(i), p.change(p.count)) {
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
	p.picked, p.ends, p.first = append(p.picked, p.first), append(p.ends, p.count), p.count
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
	for more := true; more; more = p.advance() {
		s.out.Add(ctlc.Action(s.choices-1), p.state)
		if s.observer != nil {
			s.observer.step(s, p.state)
		}
	}
}

// advance moves on to the next way to pick, as an odometer does.
func (p *product) advance() bool {
	first := 0
	for set, end := range p.ends {
		old := p.picked[set]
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
