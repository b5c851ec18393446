package cargo

import (
	"slices"

	"github.com/troth-verify/troth/internal/bpel/translate/internal/control"
)

// cells divides each variable at the places that are written. A cell is what
// lies at its place, less the cells inside it.
type cells map[control.Place][]control.Place

// wholeCopies is how many copies in a row keep the inner cells of a value
// apart. After more, a message in one cell is taken to be in its neighbours too.
const wholeCopies = 4

func findCells(net *control.Net) cells {
	all := cells{}
	var moves []control.Copy
	for _, e := range net.Edges {
		for _, c := range e.Copies {
			if c.To.IsRegister() {
				continue
			}
			all.add(c.To.Certain())
			if isMove(c) {
				moves = append(moves, c)
			}
		}
		if e.Kind == control.Take {
			for _, p := range e.Message.Parts {
				all.add(p)
			}
		}
	}
	for range wholeCopies {
		for _, c := range moves {
			if c.To.Variable() != c.Move.Variable() {
				for _, inner := range all.within(c.Move) {
					all.add(inner.Moved(c.Move, c.To))
				}
			}
		}
	}
	return all
}

func isMove(c control.Copy) bool {
	return c.Move != "" && !c.Inside && c.To == c.To.Certain() && c.Move == c.Move.Certain()
}

func (all cells) add(p control.Place) {
	if variable := p.Variable(); !slices.Contains(all[variable], p) {
		all[variable] = append(all[variable], p)
	}
}

// within lists the cells at a place and inside it.
func (all cells) within(p control.Place) []control.Place {
	var found []control.Place
	for _, cell := range all[p.Variable()] {
		if p.Contains(cell) {
			found = append(found, cell)
		}
	}
	return found
}

// around returns the cell that a place itself belongs to, if any.
func (all cells) around(p control.Place) []control.Place {
	var found []control.Place
	for _, cell := range all[p.Variable()] {
		if cell.Contains(p) && (found == nil || len(cell) > len(found[0])) {
			found = []control.Place{cell}
		}
	}
	return found
}

// read lists the cells that a read of some places sees.
func (all cells) read(places ...control.Place) []control.Place {
	var found []control.Place
	for _, p := range places {
		found = slices.Concat(found, all.around(p.Certain()), all.within(p.Certain()))
	}
	slices.Sort(found)
	return slices.Compact(found)
}

// A Transfer replaces what one cell holds by what others held before the edge.
type Transfer struct {
	To   control.Place
	From []control.Place
	// Blind says that the cell may get data from anywhere else too.
	Blind bool
}

// transfers returns the effect of an edge's copies, taken together.
func (all cells) transfers(e *control.Edge) []Transfer {
	var list []Transfer
	index := map[control.Place]int{}
	for _, c := range e.Copies {
		if c.To.IsRegister() {
			continue
		}
		ofCopy := all.ofCopy(c)
		for i, t := range ofCopy {
			var from []control.Place
			for _, cell := range t.From {
				if earlier, ok := index[cell]; ok {
					from, t.Blind = append(from, list[earlier].From...), t.Blind || list[earlier].Blind
				} else {
					from = append(from, cell)
				}
			}
			slices.Sort(from)
			ofCopy[i] = Transfer{t.To, slices.Compact(from), t.Blind}
		}
		for _, t := range ofCopy {
			if i, ok := index[t.To]; ok {
				list[i] = t
			} else {
				index[t.To], list = len(list), append(list, t)
			}
		}
	}
	return list
}

func (all cells) ofCopy(c control.Copy) []Transfer {
	to := c.To.Certain()
	if c.Inside || to != c.To {
		// What the target held may still be there.
		return []Transfer{{to, append(all.read(c.Reads...), to), c.Blind}}
	}
	var list []Transfer
	for _, cell := range all.within(to) {
		if !isMove(c) {
			list = append(list, Transfer{cell, all.read(c.Reads...), c.Blind})
			continue
		}
		from := all.around(cell.Moved(to, c.Move))
		for _, inner := range all.within(c.Move) {
			if all.around(inner.Moved(c.Move, to))[0] == cell {
				from = append(from, inner)
			}
		}
		list = append(list, Transfer{To: cell, From: from})
	}
	return list
}
