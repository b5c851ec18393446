package translate

import (
	"slices"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// A placedLabel is a label at its place in the net.
type placedLabel struct {
	*net.Label
	at *net.Location
}

// later are the labels that follow this one at its own location.
func (label placedLabel) later() []*net.Label {
	return label.at.Labels[slices.Index(label.at.Labels, label.Label)+1:]
}

// labelIndex indexes the labels that can be reached.
type labelIndex struct {
	ofClause map[*net.Clause][]placedLabel
	// lastTrace and lastOpening are the IDs of the last locations with a trace
	// label for a party, and with a commitment label that has it as debtor.
	// They let a search stop early, which keeps the translation linear.
	lastTrace, lastOpening map[string]int
}

func (t *translator) indexLabels() {
	t.labelIndex = labelIndex{map[*net.Clause][]placedLabel{}, map[string]int{}, map[string]int{}}
	for _, l := range t.net.Locations {
		for _, label := range l.Labels {
			if label.Clause != nil {
				t.ofClause[label.Clause] = append(t.ofClause[label.Clause], placedLabel{label, l})
			}
			switch label.Kind {
			case net.TraceLabel:
				t.lastTrace[label.Service] = l.ID
			case net.CommitmentLabel:
				t.lastOpening[label.Clause.Debtor] = l.ID
			default:
			}
		}
	}
}

func (m *labelIndex) of(c *net.Clause, kind net.LabelKind) []placedLabel {
	return slices.DeleteFunc(slices.Clone(m.ofClause[c]), func(label placedLabel) bool { return label.Kind != kind })
}

// own lists a clause's labels of a kind, without those that belong to another instance of the
// clause.
func (t *translator) own(c *clause, kind net.LabelKind) []placedLabel {
	openings := t.of(c.Clause, net.CommitmentLabel)
	return slices.DeleteFunc(t.of(c.Clause, kind), func(label placedLabel) bool {
		isOwn := func(opening placedLabel) bool { return !label.at.Beside(opening.at) }
		return c.opening != nil && !isOwn(*c.opening) && slices.ContainsFunc(openings, isOwn)
	})
}

func opensFor(label *net.Label, debtor string) bool {
	return label.Kind == net.CommitmentLabel && label.Clause.Debtor == debtor
}

func traces(label *net.Label, service string) bool {
	return label.Kind == net.TraceLabel && label.Service == service
}

// isProcess reports whether a party is the process. A partner link that is
// called "self" keeps its name.
func (t *translator) isProcess(party string) bool {
	return party == net.Self && !slices.Contains(t.net.Parties, party)
}

func (t *translator) findAgents() {
	// Formulas name agents, so a partner link keeps its name and the process yields.
	taken := names{}
	for _, party := range t.net.Parties {
		taken.unique(party)
	}
	t.system.Agents = append([]string{taken.unique("Environment")}, t.net.Parties...)
	_, named := t.lastTrace[net.Self]
	for _, c := range t.net.Clauses {
		named = named || c.Debtor == net.Self || c.Creditor == net.Self
	}
	if named && t.isProcess(net.Self) {
		t.system.Agents = append(t.system.Agents, net.Self)
	}
	t.agents = map[string]automata.Agent{}
	for i, name := range t.system.Agents[1:] {
		t.agents[name] = automata.Agent(i + 1)
	}
}

// walk visits the edges that can follow some locations, ignoring all conditions. It goes on
// past an edge only if pass returns true, and leaves out the siblings of the branch within.
func walk(from []*net.Location, within *net.Branch, pass func(*net.Edge) bool) {
	seen := map[*net.Edge]bool{}
	for todo := slices.Clone(from); len(todo) > 0; todo = todo[1:] {
		for _, e := range todo[0].Out {
			if seen[e] || e.Branch().SiblingOf(within) {
				continue
			}
			if seen[e] = true; pass(e) {
				todo = append(todo, e.To...)
			}
		}
	}
}
