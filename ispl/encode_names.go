package ispl

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/base/identifier"
	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/ispl/internal/ast"
)

// reservedWords are, with keywords, those that either MCMAS or our own
// formulas do not take as a name.
var reservedWords = strings.Fields(`Environment MultiAssignment SingleAssignment MA SA
	A E X F G U W K O AG EG AX EX AF EF GK GCK DK LTL CTL
	C Fu WCC SCC FuW FuS CaS ReS DeS AsS Tr Tp Tc Committed`)

// encodedNames has the ISPL name of everything in a system. Agents and atoms
// each have a name space. Values and actions may share names with each other,
// but with no variable, which would make a comparison ambiguous.
type encodedNames struct {
	agents    []string
	variables []string
	values    [][]string // by variable
	actions   []string   // by transition
	atoms     map[string]string

	listen     []string // by agent
	rest, wait string
	truth      string

	variableSpace nameSpace
}

func (e *encoder) chooseNames() {
	n, s := &e.names, e.system
	n.agents = append([]string{ast.Environment}, nameSpace{}.distinct(s.Agents[1:])...)

	variables := lists.Map(s.Variables, func(v automata.Variable) string { return v.Name })
	values := lists.FlatMap(s.Variables, func(v automata.Variable) []string { return v.Type.Names })
	actions := lists.Map(s.Transitions, func(t automata.Transition) string { return t.Name })
	atoms := lists.Map(s.Atoms, func(a automata.Atom) string { return a.Name })

	variableSpace := nameSpace{}
	variableNames := variableSpace.consistent(variables)
	valueSpace, actionSpace := maps.Clone(variableSpace), maps.Clone(variableSpace)
	valueNames := valueSpace.consistent(values)
	for _, v := range s.Variables {
		n.variables = append(n.variables, variableNames[v.Name])
		n.values = append(n.values, valueSpace.enumeration(v.Type.Names, valueNames))
	}

	n.actions = actionSpace.distinct(actions)
	n.rest, n.wait = actionSpace.fresh("rest"), actionSpace.fresh("wait")
	n.listen = lists.Map(n.agents, func(agent string) string { return actionSpace.fresh("listen_" + agent) })
	n.variableSpace = valueSpace
	for name := range actionSpace {
		n.variableSpace[name] = 1
	}

	atomSpace := nameSpace{}
	n.atoms = atomSpace.consistent(append(atoms, automata.Final))
	n.truth = atomSpace.fresh("always")
}

// A nameSpace has the names that are taken, each with the last number that
// was put after it.
type nameSpace map[string]int

// fresh takes a safe name that is as near to the wanted one as can be.
func (s nameSpace) fresh(wanted string) string {
	base := safeName(wanted)
	name := base
	for s[name] > 0 {
		s[base]++
		name = strings.TrimSuffix(base, "_") + "_" + strconv.Itoa(s[base])
	}
	s[name] = 1
	return name
}

// distinct gives each entry a name of its own. Those that are safe already
// choose first, so that "a-b" does not push "a_b" aside.
func (s nameSpace) distinct(wanted []string) []string {
	names := make([]string, len(wanted))
	for i, name := range wanted {
		if s[name] == 0 && safeName(name) == name {
			names[i], s[name] = name, 1
		}
	}
	for i, name := range wanted {
		if names[i] == "" {
			names[i] = s.fresh(name)
		}
	}
	return names
}

// consistent gives equal entries the same name, and others different ones.
func (s nameSpace) consistent(wanted []string) map[string]string {
	names, unique := map[string]string{}, lists.Distinct(wanted)
	for i, name := range s.distinct(unique) {
		names[unique[i]] = name
	}
	return names
}

// enumeration names the values of one type, which must differ even if the
// source spells two alike.
func (s nameSpace) enumeration(values []string, names map[string]string) []string {
	list := make([]string, len(values))
	seen := make(map[string]bool, len(values))
	for i, value := range values {
		if list[i] = names[value]; seen[value] {
			list[i] = s.fresh(value)
		}
		seen[value] = true
	}
	return list
}

func safeName(name string) string {
	safe := identifier.Plain(name)
	if ast.IsKeyword(safe) || slices.Contains(reservedWords, safe) {
		return safe + "_"
	}
	return safe
}

// originalName is the comment line for something whose name had to change.
func originalName(safe, original string) string {
	if safe == original {
		return ""
	}
	return identifier.Printable(original) + "\n"
}
