package ispl

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strconv"
	"testing"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/check/strategy"
	"github.com/troth-verify/troth/ispl/internal/ast"
)

// A valuation gives "Agent.variable" or "Agent.Action" its value, as text. The
// reference below follows the definitions on these, through every full product.
type valuation map[string]string

func (v valuation) String() string { return fmt.Sprint(map[string]string(v)) }

func (v valuation) with(key, value string) valuation {
	changed := maps.Clone(v)
	changed[key] = value
	return changed
}

func (v valuation) holds(e *ast.Expr, self string) bool { return v.eval(e, self) == "true" }

func (v valuation) eval(e *ast.Expr, self string) string {
	owner := self
	if e.Agent != "" {
		owner = e.Agent
	}
	switch e.Op {
	case ast.OpName:
		if value, ok := v[owner+"."+e.Name]; ok {
			return value
		}
		return e.Name
	case ast.OpAction:
		return v[owner+".Action"]
	case ast.OpNumber, ast.OpTrue, ast.OpFalse:
		return e.String()
	case ast.OpNot, ast.OpBitNot:
		return strconv.FormatBool(!v.holds(e.Args[0], self))
	case ast.OpAnd, ast.OpBitAnd:
		return strconv.FormatBool(!slices.ContainsFunc(e.Args, func(arg *ast.Expr) bool { return !v.holds(arg, self) }))
	case ast.OpOr, ast.OpBitOr:
		return strconv.FormatBool(slices.ContainsFunc(e.Args, func(arg *ast.Expr) bool { return v.holds(arg, self) }))
	case ast.OpEq, ast.OpNe, ast.OpBitXor:
		if e.Args[0].Op == ast.OpAction && e.Args[1].Op == ast.OpName { // an action, even if a variable has the same name
			return strconv.FormatBool((v.eval(e.Args[0], self) == e.Args[1].Name) == (e.Op == ast.OpEq))
		}
		return strconv.FormatBool((v.eval(e.Args[0], self) == v.eval(e.Args[1], self)) == (e.Op == ast.OpEq))
	default:
		a, _ := new(big.Rat).SetString(v.eval(e.Args[0], self))
		b, _ := new(big.Rat).SetString(v.eval(e.Args[1], self))
		if compute, ok := rational[e.Op]; ok {
			return compute(a, a, b).RatString()
		}
		order := a.Cmp(b)
		return strconv.FormatBool(map[ast.Op]bool{ast.OpLt: order < 0, ast.OpLe: order <= 0, ast.OpGt: order > 0, ast.OpGe: order >= 0}[e.Op])
	}
}

var rational = map[ast.Op]func(z, x, y *big.Rat) *big.Rat{
	ast.OpAdd: (*big.Rat).Add, ast.OpSub: (*big.Rat).Sub, ast.OpMul: (*big.Rat).Mul, ast.OpDiv: (*big.Rat).Quo,
}

func domain(v ast.Variable) []string {
	var values []string
	switch v.Kind {
	case expr.Boolean:
		values = []string{"false", "true"}
	case expr.Integer:
		for i := v.Min; i <= v.Max; i++ {
			values = append(values, strconv.Itoa(i))
		}
	case expr.Enumeration:
		values = number(v.Values).names
	}
	return values
}

func extend(all []valuation, key string, values []string) []valuation {
	var longer []valuation
	for _, v := range all {
		for _, value := range values {
			longer = append(longer, v.with(key, value))
		}
	}
	return longer
}

func allStates(f *ast.File) []valuation {
	all := []valuation{{}}
	for _, a := range f.Agents {
		for _, v := range slices.Concat(a.Obsvars, a.Vars) {
			all = extend(all, a.Name+"."+v.Name, domain(v))
		}
	}
	return all
}

func (v valuation) jointActions(f *ast.File) []valuation {
	all := []valuation{v}
	for _, a := range f.Agents {
		var enabled []ast.Ident
		for _, line := range a.Protocol {
			if line.Condition == nil && enabled == nil || line.Condition != nil && v.holds(line.Condition, a.Name) {
				enabled = append(enabled, line.Actions...)
			}
		}
		if len(a.Protocol) == 0 {
			if enabled = a.Actions; len(enabled) == 1 || len(enabled) == 3 {
				enabled = append(slices.Clip(enabled), ast.Ident{})
			}
		}
		all = extend(all, a.Name+".Action", number(enabled).names)
	}
	return all
}

// successors takes a state and that state with a joint action.
func (v valuation) successors(f *ast.File, acting valuation) []string {
	all := []valuation{v}
	for _, a := range f.Agents {
		enabled := map[string][]ast.EvolutionLine{}
		for _, line := range a.Evolution {
			unit := ""
			if f.SingleAssignment {
				unit = line.Assignments[0].Variable.Name
			}
			if acting.holds(line.Condition, a.Name) {
				enabled[unit] = append(enabled[unit], line)
			}
		}
		for _, lines := range enabled {
			all = v.fireOneOf(a, lines, all)
		}
	}
	var texts []string
	for _, next := range all {
		texts = append(texts, next.String())
	}
	return texts
}

func (v valuation) fireOneOf(a *ast.Agent, lines []ast.EvolutionLine, partial []valuation) []valuation {
	var all []valuation
	variables := slices.Concat(a.Obsvars, a.Vars)
	for _, line := range lines {
		changed := partial
		for _, assignment := range line.Assignments {
			target := variables[slices.IndexFunc(variables, func(w ast.Variable) bool { return w.Name == assignment.Variable.Name })]
			value := v.eval(assignment.Value, a.Name)
			changed = extend(changed, a.Name+"."+target.Name, slices.DeleteFunc(domain(target), func(s string) bool { return s != value }))
		}
		all = append(all, changed...)
	}
	return all
}

func valuationOf(m *Model, state ctlc.State) valuation {
	v := valuation{}
	values := m.Values(state)
	for i, variable := range m.Variables() {
		v[variable.Agent+"."+variable.Name] = variable.Type.Format(values[i])
	}
	return v
}

func setOf(texts []string) string {
	return fmt.Sprint(slices.Compact(slices.Sorted(slices.Values(texts))))
}

// byChoice returns, as a set, the sets of states that each choice may lead to.
func byChoice[K comparable](outcomes map[K][]string) string {
	var sets []string
	for _, states := range outcomes {
		sets = append(sets, setOf(states))
	}
	return setOf(sets)
}

func TestInterpreterFollowsTheDefinitions(t *testing.T) {
	for seed := range uint64(300) {
		f := randomFile(seed)
		m, err := Compile(&File{f})
		if err != nil {
			t.Fatalf("%v\n%v", f, err)
		}
		states := allStates(f)
		if len(states) > 2000 {
			continue
		}
		var initial ctlc.Steps
		m.Initial(&initial)
		var got, want []string
		for i := range initial.Len() {
			_, state := initial.At(i)
			got = append(got, valuationOf(m, state).String())
		}
		for _, v := range states {
			if v.holds(f.InitStates, "") {
				want = append(want, v.String())
			}
		}
		if len(got) != len(want) || setOf(got) != setOf(want) {
			t.Fatalf("seed %d\n%v\ninitial states %v, want %v", seed, f, got, want)
		}
		for i := 0; i < initial.Len(); i += 1 + initial.Len()/4 {
			_, state := initial.At(i)
			compareSteps(t, m, state)
		}
		for _, group := range [][]string{nil, {"P", "Q"}, {f.Agents[0].Name}} {
			move := m.Mover(group)
			for i := 0; i < initial.Len(); i += 1 + initial.Len()/4 {
				_, state := initial.At(i)
				compareMoves(t, m, state, group, move)
			}
		}
	}
}

// compareSteps also checks that no successor is added twice.
func compareSteps(t *testing.T, m *Model, state ctlc.State) {
	t.Helper()
	var got, want []string
	from := valuationOf(m, state)
	for _, acting := range from.jointActions(m.file) {
		want = append(want, from.successors(m.file, acting)...)
	}
	var steps ctlc.Steps
	steps.Add(0, state) // the buffer has the steps of other states too
	m.Stepper()(state, &steps)
	for i := 1; i < steps.Len(); i++ {
		_, next := steps.At(i)
		got = append(got, valuationOf(m, next).String())
	}
	if slices.Sort(got); fmt.Sprint(got) != setOf(want) {
		t.Fatalf("%v\nfrom %v, the successors are\n%v\nwant\n%v", m.file, from, got, setOf(want))
	}
}

func compareMoves(t *testing.T, m *Model, state ctlc.State, group []string, move func(ctlc.State, *ctlc.Steps) int) {
	t.Helper()
	from := valuationOf(m, state)
	want := map[string][]string{}
	for _, acting := range from.jointActions(m.file) {
		choice := ""
		for _, member := range group {
			choice += acting[member+".Action"] + " "
		}
		want[choice] = append(want[choice], from.successors(m.file, acting)...)
	}
	var steps ctlc.Steps
	got := map[ctlc.Action][]string{}
	for choice := range move(state, &steps) {
		got[ctlc.Action(choice)] = nil
	}
	for i := range steps.Len() {
		choice, next := steps.At(i)
		got[choice] = append(got[choice], valuationOf(m, next).String())
		if i == steps.Len()-1 {
			replay(t, m, state, ctlc.Step{State: next})
		}
	}
	if byChoice(got) != byChoice(want) {
		t.Fatalf("%v\nfrom %v, the group %v has\n%v\nwant\n%v", m.file, from, group, byChoice(got), byChoice(want))
	}
}

// replay checks, by the reference, the joint action that the model gives for a step.
func replay(t *testing.T, m *Model, from ctlc.State, step ctlc.Step) {
	t.Helper()
	to := step.State
	moves, ok := m.Moves(from, step)
	for agent, action := range strategy.InfoOf(&step).Held {
		ok = ok && (action == strategy.Free || moves[agent].Action == opaque.Value(m).ActionsOf(agent)[action])
	}
	v := valuationOf(m, from)
	acting := v
	for _, move := range moves {
		acting = acting.with(move.Agent+".Action", move.Action)
	}
	if !ok || !v.allows(m.file, moves) || !slices.Contains(v.successors(m.file, acting), valuationOf(m, to).String()) {
		t.Fatalf("%s: %v does not lead from %v to %v", m.file.Path, moves, v, valuationOf(m, to))
	}
}

func (v valuation) allows(f *ast.File, moves []Move) bool {
	for i, a := range f.Agents {
		alone := v.jointActions(&ast.File{Agents: []*ast.Agent{a}})
		if len(a.Actions) > 0 && !slices.ContainsFunc(alone, func(w valuation) bool { return w[a.Name+".Action"] == moves[i].Action }) {
			return false
		}
	}
	return true
}
