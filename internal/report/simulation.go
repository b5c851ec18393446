package report

// A Simulation lists the ways in which a process can answer some messages.
type Simulation struct {
	Schema int      `json:"schema"`
	File   string   `json:"-"`
	Sends  []string `json:"-"`
	// Outcomes have one entry for each of Sends.
	Outcomes [][]string `json:"outcomes"`
	// Ends, if asked for, has for each outcome how its instances end.
	Ends  [][]string    `json:"ends,omitzero"`
	Notes []OutcomeNote `json:"notes,omitzero"`
	// Traces, if asked for, has a shortest run for each outcome.
	Traces      [][]Step     `json:"traces,omitzero"`
	Assumptions []Assumption `json:"assumptions,omitzero"`
	// Limit says why some runs were not followed to their end.
	Limit string `json:"limit,omitzero"`
}

// An OutcomeNote says why an outcome, counted from 0, lacks an answer.
type OutcomeNote struct {
	Outcome int    `json:"outcome"`
	Message string `json:"message"`
}

// NewSimulation returns one with no outcomes.
func NewSimulation(file string) *Simulation { return &Simulation{Schema: Schema, File: file} }

// Status is undecided if the list of outcomes may lack some.
func (s *Simulation) Status() Status {
	if s.Limit != "" {
		return Undecided
	}
	return Passed
}
