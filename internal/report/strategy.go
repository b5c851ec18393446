package report

import (
	"maps"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
)

// A Strategy is a table that tells agents of an ISPL model what to do.
type Strategy struct {
	// Formula is the ATL formula that it wins. It is empty for the strategies under
	// which a formula holds with --uniform.
	Formula string `json:"formula,omitzero"`
	// Uniform says that each row has only what its agent sees, and not the whole state.
	Uniform bool          `json:"uniform"`
	Rows    []StrategyRow `json:"rows"`
	// RowsLeftOut counts the rows past the limit.
	RowsLeftOut int `json:"rows_left_out,omitzero"`
}

// A StrategyRow is an agent's action in a state.
type StrategyRow struct {
	Agent  string            `json:"agent"`
	State  map[string]string `json:"state"` // by Agent.variable
	Action string            `json:"action"`
}

// Title introduces the table.
func (s Strategy) Title() string {
	switch {
	case s.Formula == "":
		return "It holds under these strategies"
	case s.Uniform:
		return "This strategy wins " + s.Formula
	default:
		return "With perfect information, this strategy wins " + s.Formula
	}
}

// Table returns the headings, and then the cells of each row. A variable that has
// one value in all rows of an agent is left out of them.
func (s Strategy) Table() [][]string {
	table := [][]string{{"Agent", "Does", "In the state"}}
	if s.Uniform {
		table[0][2] = "When it sees"
	}
	for _, rows := range lists.Group(s.Rows, func(row StrategyRow) string { return row.Agent }) {
		first := rows[0].State
		names := lists.Filter(slices.Sorted(maps.Keys(first)), func(name string) bool {
			return len(rows) == 1 || slices.ContainsFunc(rows, func(row StrategyRow) bool { return row.State[name] != first[name] })
		})
		for _, row := range rows {
			when := strings.Join(lists.Map(names, func(name string) string { return name + "=" + row.State[name] }), ", ")
			table = append(table, []string{row.Agent, row.Action, when})
		}
	}
	return table
}
