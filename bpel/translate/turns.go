package translate

import (
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// A wait is a location at which the process is ready for a party's messages.
type wait struct {
	at    *net.Location
	party string
}

// declareTurns gives each service a variable for each channel, which says what the process is
// waiting for. A service must not read the process's own variables, since all that it observes
// becomes part of its local state, which the commitment operators compare.
func (t *translator) declareTurns() {
	t.turns = map[wait]*expr.Expr{}
	variables, taken := map[string]expr.Var{}, map[expr.Var]names{}
	for _, e := range t.net.Edges {
		if e.Kind != net.Receive || !t.analysis.Passes(e) {
			continue
		}
		w := wait{e.From[0], e.Message.Party}
		if t.turns[w] != nil {
			continue
		}
		name := w.party + "_turn" + t.channelNumber(w.at)
		v, ok := variables[name]
		if !ok {
			v = t.declareOwn(name, t.agents[w.party], annotation.Turn, expr.EnumerationType())
			variables[name], taken[v] = v, names{}
			t.extend(v, taken[v].unique("idle"))
		}
		value := t.extend(v, taken[v].unique(e.Message.Operation))
		t.turns[w] = expr.Is(v, value)
		t.setOnEntry(w.at, v, value)
		t.hold(v, w.at)
	}
}
