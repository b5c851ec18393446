package symmetry

import (
	"fmt"
	"math/bits"

	"github.com/troth-verify/troth/internal/check/packed"
)

// A cell is one or more variables that every renumbering moves together.
type cell struct {
	fields fields
	name   Term
	values []Term
}

// cellBits keeps the content of a cell within an int.
const cellBits = bits.UintSize - 1

// An offset is where the variables of a family lie in their cells.
type offset struct {
	family string // of the cells
	at     uint
}

// makeCells leaves out the variables that no renumbering changes. It joins the variables
// that are indexed by one member and whose values name no member, such as state[Client(2)]
// and tries[Client(2)]. A member's own variables are then moved and compared as one number.
func (g *Group) makeCells(variables []Variable) (cells []cell) {
	offsets := map[string]offset{}
	free := map[span]offset{} // in the latest cells of each party
	index := map[string]int{}
	for _, v := range variables {
		if len(v.Name.Members) != 1 || v.Values != nil {
			if len(v.Name.Members) > 0 || v.Values != nil {
				cells = append(cells, cell{fields{}.with(v.Slot, 0), v.Name, v.Values})
			}
			continue
		}
		p, ok := offsets[v.Name.Family]
		if !ok {
			party := g.party[v.Name.Members[0]]
			if p, ok = free[party]; !ok || p.at+v.Slot.Bits > cellBits {
				p = offset{family: v.Name.Family}
			}
			offsets[v.Name.Family], free[party] = p, offset{p.family, p.at + v.Slot.Bits}
		}
		key := fmt.Sprint(p.family, v.Name.Members)
		if _, ok := index[key]; !ok {
			index[key] = len(cells)
			cells = append(cells, cell{name: Term{p.family, v.Name.Members}})
		}
		c := &cells[index[key]]
		c.fields = c.fields.with(v.Slot, p.at)
	}
	return cells
}

// fields are the runs of bits in a state that make up a cell.
type fields []field

type field struct {
	word            int
	shift, bits, at uint // at is the shift within the cell
}

func (fs fields) with(slot packed.Slot, at uint) fields {
	if len(fs) > 0 {
		if last := &fs[len(fs)-1]; last.word == slot.Word && last.shift+last.bits == slot.Shift && last.at+last.bits == at {
			last.bits += slot.Bits
			return fs
		}
	}
	return append(fs, field{slot.Word, slot.Shift, slot.Bits, at})
}

func (fs fields) get(state []uint64) int {
	var content uint64
	for _, f := range fs {
		content |= state[f.word] >> f.shift & (1<<f.bits - 1) << f.at
	}
	return int(content)
}

func (fs fields) set(state []uint64, content int) {
	for _, f := range fs {
		mask := uint64(1)<<f.bits - 1
		state[f.word] = state[f.word]&^(mask<<f.shift) | uint64(content)>>f.at&mask<<f.shift
	}
}
