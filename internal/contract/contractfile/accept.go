package contractfile

import (
	"cmp"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// isDirective takes "troth:" or "troth" from the start of a comment that is for
// Troth, and is not just about it.
func isDirective(l *line) bool {
	return l.keyword("troth") && (l.symbol(":") || strings.EqualFold(l.peek(), "accept"))
}

// Acceptances lists those in the process's comments and those of a contract
// file, which may be nil. The diagnostics tell of the ones that have no effect.
func (o *Outline) Acceptances(f *File) (list []annotation.Acceptance, problems source.Diagnostics) {
	for _, comment := range o.document.Comments {
		l := &line{rest: comment.Text}
		if !isDirective(l) {
			continue
		}
		l.need(l.keyword("accept"), `"accept"`)
		if a := l.acceptance(); l.fault == "" {
			list = append(list, a.of(cmp.Or(comment.Next, comment.Parent, o.document.Root), "", comment.Pos))
		} else {
			problems.Warnf(o.document.File, comment.Pos, "this comment accepts nothing: %s; write <!-- troth: accept RULE: REASON -->", l.fault)
		}
	}
	if f == nil {
		return list, problems
	}
	for _, a := range f.acceptances {
		switch e, miss := o.resolve(a.path, len(problems) < source.MaxListed); {
		case miss == nil:
			list = append(list, a.of(e, source.SeenFrom(o.document.File, f.Name), a.rule.Pos))
		case miss.stale:
			problems = append(problems, source.Diagnostic{
				File: f.Name, Pos: miss.pos, Severity: source.Warning, Rule: annotation.StaleAcceptance,
				Message: "this accepts nothing, since " + miss.message,
			})
		default:
			problems.Errorf(f.Name, miss.pos, "%s", miss.message)
		}
	}
	return list, problems.Abridged()
}

func (a acceptance) of(e *element, file string, pos source.Pos) annotation.Acceptance {
	accepted := annotation.Acceptance{Rule: source.Rule(a.rule.Text), Reason: a.reason, File: file, Pos: pos}
	if e.Parent != nil {
		accepted.From, accepted.To = e.Pos, e.End
	}
	return accepted
}

// ReadAcceptances is Acceptances for a process whose labels are not needed. The
// path of the contract file may be empty.
func ReadAcceptances(process *xmldoc.Document, path string) (list []annotation.Acceptance, warnings source.Diagnostics, err error) {
	var file *File
	if path != "" {
		if file, err = Read(path); err != nil {
			return nil, nil, err
		}
	} else if process.Comments == nil {
		return nil, nil, nil
	}
	list, warnings = NewOutline(process).Acceptances(file)
	return list, warnings, warnings.Err()
}
