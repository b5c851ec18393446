package suggest

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/contract/contractfile"
	"github.com/troth-verify/troth/internal/contract/termcheck"
	"github.com/troth-verify/troth/internal/contract/terms"
)

const width = 100

type writer struct{ strings.Builder }

// comment writes a paragraph. Names come from the process, so none may end a line.
func (w *writer) comment(format string, args ...any) {
	line := "--"
	for word := range strings.FieldsSeq(fmt.Sprintf(format, args...)) {
		if word = source.EscapeControls(word); len(line)+len(word) >= width && line != "--" {
			w.WriteString(line + "\n")
			line = "--"
		}
		line += " " + word
	}
	w.WriteString(line + "\n")
}

// section starts a part of the draft with a blank line and a comment.
func (w *writer) section(format string, args ...any) {
	w.WriteString("\n")
	w.comment(format, args...)
}

func (d *Draft) notef(pos source.Pos, format string, args ...any) {
	d.notes = append(d.notes, fmt.Sprintf("Line %d: ", pos.Line)+fmt.Sprintf(format, args...))
}

// Text returns the contract file. It ends with a line to accept each error among some
// findings, as a comment.
func (d *Draft) Text(findings source.Diagnostics) string {
	w, name := &writer{}, filepath.Base(d.source.Path)
	w.WriteString(contractfile.Heading + "\n")
	w.section("A draft for %s. It is a guess from the code, so compare each term with what was agreed. "+
		"Saved as %s beside the process, it is read by troth verify.", name, contractfile.Beside(name))
	w.section("%s", d.summary())
	for _, p := range d.parties {
		w.section("Check that one service is behind these two links: %s.", p.evidence)
		fmt.Fprintf(w, "party %s = %s, %s\n", contractfile.Quote(p.name), contractfile.Quote(p.links[0]), contractfile.Quote(p.links[1]))
	}
	column := 0
	for _, e := range d.declared {
		column = max(column, min(utf8.RuneCountInString(e.name), width/3))
	}
	for i, e := range d.declared {
		if i == 0 {
			w.WriteString("\n")
		}
		fmt.Fprintf(w, "event %-*s = %s\n", column, e.name, e.form)
	}
	for _, t := range d.terms {
		w.section("%s.", t.comment)
		fmt.Fprintf(w, "term %s: %s\n", t.name, t.sentence())
		if d.unchecked == "" {
			w.verdict(t.verdict)
		}
	}
	for _, note := range lists.Distinct(d.notes) {
		w.section("%s", note)
	}
	d.writeErrors(w, findings)
	return w.String()
}

func (d *Draft) summary() string {
	if len(d.terms) == 0 {
		return "No term was drafted. Troth drafts one for each caller that is answered, each booking and each alarm."
	}
	if d.unchecked != "" {
		return "No term was checked, because " + d.unchecked + "."
	}
	count := map[termcheck.Answer]int{}
	for _, t := range d.terms {
		count[cmp.Or(t.verdict, &termcheck.Verdict{}).Answer]++
	}
	parts := []string{fmt.Sprintf("keeps %d of %s", count[termcheck.Holds], phrase.Counted(len(d.terms), "term"))}
	if n := count[termcheck.Broken]; n > 0 {
		parts = append(parts, fmt.Sprintf("breaks %d", n))
	}
	if n := count[termcheck.Undecided]; n > 0 {
		parts = append(parts, fmt.Sprintf("may break %d", n))
	}
	if len(parts) == 1 {
		return "The process " + parts[0] + "."
	}
	return "The process " + phrase.Listed(parts, "and") + ". Run troth verify to see how; then fix the process, or the term."
}

// verdict goes below its term, since the comment above is the term's text in reports.
func (w *writer) verdict(v *termcheck.Verdict) {
	if v == nil {
		w.comment("NOT CHECKED, to save time; troth verify checks it.")
		return
	}
	for _, f := range v.Findings {
		heading := "WARNING"
		if f.Severity == source.Error {
			heading = "BROKEN"
		}
		if f.File == "" && f.Line > 0 {
			heading += fmt.Sprintf(" at line %d", f.Line)
		}
		message := f.Message
		if _, cause, found := strings.Cut(message, " is broken: "); found {
			message = cause
		}
		w.comment("%s: %s.", heading, message)
	}
}

func (t *term) sentence() string {
	either := func(events []*event) string {
		return strings.Join(lists.Map(events, func(e *event) string { return e.name }), " or ")
	}
	text := fmt.Sprintf("%s owes %s %s", contractfile.Quote(t.debtor), contractfile.Quote(t.creditor), either(t.owed))
	if t.within != nil {
		text += " within " + inOneUnit(*t.within)
	}
	if t.after != nil {
		text += " after " + t.after.name
	}
	if len(t.unless) > 0 {
		text += ", unless " + either(t.unless)
	}
	if t.repair != nil {
		text += ", else " + t.repair.name + " within " + inOneUnit(t.repairWithin)
	}
	return text
}

// inOneUnit writes a duration as a term has it: "36 hours".
func inOneUnit(d time.Duration) string {
	for _, unit := range terms.Units[1:] {
		if d == unit.Length {
			return "1 " + unit.Name
		} else if d > 0 && d%unit.Length == 0 {
			return fmt.Sprintf("%d %ss", d/unit.Length, unit.Name)
		}
	}
	return strconv.FormatFloat(d.Seconds(), 'f', -1, 64) + " seconds"
}

func (d *Draft) writeErrors(w *writer, findings source.Diagnostics) {
	var lines []string
	for _, f := range findings {
		if f.File != "" && f.File != d.source.Path {
			f.Pos = source.Pos{}
		}
		if f.Severity == source.Error {
			lines = append(lines, fmt.Sprintf("--   at %s: accept %s:\n", d.outline.PathAt(f.Pos), f.Rule))
		}
	}
	if lines != nil {
		w.section("troth verify finds these errors, with or without a contract. Fix them, or accept one by ending its line with a reason.")
		w.WriteString(strings.Join(lists.Distinct(lines), ""))
	}
}
