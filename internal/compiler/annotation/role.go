package annotation

import "github.com/troth-verify/troth/automata"

// The roles that the front ends give to variables. A store keeps them as they are spelt here.
const (
	Data    automata.Role = "data"    // a value that conditions read
	Channel automata.Role = "channel" // the program counter of a parallel branch
	Buffer  automata.Role = "buffer"  // one end of the buffer between two services
	Turn    automata.Role = "turn"    // what the process is ready to take from a service in one branch
	Colour  automata.Role = "colour"  // true while a service is green, that is, not in breach
	Control automata.Role = "control" // other bookkeeping
	// Provenance tells which messages a variable of the process holds. It decides what a
	// step passes on, but never whether the process can take that step.
	Provenance automata.Role = "provenance"
)
