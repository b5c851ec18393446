package translate

import (
	"cmp"
	"context"
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/contract/properties"
)

// describe adds to the system all that properties and reports need to know of the process, so
// that later stages need neither the tree nor the net.
func (t *translator) describe(ctx context.Context, observed []properties.Observation) {
	composition := annotation.Of(t.system)
	t.describeActivities(t.net.Partial, t.values.Defensive(ctx))
	for _, e := range t.net.Edges {
		for _, m := range t.messages[e] {
			composition.Messages = append(composition.Messages, annotation.Message{
				Name: m.Name, Aliases: m.aliases, Sender: t.agents[m.Sender], Sent: t.sent(m), Followed: m.Wanted || !t.provenance.WantedOnly(),
			})
		}
	}
	for _, c := range t.clauses {
		if c.instance == 0 {
			composition.Clauses = append(composition.Clauses, t.describeClause(c))
		}
		t.describeInstance(c, &composition.Clauses[c.index])
	}
	t.describeProbes(observed)

	t.assume(t.net.Assumptions...)
	if a, needed := t.values.Undescribed(); needed {
		t.assume(a)
	}
	t.assumeOfMessageFlow()
	t.warnOfOptionalCopies()
	t.warnOfUnbreakableClauses()
	for _, warning := range slices.Concat(t.net.Warnings, t.values.ConstantConditions()) {
		if warning.File == t.net.File {
			warning.File = ""
		} else if warning.File != "" { // such as a fault policy
			warning.File = source.SeenFrom(t.net.File, warning.File)
		}
		t.system.Findings = append(t.system.Findings, warning)
	}
}

func (t *translator) describeClause(c *clause) annotation.Clause {
	described := annotation.Clause{
		ID: c.ID, Comment: c.Comment, Debtor: t.agents[c.Debtor], Creditor: t.agents[c.Creditor], Pos: c.Pos,
		ByProcess: t.isProcess(c.Debtor), ToProcess: t.isProcess(c.Creditor),
		Condition: expr.Bool(false),
	}
	if c.Recoverable {
		var recoveries []*expr.Expr
		for _, label := range t.of(c.Clause, net.RecoveryLabel) {
			recoveries = append(recoveries, t.passed[label.Label])
		}
		described.Recovery = expr.Or(recoveries...)
	}
	return described
}

func (t *translator) describeInstance(c *clause, described *annotation.Clause) {
	described.Instances++
	if c.opening != nil {
		described.Condition = expr.Or(described.Condition, t.passed[c.opening.Label])
	}
	for _, b := range c.behaviours {
		shown := annotation.Behaviour{Message: annotation.Silence, Content: annotation.Silence, Desired: b.desired, Sent: t.at(b.edge.To[0])}
		if !b.silent() {
			m := t.messages[b.edge][b.class]
			shown.Message, shown.Wording, shown.Content, shown.Sent = m.short, m.wording, m.Name, t.sent(m)
		}
		described.Behaviours = append(described.Behaviours, shown)
	}
}

// describeActivities marks the activities that are not to be reported as unreachable with
// certainty: those that a run outside the model might reach, and those that only invalid data
// reaches.
func (t *translator) describeActivities(partial bool, defensive []bool) {
	activities := annotation.Of(t.system).Activities
	inHandler := make([]bool, len(activities))
	for i, a := range activities {
		inHandler[i] = a.Part == annotation.Contingency || a.Part == annotation.Compensation || a.Parent != annotation.None && inHandler[a.Parent]
		if a.Part == annotation.Ordinary && (inHandler[i] || partial) {
			activities[i].Part = annotation.Uncertain
		}
		if defensive[i] {
			activities[i].Part = annotation.Idle
		}
	}
}

func (t *translator) describeProbes(observed []properties.Observation) {
	seen := map[string]bool{}
	for i, probe := range t.values.Probes() {
		o := observed[i]
		condition, decided := probe.Probe()
		if !decided {
			t.errors.Errorf(o.File, o.Pos, "the model cannot decide %s in every state; an atom may compare a variable with a literal", o.Condition)
		}
		if name := o.Condition; !seen[name] {
			seen[name] = true
			annotation.Of(t.system).Probes = append(annotation.Of(t.system).Probes, automata.Atom{Name: name, Condition: condition})
		}
	}
}

// warnOfUndeclaredPaths finds the atoms that compare a part or an element which no valid message has.
func (t *translator) warnOfUndeclaredPaths(atoms []properties.Observation, comparisons []*net.Expression) {
	for i, x := range comparisons {
		for _, path := range x.Reads(x.XPath) {
			node, siblings, found := path.Undeclared()
			if !found {
				continue
			}
			var names []string
			for _, sibling := range siblings {
				names = append(names, sibling.Last().String())
			}
			name := node.Last().Name
			t.system.Findings = append(t.system.Findings, source.Diagnostic{
				File: source.SeenFrom(t.net.File, atoms[i].File), Pos: atoms[i].Pos, Severity: source.Warning, Rule: ast.UndeclaredPath,
				Message: source.Shortf("%s says nothing of a real run, since the type of $%s has no %q there%s",
					atoms[i].Condition, path.Name(), name, cmp.Or(source.Suggest(name, names), "; fix the path")),
			})
		}
	}
}
