package report

import (
	"bytes"
	"fmt"

	"github.com/troth-verify/troth/internal/source"
)

// A Simulation lists the ways in which a process can answer some messages.
type Simulation struct {
	Schema int      `json:"schema"`
	File   string   `json:"-"`
	Sends  []string `json:"-"`
	// Outcomes have one entry for each of Sends.
	Outcomes [][]string    `json:"outcomes"`
	Notes    []OutcomeNote `json:"notes,omitzero"`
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
func NewSimulation(file string) *Simulation { return &Simulation{Schema: New(nil).Schema, File: file} }

// Status is undecided if the list of outcomes may lack some.
func (s *Simulation) Status() Status {
	if s.Limit != "" {
		return Undecided
	}
	return Passed
}

// Render returns the simulation as JSON, or else as text.
func (s *Simulation) Render(format Format) ([]byte, error) {
	if format == JSON {
		return EncodeJSON(s)
	}
	var text bytes.Buffer
	line := func(format string, args ...any) {
		text.WriteString(source.Harmless(fmt.Sprintf(format, args...)) + "\n")
	}
	if len(s.Outcomes) == 1 {
		line("%s: 1 outcome", s.File)
	} else {
		line("%s: %d outcomes", s.File, len(s.Outcomes))
	}
	for i := range s.Outcomes {
		line("")
		s.writeOutcome(i, line)
	}
	if s.Assumptions != nil {
		line("")
		line("Assumptions")
	}
	for _, a := range s.Assumptions {
		line("  %s%s", onLine(a.Line), a.Message)
	}
	if s.Limit != "" {
		line("")
		line("There may be more outcomes: %s.", s.Limit)
	}
	return text.Bytes(), nil
}

func (s *Simulation) writeOutcome(i int, line func(string, ...any)) {
	line("Outcome %d", i+1)
	for j, answer := range s.Outcomes[i] {
		line("  %s -> %s", s.Sends[j], answer)
	}
	for _, note := range s.Notes {
		if note.Outcome == i {
			line("  (%s)", note.Message)
		}
	}
	if s.Traces != nil {
		for n, step := range s.Traces[i] {
			line("  %4d. %s%s", n+1, onLine(step.Line), step.Action)
		}
	}
}

func onLine(line int) string {
	if line == 0 {
		return ""
	}
	return fmt.Sprintf("line %d: ", line)
}
