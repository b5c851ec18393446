package render

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
)

// mostAssumptions is how many fit above a verdict without hiding the findings.
const mostAssumptions = 5

func (p *textWriter) assumptions(r *report.Result) {
	list := r.Assumptions
	if len(list) == 0 {
		return
	}
	p.caption("Assumptions")
	if !p.Verbose {
		list = mainAssumptions(r)
	}
	for _, a := range list {
		p.hanging(2, "- ", placed(a))
	}
	if len(list) < len(r.Assumptions) {
		p.line(2, "Add --verbose to see all %s.", phrase.Number(len(r.Assumptions)))
	}
}

func placed(a report.Assumption) string {
	if a.Line == 0 {
		return a.Message
	}
	return source.LineOf(source.Pos{Line: a.Line, Composed: fileName(a.File)}) + ": " + a.Message
}

// mainAssumptions makes one assumption of all that come from missing
// definitions, and keeps the first of the others.
func mainAssumptions(r *report.Result) []report.Assumption {
	list := slices.DeleteFunc(slices.Clone(r.Assumptions), lacksDefinition)
	if len(r.Assumptions)-len(list) > 1 {
		list = slices.Insert(list, 0, report.Assumption{Message: missingDefinitions(r)})
	} else {
		list = r.Assumptions
	}
	if len(list) > mostAssumptions+1 {
		return list[:mostAssumptions]
	}
	return list
}

// lacksDefinition goes by the wording, which is all that a saved report has.
func lacksDefinition(a report.Assumption) bool {
	return lostImport(a) != "" || strings.HasPrefix(a.Message, "no definition of ") ||
		strings.HasPrefix(a.Message, "SA000") && strings.Contains(a.Message, " not checked: ")
}

// lostImport is the location of the import that could not be read, if any.
func lostImport(a report.Assumption) string {
	_, rest, _ := strings.Cut(a.Message, "the import ")
	for _, end := range []string{" is left out: ", " cannot be read ("} {
		if location, _, found := strings.Cut(rest, end); found {
			return location
		}
	}
	return ""
}

func missingDefinitions(r *report.Result) string {
	const mostNamed = 3
	var imports []string
	for _, a := range r.Assumptions {
		if location := lostImport(a); location != "" && !slices.Contains(imports, location) {
			imports = append(imports, location)
		}
	}
	if more := len(imports) - mostNamed; more > 1 {
		imports = append(imports[:mostNamed], phrase.Number(more)+" more imports")
	}
	cause := "some WSDL or schema definitions were not found"
	if len(imports) > 0 {
		cause = phrase.Listed(imports, "and") + " cannot be read (see --map)"
	}
	var effects []string
	if slices.ContainsFunc(r.Assumptions, func(a report.Assumption) bool { return strings.HasPrefix(a.Message, "no definition of ") }) {
		effects = append(effects, "messages and operations are guessed from their use")
	}
	if len(r.NotChecked) > 0 {
		effects = append(effects, phrase.Counted(len(r.NotChecked), "static rule")+" could not be checked")
	}
	if len(effects) == 0 {
		return cause
	}
	return cause + ", so " + phrase.Listed(effects, "and")
}
