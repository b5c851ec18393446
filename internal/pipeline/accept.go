package pipeline

import (
	"fmt"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/report"
)

// accept marks each finding that an acceptance covers, with the reason of the innermost such
// acceptance. It warns of an acceptance that covers nothing, provided that its rule was
// checked.
func accept(result *report.Result, acceptances []annotation.Acceptance, explored bool) {
	used := make([]bool, len(acceptances))
	for i, f := range result.Findings {
		var closest source.Pos
		for j, a := range acceptances {
			if !covers(a, f, result.File) {
				continue
			}
			if used[j] = true; result.Findings[i].Accepted == "" || a.From.Compare(closest) > 0 {
				result.Findings[i].Accepted, closest = a.Reason, a.From
			}
		}
	}
	for j, a := range acceptances {
		// A composed process may need its acceptance when it is verified alone,
		// and whether a file is unused depends on the command.
		if !used[j] && a.From.Composed == "" && a.Rule != report.UnusedFile && (explored || isStatic(a.Rule)) && !slices.Contains(result.NotChecked, a.Rule) {
			result.AddFinding(stale(a, result), nil)
		}
	}
}

func isStatic(rule source.Rule) bool {
	return strings.HasPrefix(strings.ToUpper(string(rule)), "SA0") || rule == "undeclared-name" || rule == ast.UndeclaredPath
}

func covers(a annotation.Acceptance, f report.Finding, process string) bool {
	file := ""
	if a.From.Composed != "" {
		file = source.Beside(process, a.From.Composed)
	}
	from, pos := source.Pos{Line: a.From.Line, Column: a.From.Column}, source.Pos{Line: f.Line, Column: f.Column}
	switch {
	case !strings.EqualFold(string(a.Rule), string(f.Rule)), f.Rule == source.Input && f.Severity == source.Error:
		return false
	case from.Line == 0:
		return f.File == file || f.File != "" && !isProcess(f.File)
	}
	return f.File == file && from.Compare(pos) <= 0 && pos.Compare(a.To) <= 0
}

// stale returns the warning for an acceptance that covers no finding.
func stale(a annotation.Acceptance, result *report.Result) source.Diagnostic {
	d := source.Diagnostic{Pos: a.Pos, Severity: source.Warning, Rule: annotation.StaleAcceptance}
	if a.File != "" {
		d.File = source.Beside(result.File, a.File)
	}
	where, advice := "the process", "remove the acceptance"
	if a.From.Line > 0 {
		where = fmt.Sprintf("the element on line %d", a.From.Line)
	}
	for _, f := range result.Findings {
		there := a
		if there.Rule = f.Rule; f.Accepted == "" && f.Rule != annotation.StaleAcceptance && covers(there, f, result.File) {
			advice = fmt.Sprintf("remove the acceptance, or name %s if that is the one", f.Rule)
		} else if f.Accepted == "" && f.Rule == a.Rule && f.File == "" {
			advice = fmt.Sprintf("remove the acceptance, or move it to the finding on line %d", f.Line)
			break
		}
	}
	d.Message = fmt.Sprintf("%s has no finding of the rule %s; %s", where, a.Rule, advice)
	return d
}
