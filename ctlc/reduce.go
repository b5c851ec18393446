package ctlc

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/crash"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
)

// Validate reports, without a search, every name in the formulas that the model
// does not have, and every part that is malformed, as formula.Errors.
func Validate(model Model, formulas ...*formula.Formula) error {
	return attempt(func() { newReducer(model, Standard).all(formulas) })
}

// A reducer resolves the names in formulas, and rewrites them to nodes.
type reducer struct {
	nodes
	model       Model
	reading     Reading
	properties  map[*formula.Formula]property // those without errors
	atoms       map[string]*node
	commitments map[[2]string]*commitment
	checked     map[*formula.Formula]bool // true once found to be well formed

	// Of the formula at hand:
	done     map[*formula.Formula]*node // outside fixpoints, where a subtree has one meaning
	bound    []binding
	premises []*node
	errs     formula.Errors
}

// A binding says what the name of a fixpoint's variable stands for.
type binding struct {
	name  string
	value *node
}

// A property is a reduced formula, with the premises of its implications.
type property struct {
	*node
	premises []*node
}

func newReducer(model Model, reading Reading) *reducer {
	return &reducer{
		nodes: nodes{}, model: model, reading: reading, properties: map[*formula.Formula]property{},
		atoms: map[string]*node{}, commitments: map[[2]string]*commitment{}, done: map[*formula.Formula]*node{},
		checked: map[*formula.Formula]bool{},
	}
}

// all reduces formulas, and aborts with the errors of all if there are any.
func (r *reducer) all(formulas []*formula.Formula) []property {
	properties := make([]property, len(formulas))
	var errs formula.Errors
	for i, f := range formulas {
		properties[i] = r.property(f)
		errs = append(errs, r.errs...)
	}
	if len(errs) > 0 {
		slices.SortStableFunc(errs, func(a, b formula.Error) int { return source.At(a.Pos).Compare(source.At(b.Pos)) })
		crash.Abort(slices.Compact(errs))
	}
	return properties
}

// property reduces a whole formula. It leaves what is wrong with it in errs.
func (r *reducer) property(f *formula.Formula) property {
	r.premises, r.bound, r.errs = nil, nil, nil
	p, known := r.properties[f]
	if known || !r.wellFormed(f) {
		return p
	}
	clear(r.done)
	p.node = r.state(f)
	p.premises = r.premises
	if len(r.errs) == 0 {
		r.properties[f] = p
	}
	return p
}

// state reduces a formula that stands where a state formula belongs.
func (r *reducer) state(f *formula.Formula) *node {
	n := r.reduce(f)
	if n.isPath {
		return r.not(r.somePath(r.not(n)))
	}
	return n
}

func (r *reducer) reduce(f *formula.Formula) *node {
	if len(r.bound) > 0 {
		return r.rewrite(f)
	}
	n, ok := r.done[f]
	if !ok {
		n = r.rewrite(f)
		r.done[f] = n
	}
	return n
}

func (r *reducer) rewrite(f *formula.Formula) *node {
	switch f.Op {
	case formula.OpTrue:
		return r.truth()
	case formula.OpFalse:
		return r.not(r.truth())
	case formula.OpAtom:
		return r.atom(f)
	case formula.OpNot, formula.OpAnd, formula.OpOr, formula.OpImplies:
		return r.connective(f)
	case formula.OpEX, formula.OpEF, formula.OpEG, formula.OpEU,
		formula.OpAX, formula.OpAF, formula.OpAG, formula.OpAU, formula.OpAW:
		return r.branching(f)
	case formula.OpC, formula.OpFu, formula.OpCommitted:
		return r.commitment(f)
	case formula.OpWCC, formula.OpSCC, formula.OpFuW, formula.OpFuS, formula.OpCaS, formula.OpReS, formula.OpDeS:
		return r.conditional(f)
	case formula.OpK, formula.OpGK, formula.OpGCK, formula.OpDK:
		return r.knowledge(f)
	case formula.OpO:
		return r.obligation(f)
	case formula.OpCanX, formula.OpCanF, formula.OpCanG, formula.OpCanU:
		return r.strategic(f)
	case formula.OpLTL, formula.OpCTLStar, formula.OpA, formula.OpE, formula.OpX, formula.OpF, formula.OpG, formula.OpU:
		return r.linear(f)
	case formula.OpBox, formula.OpDiamond:
		return r.modality(f)
	case formula.OpMin, formula.OpMax:
		return r.fixpoint(f)
	case formula.OpVariable:
		return r.variable(f)
	}
	return r.errorf(f, "unknown operator %d", f.Op)
}

func (r *reducer) atom(f *formula.Formula) *node {
	if n, ok := r.atoms[f.Name]; ok {
		return n
	}
	test, ok := r.model.Atom(f.Name)
	if !ok {
		return r.unknown(f, "atom", f.Name, r.names().Atoms)
	}
	r.atoms[f.Name] = r.intern(node{kind: kindAtom, name: strconv.Quote(f.Name), test: test})
	return r.atoms[f.Name]
}

func (r *reducer) connective(f *formula.Formula) *node {
	args := lists.Map(flatten(f), r.reduce)
	switch f.Op {
	case formula.OpNot:
		return r.not(args[0])
	case formula.OpAnd:
		return r.apply(kindAnd, args...)
	case formula.OpOr:
		return r.apply(kindOr, args...)
	default:
		if premise := r.onSomePath(args[0]); len(premise.free) == 0 {
			r.premises = append(r.premises, premise)
		}
		return r.apply(kindOr, r.not(args[0]), args[1])
	}
}

// flatten returns a connective's operands, with those of a chain such as "a and b
// and c" side by side: reduced link by link, it would take quadratic time.
func flatten(f *formula.Formula) []*formula.Formula {
	if (f.Op == formula.OpAnd || f.Op == formula.OpOr) && f.Args[0].Op == f.Op {
		return append(flatten(f.Args[0]), f.Args[1:]...)
	}
	return slices.Clip(f.Args)
}

// branching reduces CTL by the dualities that MCMAS uses, which decide what
// holds at a dead end.
func (r *reducer) branching(f *formula.Formula) *node {
	p := r.state(f.Args[0])
	switch f.Op {
	case formula.OpEX:
		return r.apply(kindEX, p)
	case formula.OpEF:
		return r.apply(kindEU, r.truth(), p)
	case formula.OpEG:
		return r.apply(kindEG, p)
	case formula.OpEU:
		return r.apply(kindEU, p, r.state(f.Args[1]))
	case formula.OpAX:
		return r.not(r.apply(kindEX, r.not(p)))
	case formula.OpAF:
		return r.not(r.apply(kindEG, r.not(p)))
	case formula.OpAG:
		return r.not(r.apply(kindEU, r.truth(), r.not(p)))
	default:
		notQ := r.not(r.state(f.Args[1]))
		breaks := r.apply(kindEU, notQ, r.apply(kindAnd, r.not(p), notQ))
		if f.Op == formula.OpAW {
			return r.not(breaks)
		}
		return r.not(r.apply(kindOr, breaks, r.apply(kindEG, notQ)))
	}
}

func (r *reducer) modality(f *formula.Formula) *node {
	var tests []func(Action) bool
	labeller, labelled := r.model.(Labeller)
	for _, pattern := range f.Actions {
		if labelled {
			if test, ok := labeller.Actions(pattern); ok {
				tests = append(tests, test)
				continue
			}
		}
		r.unknown(f, "action", pattern, r.names().Actions)
	}
	matches := func(action Action) bool {
		return action != Rest && (len(tests) == 0 || slices.ContainsFunc(tests, func(test func(Action) bool) bool { return test(action) }))
	}
	after := r.state(f.Args[0])
	if len(r.errs) > 0 { // a node made now would be remembered without the unknown action
		return after
	}
	diamond := func(n *node) *node {
		return r.intern(node{kind: kindDiamond, name: fmt.Sprintf("%q", f.Actions), args: []*node{n}, matches: matches})
	}
	if f.Op == formula.OpBox {
		return r.not(diamond(r.not(after)))
	}
	return diamond(after)
}

// fixpoint reduces max Z: f(Z) to !min Z: !f(!Z).
func (r *reducer) fixpoint(f *formula.Formula) *node {
	dual := func(n *node) *node {
		if f.Op == formula.OpMax {
			return r.not(n)
		}
		return n
	}
	name := strconv.Itoa(len(r.bound))
	r.bound = append(r.bound, binding{f.Name, dual(r.intern(node{kind: kindVariable, name: name}))})
	body := dual(r.state(f.Args[0]))
	r.bound = r.bound[:len(r.bound)-1]
	if slices.Contains(body.free, occurrence{name, true}) {
		return r.errorf(f, "%s is negated inside its own definition, so the fixpoint need not exist", f.Name)
	}
	return dual(r.intern(node{kind: kindMin, name: name, args: []*node{body}}))
}

func (r *reducer) variable(f *formula.Formula) *node {
	for _, b := range slices.Backward(r.bound) {
		if b.name == f.Name {
			return b.value
		}
	}
	return r.errorf(f, "no min or max binds the variable %s", f.Name)
}

// names returns none once there are many errors, since finding a near one is slow.
func (r *reducer) names() Names {
	if namer, ok := r.model.(Namer); ok && len(r.errs) < source.MaxListed {
		return namer.Names()
	}
	return Names{}
}

func (r *reducer) unknown(f *formula.Formula, what, name string, known []string) *node {
	return r.errorf(f, "unknown %s %q%s", what, name, source.Suggest(name, known))
}

// errorf records an error, and returns a node with which to go on.
func (r *reducer) errorf(f *formula.Formula, format string, args ...any) *node {
	r.errs = append(r.errs, formula.Error{Pos: f.Pos, Message: fmt.Sprintf(format, args...)})
	return r.truth()
}
