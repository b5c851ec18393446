package netbuild

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/contract/terms"
	"github.com/troth-verify/troth/internal/xml/wsdl"
	"github.com/troth-verify/troth/internal/xml/xpath"
	"github.com/troth-verify/troth/labels"
)

// An eventMarker puts the contract's events on the edges where they happen.
//
// A form with "where" becomes a test of the message's variable, so that the
// analyses give it classes like any condition of the process. The test only sets
// a register, and all the events of one message then happen on one edge.
type eventMarker struct {
	*cursor
	symbols *symbolTable
	events  []terms.Event
	terms   []terms.Term
	// contents checks the fields that are named against the schemas.
	contents *wsdl.Contents
	reported map[source.Pos]bool
	// checked has the fields that were looked up in the vocabulary, which is nil until then.
	checked    map[source.Pos]bool
	vocabulary *vocabulary
}

func newEventMarker(cu *cursor, symbols *symbolTable) *eventMarker {
	em := &eventMarker{cursor: cu, symbols: symbols}
	if !cu.options.IgnoreLabels && cu.marks.Events != nil {
		em.events, em.terms = cu.marks.Events, cu.marks.Terms
		em.contents, em.reported, em.checked = cu.process.Definitions.Contents(), map[source.Pos]bool{}, map[source.Pos]bool{}
	}
	return em
}

func fits(f terms.Form, kind terms.FormKind, m *net.Message) bool {
	return f.Kind == kind && f.Operation == m.Operation && (f.Party == "" || f.Party == m.Party)
}

// before adds the tests that tell which events a message is, and returns those for
// the edge that follows.
func (em *eventMarker) before(kind terms.FormKind, m *net.Message) (occurrences []net.Occurrence) {
	for i, event := range em.events {
		forms := lists.Filter(event.Forms, func(f terms.Form) bool { return fits(f, kind, m) })
		if forms == nil {
			continue
		}
		o := net.Occurrence{Event: i, Fields: em.fieldsOf(i, m)}
		if !slices.ContainsFunc(forms, func(f terms.Form) bool { return len(f.Where) == 0 }) {
			o.When = em.test(event.Name, forms, m)
		}
		occurrences = append(occurrences, o)
	}
	return occurrences
}

// after gives the edge that has just received a message its events. If they depend
// on its fields, they happen on a further edge, after the tests.
func (em *eventMarker) after(e *net.Edge, kind terms.FormKind) {
	received, first := em.At, len(em.Net.Edges)
	occurrences := em.before(kind, e.Message)
	e.Expects = lists.Map(occurrences, func(o net.Occurrence) int { return o.Event })
	if em.At != received {
		e = em.Step(net.Merge, em.name()+"_events", fmt.Sprintf("The contract takes note of the %q message", e.Message.Operation), em.name()+"_noted")
	}
	e.Occurrences = occurrences
	for _, added := range em.Net.Edges[first:] {
		added.Noting = true
	}
}

// at adds the step for an event that the contract ties to a position in the process.
func (em *eventMarker) at(label *labels.Label) {
	e := em.Step(net.Merge, label.Event, "The event "+strconv.Quote(label.Event)+" happens", "at_"+label.Event)
	e.Pos = label.Pos
	e.Occurrences = []net.Occurrence{{Event: slices.IndexFunc(em.events, func(e terms.Event) bool { return e.Name == label.Event })}}
}

// test adds the steps that decide whether a message meets one of some forms, and
// returns the condition on the register that has the answer.
func (em *eventMarker) test(event string, forms []terms.Form, m *net.Message) *net.Expression {
	variables := map[string]net.AccessPath{}
	var alternatives xpath.Expr
	for _, f := range forms {
		var all xpath.Expr
		for _, c := range f.Where {
			path, field := em.field(c.Field, m)
			variables[path.Name()] = path.Root()
			all = joined(xpath.And, all, &xpath.Binary{Op: c.Operator, X: field, Y: em.comparand(c, path)})
		}
		alternatives = joined(xpath.Or, alternatives, all)
	}
	condition, _ := net.Bind(alternatives, alternatives.String(), em.Pos(), func(name string) (net.AccessPath, bool) {
		return variables[name], !variables[name].IsZero()
	})
	is, from, decided := em.NewRegister(event), em.At, em.Reserve(em.name()+"_"+event)
	for _, want := range []bool{true, false} {
		e := em.Connect(net.Test, event+"_"+strconv.FormatBool(want), "", from, decided)
		e.Guard, e.Text, e.Copies = &net.Guard{Condition: condition, Want: want}, fmt.Sprintf("The %q message does not count as the event %q, since %s is false", m.Operation, event, condition.Text), []net.Copy{is.Clear()}
		if want {
			e.Text, e.Copies = fmt.Sprintf("The %q message counts as the event %q, since %s", m.Operation, event, condition.Text), []net.Copy{is.Set(yes)}
		}
	}
	em.Enter(decided)
	return is.IsSet()
}

// comparand returns the value that a field is compared with. XPath converts any non-empty text
// to true beside a boolean, even 'false', so for a boolean field the text becomes the truth
// value that it spells.
func (em *eventMarker) comparand(c terms.Comparison, field net.AccessPath) xpath.Expr {
	text, isText := c.Value.(*xpath.Literal)
	if !isText || field.IsZero() {
		return c.Value
	}
	simple, binding := field.Type()
	if simple != "boolean" || binding == net.AsNode {
		return c.Value
	}
	if !simple.Spells(text.Value) && !em.reported[c.Field.Pos] {
		em.reported[c.Field.Pos] = true
		em.errors.Errorf(em.marks.ContractFile, c.Field.Pos, "the field %s is a boolean; compare it with 'true' or 'false'", c.Field.Path)
	}
	return &xpath.Call{Name: strconv.FormatBool(domain.IsTrue(text.Value))}
}

func joined(op xpath.Op, x, y xpath.Expr) xpath.Expr {
	if x == nil {
		return y
	}
	return &xpath.Binary{Op: op, X: x, Y: y}
}

// fieldsOf locates, in the message of an event, the fields that terms name.
func (em *eventMarker) fieldsOf(event int, m *net.Message) map[string]net.AccessPath {
	fields := map[string]net.AccessPath{}
	for _, t := range em.terms {
		if t.OnFields() && slices.Contains(t.E, event) {
			fields[t.Field.Path], _ = em.field(t.Field, m)
		}
		if t.OnFields() && slices.Contains(t.T, event) {
			fields[t.From.Path], _ = em.field(t.From, m)
		}
	}
	return fields
}

// field returns where a field lies in the variables of a message, and the XPath that
// selects it. The name of a message's only part, and of its element, may be left out.
func (em *eventMarker) field(f terms.Field, m *net.Message) (net.AccessPath, xpath.Expr) {
	names := lists.Map(strings.FieldsFunc(f.Path, func(r rune) bool { return r == '/' }), localName)
	variable, part, names, problem := em.partOf(names, m)
	if declared := em.symbols.variables[variable]; declared != nil && problem == "" {
		names, problem = em.inSchema(em.process.TypeOfPart(declared, part), part, names)
	}
	selected := &xpath.Path{Start: &xpath.Variable{Name: variable.Name(), Part: part}}
	for _, name := range names {
		step := xpath.Step{Axis: xpath.Child, Name: name}
		if attribute, ok := strings.CutPrefix(name, "@"); ok {
			step = xpath.Step{Axis: xpath.Attribute, Name: attribute}
		}
		if selected.Steps = append(selected.Steps, step); strings.ContainsAny(name, "[]()*$ ") {
			problem = "a field is a path of plain names, such as order/amount"
		}
	}
	if strings.HasPrefix(f.Path, "$") {
		named, _, _ := strings.Cut(strings.ReplaceAll(f.Path, ".", "/"), "/")
		problem = "a field is a path inside the message, such as order/amount; leave out the variable " + named
	}
	if problem == "" {
		em.warnOfUnknownNames(f)
	} else if !em.reported[f.Pos] {
		em.reported[f.Pos] = true
		em.errors.Errorf(em.marks.ContractFile, f.Pos, "the message %q on line %d has no field %s: %s", m.Operation, em.Pos().Line, f.Path, problem)
	}
	var e xpath.Expr = selected
	if names == nil {
		e = selected.Start
	}
	x := boundTo(variable, f.Pos, e, variable.Name())
	path, _ := x.PathOf(e)
	return path, e
}

// localName drops the prefix of a step, since a contract file declares none.
func localName(step string) string {
	if _, local, prefixed := strings.Cut(step, ":"); prefixed && step[0] == '@' {
		return "@" + local
	} else if prefixed {
		return local
	}
	return step
}

// partOf finds the variable and the part in which a path starts, and returns the rest of it.
func (em *eventMarker) partOf(names []string, m *net.Message) (variable net.AccessPath, part string, rest []string, problem string) {
	if len(m.Holds) == 0 || len(names) == 0 {
		return net.NewTemporary("nothing"), "", nil, "the process has no variable for it"
	}
	variable, parts := m.Variables[0], m.Holds
	if m.Holds[0] == "" && !em.symbols.isMessage(variable) {
		return variable, "", names, ""
	} else if m.Holds[0] == "" {
		defined, known := em.process.Parts(em.symbols.variables[variable])
		if parts = lists.Map(defined, func(p ast.Part) string { return p.Name }); !known && em.isOnlyAStep(names[0]) {
			return variable, "", nil, "its definition was not found, so begin with the name of the part, as in PART/" + strings.Join(names, "/")
		} else if !known {
			parts = names[:1]
		}
	}
	i := slices.Index(parts, source.Spelling(names[0], parts))
	switch {
	case i >= 0:
		names = names[1:]
	case len(parts) == 1:
		i = 0
	default:
		return variable, "", nil, "its parts are " + cmp.Or(phrase.Listed(parts, "and"), "none") + source.Suggest(names[0], parts)
	}
	if m.Holds[0] != "" {
		return m.Variables[i], "", slices.Clip(names), ""
	}
	return variable, parts[i], slices.Clip(names), ""
}

// isOnlyAStep reports whether the process uses a name as a step of a path, and never as the
// name of a part.
func (em *eventMarker) isOnlyAStep(name string) (found bool) {
	quoted := regexp.QuoteMeta(strings.ToValidUTF8(name, "?"))
	asPart := regexp.MustCompile(`^` + quoted + `$|\.` + quoted + `([^\w-]|$)|['"]` + quoted + `['"]`)
	asStep := regexp.MustCompile(`/([\w.-]+:)?` + quoted + `([^\w:-]|$)`)
	for e := range em.process.Document.Root.Preorder() {
		for _, text := range []string{e.Text(), e.Get("part"), e.Get("query"), e.Get("expression"), e.Get("condition")} {
			if asPart.MatchString(text) {
				return false
			}
			found = found || asStep.MatchString(text)
		}
	}
	return found
}

// inSchema checks a path against a type, and drops a first step that names the element itself.
func (em *eventMarker) inSchema(of wsdl.DataType, part string, names []string) (_ []string, problem string) {
	if len(names) == 0 {
		return nil, ""
	}
	miss := em.contents.Miss(of, lists.Map(names, func(name string) wsdl.Step { return wsdl.Step{Local: name} }))
	switch {
	case miss == nil:
		return names, ""
	case miss.Step == 0 && names[0] == of.Element.Local:
		return em.inSchema(wsdl.DataType{Element: of.Element}, "", names[1:])
	case miss.Step == 0 && source.IsTypo(names[0], part):
		return names, "it has no such part" + source.Suggest(names[0], []string{part})
	}
	return names, "its schema has no " + names[miss.Step] + " there" + source.Suggest(names[miss.Step], miss.Siblings)
}
