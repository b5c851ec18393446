package properties

import (
	"errors"
	"maps"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// These bound formulas with their atoms spelled out, which could otherwise double
// with each definition. The thesis's largest has fewer than 100 parts.
const (
	maxFormulaSize = 100_000
	maxTotalSize   = 1_000_000
)

// An Observation is a comparison on the process's variables that an atom makes.
// The model decides it in every state, so its variables are never reset.
type Observation struct {
	Condition string // XPath, such as "$order.amount > 100"
	File      string
	Pos       source.Pos
}

// Observed lists the comparisons that the file's atoms make, which a
// translation has to decide in every state. A nil file has none.
func (f *File) Observed() []Observation {
	if f == nil {
		return nil
	}
	var observed []Observation
	seen := map[string]bool{}
	for _, d := range f.atoms {
		if d.condition == nil {
			continue
		}
		combine(d.condition, func(e xpath.Expr) *expr.Expr {
			if text := e.String(); !seen[text] {
				seen[text] = true
				observed = append(observed, Observation{File: f.path, Pos: d.pos, Condition: text})
			}
			return expr.Bool(true)
		})
	}
	return observed
}

// Named returns the names in the file's formulas, of which some may be those of messages.
func (f *File) Named() map[string]bool {
	if f == nil {
		return nil
	}
	named := map[string]bool{}
	var note func(*formula.Formula)
	note = func(part *formula.Formula) {
		named[norm.NFC.String(part.Name)] = true
		for _, arg := range part.Args {
			note(arg)
		}
	}
	for _, d := range f.atoms {
		if d.formula != nil {
			note(d.formula)
		}
	}
	for _, p := range f.properties {
		note(p.Formula)
	}
	return named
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
// place of those of an earlier file. Its warnings become findings of the system,
// which was read from the file origin.
func (f *File) AddTo(system *automata.System, origin string) error {
	r := &resolver{
		vocabulary: generate(system), path: f.path, shown: source.SeenFrom(origin, f.path),
		defined: map[string]*binding{}, declared: map[string]bool{}, composed: map[string]string{},
		probes: map[string]*expr.Expr{},
	}
	r.learnActivities()
	if annotation.Of(system) != nil {
		for _, probe := range annotation.Of(system).Probes {
			r.probes[probe.Name] = probe.Condition
		}
		for _, t := range annotation.Of(system).Terms {
			if pos, clashes := f.declared["property "+t.Name]; clashes {
				r.errors.Errorf(f.path, pos, "the contract has a term %q; give the property another name", t.Name)
			}
		}
	}
	for _, d := range f.atoms {
		r.declared[d.name] = true
	}
	for _, name := range slices.Concat(slices.Sorted(maps.Keys(r.known)), slices.Sorted(maps.Keys(r.declared))) {
		r.composed[norm.NFC.String(name)] = name
	}
	for i := 0; i < len(f.atoms) && !r.full(); i++ {
		r.define(f.atoms[i])
	}
	if err := r.errors.Err(); err != nil {
		return err
	}
	added := slices.Clone(f.properties)
	for i := 0; i < len(added) && !r.full(); i++ {
		added[i].Formula = r.property(added[i].Formula)
	}
	if err := r.errors.Err(); err != nil {
		return err
	}
	if len(added) == 0 {
		r.warnf(source.Pos{}, `this file has no property, so it checks nothing; add one as "property NAME: FORMULA;"`)
	}
	addOwn(system, added)
	r.validate(added)
	return r.errors.Err()
}

// addOwn appends a user's properties, which replace generated ones of the same name.
func addOwn(system *automata.System, own []automata.Property) {
	replaced := map[string]bool{}
	for _, p := range own {
		replaced[p.Name] = true
	}
	system.Properties = slices.DeleteFunc(system.Properties, func(old automata.Property) bool { return replaced[old.Name] })
	system.Properties = append(system.Properties, own...)
}

// A resolver binds the names in a property file to a system's atoms.
type resolver struct {
	*vocabulary
	path     string
	shown    string                // the path as the system's findings have it
	defined  map[string]*binding   // so far
	declared map[string]bool       // anywhere in the file
	composed map[string]string     // each name, by its form with accents composed
	probes   map[string]*expr.Expr // the comparisons that the system decides, by their text
	errors   source.Diagnostics
	warnings int

	expanding   bool // atoms are replaced by their formulas, and not just counted
	inPremise   bool // the part at hand is on the left of an implication
	size, total int  // the parts of the formula at hand, and of all properties
}

// A binding is a definition that has been checked.
type binding struct {
	definition
	compared *expr.Expr // of a condition
	size     int        // of a formula, spelled out
}

func (r *resolver) warnf(pos source.Pos, format string, args ...any) {
	d := source.Diagnostic{File: r.shown, Pos: pos, Severity: source.Warning, Rule: source.Input, Message: source.Shortf(format, args...)}
	if r.warnings++; r.warnings <= source.MaxListed && !slices.Contains(r.system.Findings, d) {
		r.system.Findings = append(r.system.Findings, d)
	}
}

func (r *resolver) full() bool {
	return len(r.errors) >= source.MaxListed || r.size > maxFormulaSize || r.total > maxTotalSize
}

// define checks the definition of an atom. A formula is expanded only where its name is used,
// since a name in it may mean a message inside a commitment.
func (r *resolver) define(d definition) {
	b := &binding{definition: d}
	if d.condition != nil {
		b.compared = r.condition(d)
	} else {
		atoms := len(r.system.Atoms)
		r.whole(d.formula, d.pos)
		r.forget(atoms)
		b.size = r.size
	}
	r.defined[d.name] = b
}

func (r *resolver) property(f *formula.Formula) *formula.Formula {
	r.expanding = true
	resolved := r.whole(f, source.Pos{Line: math.MaxInt})
	if r.total += r.size; r.total > maxTotalSize {
		r.errors.Errorf(r.path, source.At(f.Pos), "with their atoms spelled out, the properties up to here have more than %s", phrase.Counted(maxTotalSize, "part"))
	}
	if len(r.errors) > 0 {
		return resolved
	}
	// A store keeps it as text, and only its depth can keep that from being read.
	if _, err := formula.Parse(resolved.String()); err != nil {
		r.errors.Errorf(r.path, source.At(f.Pos), "with its atoms and brackets spelled out, this formula is nested too deeply")
	}
	return resolved
}

// forget takes back the atoms that were added after the first few.
func (r *resolver) forget(kept int) {
	for _, atom := range r.system.Atoms[kept:] {
		delete(r.added, atom.Name)
	}
	r.system.Atoms = r.system.Atoms[:kept]
}

func (r *resolver) condition(d definition) *expr.Expr {
	return combine(d.condition, func(e xpath.Expr) *expr.Expr {
		probe := r.probes[e.String()]
		if probe == nil {
			r.errors.Errorf(r.path, d.pos, "the stored model cannot decide %s; compile the process again with this property file", e)
			return expr.Bool(false)
		}
		return probe
	})
}

// validate catches what is left to the checker, such as a group of agents.
func (r *resolver) validate(properties []automata.Property) {
	formulas := make([]*formula.Formula, len(properties))
	for i, p := range properties {
		formulas[i] = p.Formula
	}
	model, err := automata.NewModel(r.system)
	if err != nil {
		r.errors.Errorf(r.path, source.Pos{}, "%v", err)
		return
	}
	list, _ := errors.AsType[source.Diagnostics](ctlc.Validate(model, formulas...))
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
	if r.size > maxFormulaSize {
		r.errors.Errorf(r.path, source.At(f.Pos), "with its atoms spelled out, this formula has more than %s", phrase.Counted(maxFormulaSize, "part"))
	}
	return resolved
}

func (r *resolver) formula(f *formula.Formula, within *parties, before source.Pos) *formula.Formula {
	if r.size++; r.full() {
		return f
	}
	resolved := *f
	switch f.Op {
	case formula.OpAtom:
		return r.resolveAtom(f, within, before)
	case formula.OpC, formula.OpFu, formula.OpCommitted:
		within = &parties{r.agent(f.Debtor, source.At(f.Pos)), r.agent(f.Creditor, source.At(f.Pos))}
		resolved.Debtor, resolved.Creditor = r.system.Agents[within.debtor], r.system.Agents[within.creditor]
	case formula.OpK:
		resolved.Name = source.Spelling(f.Name, r.system.Agents)
	default:
	}
	resolved.Args = make([]*formula.Formula, len(f.Args))
	for i, argument := range f.Args {
		outer := r.inPremise
		r.inPremise = outer || f.Op == formula.OpImplies && i == 0
		resolved.Args[i] = r.formula(argument, within, before)
		r.inPremise = outer
	}
	return &resolved
}

func (r *resolver) agent(name string, pos source.Pos) automata.Agent {
	i := slices.Index(r.system.Agents[1:], source.Spelling(name, r.system.Agents))
	if i < 0 {
		r.errors.Errorf(r.path, pos, "unknown service %q%s", name, source.Suggest(name, r.system.Agents[1:]))
	}
	return automata.Agent(i + 1)
}

func (r *resolver) resolveAtom(f *formula.Formula, within *parties, before source.Pos) *formula.Formula {
	name := f.Name
	if twin, ok := r.composed[norm.NFC.String(name)]; ok && !r.declared[name] && r.known[name] == nil {
		name = twin
	}
	d := r.defined[name]
	if d != nil && d.pos.Compare(before) >= 0 {
		d = nil
	}
	if d == nil && within != nil && r.expanding && !r.inPremise {
		r.checkSender(name, *within, source.At(f.Pos))
	}
	switch {
	case d != nil && d.condition != nil:
		return r.atom(name, d.compared)
	case d != nil && r.expanding:
		return r.formula(d.formula, within, d.pos)
	case d != nil:
		r.size += d.size
	case name == automata.Final:
		return f
	case slices.ContainsFunc(r.messages[name], func(m annotation.Message) bool { return !m.Followed }):
		r.errors.Errorf(r.path, source.At(f.Pos), "the store does not follow the message %q, since its process has too many; compile it again with this property file", name)
	case within != nil && r.isContent(name, *within):
		return r.content(name, within.debtor, within.creditor)
	case r.known[name] != nil:
		return r.atom(name, r.known[name])
	case r.declared[name]:
		r.errors.Errorf(r.path, source.At(f.Pos), "the atom %q is used before its definition", name)
	default:
		r.errors.Errorf(r.path, source.At(f.Pos), "%s", r.unknown(name))
	}
	return f
}

// checkSender warns of a commitment to a message that its debtor never sends. In a
// premise that is left to the check for vacuity.
func (r *resolver) checkSender(name string, within parties, pos source.Pos) {
	debtor, creditor := r.system.Agents[within.debtor], r.system.Agents[within.creditor]
	switch {
	case r.messages[name] == nil || r.sentBy(name, within.debtor):
	case r.sentBy(name, within.creditor):
		r.warnf(pos, "%s is sent by the creditor %s, and never by the debtor %s; if the parties are swapped, write (%[2]s, %[3]s, ...)", name, creditor, debtor)
	default:
		r.warnf(pos, "the debtor %s never sends %s, so it is never committed to that; its sender is %s", debtor, name, r.system.Agents[r.messages[name][0].Sender])
	}
}

// isContent reports whether a name inside a commitment refers to the debtor's end of the
// buffer. Every message does, except one that only the creditor sends. So a third party's
// message is never taken for the debtor's.
func (r *resolver) isContent(name string, within parties) bool {
	return r.sentBy(name, within.debtor) || r.messages[name] != nil && !r.sentBy(name, within.creditor)
}

func (r *resolver) sentBy(name string, party automata.Agent) bool {
	return name == annotation.Silence && annotation.Of(r.system) != nil ||
		slices.ContainsFunc(r.messages[name], func(m annotation.Message) bool { return m.Sender == party })
}

func (r *resolver) unknown(name string) string {
	names := slices.Concat(slices.Sorted(maps.Keys(r.defined)), slices.Sorted(maps.Keys(r.known)))
	if strings.HasPrefix(name, "at(") {
		names = slices.DeleteFunc(names, func(n string) bool { return !strings.HasPrefix(n, "at(") })
		return "no activity has the name in " + name + source.Suggest(name, names)
	}
	return `unknown atom "` + name + `"` + source.Suggest(name, names)
}
