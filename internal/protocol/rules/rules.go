// Package rules lowers rule files to automata. The language is described in
// docs/reference/rules.md.
//
// Lowering is symbolic execution. Parameters, quantifiers, loops and
// definitions are unfolded, so that each instance of a rule becomes one
// transition over scalar variables: a set has a bit for each possible member,
// and a queue a variable for each slot. Types are checked on the way, since
// every expression is evaluated, whether or not a run can reach it. So
//
//	party W = 1..2
//	var busy[W]: {no, yes}
//	rule start(w in W) when busy[w] = no { busy[w] := yes }
//
// becomes the variables busy[1] and busy[2], and one transition for each, such as
// "busy[1] = no -> busy[1] := yes".
//
// A step that would leave a range, overflow a queue or use a wrong subscript is no
// transition. Each such Fault is an atom, and the property Sound says that none can happen.
//
// The package uses these words throughout:
//
//   - A cell is one element of an array, such as busy[1], or all of a plain variable.
//   - A slot is a variable of the automaton. A cell has one, or several if it holds a set
//     or a queue.
//   - A domain is a type, with an integer encoding of its values.
//   - A code is an expression over slots that gives the encoding of a value.
package rules

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/memory"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/protocol/rules/ast"
)

// The limits keep a wrong parameter from filling the memory before the search
// begins. WS-AT with 50 participants is within them.
const (
	maxWork      = 10_000_000 // nodes evaluated and written
	instanceWork = 100        // what an instance of a rule counts, apart from its nodes
	maxValues    = 1 << 16    // of a type that is not a range of numbers
	maxVariables = 1 << 16
	maxDepth     = 20_000 // of nested definitions, and of lowered expressions
)

// Sound names the property that no Fault can happen. It comes first in a system
// that has faults, since the other verdicts depend on it. No property of a file
// can have its name.
const Sound = "within-bounds"

// The rules of the findings about rule files.
const (
	OutOfRange    source.Rule = "out-of-range"
	QueueOverflow source.Rule = "queue-overflow"
	NeverFires    source.Rule = "rule-never-fires"
)

// A Model is a lowered rule file.
type Model struct {
	System     *automata.System
	Parameters []Parameter
	Rules      []Rule
	Faults     []Fault
	// Formulas has each property as the file spells it, by name.
	Formulas map[string]string

	file        string
	variables   []*variable
	parties     []*domain
	asymmetries []asymmetry
}

// A Parameter is a constant that a user may set, with the value in force.
type Parameter struct{ Name, Value string }

// A Rule has the transitions System.Transitions[First:End].
type Rule struct {
	Name       string
	Pos        source.Pos
	First, End int
}

// A Fault is a step that cannot be taken as it is written.
type Fault struct {
	Rule      source.Rule
	Pos       source.Pos
	Message   string
	Step      string     // the rule instance, as in a trace
	Property  string     // or else the name of the property
	Condition *expr.Expr // the states in which it happens
}

// Compile reads the text of a rule file, with new values for some of its
// parameters. The error is a source.Diagnostics.
func Compile(file, text string, settings map[string]string) (*Model, error) {
	return compile(file, text, settings, maxWork)
}

func compile(file, text string, settings map[string]string, budget int) (*Model, error) {
	text = norm.NFC.String(text) // so that names which look the same are the same
	tree, err := ast.Parse(file, text)
	if err != nil {
		return nil, err
	}
	name := strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))
	l := &lowering{
		Model: &Model{
			file: file, Formulas: map[string]string{},
			System: &automata.System{Name: name, Agents: []string{"Environment"}},
		},
		text: text, settings: settings, work: maxWork - budget,
		globals: map[string]*global{}, interned: map[string]*value{},
		instances: map[string]*ruleInstances{},
		lengths:   store{}, occupancy: map[*expr.Expr][]*expr.Expr{},
	}
	// What follows a wrong declaration would only repeat its error.
	if l.attempt(func() { l.declare(tree.Declarations) }) {
		l.lowerBehaviour(tree.Declarations)
	}
	if err := l.errors.Err(); err != nil {
		return nil, err
	}
	return l.Model, nil
}

// A lowering is the state of one call of Compile.
type lowering struct {
	*Model
	text     string
	settings map[string]string
	errors   source.Diagnostics

	globals   map[string]*global
	interned  map[string]*value
	instances map[string]*ruleInstances // by the name of their rule
	fixpoints int
	// The length of each queue before a step, and which slots it counts.
	lengths   store
	occupancy map[*expr.Expr][]*expr.Expr

	work, depth int
	at          source.Pos // of the declaration at hand
	property    string     // the name of the property at hand
	frame
}

func (l *lowering) lowerBehaviour(declarations []*ast.Declaration) {
	for _, d := range declarations {
		if d.Rule != nil {
			l.attempt(func() { l.rule(d.Rule) })
		}
	}
	if len(l.errors) > 0 {
		return
	}
	for _, d := range declarations {
		switch {
		case d.Invariant != nil:
			l.attempt(func() { l.addProperty(d.Invariant, true) })
		case d.Property != nil:
			l.attempt(func() { l.addProperty(d.Property, false) })
		}
	}
	if len(l.Rules) == 0 {
		l.errors.Errorf(l.file, source.Pos{}, "the file has no rule")
	}
	l.addSoundness()
	l.warnOfUnused()
}

// warnOfUnused reports unused definitions and effects, which are never type-checked.
func (l *lowering) warnOfUnused() {
	var warnings source.Diagnostics
	for _, name := range slices.Sorted(maps.Keys(l.globals)) {
		if g := l.globals[name]; !g.used && (g.definition != nil || g.effect != nil) {
			warnings.Warnf("", g.pos, "%s is never used", name)
		}
	}
	l.System.Findings = warnings.Sorted().Abridged()
}

// bailout unwinds from an error to the nearest attempt, as in go/parser.
type bailout struct{}

func (l *lowering) attempt(lower func()) (ok bool) {
	if l.work > maxWork || len(l.errors) >= source.MaxListed {
		return false
	}
	defer func() {
		if r := recover(); r != nil && r != (bailout{}) {
			panic(r)
		}
	}()
	l.depth = 0
	l.begin()
	lower()
	return true
}

func (l *lowering) failf(pos source.Pos, format string, args ...any) {
	l.errors.Errorf(l.file, pos, format, args...)
	panic(bailout{})
}

// spend counts work against the limit.
func (l *lowering) spend(work int) {
	memory.Poll()
	if l.work += work; l.work > maxWork {
		l.tooLarge(phrase.Counted(maxWork, "operation"))
	}
}

func (l *lowering) tooLarge(limit string) {
	l.work = maxWork + 1
	l.failf(l.at, "the model unfolds to more than %s here; use smaller parameters or types", limit)
}

// descend counts a level of recursion, until the function that it returns is called.
func (l *lowering) descend() func() {
	l.spend(1)
	if l.depth++; l.depth > maxDepth {
		l.tooLarge(phrase.Counted(maxDepth, "level"))
	}
	return func() { l.depth-- }
}
