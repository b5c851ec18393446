package net

import (
	"cmp"
	"iter"
	"strconv"
	"strings"
)

// An AccessPath names a piece of data: a root, and steps into it. The zero
// value names nothing.
//
//	root                                        String
//	a variable (Builder.NewVariable)            order
//	... the second of that name                 order#2
//	... of the composed process Bank            order#Bank
//	data that no scope declares (NewTemporary)  pay_fault_data
//	a Register                                  #toShip
//	a root as saved for compensation (Saved)    order#book_completed
//
//	step                                        String
//	a part, or the first child of a name        order/item
//	a later child of that name                  order/item[2]
//	an attribute                                order/item/@id
//	an unknown step                             order/~item[@id = 'a']
//	all the children of a name                  order/item[*]
//	the number of nodes                         order/item[*]/count()
//	the number of characters                    order/name/length()
//
// Paths are interned in a tree below their root, so == compares them and they
// serve as map keys. Making one is not safe for concurrent use.
type AccessPath struct{ node *pathNode }

type pathNode struct {
	*storage
	parent AccessPath
	step   Step
	depth  int
	text   string
	// known and named are the results of KnownPrefix and NamedPrefix.
	known, named AccessPath
	list         AccessPath // the result of List
	children     map[Step]AccessPath
}

// A storage is what all the paths with one root share.
type storage struct {
	root      AccessPath
	name      string
	variable  *Variable // nil unless the process declares it
	register  bool
	faultData bool
	// initialises is set if this is the Initialisation of a variable.
	initialises    AccessPath
	initialisation Register
	saved          map[Register]AccessPath
}

var noPath = &pathNode{storage: &storage{}}

func (p AccessPath) get() *pathNode { return cmp.Or(p.node, noPath) }

func newRoot(text string, s storage) AccessPath {
	p := AccessPath{&pathNode{storage: &s, text: text}}
	s.root, p.node.known, p.node.named = p, p, p
	return p
}

// NewTemporary returns a root that has no declaration and belongs to no net.
func NewTemporary(name string) AccessPath { return newRoot(name, storage{name: name}) }

// StepKind is the way in which a step selects a node.
type StepKind uint8

// The kinds of step.
const (
	ChildStep StepKind = iota
	AttributeStep
	// An UnknownStep, such as a wildcard, a predicate or a property, selects
	// the same node each time, but which one is not known.
	UnknownStep
	// An EveryStep selects all the children of a name.
	EveryStep
	// CountStep and LengthStep end a path, and give a number.
	CountStep
	LengthStep
)

// A Step leads from a node to one inside it.
type Step struct {
	Kind StepKind
	// Name is a local name. An unknown step has one only if it has a Key.
	Name string
	// Skip is how many earlier siblings of that name a ChildStep passes over.
	Skip int
	// Key is set if an unknown step selects by a literal key: it is "@id" in
	// item[@id = 'a']. Two steps with the same Name and Key select the same
	// child only if they are equal.
	Key string

	xpath string // of an unknown step
}

// StepTo returns the step to the first child with a name, or to an attribute for a name such as "@id".
func StepTo(name string) Step {
	if attribute, ok := strings.CutPrefix(name, "@"); ok {
		return Step{Kind: AttributeStep, Name: attribute}
	}
	return Step{Name: name}
}

func (s Step) String() string {
	switch {
	case s.Kind == AttributeStep:
		return "@" + s.Name
	case s.Kind == UnknownStep:
		return "~" + strings.ReplaceAll(s.xpath, "/", `\`)
	case s.Kind == EveryStep:
		return s.Name + "[*]"
	case s.Kind == CountStep:
		return "count()"
	case s.Kind == LengthStep:
		return "length()"
	case s.Skip > 0:
		return s.Name + "[" + strconv.Itoa(s.Skip+1) + "]"
	}
	return s.Name
}

// String is the spelling that ISPL and the store use. Messages use Phrase.
func (p AccessPath) String() string { return p.get().text }

// Compare orders paths by their spelling.
func (p AccessPath) Compare(q AccessPath) int { return strings.Compare(p.String(), q.String()) }

// IsZero reports whether the path names nothing.
func (p AccessPath) IsZero() bool { return p.node == nil }

// Root is the path of the whole variable or register.
func (p AccessPath) Root() AccessPath { return p.get().root }

// Name is that of the root as the source has it, which others may share.
func (p AccessPath) Name() string { return p.get().name }

// Depth is the number of steps.
func (p AccessPath) Depth() int { return p.get().depth }

// Parent is the path without its last step. It is zero for a root.
func (p AccessPath) Parent() AccessPath { return p.get().parent }

// Last is the last step. It is zero for a root.
func (p AccessPath) Last() Step { return p.get().step }

// Steps lists the steps from the root.
func (p AccessPath) Steps() []Step {
	steps := make([]Step, p.Depth())
	for ; p.Depth() > 0; p = p.Parent() {
		steps[p.Depth()-1] = p.Last()
	}
	return steps
}

// Outwards yields the path and all that contain it, the root last.
func (p AccessPath) Outwards() iter.Seq[AccessPath] {
	return func(yield func(AccessPath) bool) {
		for q := p; !q.IsZero() && yield(q); {
			q = q.Parent()
		}
	}
}

// Child returns the path of a part, or of the first child with a name.
func (p AccessPath) Child(name string) AccessPath { return p.Append(Step{Name: name}) }

// Append returns the path one step further in.
func (p AccessPath) Append(step Step) AccessPath {
	n := p.node
	if n == nil {
		return p
	}
	if q, ok := n.children[step]; ok {
		return q
	}
	q := AccessPath{&pathNode{storage: n.storage, parent: p, step: step, depth: n.depth + 1, text: n.text + "/" + step.String(), known: n.known, named: n.named, list: n.list}}
	if n.list.IsZero() && step.Kind == EveryStep {
		q.node.list = q
	}
	if n.known == p && step.Kind != UnknownStep {
		q.node.known = q
	}
	if n.named == p && (step.Kind != UnknownStep || step.Key != "") {
		q.node.named = q
	}
	if n.children == nil {
		n.children = map[Step]AccessPath{}
	}
	n.children[step] = q
	return q
}

// Contains reports whether q is p or lies inside it.
func (p AccessPath) Contains(q AccessPath) bool {
	for q.Depth() > p.Depth() {
		q = q.Parent()
	}
	return p == q
}

// Rebase returns where p lies once from, which contains it, is copied to to.
func (p AccessPath) Rebase(from, to AccessPath) AccessPath {
	if p.Depth() <= from.Depth() {
		return to
	}
	return p.Parent().Rebase(from, to).Append(p.Last())
}

// KnownPrefix returns the path up to its first unknown step.
func (p AccessPath) KnownPrefix() AccessPath { return p.get().known }

// NamedPrefix returns the path up to its first unknown step that has no Key.
func (p AccessPath) NamedPrefix() AccessPath { return p.get().named }

// MayOverlap reports whether a write to one path can change the other.
func (p AccessPath) MayOverlap(q AccessPath) bool {
	p, q = p.KnownPrefix(), q.KnownPrefix()
	return p.Contains(q) || q.Contains(p)
}

// MayAlias reports whether p, which has an unknown step, may select the same node
// as q, which has none: order/~*/id may be order/item/id.
func (p AccessPath) MayAlias(q AccessPath) bool {
	if p.KnownPrefix() == p || q.KnownPrefix() != q || !p.KnownPrefix().Contains(q) {
		return false
	}
	last, name := p.Last(), q.String()
	if q.Depth() > 0 {
		name = q.Last().String()
	}
	return last.String() == name || strings.Contains(last.xpath, name) || strings.Contains(last.xpath, "*")
}
