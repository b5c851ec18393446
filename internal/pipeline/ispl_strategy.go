package pipeline

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/strategy"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/ispl"
)

// maxStrategyRows bounds the tables of one formula.
const maxStrategyRows = 10_000

// notePerfectInformation warns if a formula's verdict depends on an agent using what it cannot
// see. If a limit ends this check, the verdict stands, with an assumption.
func notePerfectInformation(checker *ctlc.Checker, f *formula.Formula, entry report.Property, result *report.Result) error {
	needs, err := opaque.Value(checker).NeedsPerfectInformation(f)
	switch {
	case isLimit(err):
		result.Assumptions = append(result.Assumptions, report.Assumption{Line: f.Pos.Line, Message: fmt.Sprintf(
			"formula %s assumes perfect information; a short search could not tell whether an agent has to use what it cannot see, "+
				"and --atlk 2 searches on", entry.Name)})
	case err != nil:
		return err
	case needs:
		result.AddFinding(source.Diagnostic{Pos: source.At(f.Pos), Severity: source.Warning, Rule: perfectInformation, Message: fmt.Sprintf(
			"formula %s is %t only with perfect information: some agent has to act on what it cannot see; "+
				"--atlk 2 and --uniform hold each agent to what it sees", entry.Name, *entry.Holds)}, nil)
	}
	return nil
}

// addStrategies gives a true formula its tables, unless a limit is in the way.
func addStrategies(model *ispl.Model, checker *ctlc.Checker, f *formula.Formula, entry *report.Property) error {
	strategies, err := opaque.Value(checker).Strategies(f)
	if isLimit(err) {
		entry.Reason = cmp.Or(entry.Reason, fmt.Sprintf("Its strategy is not shown (%v).", err))
		return nil
	}
	rowsLeft := maxStrategyRows
	for _, s := range strategies {
		table := tabulate(model, s, rowsLeft)
		if rowsLeft -= len(table.Rows); len(table.Rows) > 0 {
			entry.Strategies = append(entry.Strategies, table)
		} else if last := len(entry.Strategies) - 1; last >= 0 {
			entry.Strategies[last].RowsLeftOut += table.RowsLeftOut
		}
	}
	return err
}

const perfectInformation source.Rule = "perfect-information"

// tabulate returns a strategy as a table of at most rowsLeft rows. An agent that has only one
// action gets no rows.
func tabulate(model *ispl.Model, s strategy.Strategy, rowsLeft int) report.Strategy {
	table := report.Strategy{Uniform: s.Uniform}
	if s.Formula != nil {
		table.Formula = s.Formula.String()
	}
	agents, variables := model.Agents(), model.Variables()
	actions := make([][]string, len(agents))
	for agent := range agents {
		actions[agent] = opaque.Value(model).ActionsOf(agent)
	}
	for _, choice := range s.Choices {
		agent, names := agents[choice.Agent], actions[choice.Agent]
		if len(names) == 1 {
			continue
		} else if len(table.Rows) == rowsLeft {
			table.RowsLeftOut++
			continue
		}
		row := report.StrategyRow{Agent: agent, State: map[string]string{}, Action: cmp.Or(names[choice.Action], "an action with no name")}
		seen := opaque.Value(model).Sees(choice.Agent)
		for i, value := range model.Values(choice.State) {
			if v := variables[i]; !s.Uniform || slices.Contains(seen, i) {
				row.State[v.Agent+"."+v.Name] = v.Type.Format(value)
			}
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}
