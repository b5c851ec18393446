package netbuild

import (
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A copy through a path creates no nodes, so a variable that is written only with literals has
// only the nodes of those literals. After
//
//	<copy><from><literal><order><id/></order></literal></from><to variable="v"/></copy>
//
// the path $v/amount selects nothing, unless something else writes $v. The analysis here finds
// such paths. It is flow-insensitive: one tree collects all the writes in the process.

// A literalCheck finds paths that select nothing in a variable that gets only literals.
type literalCheck struct {
	*cursor
	symbols *symbolTable

	skeleton skeleton // has a child for each name of a variable
}

// A skeleton has the nodes that any write in the process may put at a path. Variables with the
// same name share a skeleton, and so do siblings with the same name.
type skeleton struct {
	children map[string]*skeleton
	given    bool // a literal has this node
	root     bool // a literal of this name is copied to the parent
	literal  bool // a literal is copied here
	open     bool // other data, with any nodes, is copied here
	written  bool // of a variable: some activity writes to it
	tested   bool // a condition so far reads this node
}

func (s *skeleton) child(name string) *skeleton {
	if s.children == nil {
		s.children = map[string]*skeleton{}
	}
	if s.children[name] == nil {
		s.children[name] = &skeleton{}
	}
	return s.children[name]
}

func (s *skeleton) entry(step net.Step) *skeleton { return s.child(siblingName(step)) }

// siblingName is the name that a literal gives the node that a step selects.
func siblingName(step net.Step) string {
	step.Skip = 0
	return step.String()
}

// openAll notes that some variables may get anything.
func (s *skeleton) openAll(variables ...string) {
	for _, name := range variables {
		s.variable(name).open = true
	}
}

// variable returns the skeleton of a variable that is being written.
func (s *skeleton) variable(name string) *skeleton {
	s.child(name).written = true
	return s.child(name)
}

func (s *skeleton) isWritten(name string) bool {
	return s.children[name] != nil && s.children[name].written
}

func (s *skeleton) give(literal *ast.Literal) {
	for _, node := range literal.Children {
		child := s.child(node.Name)
		child.given = true
		child.give(node)
	}
}

// write notes a write of a literal, or of anything if that is nil.
func (s *skeleton) write(literal *ast.Literal) {
	if literal == nil {
		s.open = true
		return
	}
	s.literal = true
	s.give(literal)
	s.child(literal.Name).root = true
}

// noteWrites adds what an activity writes to the skeleton of all variables.
func (s *skeleton) noteWrites(activity ast.Activity) {
	switch a := activity.(type) {
	case *ast.Receive:
		s.notePayload(a.Payload)
	case *ast.Invoke:
		if a.Output != nil {
			s.notePayload(*a.Output)
		}
	case *ast.Pick:
		s.noteBranches(a.Messages)
	case *ast.Extension:
		for _, v := range a.Mentions {
			s.openAll(v.Name)
		}
	case *ast.Assign:
		for _, c := range a.Copies {
			s.noteCopy(c)
		}
	case *ast.Scope:
		s.noteScope(a)
	}
}

func (s *skeleton) noteScope(scope *ast.Scope) {
	s.noteBranches(scope.Events)
	for _, catch := range scope.Catches {
		if catch.FaultVariable != nil {
			s.openAll(catch.FaultVariable.Name)
		}
	}
	for _, v := range scope.Variables {
		if v.Key != "" {
			s.openAll(v.Name, v.Key)
		} else if v.Initial != nil {
			s.variable(v.Name).write(v.Initial.Literal)
		}
	}
}

func (s *skeleton) noteBranches(branches []ast.OnMessage) {
	for _, branch := range branches {
		s.notePayload(branch.Payload)
	}
}

func (s *skeleton) notePayload(payload ast.Payload) {
	s.openAll(payload.Variable.String())
	for _, header := range payload.Headers {
		s.openAll(header.Name)
	}
	for _, part := range payload.Parts {
		s.openAll(part.Variable.Name)
	}
}

func (s *skeleton) noteCopy(c ast.Copy) {
	var target xpath.Expr
	switch {
	case c.To.Selection != nil:
		target = c.To.Selection.Expr()
	case c.To.Expression != nil:
		target = c.To.Expression.XPath
	default:
		return
	}
	to, _ := net.Bind(target, "", c.Pos, func(name string) (net.AccessPath, bool) { return net.NewTemporary(name), true })
	path, exact := to.Locate(target)
	if path.IsZero() || c.Kind != ast.Replace || c.InsertMissingToData || c.KeepSrcElementName {
		for _, read := range to.Reads(target) {
			s.openAll(read.Name())
		}
		return
	}
	at := s.variable(path.Name())
	for _, step := range path.KnownPrefix().Steps() {
		at = at.entry(step)
	}
	if exact && path.KnownPrefix() == path && (c.To.Selection == nil || c.To.Selection.Property == ast.QName{}) {
		at.write(c.From.Literal)
	} else {
		at.write(nil)
	}
}

// noteTests records the nodes that a condition reads, since the condition may guard a copy from
// a node that is missing.
func (lc *literalCheck) noteTests(x *net.Expression) {
	for _, p := range x.Reads(x.XPath) {
		at := lc.skeleton.child(lc.symbols.declaration(p).Name)
		for _, step := range p.KnownPrefix().Steps() {
			at = at.entry(step)
			at.tested = true
		}
	}
}

// isInNoLiteral reports whether a path surely selects nothing: it leads into data that gets
// only literals, no literal has the node, and no condition has tested for the node.
func (lc *literalCheck) isInNoLiteral(p net.AccessPath) bool {
	variable := lc.symbols.declaration(p)
	at, steps, inLiteral := lc.skeleton.children[variable.Name], p.KnownPrefix().Steps(), false
	// What a literal does to a whole message is the engine's own affair.
	if at == nil || at.literal && lc.symbols.isMessage(p.Root()) {
		return false
	}
	parent := p.Root()
	for _, step := range steps {
		if at.open {
			return false
		}
		inLiteral = inLiteral || at.literal
		if at = at.children[siblingName(step)]; at == nil {
			return inLiteral
		}
		if inLiteral && at.tested && !at.given || at.root && parent.MayNameItself(step) {
			return false
		}
		parent = parent.Append(step)
	}
	return inLiteral && !at.given
}

// isInSimpleValue reports whether a path is an element inside one that has a simple
// type. Engines do not hold a literal to its schema, so one may still have that element.
func (lc *literalCheck) isInSimpleValue(p net.AccessPath) bool {
	at := p.Root()
	for _, step := range p.KnownPrefix().Steps() {
		if simple, binding := at.Type(); simple != "" && binding == net.AsNode && step.Kind != net.AttributeStep {
			// Some engines let a path begin with the element itself.
			copiedTo := lc.copiedTo[lc.symbols.declaration(p).Name]
			return step != net.Step{Name: lc.symbols.elementAt(at).Local} && (!copiedTo || !lc.skeleton.gives(siblingName(step)))
		}
		at = at.Append(step)
	}
	return false
}

// gives reports whether any literal has a node of some name.
func (s *skeleton) gives(name string) bool {
	for childName, child := range s.children {
		if child.given && childName == name || child.gives(name) {
			return true
		}
	}
	return false
}
