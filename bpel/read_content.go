package bpel

import (
	"iter"
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// named yields the children of that name in the namespace of the process. The
// parent may be nil, or an extension.
func (r *reader) named(e *xmldoc.Element, name string) iter.Seq[*xmldoc.Element] {
	return func(yield func(*xmldoc.Element) bool) {
		if e == nil {
			return
		}
		for _, child := range e.Children {
			if child.Local == name && r.own(child) && !yield(child) {
				return
			}
		}
	}
}

// listed yields the items of a list that is named after them, such as each <link> of <links>.
func (r *reader) listed(e *xmldoc.Element, item string) iter.Seq[*xmldoc.Element] {
	return func(yield func(*xmldoc.Element) bool) {
		for parent := range r.named(e, item+"s") {
			r.allow(parent, item)
			for child := range r.named(parent, item) {
				if !yield(child) {
					return
				}
			}
		}
	}
}

var linkElements = []string{"sources", "targets", "source", "target"}

// isPart reports whether a child in the process's namespace belongs to its parent's own syntax,
// as <condition> does, and so is not one of the parent's activities.
func isPart(child *xmldoc.Element, parts []string) bool {
	if slices.Contains(linkElements, child.Local) && (dialect.IsActivity(child.Parent.Local) || child.Parent.Space != child.Space) {
		return true
	}
	return child.Local == "documentation" || slices.Contains(parts, child.Local)
}

// allow checks that an element which holds no activity has only these children,
// so that nothing is skipped in silence.
func (r *reader) allow(e *xmldoc.Element, parts ...string) {
	for _, child := range e.Children {
		switch {
		case !r.own(child):
			r.attach(child)
		case !isPart(child, parts):
			r.misplaced(child, parts)
		}
	}
}

func (r *reader) misplaced(e *xmldoc.Element, allowed []string) {
	suggestion := ""
	if !dialect.IsActivity(e.Local) {
		suggestion = r.errors.Suggest(e.Local, allowed)
	}
	if ast.Has(r.process.Engine, ast.IgnoresMisplacedContent) {
		r.warnf(e.Pos, "this engine ignores <%s> with all that is in it, since it cannot stand in <%s>%s", e.Local, e.Parent.Local, suggestion)
		return
	}
	r.errorf(e.Pos, "<%s> cannot stand in <%s>%s", e.Local, e.Parent.Local, suggestion)
}

// activities reads the children of an element, but for the parts named.
func (r *reader) activities(e *xmldoc.Element, parts ...string) (list []ast.Activity) {
	for _, child := range e.Children {
		switch {
		case !r.own(child):
			if !isDeclaration(child) {
				list = append(list, r.activity(child))
			}
		case isPart(child, parts):
		case dialect.IsActivity(child.Local):
			list = append(list, r.activity(child))
		default:
			r.misplaced(child, slices.Concat(parts, dialect.Activities))
		}
	}
	return list
}

// body reads the one activity of an element. Several activities are read as a sequence, and
// none as an <empty>.
func (r *reader) body(e *xmldoc.Element, parts ...string) ast.Activity {
	list := r.activities(e, parts...)
	switch len(list) {
	case 0:
		if !r.process.Abstract {
			r.warnf(e.Pos, "<%s> has no activity; it is read as if it had an <empty>", e.Local)
			// Oracle's designer leaves such a branch in every switch, and it can mean nothing else.
			if e.Local == "otherwise" && ast.Has(r.process.Engine, ast.LeavesEmptyOtherwise) {
				r.warnings[len(r.warnings)-1].Severity = source.Note
			}
		}
		return &ast.Empty{Standard: r.implied(e)}
	case 1:
		return list[0]
	}
	var written []source.Pos
	for _, child := range e.Children {
		if r.own(child) && dialect.IsActivity(child.Local) {
			written = append(written, child.Pos)
		}
	}
	switch {
	case len(written) <= 1:
	case ast.Has(r.process.Engine, ast.RunsFirstActivityOnly):
		r.warnf(e.Pos, "<%s> has %d activities with no <sequence> around them, and this engine runs only the first; add a <sequence>", e.Local, len(written))
		list = slices.DeleteFunc(list, func(a ast.Activity) bool { return slices.Contains(written[1:], a.Head().Pos) })
	default:
		r.warnf(e.Pos, "<%s> has %d activities with no <sequence> around them; they are read as one", e.Local, len(written))
	}
	return &ast.Sequence{Standard: ast.Standard{Element: "sequence", Pos: list[0].Head().Pos}, Activities: list}
}

// implied returns the standard attributes for a node that has no element of its own.
func (r *reader) implied(e *xmldoc.Element) ast.Standard {
	return ast.Standard{Element: e.Local, Pos: e.Pos, SuppressJoinFailure: r.suppressJoinFailure}
}
