package contractfile

import (
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/labels"
)

// Apply puts the file's labels into a process, and returns them together with
// those that the process has of its own. The error is a source.Diagnostics.
func (f *File) Apply(process *ast.Process, outline *Outline) (*labels.Contract, error) {
	p := &placer{
		File: f, outline: outline, slots: findSlots(process),
		added:  labels.Additions{Places: map[ast.Activity]source.Pos{}},
		beside: map[slot]*sides{}, within: map[slot]*sides{}, listed: map[*ast.Sequence]*sides{},
	}
	p.join(process)
	for _, m := range f.marks {
		if len(p.errors) < source.MaxListed {
			p.place(m)
		}
	}
	if err := p.errors.Err(); err != nil {
		return nil, err
	}
	// The lists change last, since slots point into them.
	for at, s := range p.beside {
		*at = s.around(*at, true)
	}
	for at, s := range p.within {
		*at = s.around(*at, false)
	}
	for sequence, s := range p.listed {
		sequence.Activities = slices.Concat(s.first, sequence.Activities, s.last)
	}
	return labels.ReadWith(process, p.added)
}

type placer struct {
	*File
	outline *Outline
	slots   *slots
	added   labels.Additions
	errors  source.Diagnostics

	beside, within map[slot]*sides
	listed         map[*ast.Sequence]*sides
}

// sides are the labels that go around something, in the order of the file.
type sides struct{ first, last []ast.Activity }

func (p *placer) errorf(pos source.Pos, format string, args ...any) {
	if len(p.errors) < source.MaxListed {
		p.errors.Errorf(p.name, pos, format, args...)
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
	found := p.slots.activities[e.Pos]
	switch {
	case isArm(e.Local) || found == nil && p.slots.bodies[bodyOf(e)] != nil:
		p.errorf(m.path[0].pos, `no label can stand %s this <%s>; write "start of %s" or "end of %[3]s"`, m.side, e.Local, m.path)
	case found == nil:
		p.errorf(m.path[0].pos, "the <%s> on line %d is not an activity that runs", e.Local, e.Pos.Line)
	case m.side == after && slices.Contains([]string{"exit", "terminate", "throw", "rethrow"}, e.Local):
		p.errorf(m.path[0].pos, `nothing runs after this <%s>; write "before %s"`, e.Local, m.path)
	default:
		addTo(p, p.beside, found, m, e)
	}
}

func (p *placer) placeWithin(m mark, e *element) {
	var inner []*element
	for _, child := range p.outline.children[e] {
		if e.Local == "flow" && p.slots.activities[child.Pos] != nil || isArm(child.Local) {
			inner = append(inner, child)
		}
	}
	switch found := p.slots.bodies[bodyOf(e)]; {
	case found != nil:
		addTo(p, p.within, found, m, e)
	case e.Local == "sequence" && p.slots.sequences[e.Pos] != nil:
		addTo(p, p.listed, p.slots.sequences[e.Pos], m, e)
	case inner != nil:
		p.errorf(m.path[0].pos, `this <%s> has several ways through it; write "before" or "after" it, or name one of: %s`, e.Local, p.outline.list(inner))
	default:
		p.errorf(m.path[0].pos, `no activity runs inside the <%s> on line %d; write "before" or "after" an activity`, e.Local, e.Pos.Line)
	}
}

func addTo[K comparable](p *placer, table map[K]*sides, keys []K, m mark, e *element) {
	// A finding is better shown at a basic activity than at its closing tag.
	end := e.End
	if found := p.slots.activities[e.Pos]; m.side == after && len(ast.Children(*found[0])) == 0 {
		end = e.Pos
	}
	for _, key := range keys {
		if table[key] == nil {
			table[key] = &sides{}
		}
		if s := table[key]; m.side == before || m.side == startOf {
			s.first = append(s.first, p.label(m, e.Pos))
		} else {
			s.last = append(s.last, p.label(m, end))
		}
	}
}

// label has its place in the contract file until it has been checked.
func (p *placer) label(m mark, at source.Pos) ast.Activity {
	label := &ast.Extension{Standard: ast.Standard{Element: string(m.kind), Pos: m.pos}}
	label.Pos.Composed = p.name
	for _, a := range m.attributes {
		label.Attributes = append(label.Attributes, ast.Attribute{Name: ast.QName{Local: a[0]}, Value: a[1]})
	}
	p.added.Places[label] = at
	return label
}

// around returns a sequence with no element. If it takes over the activity's
// links, the labels are passed just when the activity runs.
func (s *sides) around(a ast.Activity, withLinks bool) ast.Activity {
	if a == nil {
		return &ast.Sequence{Standard: ast.Standard{Element: "sequence"}, Activities: slices.Concat(s.first, s.last)}
	}
	head := a.Head()
	sequence := &ast.Sequence{Activities: slices.Concat(s.first, []ast.Activity{a}, s.last)}
	sequence.Pos, sequence.SuppressJoinFailure = head.Pos, head.SuppressJoinFailure
	if withLinks {
		sequence.Sources, sequence.Targets, sequence.JoinCondition = head.Sources, head.Targets, head.JoinCondition
		head.Sources, head.Targets, head.JoinCondition = nil, nil, nil
	}
	return sequence
}
