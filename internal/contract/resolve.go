package contract

import (
	"errors"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/automata"
	"github.com/troth-verify/troth/internal/bpel"
	"github.com/troth-verify/troth/internal/bpel/translate"
	"github.com/troth-verify/troth/internal/bpel/xpath"
	"github.com/troth-verify/troth/internal/expr"
	"github.com/troth-verify/troth/internal/source"
)

// largestFormula bounds a formula with its atoms spelled out, which could
// otherwise double with each definition.
const largestFormula = 100_000

// Observed lists the comparisons that the file's atoms make, which a
// translation has to decide in every state. A nil file has none.
func (f *PropertyFile) Observed() []translate.Observation {
	if f == nil {
		return nil
	}
	var observed []translate.Observation
	for _, d := range f.atoms {
		if d.condition == nil {
			continue
		}
		combine(d.condition, func(e xpath.Expr) *expr.Expr {
			observed = append(observed, translate.Observation{File: f.path, Expression: bpel.Expression{Text: e.String(), Pos: d.pos, XPath: e}})
			return expr.Bool(true)
		})
	}
	return observed
}

// combine builds a condition from those of its comparisons.
func combine(e xpath.Expr, comparison func(xpath.Expr) *expr.Expr) *expr.Expr {
	switch e := e.(type) {
	case *xpath.Binary:
		switch e.Op {
		case xpath.And:
			return expr.And(combine(e.X, comparison), combine(e.Y, comparison))
		case xpath.Or:
			return expr.Or(combine(e.X, comparison), combine(e.Y, comparison))
		default:
		}
	case *xpath.Call:
		if e.Prefix == "" && e.Name == "not" && len(e.Args) == 1 {
			return expr.Not(combine(e.Args[0], comparison))
		}
	}
	return comparison(e)
}

// AddTo gives a system the file's properties, after the generated ones and in
// place of those of an earlier file.
func (f *PropertyFile) AddTo(system *automata.System) error {
	r := &resolver{vocabulary: generate(system), path: f.path, defined: map[string]*definition{}, compared: map[string]*expr.Expr{}}
	r.learnActivities()
	r.isDefined = func(name string) bool {
		return slices.ContainsFunc(f.atoms, func(d definition) bool { return d.name == name })
	}
	for _, d := range f.atoms {
		if d.condition != nil {
			r.compared[d.name] = r.condition(d)
		} else {
			// A formula is put in wherever its name is used, and may mean a
			// message there. So it is only checked here.
			atoms := len(system.Atoms)
			r.whole(d.formula, d.pos)
			r.forget(atoms)
		}
		if r.size > largestFormula {
			break
		}
		r.defined[d.name] = &d
	}
	if err := r.errors.Err(); err != nil {
		return err
	}

	var added []automata.Property
	for _, p := range f.properties {
		p.Formula = r.whole(p.Formula, source.Pos{Line: math.MaxInt})
		added = append(added, p)
	}
	if err := r.errors.Err(); err != nil {
		return err
	}
	model := automata.NewModel(system)
	for _, p := range added {
		r.validate(model, p)
		system.Properties = slices.DeleteFunc(system.Properties, func(old automata.Property) bool { return old.Name == p.Name })
	}
	system.Properties = append(system.Properties, added...)
	return r.errors.Err()
}

// A resolver binds the names in a property file to a system's atoms.
type resolver struct {
	*vocabulary
	path      string
	defined   map[string]*definition // so far
	isDefined func(string) bool      // anywhere in the file
	compared  map[string]*expr.Expr
	size      int
	errors    source.Diagnostics
}

// forget takes back the atoms that were added after the first few.
func (r *resolver) forget(kept int) {
	for _, atom := range r.system.Atoms[kept:] {
		delete(r.added, atom.Name)
	}
	r.system.Atoms = r.system.Atoms[:kept]
}

func (r *resolver) condition(d definition) *expr.Expr {
	var probes []automata.Atom
	if r.system.Composition != nil {
		probes = r.system.Composition.Probes
	}
	return combine(d.condition, func(e xpath.Expr) *expr.Expr {
		i := slices.IndexFunc(probes, func(p automata.Atom) bool { return p.Name == e.String() })
		if i < 0 {
			r.errors.Errorf(r.path, d.pos, "the stored model cannot decide %s; compile the process again with this property file", e)
			return expr.Bool(false)
		}
		return probes[i].Condition
	})
}

// validate catches what is left to the checker, such as a group of agents.
func (r *resolver) validate(model ctlc.Model, p automata.Property) {
	list, _ := errors.AsType[source.Diagnostics](ctlc.Validate(model, p.Formula))
	for _, d := range list {
		d.File = r.path
		r.errors = append(r.errors, d)
	}
}

// parties are the debtor and the creditor of the commitment around a formula.
type parties struct{ debtor, creditor automata.Agent }

// whole resolves a formula, which sees the definitions before a position.
func (r *resolver) whole(f *formula.Formula, before source.Pos) *formula.Formula {
	r.size = 0
	resolved := r.formula(f, nil, before)
	if r.size > largestFormula {
		r.errors.Errorf(r.path, source.At(f.Pos), "with its atoms spelled out, this formula has more than %d parts", largestFormula)
	}
	return resolved
}

func (r *resolver) formula(f *formula.Formula, within *parties, before source.Pos) *formula.Formula {
	if r.size++; r.size > largestFormula {
		return f
	}
	switch f.Op {
	case formula.OpAtom:
		return r.resolveAtom(f, within, before)
	case formula.OpC, formula.OpFu, formula.OpCommitted:
		within = &parties{r.agent(f.Debtor, source.At(f.Pos)), r.agent(f.Creditor, source.At(f.Pos))}
	default:
	}
	resolved := *f
	resolved.Args = make([]*formula.Formula, len(f.Args))
	for i, argument := range f.Args {
		resolved.Args[i] = r.formula(argument, within, before)
	}
	return &resolved
}

func (r *resolver) agent(name string, pos source.Pos) automata.Agent {
	i := slices.Index(r.system.Agents[1:], name)
	if i < 0 {
		r.errors.Errorf(r.path, pos, "unknown service %q%s", name, source.Suggest(name, r.system.Agents[1:]))
	}
	return automata.Agent(i + 1)
}

func (r *resolver) resolveAtom(f *formula.Formula, within *parties, before source.Pos) *formula.Formula {
	name, d := f.Name, r.defined[f.Name]
	if d != nil && d.pos.Compare(before) >= 0 {
		d = nil
	}
	switch {
	case d != nil && d.condition != nil:
		return r.atom(name, r.compared[name])
	case d != nil:
		return r.formula(d.formula, within, d.pos)
	case name == automata.Final:
		return f
	case within != nil && r.sentBy(name, within.debtor):
		return r.content(name, within.debtor, within.creditor)
	case r.known[name] != nil:
		return r.atom(name, r.known[name])
	case r.isDefined(name):
		r.errors.Errorf(r.path, source.At(f.Pos), "the atom %q is used before its definition", name)
	default:
		r.errors.Errorf(r.path, source.At(f.Pos), "%s", r.unknown(name))
	}
	return f
}

func (r *resolver) sentBy(name string, party automata.Agent) bool {
	return name == automata.Silence && r.system.Composition != nil ||
		slices.ContainsFunc(r.messages[name], func(m automata.Message) bool { return m.Sender == party })
}

func (r *resolver) unknown(name string) string {
	names := slices.Concat(slices.Sorted(maps.Keys(r.defined)), slices.Sorted(maps.Keys(r.known)))
	if strings.HasPrefix(name, "at(") {
		names = slices.DeleteFunc(names, func(n string) bool { return !strings.HasPrefix(n, "at(") })
		return "no activity has the name in " + name + source.Suggest(name, names)
	}
	return `unknown atom "` + name + `"` + source.Suggest(name, names)
}
