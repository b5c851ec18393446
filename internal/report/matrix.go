package report

import (
	"iter"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/protocol"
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

// MediumMeaning says what the result's medium does to messages, in words that can follow its
// name: "may lose messages, but keeps their order." It is empty if there is no medium.
func (r *Result) MediumMeaning() string {
	meaning := map[protocol.Medium]string{
		protocol.Set:       "may lose, duplicate and reorder messages.",
		protocol.Bag:       "may reorder messages, but delivers each once.",
		protocol.StuttFIFO: "may lose and duplicate messages, but keeps their order.",
		protocol.LossyFIFO: "may lose messages, but keeps their order.",
		protocol.FIFO:      "delivers each message once, in the order of sending.",
	}[protocol.Medium(r.Medium)]
	room := phrase.Counted(r.Capacity, "message")
	switch {
	case meaning == "" || r.Capacity == 0:
		return meaning
	case protocol.Medium(r.Medium) == protocol.Bag:
		return meaning + " It has room for " + room + " of each kind."
	case protocol.Channels(r.Channels) == protocol.Multiple:
		return meaning + " Each receiver has its own queue, with room for " + room + "."
	case protocol.Channels(r.Channels) == protocol.Unordered:
		return meaning + " Each receiver has its own queue, with room for " + room + ". Starred messages bypass the queues, and travel as on SET."
	}
	return meaning + " All roles share one queue, with room for " + room + "."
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
