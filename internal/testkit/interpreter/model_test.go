package interpreter_test

import (
	"context"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/bpel/lint"
	"github.com/troth-verify/troth/bpel/translate"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/check/faults"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/testkit/filetest"
	"github.com/troth-verify/troth/internal/testkit/interpreter"
	"github.com/troth-verify/troth/internal/testkit/systemtest"
	"github.com/troth-verify/troth/labels"
)

// mostStates leaves out the few processes that would take most of the time.
const mostStates = 5_000

// A model is what verify makes of a process.
type model struct {
	*automata.System
	process  *interpreter.Activity
	graph    *ctlc.Graph
	findings []faults.Finding
	sights   []sight // by transition
}

// A sight is what can be seen of a step from outside. It is silent if Kind is empty.
type sight struct {
	examples []string // the fields whose value is only an example
	kind     interpreter.EventKind
	line     int
	fault    string // its local name
	// values has a value from the class of each field that the model tells apart.
	values interpreter.Data
	// contains says of a text field, for some substrings, whether it has them.
	contains map[string]map[string]bool
	// ordered lists the fields whose order to another value the step names.
	ordered []string
}

func folder(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	filetest.Write(t, filepath.Join(dir, "definitions.wsdl"), interpreter.Definitions)
	return dir
}

const tooManyStates = "have too many states"

// verify returns nil, and why, for a process that cannot be compared.
func verify(t *testing.T, dir string, process *interpreter.Activity, states int) (*model, string) {
	t.Helper()
	path, options := filepath.Join(dir, "test.bpel"), bpel.Options{Engine: ast.StandardEngine}
	filetest.Write(t, path, interpreter.XML(process))
	must := func(err error) {
		if err != nil {
			t.Fatalf("%v\n%s", err, numbered(process))
		}
	}
	file, err := bpel.Open(path, options)
	must(err)
	rules := lint.Check(file)
	if i := slices.IndexFunc(rules.Findings, func(d source.Diagnostic) bool { return d.Severity == source.Error }); i >= 0 {
		return nil, "break " + string(rules.Findings[i].Rule)
	}
	tree, err := file.Process()
	must(err)
	marks, err := labels.Read(tree)
	must(err)
	m := &model{process: process}
	m.System, err = translate.Translate(t.Context(), tree, marks, translate.Options{})
	must(err)
	// Such a model keeps the verdicts of the process, but not every order of its rounds.
	if slices.ContainsFunc(m.Variables, func(v automata.Variable) bool { return strings.Contains(v.Name, "forEach_turn") }) {
		return nil, "let the rounds of a parallel loop take turns"
	}
	m.graph, err = ctlc.Explore(context.Background(), systemtest.Model(t, m.System), ctlc.Options{Threads: 1, MaxStates: states})
	if err != nil {
		return nil, tooManyStates
	}
	m.findings, err = faults.Find(t.Context(), m.System, m.graph)
	must(err)
	for i := range m.Transitions {
		m.sights = append(m.sights, m.sight(i))
	}
	return m, ""
}

var (
	// fieldIs finds a field, and then its value, an example of its numbers, its texts, or none of these for any other value.
	fieldIs = regexp.MustCompile(`(?:\$[^ /.]+[./]|the fault's data/)(\S+) ` +
		`(?:= ('[^']*'|[^ ,)]+)|(?:being a number |[<>][^($]*\()such as ([^ ,)]+)|being (text that [^$]*)|other than|being anything|being none of)`)
	substring = regexp.MustCompile(`(contains|does not contain) '([^']*)'`)
	withFault = regexp.MustCompile(`(?:with the fault|call fails with) ([a-zA-Z]+)`)
)

// sight reads a step as a user would, from the words of the trace.
func (m *model) sight(transition int) sight {
	t, step := m.Transitions[transition], annotation.Of(m.System).Steps[transition]
	s := sight{line: t.Origin.Line, values: interpreter.Data{}, contains: map[string]map[string]bool{}}
	switch {
	case strings.Contains(t.Text, "the engine raises"):
	case step.Takes != "":
		s.kind = interpreter.Takes
	case step.Sends != "":
		s.kind = interpreter.Sends
	case strings.HasPrefix(t.Text, "The process assigns"), strings.HasPrefix(t.Text, "The process passes"):
		s.kind = interpreter.Does
	}
	if match := withFault.FindStringSubmatch(t.Text); match != nil {
		s.fault = match[1]
	}
	text, orders, _ := strings.Cut(t.Text, ", where ")
	for field := range interpreter.Values {
		if strings.Contains(orders+" ", "/"+field[len(field)-1:]+" ") {
			s.ordered = append(s.ordered, field)
		}
	}
	if step.Takes == "" {
		return s
	}
	for _, match := range fieldIs.FindAllStringSubmatch(text, -1) {
		value := anyOther
		switch {
		case match[2] != "":
			value = strings.Trim(match[2], "'")
		case match[3] != "":
			value, s.examples = match[3], append(s.examples, "."+match[1])
		case match[4] != "":
			answers := map[string]bool{}
			value, s.contains["."+match[1]] = "x", answers
			for _, answer := range substring.FindAllStringSubmatch(match[4], -1) {
				if answers[answer[2]] = answer[1] == "contains"; answers[answer[2]] {
					value += answer[2] + "x"
				}
			}
		}
		s.values["."+match[1]] = value
	}
	return s
}

// anyOther is a text that no condition mentions.
const anyOther = "maybe"

func (m *model) exact(a ctlc.Action) bool { return len(m.Transitions[a].Assumptions) == 0 }

func (m *model) assumes(line int, words string) bool {
	return slices.ContainsFunc(m.Assumptions, func(a automata.Assumption) bool {
		return (line == 0 || a.Line == line) && strings.Contains(a.Message, words)
	})
}
