package messageflow

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/net"
)

// cells divides each variable at the paths that are written. A cell is the data at its path,
// without the cells inside it. If copies write $v and $v/id, there are two cells: v/id, and v
// for all the rest.
type cells struct {
	has    map[net.AccessPath]bool
	inside map[net.AccessPath][]net.AccessPath // the cells at each path and in it
	// entries has the cells in the children of one name, by the key that selects them.
	entries map[siblings]map[string][]net.AccessPath
}

// A copy keeps the inner cells of its value apart, so each sweep over the copies
// may divide more. Values that are nested in themselves would divide for ever,
// and those that are nested twice over double with each copy.
const (
	maxSweeps      = 8
	maxCopiedCells = 1 << 15 // cells that only the sweeps find
	maxCellDepth   = 24      // from a variable to such a cell
)

// findCells divides the variables at each path that is written, and at some further paths. It
// reports whether a bound made it merge cells, so that a message in one may be taken to be in
// its neighbours too.
func findCells(n *net.Net, further []net.AccessPath, poll func()) (all cells, merged bool) {
	all = cells{map[net.AccessPath]bool{}, map[net.AccessPath][]net.AccessPath{}, map[siblings]map[string][]net.AccessPath{}}
	var moves []net.Copy
	for _, e := range n.Edges {
		for _, c := range e.Copies {
			if c.To.IsRegister() {
				continue
			}
			all.add(c.To.NamedPrefix())
			if isMove(c) {
				moves = append(moves, c)
			}
		}
		if e.Kind == net.Receive {
			for _, p := range e.Message.Parts {
				all.add(p)
			}
		}
	}
	for _, p := range further {
		all.add(p)
	}
	most := len(all.has) + maxCopiedCells
	for range maxSweeps {
		before := len(all.has)
		for _, c := range moves {
			poll()
			for _, inner := range all.within(c.Move) {
				switch cell := inner.Rebase(c.Move, c.To); {
				case all.has[cell]:
				case len(all.has) == most:
					return all, true
				case cell.Depth() > maxCellDepth:
					merged = true
				default:
					all.add(cell)
				}
			}
		}
		if len(all.has) == before {
			return all, merged
		}
	}
	return all, true
}

// replaces reports whether a copy can leave nothing of what its target held.
func replaces(c net.Copy) bool { return (!c.Inside || c.Optional) && c.To == c.To.NamedPrefix() }

// isInexact reports whether a copy writes to a node that is not known. The copy of an unknown
// BPEL element does not count, since it already has an assumption.
func isInexact(c net.Copy) bool {
	return !c.To.IsRegister() && !replaces(c) && (!c.Opaque || c.Expression != nil)
}

func isMove(c net.Copy) bool {
	return !c.Move.IsZero() && replaces(c) && c.Move == c.Move.NamedPrefix()
}

func (all cells) add(cell net.AccessPath) {
	if all.has[cell] {
		return
	}
	all.has[cell] = true
	for p := range cell.Outwards() {
		all.inside[p] = append(all.inside[p], cell)
		list, key := listOf(p)
		if list.name == "" {
			continue
		}
		if all.entries[list] == nil {
			all.entries[list] = map[string][]net.AccessPath{}
		}
		all.entries[list][key] = append(all.entries[list][key], cell)
	}
}

// siblings are the children of one node that have one name.
type siblings struct {
	parent net.AccessPath
	name   string
}

// listOf returns the list that a path is an entry of, and the key that selects it.
// A root or an attribute is in no list.
func listOf(p net.AccessPath) (list siblings, key string) {
	last := p.Last()
	if p.Depth() == 0 || last.Kind == net.AttributeStep {
		return siblings{}, ""
	}
	return siblings{p.Parent(), last.Name}, last.Key
}

// aliases lists, in no order, the cells that may be the same node as a path because they select
// an entry of the same list in another way, as item[2] and item[@id = 'a'] do.
func (all cells) aliases(p net.AccessPath) (found []net.AccessPath) {
	for outer := range p.Outwards() {
		list, key := listOf(outer)
		for other, cells := range all.entries[list] {
			if other != key {
				found = append(found, cells...)
			}
		}
	}
	return found
}

// within lists the cells at a path and inside it.
func (all cells) within(p net.AccessPath) []net.AccessPath { return all.inside[p] }

// around returns the cell that a path itself belongs to, if any.
func (all cells) around(p net.AccessPath) []net.AccessPath {
	for outer := range p.Outwards() {
		if all.has[outer] {
			return []net.AccessPath{outer}
		}
	}
	return nil
}

// read lists the cells that a read of some paths sees.
func (all cells) read(paths ...net.AccessPath) []net.AccessPath {
	var found []net.AccessPath
	for _, p := range paths {
		found = append(append(found, all.around(p.NamedPrefix())...), all.within(p.NamedPrefix())...)
		found = append(found, all.aliases(p.NamedPrefix())...)
	}
	slices.SortFunc(found, net.AccessPath.Compare)
	return slices.Compact(found)
}

// A Transfer replaces what one cell holds by what others held before the edge.
type Transfer struct {
	To   net.AccessPath
	From []net.AccessPath
	// Opaque says that the cell may get data from anywhere else too.
	Opaque bool
}

// transfers returns the effect of an edge's copies, taken together. A copy to an
// unknown node adds to the cell around it, and with spread to those inside too.
func (all cells) transfers(e *net.Edge, spread bool) []Transfer {
	var list []Transfer
	index := map[net.AccessPath]int{}
	for _, c := range e.Copies {
		if variable, renewed := c.Uninitialises(); renewed {
			c = net.Copy{To: variable}
		} else if c.To.IsRegister() {
			continue
		}
		ofCopy := all.ofCopy(c, spread)
		for i, t := range ofCopy {
			var from []net.AccessPath
			for _, cell := range t.From {
				if earlier, ok := index[cell]; ok {
					from, t.Opaque = append(from, list[earlier].From...), t.Opaque || list[earlier].Opaque
				} else {
					from = append(from, cell)
				}
			}
			slices.SortFunc(from, net.AccessPath.Compare)
			ofCopy[i] = Transfer{t.To, slices.Compact(from), t.Opaque}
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

func (all cells) ofCopy(c net.Copy, spread bool) []Transfer {
	to := c.To.NamedPrefix()
	var list []Transfer
	if !replaces(c) {
		// What the target held may still be there.
		from := all.read(c.Reads...)
		for _, cell := range all.within(to) {
			if spread || cell == to {
				list = append(list, Transfer{cell, append(slices.Clip(from), cell), c.Opaque})
			}
		}
		return list
	}
	if !isMove(c) {
		from := all.read(c.Reads...)
		for _, cell := range all.within(to) {
			list = append(list, Transfer{cell, from, c.Opaque})
		}
		return list
	}
	moved := map[net.AccessPath][]net.AccessPath{} // by the cell that takes them
	for _, inner := range all.within(c.Move) {
		cell := all.around(inner.Rebase(c.Move, to))[0]
		moved[cell] = append(moved[cell], inner)
	}
	for _, cell := range all.within(to) {
		source := cell.Rebase(to, c.Move)
		list = append(list, Transfer{To: cell, From: slices.Concat(all.around(source), all.aliases(source), moved[cell])})
	}
	return list
}
