package cause

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// This file explains the findings about variables and correlation sets. The subject of
// such a finding is read from its message, which is all that an assertion records of it.

var (
	firstVariable = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\$([\pL\pN_-]+)(?:\.([\pL\pN_.-]*[\pL\pN_]))?`) })
	namedSet      = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^the correlation set (\S+) is (initiated|used)`) })
	otherWrite    = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(?:overwritten|overwrite it|transform) on line (\d+)`)
	})
)

// subject returns the variable, and perhaps the part, that the finding is about.
func (r *run) subject() (variable, part string) {
	if m := firstVariable().FindStringSubmatch(r.finding.Message); m != nil {
		return m[1], m[2]
	}
	return "", ""
}

// writesSubject returns the test for the assignments to the finding's variable, as an element sees it.
func (r *run) writesSubject(at int) func(*annotation.Assignment) bool {
	variable, part := r.subject()
	declared := r.declaration(at, annotation.Variable, variable)
	process := r.processOf(at)
	return func(a *annotation.Assignment) bool {
		return variableOf(a.To) == variable && r.isWritten(a) && (part == "" || overlap(a.To, a.To.Root()+"/"+annotation.AccessPath(part))) &&
			r.contains(process, a.Element) && r.declaration(a.Element, annotation.Variable, variable) == declared
	}
}

// writers lists the elements that have an assignment which passes a test.
func (r *run) writers(test func(*annotation.Assignment) bool) (list []int) {
	for s := range r.Statements {
		writes := r.Statements[s].Writes
		for i := range writes {
			if test(&writes[i]) {
				list = append(list, writes[i].Element)
			}
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(list)))
}

func (r *run) uninitialized() Cause {
	reader := r.own()
	if reader == none && len(r.steps) > 0 { // such as a condition
		reader = r.steps[len(r.steps)-1].Element
	}
	variable, part := r.subject()
	if reader == none || variable == "" {
		return Cause{}
	}
	name := strings.TrimSuffix("$"+variable+"."+part, ".")
	// Of a message that is sent with some parts unset, only the writes to those parts count.
	isSubject, isPartial := r.writesSubject(reader), strings.Contains(r.finding.Message, "all its parts")
	writers := r.writers(func(a *annotation.Assignment) bool {
		return a.Element != reader && isSubject(a) && (!isPartial || !r.hasWritten(a.To))
	})
	end := len(r.steps) - 1
	switch {
	case writers != nil:
	case isPartial:
		set := lists.Distinct(lists.FlatMap(r.steps, func(s *annotation.Statement) []string {
			return lists.Map(lists.Filter(s.Writes, func(a annotation.Assignment) bool { return isSubject(&a) }), func(a annotation.Assignment) string { return partOf(a.To) })
		}))
		if len(set) == 0 {
			return r.neverSet(reader, variable)
		}
		return r.here(end, "of its parts the process sets only %s", phrase.Listed(set, "and"))
	case strings.Contains(r.finding.Message, "here before it is set"):
		return r.neverSet(reader, variable)
	default:
		return Cause{} // the message tells that nothing sets it, or that this is the first write
	}
	if c := r.undone(task{doers: writers, verb: "set " + name, needed: reader}); c.Text != "" {
		return c
	}
	if end >= 0 && r.lastOf(len(r.steps), writers[0]) == none {
		return r.here(end, "this run does not pass %s, which would set %s", r.name(writers[0]), name)
	}
	return Cause{}
}

// neverSet explains a read of a variable that no other element sets. Often they set another of the same name.
func (r *run) neverSet(reader int, variable string) Cause {
	end, declared := len(r.steps)-1, r.declaration(reader, annotation.Variable, variable)
	for _, e := range r.writers(func(a *annotation.Assignment) bool { return variableOf(a.To) == variable && r.isWritten(a) }) {
		// The inner declaration hides the outer one.
		if other := r.declaration(e, annotation.Variable, variable); other != declared && min(other, declared) != none &&
			(r.contains(r.parent(other), declared) || r.contains(r.parent(declared), other)) {
			outer, inner := min(other, declared), max(other, declared)
			return r.blame(inner, end, "both %s and %s declare a $%s, and %s sets the other one",
				r.line(r.Elements[outer].Pos), r.line(r.Elements[inner].Pos), variable, r.name(e))
		}
	}
	if slices.Contains(r.writers(r.writesSubject(reader)), reader) {
		return r.here(end, "nothing else in the process sets it")
	}
	return r.here(end, "nothing in the process sets it")
}

// partOf returns the first step of a path into a message.
func partOf(p annotation.AccessPath) string {
	return append(strings.Split(string(p), "/"), "")[1]
}

func (r *run) hasWritten(p annotation.AccessPath) bool {
	return slices.ContainsFunc(r.steps, func(s *annotation.Statement) bool {
		return slices.ContainsFunc(s.Writes, func(a annotation.Assignment) bool { return r.isWritten(&a) && overlap(a.To, p) })
	})
}

// engineFault explains a fault that the engine raises, or a path that selects nothing.
func (r *run) engineFault() Cause {
	own, message := r.own(), r.finding.Message
	switch set := namedSet().FindStringSubmatch(message); {
	case own == none:
	case set != nil:
		return r.correlationViolation(own, set[1], set[2] == "initiated")
	case otherWrite().MatchString(message):
		return r.namedWrite(own, "is the transform that leaves the node out")
	case strings.Contains(message, "selects nothing, since") && strings.Contains(message, "literal"):
		return r.missingFromLiteral(own)
	case strings.HasPrefix(message, "the alias of"):
		return r.uselessAlias(own)
	case r.is(own, annotation.Throw):
		c := r.leadsTo(own, 0)
		c.Pos = r.finding.Pos // a throw is meant, and what it lacks is a handler
		return c
	}
	return Cause{}
}

func (r *run) correlationViolation(own int, set string, twice bool) Cause {
	end := len(r.steps) - 1
	initiators := lists.Map(r.find(r.processOf(own), func(e *annotation.Element) bool { return e.Kind == annotation.Initiates && e.Name == set }), r.parent)
	if len(initiators) == 0 {
		return r.here(end, "no activity of the process initiates it")
	} else if !twice {
		return r.undone(task{doers: initiators, verb: "initiate " + set, needed: own})
	}
	first := r.lastOf(end, initiators...)
	if first == none {
		return Cause{}
	}
	c := r.repeated(first, end, "initiated it")
	// A set that is declared inside the loop would be a new one in each round.
	if declared := r.declaration(own, annotation.CorrelationSet, set); r.steps[first].Element == r.steps[end].Element && c.Text != "" && declared != none &&
		r.around(own, annotation.Loop, annotation.Parallel, annotation.OnMessage, annotation.OnAlarm) > r.parent(declared) {
		c.Pos, c.Text = r.Elements[declared].Pos, c.Text+", and all rounds share the set that is declared on "+r.line(r.Elements[declared].Pos)
	}
	return c
}

// uselessAlias names the link between a correlation and the alias, of which the message tells.
func (r *run) uselessAlias(own int) Cause {
	set := r.Elements[own].Name
	declared := r.declaration(own, annotation.CorrelationSet, set)
	if declared == none {
		return Cause{}
	}
	return r.blame(declared, none, "the correlation set %s on %s is made of that property", set, r.line(r.Elements[declared].Pos))
}

// missingFromLiteral blames the literal that a variable has when a copy looks for a node in it.
func (r *run) missingFromLiteral(own int) Cause {
	isLiteral := func(e int) bool {
		return e != own && r.is(e, annotation.Copy, annotation.Variable) && r.Elements[e].Text == ""
	}
	isSubject := r.writesSubject(own)
	literal, step := none, len(r.steps)-1
	// An assign that fails writes nothing, so the copies before this one are not on the run.
	for _, e := range r.writers(isSubject) {
		if isLiteral(e) && e < own && r.parent(e) == r.parent(own) {
			literal = e
		}
	}
	if literal == none && step >= 0 {
		if w, found := r.lastWrite(r.after(step), func(a *annotation.Assignment) bool { return isSubject(a) && isLiteral(a.Element) }); found {
			literal, step = w.Element, w.step
		}
	}
	variable, _ := r.subject()
	// A step that always fails has no statement that writes.
	for e := r.parent(own); literal == none && e < own && r.is(own, annotation.Copy); e++ {
		if m := firstVariable().FindStringSubmatch(r.Elements[e].Name); isLiteral(e) && m != nil && m[1] == variable {
			literal = e
		}
	}
	if literal == none {
		return Cause{}
	}
	return r.blame(literal, step, "%s gives $%s a literal without that node", r.name(literal), variable)
}

// namedWrite blames the write whose line the finding's message has.
func (r *run) namedWrite(own int, role string) Cause {
	m := otherWrite().FindStringSubmatch(r.finding.Message)
	if m == nil {
		return Cause{}
	}
	line, _ := strconv.Atoi(m[1])
	process, isSubject := r.processOf(own), r.writesSubject(own)
	isOnLine := func(a *annotation.Assignment) bool {
		pos := &r.Elements[a.Element].Pos
		return pos.Line == line && pos.Composed == r.finding.Composed && r.contains(process, a.Element) && r.isWritten(a)
	}
	onLine := r.writers(isOnLine)
	likely := r.writers(func(a *annotation.Assignment) bool { return isOnLine(a) && a.Element != own && isSubject(a) })
	candidates := append(likely, onLine...)
	if len(candidates) == 0 {
		return Cause{}
	}
	e, step := candidates[0], none
	if len(r.steps) > 0 {
		if w, found := r.lastWrite(r.after(len(r.steps)-1), func(a *annotation.Assignment) bool { return a.Element == e }); found {
			step = w.step
		}
	}
	c := r.blame(e, step, "%s %s", r.name(e), role)
	c.Known = true
	return c
}

func (r *run) deadCopy() Cause {
	if own := r.own(); own != none {
		return r.namedWrite(own, "overwrites the value")
	}
	return Cause{}
}

// dataRace blames the declaration if one activity races with itself, and else the other write.
func (r *run) dataRace() Cause {
	own := r.own()
	if own == none {
		return Cause{}
	}
	variable, _ := r.subject()
	declared := r.declaration(own, annotation.Variable, variable)
	rounds := r.around(own, annotation.Parallel)
	if strings.Contains(r.finding.Message, "event handler") {
		rounds = r.around(own, annotation.OnMessage)
		for rounds != none && !r.isEventHandler(rounds) {
			rounds = r.around(r.parent(rounds), annotation.OnMessage)
		}
	} else if !strings.Contains(r.finding.Message, "the same activity") {
		return r.namedWrite(own, "overwrites the value")
	}
	if declared == none || rounds == none || r.contains(rounds, declared) {
		return Cause{}
	}
	return r.blame(declared, r.lastOf(len(r.steps), rounds), "all runs of %s share the $%s that is declared on %s", r.name(rounds), variable, r.line(r.Elements[declared].Pos))
}
