package dataflow

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/net"
)

// In a process of n compensated scopes, n slots are live at n locations. So what is kept
// for each such pair is one bit, and the walks over them touch only the tables in this file.

// A link is an edge, as seen from one of its ends.
type link struct {
	edge, other int32
	// plain says that there is no further location on that side, and no branch that it stops.
	plain bool
}

// linksOf has, by location, those of the edges into it or of the edges out of it.
func linksOf(n *net.Net, forwards bool) [][]link {
	all, links := make([]link, 0, len(n.Edges)), make([][]link, len(n.Locations))
	for _, l := range n.Locations {
		edges, first := l.In, len(all)
		if forwards {
			edges = l.Out
		}
		for _, e := range edges {
			other, plain := e.From[0], len(e.From) == 1 && e.Stops == nil
			if forwards {
				other, plain = e.To[0], len(e.To) == 1
			}
			all = append(all, link{int32(e.ID), int32(other.ID), plain})
		}
		links[l.ID] = all[first:]
	}
	return links
}

// isAmong reports whether some edges, which are in order, have one.
func isAmong(edge int32, edges []*net.Edge) bool {
	for len(edges) > 0 {
		middle := len(edges) / 2
		switch id := int32(edges[middle].ID); {
		case id == edge:
			return true
		case id < edge:
			edges = edges[middle+1:]
		default:
			edges = edges[:middle]
		}
	}
	return false
}

// locations is a set of them, by ID: the words of a bit set from the first that is in use.
type locations struct {
	first int32
	words []uint64
}

func (set *locations) has(id int32) bool {
	i := id>>6 - set.first
	return uint(i) < uint(len(set.words)) && set.words[i]>>(id&63)&1 == 1
}

func (set *locations) add(id int32) {
	switch word := id >> 6; {
	case set.words == nil:
		set.first, set.words = word, []uint64{0}
	case word < set.first:
		more := max(set.first-word, int32(len(set.words)))
		set.first, set.words = set.first-more, slices.Concat(make([]uint64, more), set.words)
	case int(word-set.first) >= len(set.words):
		set.words = append(set.words, make([]uint64, int(word-set.first)+1-len(set.words))...)
	}
	set.words[id>>6-set.first] |= 1 << (id & 63)
}

// Slots are handled in groups of 64 by their index, as the bits of one word.
func (s *Slot) group() int  { return s.id >> 6 }
func (s *Slot) bit() uint64 { return 1 << (s.id & 63) }

// members yields some slots of a group.
func (a *Analysis) members(group int, word uint64) iter.Seq[*Slot] {
	return func(yield func(*Slot) bool) {
		for rest := word; rest != 0 && yield(a.Slots[group<<6+bits.TrailingZeros64(rest)]); rest &= rest - 1 {
		}
	}
}

// A column has a word for each location, in pages that are made when they are first written.
type column []*[pageSize]uint64

const pageSize = 64

func newColumn(n *net.Net) column { return make(column, len(n.Locations)/pageSize+1) }

func (c column) at(location int) uint64 {
	if page := c[uint(location)/pageSize]; page != nil {
		return page[uint(location)%pageSize]
	}
	return 0
}

func (c column) cell(location int32) *uint64 {
	page := &c[uint32(location)/pageSize]
	if *page == nil {
		*page = new([pageSize]uint64)
	}
	return &(*page)[uint32(location)%pageSize]
}
