// Package monitor checks the terms of a contract against recorded cases. It turns the rows
// of each case into letters, and feeds those to the observers of package terms, which
// "troth verify" runs on a process. With
//
//	event ordered = logged "Create Order" where amount > 100
//	term answer: self owes Buyer offered within 3 days after ordered
//
// a row "Create Order" with the amount 250 is the letter T, and opens an obligation. A row
// "offered" four days later is the letter E, too late: the case is broken, by one day.
package monitor

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/contract/contractfile"
	"github.com/troth-verify/troth/internal/contract/terms"
	"github.com/troth-verify/troth/internal/eventlog"
	"github.com/troth-verify/troth/internal/report"
)

// UnmatchedEvent is the rule for a name in the contract that the logs do not have.
const UnmatchedEvent source.Rule = "unmatched-event"

// StandardInput is the path that means the standard input.
const StandardInput = "-"

// Options are the flags of "troth monitor".
type Options struct {
	// Log says how to read the logs. Its fields to keep are taken from the contract.
	Log eventlog.Options
	// Now is the time up to which deadlines have passed, or nil for the latest in the logs.
	Now *eventlog.Time
	// Complete says that every case has ended.
	Complete bool
	// Verdicts asks for the verdicts of every case, as CSV.
	Verdicts bool
	Stdin    io.Reader
	// Progress, unless nil, is told now and then how many cases have been checked.
	Progress func(done, total int)
}

// Check returns one result for all logs, whose file is the contract.
func Check(contract *contractfile.File, logs []string, options Options) (result report.Result, verdicts []byte) {
	result = report.Result{File: contract.Name, Findings: []report.Finding{}}
	if len(contract.Terms) == 0 {
		result.AddDiagnostics(source.DiagnosticsOf(source.Errorf(contract.Name, source.Pos{},
			`the contract has no term to check; a log is held to lines such as "term answer: Shop owes Buyer offered within 3 days after ordered", and not to clauses`)))
		return result, nil
	}
	m := newMatcher(contract)
	options.Log.Fields, options.Log.Detailed = m.fieldNames(), m.detailed
	log := eventlog.New(options.Log)
	for _, path := range logs {
		err := read(log, path, options.Stdin)
		if errors.Is(err, eventlog.ErrMemory) {
			result.Limit = fmt.Sprintf("the memory limit was reached after %s; raise --max-memory, or split the logs by case", phrase.Counted(log.Events(), "event"))
			break
		}
		log.Problems = append(log.Problems, source.DiagnosticsOf(err)...)
	}
	if log.Problems.Err() == nil && log.Events() == 0 && result.Limit == "" {
		log.Problems = source.DiagnosticsOf(source.Errorf(log.Files[0].Name, source.Pos{}, "there is no event to check"))
	}
	if result.AddDiagnostics(log.Problems.Abridged()); log.Problems.Err() != nil || result.Limit != "" {
		return result, nil
	}

	m.bind(log)
	j := newJudge(m, options)
	tallies, verdicts := j.judgeAll()
	problems, unmatched := m.numberProblems(), m.unmatched() // before the worst cases are matched a second time
	if result.AddDiagnostics(problems); problems.Err() != nil {
		return result, nil
	}
	result.Recording = &report.Recording{Cases: log.Cases(), Events: log.Events(), Now: eventlog.UTC(j.now), Complete: options.Complete, Logs: lists.Map(log.Files, describeFile)}
	for _, tally := range tallies {
		result.Terms = append(result.Terms, j.describeTerm(tally))
	}
	result.AddDiagnostics(termFindings(contract, &result))
	result.AddDiagnostics(unmatched)
	result.AddDiagnostics(j.exportWarnings())
	return result, verdicts
}

func read(log *eventlog.Log, path string, stdin io.Reader) error {
	if path == StandardInput {
		return log.Read("standard input", stdin)
	}
	file, err := os.Open(path)
	if err != nil {
		return source.Unreadable(path, err)
	}
	defer func() { _ = file.Close() }()
	return log.Read(path, file)
}

func describeFile(f eventlog.File) report.Log {
	return report.Log{File: f.Name, Format: string(f.Format), Events: f.Events, Case: f.Case, Activity: f.Activity, Time: f.Time, Remarks: f.Remarks}
}

// termFindings has an error for each broken term, and a warning if no term could be checked at all.
func termFindings(contract *contractfile.File, result *report.Result) (list source.Diagnostics) {
	checked := false
	for i, t := range result.Terms {
		checked = checked || !t.NotChecked
		if !t.Broken() {
			continue
		}
		message := fmt.Sprintf("the term %q is broken in %s of %s", t.Name, phrase.Number(t.Counts.Broken), phrase.Counted(result.Cases, "case"))
		if t.Debtor != "" {
			message += ", by " + report.Party(t.Debtor)
		}
		list = append(list, source.Diagnostic{Pos: contract.Terms[i].Pos, Severity: source.Error, Rule: terms.TermBroken, Message: message})
	}
	if !checked {
		list = append(list, source.Diagnostic{Pos: contract.Terms[0].Pos, Severity: source.Warning, Rule: terms.IdleTerm,
			Message: `no term was checked, since a log does not show where a value comes from; "equals" compares two values`})
	}
	return list
}
