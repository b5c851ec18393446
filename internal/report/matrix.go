package report

import (
	"slices"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/internal/phrase"
)

// A Network is a medium on which a state table was checked.
type Network struct {
	Medium    string   `json:"medium"`
	Channels  string   `json:"channels"`
	Capacity  int      `json:"capacity,omitzero"`
	Unordered []string `json:"unordered,omitempty"` // the messages that bypass the queues
}

// MediaOfOneTable counts the first results that are one table's on different
// media. It is at least 1.
func MediaOfOneTable(results []Result) int {
	for n, r := range results {
		repeated := slices.ContainsFunc(results[:n], func(earlier Result) bool { return earlier.Medium == r.Medium })
		if r.Medium == "" || r.States == nil || r.File != results[0].File || repeated {
			return max(n, 1)
		}
	}
	return len(results)
}

// MatrixRow has the medium, the channels, the capacity, the states and a Cell for each property.
func (r *Result) MatrixRow() []string {
	channels, capacity := "-", "-"
	if strings.HasSuffix(r.Medium, "fifo") {
		channels = r.Channels
	}
	if r.Capacity > 0 {
		capacity = strconv.Itoa(r.Capacity)
	}
	row := []string{strings.ToUpper(r.Medium), channels, capacity, phrase.Number(*r.States)}
	for _, property := range r.Properties {
		row = append(row, property.Cell())
	}
	return row
}

// Cell is the verdict as the matrix of media shows it.
func (p Property) Cell() string {
	words := map[bool]string{true: "yes", false: "no"}
	switch {
	case p.Holds != nil:
		return words[*p.Holds]
	case p.WithinCapacity != nil:
		return words[*p.WithinCapacity] + "?"
	}
	return "?"
}

// MatrixLegend explains the cells.
const MatrixLegend = `"yes" and "no" are proved: bounded for the capacity shown, the others for any capacity. ` +
	`"yes?" and "no?" hold on the runs that fit the capacity, and "?" is undecided.`
