package protocol

// Timed returns the tire-out model that does not stop at the end.
func (p *Protocol) Timed(n Network, clocks Clocks) *Model { return p.timed(n, clocks) }
