package control

import (
	"fmt"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/internal/source"
	"github.com/troth-verify/troth/labels"
)

// Build returns the net of a process, or of the part between its str-label and
// its end-label.
func Build(process *bpel.Process, contract *labels.Contract) (*Net, error) {
	if err := bpel.Unmodelled(process).Err(); err != nil {
		return nil, err
	}
	root := &Branch{}
	b := &builder{
		net:       &Net{Process: process, Root: root, variables: map[string]*bpel.Variable{}},
		contract:  contract,
		branch:    root,
		current:   automata.None,
		parties:   map[string]bool{},
		namesakes: map[string]int{},
	}
	b.at = b.location("start")
	root.Start = b.at
	b.scope(&process.Scope)
	root.End = b.at
	b.finish(process.Pos)
	if err := b.errors.Err(); err != nil {
		return nil, err
	}
	b.cut()
	return b.net, b.errors.Err()
}

// A builder adds one activity after another at the place where the last ended.
type builder struct {
	net      *Net
	contract *labels.Contract
	errors   source.Diagnostics

	at       *Location
	branch   *Branch
	current  int // the activity being built
	channel  int // the highest that a running branch may have
	declared *declarations

	parties   map[string]bool
	namesakes map[string]int // how many variables have each name
}

func (b *builder) errorf(pos source.Pos, format string, args ...any) {
	b.errors.Errorf(b.net.Process.File, pos, format, args...)
}

func (b *builder) assume(pos source.Pos, format string, args ...any) {
	b.net.Assumptions = append(b.net.Assumptions, automata.Assumption{Pos: pos, Message: fmt.Sprintf(format, args...)})
}

// name is what the current activity is called in the model.
func (b *builder) name() string {
	a := b.net.Activities[b.current]
	if a.Name == "" {
		return a.Type
	}
	return a.Name
}

func (b *builder) location(name string) *Location {
	l := &Location{Name: name, Branch: b.branch, Activity: b.current}
	b.net.Locations = append(b.net.Locations, l)
	return l
}

func (b *builder) connect(kind Kind, name, text string, from, to *Location) *Edge {
	e := &Edge{Kind: kind, Name: name, Text: text, Activity: b.current, From: []*Location{from}, To: []*Location{to}}
	e.Pos = b.net.Process.Pos
	if b.current != automata.None {
		e.Pos = b.net.Activities[b.current].Pos
	}
	b.net.Edges = append(b.net.Edges, e)
	return e
}

// step adds an edge to a new location, and goes on from there.
func (b *builder) step(kind Kind, name, text, target string) *Edge {
	from := b.at
	b.at = b.location(target)
	b.at.dead = from.dead
	return b.connect(kind, name, text, from, b.at)
}

func (b *builder) finish(pos source.Pos) {
	b.step(Finish, "finish", "The process ends", "done").Pos = pos
}

func (b *builder) activity(a bpel.Activity) {
	if a == nil {
		return
	}
	if label := b.contract.Labels[a]; label != nil {
		b.at.Labels = append(b.at.Labels, label)
		return
	}
	head, outer := a.Head(), b.current
	b.current = len(b.net.Activities)
	b.net.Activities = append(b.net.Activities, automata.Activity{Name: head.Name, Type: head.Element, Parent: outer, Pos: head.Pos})
	b.dispatch(a)
	b.current = outer
}

func (b *builder) dispatch(a bpel.Activity) {
	switch a := a.(type) {
	case *bpel.Receive:
		b.receive(a)
	case *bpel.Reply:
		b.reply(a)
	case *bpel.Invoke:
		b.invoke(a)
	case *bpel.Pick:
		b.pick(a)
	case *bpel.Assign:
		b.assign(a)
	case *bpel.Wait:
		b.step(Act, b.name(), "The process lets time pass", "after_"+b.name())
	case *bpel.Empty:
		if b.takesSteps(a) {
			b.step(Act, b.name(), "The process passes "+a.Name, "after_"+b.name())
		}
	case *bpel.Exit:
		b.exit()
	case *bpel.Sequence:
		for _, inner := range a.Activities {
			b.activity(inner)
		}
	case *bpel.If:
		b.choice(a)
	case *bpel.While:
		b.while(a)
	case *bpel.RepeatUntil:
		b.repeatUntil(a)
	case *bpel.Flow:
		b.flow(a)
	case *bpel.Scope:
		b.scope(a)
	default:
		b.errorf(a.Head().Pos, "<%s> is not modelled yet", a.Head().Element)
	}
}

// takesSteps reports whether an activity adds to the net. An empty does only if
// it has a name for a property to ask about.
func (b *builder) takesSteps(activity bpel.Activity) bool {
	for a := range bpel.Preorder(activity) {
		switch a := a.(type) {
		case *bpel.Sequence, *bpel.Flow:
		case *bpel.Empty:
			if a.Name != "" {
				return true
			}
		default:
			if b.contract.Labels[a] == nil {
				return true
			}
		}
	}
	return false
}

func (b *builder) exit() {
	e := b.step(Finish, b.name(), "The process exits", "stopped")
	e.Stops, b.at.Branch = b.net.Root, b.net.Root
	b.nowhere()
}

// nowhere goes on at a location that no run reaches, so that the activities
// that follow are still checked.
func (b *builder) nowhere() {
	b.at = b.location("nowhere")
	b.at.dead = true
}
