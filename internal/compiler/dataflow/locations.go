package dataflow

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/net"
)

// This file has the compact tables that liveness walks over. In a process of n compensated
// scopes, n slots are live at n locations, so each such pair takes only one bit.

// An arc is an edge as seen from one of its ends: the IDs of the edge and of its other end.
type arc struct {
	edge, other int32
	// plain says that the edge has only one location at its other end, and stops no branch.
	plain bool
}

// arcsOf returns, by location, the arcs out of it if forwards is set, and else the arcs into
// it.
func arcsOf(n *net.Net, forwards bool) [][]arc {
	all, arcs := make([]arc, 0, len(n.Edges)), make([][]arc, len(n.Locations))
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
			all = append(all, arc{int32(e.ID), int32(other.ID), plain})
		}
		arcs[l.ID] = all[first:]
	}
	return arcs
}

// isAmong reports whether a list of edges, which is sorted by ID, has the edge with an ID.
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

// A locationSet is a bit set of location IDs. It stores the words from the first one in use.
type locationSet struct {
	first int32
	words []uint64
}

func (set *locationSet) has(id int32) bool {
	i := id>>6 - set.first
	return uint(i) < uint(len(set.words)) && set.words[i]>>(id&63)&1 == 1
}

func (set *locationSet) add(id int32) {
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
