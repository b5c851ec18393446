package translate

import (
	"slices"
	"strconv"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// A layout has the variables of the system. Most of them follow from the control flow, and
// onEntry, onExit and onStop say when a step sets them and clears them to 0.
type layout struct {
	variableNames names
	channels      map[int]expr.Var
	locations     map[*net.Location]int // into the composition's
	colours       map[string]expr.Var
	// carried has an assignment for each message that shares its edge with other classes. It tells
	// in the next state which class was sent.
	carried map[*message]expr.Assignment
	turns   map[wait]*expr.Expr
	flags
	buffers

	onEntry map[*net.Location][]expr.Assignment
	onExit  map[*net.Location][]expr.Var
	onStop  map[*net.Branch][]expr.Var
}

func (t *translator) declareVariables() {
	t.layout = layout{
		variableNames: names{},
		channels:      map[int]expr.Var{},
		locations:     map[*net.Location]int{},
		colours:       map[string]expr.Var{},
		carried:       map[*message]expr.Assignment{},
		onEntry:       map[*net.Location][]expr.Assignment{},
		onExit:        map[*net.Location][]expr.Var{},
		onStop:        map[*net.Branch][]expr.Var{},
	}
	t.declareChannels()
	t.declareColours()
	t.declareSlots()
	t.declareCarriers()
	t.declareFlags()
	t.declareTurns()
	t.declareBuffers()
	for _, a := range t.onEntry[t.net.Root.Start] {
		t.system.Variables[a.Var].Initial = a.Value.Value
	}
}

func (t *translator) declare(v automata.Variable) expr.Var {
	t.system.Variables = append(t.system.Variables, v)
	return expr.Var(len(t.system.Variables) - 1)
}

// declareOwn declares a variable that no other agent shares.
func (t *translator) declareOwn(name string, agent automata.Agent, role automata.Role, of expr.Type) expr.Var {
	return t.declare(automata.Variable{Name: t.variableNames.unique(name), Agent: agent, Role: role, Type: of, Initial: of.Min})
}

// extend adds a value to an enumeration.
func (t *translator) extend(v expr.Var, name string) int {
	of := &t.system.Variables[v].Type
	*of = expr.EnumerationType(append(of.Names, name)...)
	return of.Max
}

// hold says that a variable has a value only while a branch is at a location.
func (t *translator) hold(v expr.Var, at *net.Location) {
	t.onExit[at] = appendNew(t.onExit[at], v)
	t.clearOnStop(v, at.Branch)
}

func (t *translator) clearOnStop(v expr.Var, b *net.Branch) {
	if b.Fork != nil {
		t.onStop[b] = appendNew(t.onStop[b], v)
	}
}

func appendNew[T comparable](list []T, element T) []T {
	if slices.Contains(list, element) {
		return list
	}
	return append(list, element)
}

func (t *translator) setOnEntry(at *net.Location, v expr.Var, value int) {
	t.onEntry[at] = append(t.onEntry[at], expr.Assignment{Var: v, Value: expr.Const(value)})
}

func (t *translator) declareChannels() {
	taken := map[expr.Var]names{}
	composition := annotation.Of(t.system)
	for _, l := range t.net.Locations {
		if !t.analysis.Reaches(l) {
			continue
		}
		v, ok := t.channels[l.Branch.Channel]
		if !ok {
			v = t.declareOwn("channel"+strconv.Itoa(len(t.channels)+1), automata.Environment, annotation.Channel, expr.EnumerationType())
			t.channels[l.Branch.Channel], taken[v] = v, names{}
			if l.Branch.Fork != nil {
				t.extend(v, taken[v].unique("idle"))
			}
		}
		value := t.extend(v, taken[v].unique(l.Name))
		t.locations[l] = len(composition.Locations)
		composition.Locations = append(composition.Locations, annotation.Location{Channel: v, Value: value, Activity: l.Activity, Final: l.Final, Held: l.Held, Next: l.Next()})
		t.setOnEntry(l, v, value)
		t.hold(v, l)
	}
}

// at returns the condition that a branch is at a location.
func (t *translator) at(l *net.Location) *expr.Expr {
	i, reached := t.locations[l]
	if !reached {
		return expr.Bool(false)
	}
	return expr.Is(annotation.Of(t.system).Locations[i].Channel, annotation.Of(t.system).Locations[i].Value)
}

// channelNumber is the number in the name of a location's channel, which the
// variables that belong to that channel have too.
func (t *translator) channelNumber(l *net.Location) string {
	return strconv.Itoa(int(t.channels[l.Branch.Channel]) + 1)
}

func (t *translator) declareColours() {
	for _, party := range t.system.Agents[1:] {
		if _, labelled := t.lastTrace[party]; labelled {
			v := t.declareOwn(party+"_green", automata.Environment, annotation.Colour, expr.BooleanType())
			t.colours[party], t.system.Variables[v].Initial = v, 1
		}
	}
	for _, l := range t.net.Locations {
		for _, label := range l.Labels {
			if label.Kind == net.TraceLabel {
				t.setOnEntry(l, t.colours[label.Service], expr.Bool(label.Desired).Value)
			}
		}
	}
}

func (t *translator) declareSlots() {
	for _, s := range t.analysis.Slots {
		if !s.Stored {
			continue
		}
		if s.Counter != nil {
			s.Var = t.declareOwn(s.Name, automata.Environment, annotation.Data, s.Counter.Type())
			continue
		}
		taken, values := names{}, make([]string, len(s.Values))
		for i, d := range s.Values {
			values[i] = taken.unique(d.Name())
		}
		role := annotation.Data
		if s.Provenance {
			role = annotation.Provenance
		}
		s.Var = t.declareOwn(s.Name, automata.Environment, role, expr.EnumerationType(values...))
	}
}

func (t *translator) declareCarriers() {
	carriers := map[string]expr.Var{}
	for _, e := range t.net.Edges {
		if len(t.messages[e]) == 0 || len(t.messages[e]) == 1 && len(e.To[0].In) == 1 {
			continue
		}
		name := "message" + t.channelNumber(e.To[0])
		v, ok := carriers[name]
		if !ok {
			v = t.declareOwn(name, automata.Environment, annotation.Control, expr.EnumerationType(emptyBuffer))
			carriers[name] = v
		}
		t.hold(v, e.To[0])
		for _, m := range t.messages[e] {
			t.carried[m] = expr.Assignment{Var: v, Value: expr.Const(t.extend(v, m.Name))}
		}
	}
}

// sent returns the condition that a message was sent in its branch's last step.
func (t *translator) sent(m *message) *expr.Expr {
	if a, ok := t.carried[m]; ok {
		return expr.Is(a.Var, a.Value.Value)
	}
	return t.at(m.edge.To[0])
}
