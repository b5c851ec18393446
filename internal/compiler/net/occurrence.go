package net

import "time"

// An Occurrence is an event of the contract that happens on an edge.
type Occurrence struct {
	Event int         // index into the contract's events
	When  *Expression // on registers; nil for always
	// Fields has the path of each field that a term speaks of, in the event's message.
	Fields map[string]AccessPath
}

// A Delay says that an edge is a timer's, and how long that runs.
type Delay struct {
	// Known says that it takes from Least to Most. Any other timer has any length.
	Known       bool
	Least, Most time.Duration
}
