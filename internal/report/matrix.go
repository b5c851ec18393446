package report

import (
	"iter"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/internal/base/phrase"
)

// A Network is a medium on which a state table was checked.
type Network struct {
	Medium    string   `json:"medium"`
	Channels  string   `json:"channels"`
	Capacity  int      `json:"capacity,omitzero"`
	Unordered []string `json:"unordered,omitempty"` // the messages that bypass the queues
}

// ByFile yields each result alone, or with the others of a state table on several media.
func (r *Report) ByFile() iter.Seq[[]Result] {
	return func(yield func([]Result) bool) {
		for rest := r.Results; len(rest) > 0; {
			n := mediaOfOneTable(rest)
			if !yield(rest[:n]) {
				return
			}
			rest = rest[n:]
		}
	}
}

func mediaOfOneTable(results []Result) int {
	seen := map[string]bool{}
	for n, r := range results {
		if r.Medium == "" || r.States == nil || r.File != results[0].File || seen[r.Medium] {
			return max(n, 1)
		}
		seen[r.Medium] = true
	}
	return len(results)
}

// A MatrixRow describes one medium in the matrix of media.
type MatrixRow struct{ Medium, Channels, Capacity, States string }

// MatrixRow has a dash for what the medium lacks. The result must have States.
func (r *Result) MatrixRow() MatrixRow {
	row := MatrixRow{strings.ToUpper(r.Medium), "-", "-", phrase.Number(*r.States)}
	if strings.HasSuffix(r.Medium, "fifo") {
		row.Channels = r.Channels
	}
	if r.Capacity > 0 {
		row.Capacity = strconv.Itoa(r.Capacity)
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
