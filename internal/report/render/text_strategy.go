package render

import (
	"fmt"
	"unicode/utf8"

	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/report"
)

// mostStrategyRows is how many rows of a property's strategies are shown without --verbose.
const mostStrategyRows = 100

func (p *textWriter) strategies(indent int, strategies []report.Strategy) {
	shown, hidden, lost := 0, 0, 0
	for _, s := range strategies {
		table := s.Table()
		if room := max(0, mostStrategyRows-shown); !p.Verbose && len(s.Rows) > room {
			table, hidden = table[:1+room], hidden+len(s.Rows)-room
		}
		if shown, lost = shown+len(table)-1, lost+s.RowsLeftOut; len(table) > 1 {
			p.hanging(indent, "", s.Title()+":")
			p.strategyTable(indent+2, table)
		}
	}
	if hidden > 0 {
		p.line(indent+2, "Add --verbose to see %s.", phrase.Counted(hidden, "more row"))
	}
	if lost > 0 {
		p.line(indent+2, "The limit on a table leaves out %s.", phrase.Counted(lost, "more row"))
	}
}

func (p *textWriter) strategyTable(indent int, table [][]string) {
	agents, actions := 0, 0
	for _, row := range table {
		agents, actions = max(agents, utf8.RuneCountInString(row[0])), max(actions, utf8.RuneCountInString(row[1]))
	}
	for _, row := range table {
		p.hanging(indent, fmt.Sprintf("%-*s  %-*s  ", agents, row[0], actions, row[1]), row[2])
	}
}
