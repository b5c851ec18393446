package dataflow

import "github.com/troth-verify/troth/internal/compiler/net"

// Live lists the slots that a branch at a location may still read. It needs no Solve.
func (a *Analysis) Live(l *net.Location) []*Slot { return a.live[l.ID] }

// Index is the position of a slot in Analysis.Slots.
func (s *Slot) Index() int { return s.id }
