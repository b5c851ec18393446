package descriptor

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// A Policy says what the engine does when a call fails, before any handler of the process
// sees the fault. The first of its rules that applies decides.
type Policy []Rule

// A Rule is one <condition> of a fault policy.
type Rule struct {
	Fault xmldoc.Name // the zero name stands for any
	// Tested says that the rule applies only to some of the fault's data.
	Tested bool
	Action *Action
}

// ActionKind is what an action does.
type ActionKind uint8

// The kinds of action.
const (
	Rethrow  ActionKind = iota // pass the fault on to the process
	Abort                      // end the instance
	Retry                      // repeat the call
	Replay                     // run the scope around the call again
	Operator                   // wait for a person to choose one of the above
	Java                       // let a class choose among Outcomes
)

// An Action is the answer of a policy to a fault.
type Action struct {
	Kind ActionKind
	// A retry repeats the call up to Count times, after some Seconds that double each time
	// if it has a Backoff. OnSuccess may be nil.
	Count, Seconds       int
	Backoff              bool
	OnFailure, OnSuccess *Action
	Outcomes             []*Action

	kinds []ActionKind // its own, and those of all that may follow
}

// LeadsTo reports whether an action is of some kind, or may be followed by one that is if the call keeps failing.
func (a *Action) LeadsTo(kind ActionKind) bool { return slices.Contains(a.kinds, kind) }

// newAction completes an action whose successors are complete.
func newAction(a Action) *Action {
	a.kinds = []ActionKind{a.Kind}
	for _, next := range append(slices.Clip(a.Outcomes), a.OnFailure) {
		if next != nil {
			a.kinds = lists.Distinct(append(a.kinds, next.kinds...))
		}
	}
	return &a
}

// ActionsFor lists what the policy may do about a fault. A fault that no rule takes goes to the process.
func (p Policy) ActionsFor(fault xmldoc.Name) (actions []*Action) {
	for _, r := range p {
		if r.Fault == fault || r.Fault == (xmldoc.Name{}) {
			if actions = append(actions, r.Action); !r.Tested {
				return lists.Distinct(actions)
			}
		}
	}
	return append(lists.Distinct(actions), &Action{Kind: Rethrow})
}

// PolicyOf returns the policy for the calls on a partner link. The receiver may be nil.
func (c *Component) PolicyOf(link string) Policy {
	if c == nil {
		return nil
	}
	if own, found := c.policies[link]; found {
		return own
	}
	return c.policies[""]
}

// bindPolicies follows "Understanding How the Fault Policy Binding Resolution Works" in
// Oracle's guide: the reference's policy comes first, then the component's, then the composite's.
func (d *Descriptor) bindPolicies() {
	bindings := d.policyFile("oracle.composite.faultBindingFile", "fault-bindings.xml", "faultPolicyBindings")
	if bindings == nil {
		return
	}
	policies := d.readPolicies()
	type target struct{ level, name string }
	bound := map[target]Policy{}
	names := map[string][]string{
		"component": lists.Map(d.Components, func(c *Component) string { return c.Name }),
		"reference": lists.Map(d.References, func(b *Binding) string { return b.Name }),
	}
	for _, e := range bindings.Root.Children {
		id := e.Get("faultPolicy")
		policy, defined := policies[id]
		if !defined && id != "" {
			d.Problems.Warnf(bindings.File, e.Pos, "no fault policy has the id %q, so this binding does nothing", id)
		}
		if e.Local == "composite" {
			bound[target{e.Local, ""}] = append(bound[target{e.Local, ""}], policy...)
		}
		for _, name := range e.Children {
			at := target{e.Local, strings.TrimSpace(name.Text())}
			if name.Local == "portType" {
				portType, _ := name.Resolve(at.name)
				at = target{name.Local, portType.Space + " " + portType.Local}
			}
			if known, checked := names[at.level]; checked && name.Local == "name" && !slices.Contains(known, at.name) {
				d.Problems.Warnf(bindings.File, name.Pos, "this binding does nothing, since the composite has no %s %q%s", at.level, at.name, d.Problems.Suggest(at.name, known))
			}
			bound[at] = append(bound[at], policy...)
		}
	}
	for _, c := range d.Components {
		c.policies = map[string]Policy{"": slices.Concat(bound[target{"component", c.Name}], bound[target{"composite", ""}])}
	}
	for _, w := range d.Wires {
		reference, found := lists.Find(d.References, func(b *Binding) bool { return w.To.Component == nil && b.Name == w.To.Link })
		if w.From.Component == nil || !found {
			continue
		}
		portType := reference.PortType.Space + " " + reference.PortType.Local
		for _, c := range d.callersOn(w.From) {
			c.policies[w.From.Link] = slices.Concat(bound[target{"reference", reference.Name}], bound[target{"portType", portType}], c.policies[""])
		}
	}
}

// callersOn lists the components whose instances make the calls on a link. Any process
// may call a sub-process, but one that wires a link of the same name goes by its own wire.
func (d *Descriptor) callersOn(link End) []*Component {
	if !link.Component.SubProcess {
		return []*Component{link.Component}
	}
	return lists.Filter(d.Components, func(c *Component) bool {
		return c.Kind == Process && !slices.ContainsFunc(c.Links, func(l Link) bool { return l.Name == link.Link })
	})
}

// policyFile reads the file that a property of the composite names, or else the one
// with the usual name. It returns nil if there is none.
func (d *Descriptor) policyFile(name, usual string, roots ...string) *xmldoc.Document {
	location, named := usual, property(d.Root, name)
	if named != nil {
		location = strings.Join(lists.Map(strings.Split(named.Text(), "\n"), strings.TrimSpace), "")
	}
	path, err := d.find(location)
	if err != nil {
		if named != nil {
			d.Problems.Warnf(d.File, named.Pos, "the fault policies are not applied, since %s cannot be read: %v", location, err)
		}
		return nil
	}
	document, err := xmldoc.Read(path)
	if err == nil && !slices.Contains(roots, document.Root.Local) {
		err = source.Errorf(path, document.Root.Pos, "the root element of %s must be <%s>, not <%s>", filepath.Base(path), roots[0], document.Root.Local)
	}
	if d.Problems = append(d.Problems, source.DiagnosticsOf(err)...); err != nil {
		return nil
	}
	return document
}

func (d *Descriptor) readPolicies() map[string]Policy {
	document := d.policyFile("oracle.composite.faultPolicyFile", "fault-policies.xml", "faultPolicies", "faultPolicy")
	if document == nil {
		return nil
	}
	policies := map[string]Policy{}
	for _, e := range append(children(document.Root, "faultPolicy"), document.Root) {
		r := &policyReader{Descriptor: d, file: document.File, defined: children(child(e, "Actions"), "Action"), read: map[string]*Action{}}
		var policy Policy
		for _, fault := range children(child(e, "Conditions"), "faultName") {
			name, declared := fault.Resolve(fault.Get("name"))
			if !declared && strings.HasPrefix(fault.Get("name"), "bpelx:") { // as JDeveloper's editor writes it
				name.Space = dialect.OracleSpace
			} else if !declared {
				d.Problems.Warnf(r.file, fault.Pos, "the prefix of %s is not declared, so this condition is taken to match no fault", fault.Get("name"))
			}
			for _, condition := range children(fault, "condition") {
				if action := child(condition, "action"); action != nil {
					policy = append(policy, Rule{name, textOf(condition, "test") != "", r.action(action, "ref")})
				}
			}
		}
		if e.Local == "faultPolicy" {
			policies[e.Get("id")] = policy
		}
	}
	return policies
}

// A policyReader reads the actions of one policy that its conditions lead to.
type policyReader struct {
	*Descriptor
	file    string
	defined []*xmldoc.Element
	read    map[string]*Action // nil while it is being read
}

// maxActions bounds those of one policy, which may follow each other in a chain.
const maxActions = 100

// action returns the one that an attribute refers to.
func (r *policyReader) action(from *xmldoc.Element, attribute string) *Action {
	id := r.required(r.file, from, attribute)
	if known, met := r.read[id]; known != nil {
		return known
	} else if met {
		// A Java class may ask for the retry that called it. An operator can do the same.
		return &Action{Kind: Operator}
	}
	e, found := lists.Find(r.defined, func(e *xmldoc.Element) bool { return e.Get("id") == id && len(e.Children) > 0 })
	switch {
	case len(r.read) >= maxActions:
		r.Problems.Errorf(r.file, from.Pos, "the policy uses more than the limit of %d actions", maxActions)
	case found:
		r.read[id] = nil
		r.read[id] = newAction(*r.body(e.Children[0]))
		return r.read[id]
	case id != "":
		ids := lists.Map(r.defined, func(e *xmldoc.Element) string { return e.Get("id") })
		r.Problems.Warnf(r.file, from.Pos, "the fault is taken to go to the process, since the policy has no action %q%s", id, r.Problems.Suggest(id, ids))
	}
	return &Action{Kind: Rethrow}
}

var plainActions = map[string]ActionKind{"rethrowFault": Rethrow, "abort": Abort, "replayScope": Replay, "humanIntervention": Operator}

func (r *policyReader) body(e *xmldoc.Element) *Action {
	if kind, plain := plainActions[e.Local]; plain {
		return &Action{Kind: kind}
	}
	switch e.Local {
	case "retry":
		// With no further action, the instance stays open for recovery.
		a := &Action{
			Kind: Retry, Count: r.number(r.file, e, "retryCount"), Seconds: r.number(r.file, e, "retryInterval"),
			Backoff: child(e, "exponentialBackoff") != nil, OnFailure: &Action{Kind: Operator},
		}
		if next := child(e, "retryFailureAction"); next != nil {
			a.OnFailure = r.action(next, "ref")
		}
		if next := child(e, "retrySuccessAction"); next != nil {
			a.OnSuccess = r.action(next, "ref")
		}
		return a
	case "javaAction":
		outcomes := lists.Map(children(e, "returnValue"), func(value *xmldoc.Element) *Action { return r.action(value, "ref") })
		return &Action{Kind: Java, Outcomes: lists.Distinct(append(outcomes, r.action(e, "defaultAction")))}
	}
	r.Problems.Warnf(r.file, e.Pos, "<%s> is no action on a failed call, so the fault is taken to go to the process", e.Local)
	return &Action{Kind: Rethrow}
}

// number reads a child that holds a count. One that is missing is 0.
func (d *Descriptor) number(file string, e *xmldoc.Element, local string) int {
	if child(e, local) == nil {
		return 0
	}
	n, err := strconv.ParseUint(strings.TrimPrefix(textOf(e, local), "+"), 10, 31)
	if err != nil {
		d.Problems.Errorf(file, child(e, local).Pos, "<%s> must be a whole number, not %.40q", local, textOf(e, local))
		return 0
	}
	return int(n)
}
