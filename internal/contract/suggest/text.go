package suggest

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/contract/contractfile"
	"github.com/troth-verify/troth/labels"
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

// statement writes one that is in force, or one for the user to switch on.
func (w *writer) statement(inForce bool, format string, args ...any) {
	if !inForce {
		w.WriteString("--   ")
	}
	fmt.Fprintf(w, format+"\n", args...)
}

func (d *draft) text() string {
	w, name := &writer{}, filepath.Base(d.path)
	w.WriteString(contractfile.Heading + "\n\n")
	w.comment("A draft for %s. It tells what the process does, not what its parties have agreed, so check each clause. "+
		"Saved as %s beside the process, it is read by troth verify.", name, contractfile.Beside(name))
	if d.unchecked != "" {
		w.section("No clause is in force, because none could be verified: %s.", d.unchecked)
	}
	for _, p := range d.parties {
		w.section("Check that one service is behind these two links: %s.", p.evidence)
		w.statement(true, "party %s = %s, %s", contractfile.Quote(p.name), contractfile.Quote(p.links[0]), contractfile.Quote(p.links[1]))
	}
	shown := slices.DeleteFunc(slices.Clone(d.promises), func(p *promise) bool { return len(p.creditors)+len(p.rejected) == 0 })
	for _, p := range shown {
		w.promise(p, d.unchecked == "")
	}
	if len(shown) == 0 && d.unchecked == "" {
		w.section("The process answers no request, awaits no party and passes on no response, so nothing suggests a clause. One reads:")
		w.statement(false, "before ACTIVITY: clause ID from DEBTOR to CREDITOR")
	}
	d.writeFaults(w)
	return w.String()
}

func (w *writer) promise(p *promise, checked bool) {
	w.section("Line %d: %s", p.pos.Line, p.explanation())
	if checked && p.leftOut {
		w.comment("This clause is left out, and was not verified, to keep the model small.")
	}
	if len(p.creditors) > 0 {
		w.statement(checked && !p.leftOut, "%s", p.clause(p.creditors[0]))
		w.alarms(p, checked && !p.leftOut)
	}
	// Once a party is found, those that fail were only places that the data passes.
	if len(p.rejected) > 0 && (len(p.creditors) == 0 || p.creditors[0] == labels.Self) {
		first, instead := p.rejected[0], ""
		if len(p.creditors) > 0 {
			instead = " in place of the one above"
		}
		w.comment("%s. If %s is owed it, use this clause%s, and troth verify shows the run.", first.reason, first.creditor, instead)
		w.statement(false, "%s", p.clause(first.creditor))
	}
}

func (p *promise) clause(creditor string) string {
	quote := contractfile.Quote
	text := fmt.Sprintf("%s: clause %s from %s to %s", p.place, quote(p.id), quote(p.debtor), quote(creditor))
	if p.operation != "" {
		text += " on " + quote(p.operation)
	}
	return text
}

func (p *promise) explanation() string {
	creditor := labels.Self
	if len(p.creditors) > 0 {
		creditor = p.creditors[0]
	} else if len(p.rejected) > 0 && p.debtor == labels.Self {
		creditor = p.rejected[0].creditor
	}
	var explanation string
	switch p.occasion {
	case request:
		return fmt.Sprintf("%s asks for %s and waits for the reply.", creditor, p.subject)
	case order:
		return fmt.Sprintf("%s starts the process with %s, and is called back.", creditor, p.subject)
	case awaited:
		explanation = fmt.Sprintf("the process waits for %s from %s.", p.subject, p.debtor)
	case response:
		explanation = fmt.Sprintf("%s responds to %s.", p.debtor, p.subject)
	}
	if creditor != labels.Self {
		explanation += fmt.Sprintf(" The data goes on to %s; check that it is owed there.", creditor)
	} else if len(p.rejected) > 0 {
		explanation += fmt.Sprintf(" The data may go on to %s.", p.rejected[0].creditor)
	}
	return explanation
}

func (w *writer) alarms(p *promise, checked bool) {
	breach := func(inForce bool, path string) {
		w.statement(inForce, "start of %s: red %s", path, contractfile.Quote(p.debtor))
		w.statement(inForce, "start of %s: recover %s", path, contractfile.Quote(p.id))
	}
	for _, a := range p.alarms {
		if a.reacts {
			w.comment("Check that silence is a breach, and that this branch deals with it. Put \"green %s\" where it returns to compliance.", p.debtor)
		} else {
			w.comment("The process does nothing about this alarm, so silence is taken to be allowed. If it is a breach:")
		}
		breach(checked && a.reacts, a.path)
	}
	for _, path := range p.scopeAlarms {
		w.comment("If the alarm of the scope around it means that %s is late:", p.debtor)
		breach(false, path)
	}
}

func (d *draft) writeFaults(w *writer) {
	written := map[string]bool{}
	for _, f := range d.faults {
		if f.File != "" && f.File != d.path {
			f.Pos = source.Pos{}
		}
		if f.Severity != source.Error {
			continue
		}
		if len(written) == 0 {
			w.section("troth verify finds these errors, with or without a contract. Fix them, or accept one by ending its line with a reason.")
		}
		if line := fmt.Sprintf("at %s: accept %s:", d.outline.PathAt(f.Pos), f.Rule); !written[line] {
			written[line] = true
			w.statement(false, "%s", line)
		}
	}
}
