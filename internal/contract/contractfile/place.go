package contractfile

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/marking"
)

// A Label is one of the file, written as the element that would stand for it in
// the process. That has its position in the file, which its Composed names.
type Label struct {
	Element *ast.Extension
	At      source.Pos // where findings about it point in the process
	Place   string     // as it is written: "before Ask"
	Comment string     // the lines of comment above it
}

// Place finds the site of each of the file's labels, or says why it has none.
func (f *File) Place(process *ast.Process, outline *Outline) (*marking.Table[Label], source.Diagnostics) {
	p := &placer{File: f, outline: outline, nodes: findNodes(process)}
	for _, m := range f.marks {
		if len(p.errors) < source.MaxListed {
			p.place(m)
		}
	}
	return &p.placed, p.errors
}

type placer struct {
	*File
	outline *Outline
	nodes   *nodes
	placed  marking.Table[Label]
	errors  source.Diagnostics
}

func (p *placer) errorf(pos source.Pos, format string, args ...any) {
	if len(p.errors) < source.MaxListed {
		p.errors.Errorf(p.Name, pos, format, args...)
	}
}

func (p *placer) place(m mark) {
	e, miss := p.outline.resolve(m.path, true)
	switch {
	case miss != nil:
		p.errorf(miss.pos, "%s", miss.message)
	case m.side == before || m.side == after:
		p.placeBeside(m, e)
	default:
		p.placeWithin(m, e)
	}
}

func (p *placer) placeBeside(m mark, e *element) {
	found := p.nodes.activities[e.Pos]
	switch {
	case isBranch(e.Local) || found == nil && p.nodes.bodies[bodyOf(e)] != nil:
		p.errorf(m.path[0].pos, `no label can stand %s this <%s>; write "start of %s" or "end of %[3]s"`, m.side, e.Local, m.path)
	case found == nil:
		p.errorf(m.path[0].pos, "the <%s> on line %d is not an activity that runs", e.Local, e.Pos.Line)
	case m.side == after && slices.Contains([]string{"exit", "terminate", "throw", "rethrow", "replay"}, e.Local):
		p.errorf(m.path[0].pos, `nothing runs after this <%s>; write "before %s"`, e.Local, m.path)
	default:
		p.add(m, e, found, marking.Before, marking.After)
	}
}

func (p *placer) placeWithin(m mark, e *element) {
	var inner []*element
	for _, child := range p.outline.children[e] {
		if e.Local == "flow" && p.nodes.activities[child.Pos] != nil || isBranch(child.Local) {
			inner = append(inner, child)
		}
	}
	switch found := p.nodes.bodies[bodyOf(e)]; {
	case found != nil:
		p.add(m, e, found, marking.BeforeLinks, marking.AfterLinks)
	case (e.Local == "else" || e.Local == "otherwise") && p.nodes.withoutElse[e.Parent.Pos] != nil:
		p.add(m, e, p.nodes.withoutElse[e.Parent.Pos], marking.StartOfElse, marking.EndOfElse)
	case e.Local == "sequence" && p.nodes.sequences[e.Pos] != nil:
		p.add(m, e, p.nodes.sequences[e.Pos], marking.First, marking.Last)
	case inner != nil:
		p.errorf(m.path[0].pos, `this <%s> has several ways through it; write "before" or "after" it, or name one of: %s`, e.Local, p.outline.list(inner))
	default:
		p.errorf(m.path[0].pos, `no activity runs inside the <%s> on line %d; write "before" or "after" an activity`, e.Local, e.Pos.Line)
	}
}

// add puts a label on each of some nodes: at one site if it opens the element,
// and at the other if it closes it.
func (p *placer) add(m mark, e *element, nodes []ast.Activity, opening, closing marking.Site) {
	site, at := closing, e.End
	if m.side == before || m.side == startOf {
		site, at = opening, e.Pos
	} else if m.side == after && len(ast.Children(nodes[0])) == 0 {
		at = e.Pos // a finding is better shown at a basic activity than at its closing tag
	}
	element := m.label
	element.Pos.Composed = p.Name
	for _, node := range nodes {
		p.placed.Add(node, site, &Label{&element, at, string(m.side) + " " + m.path.String(), m.comment})
	}
}
