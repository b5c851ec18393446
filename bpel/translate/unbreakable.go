package translate

import (
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// warnOfUnbreakableClauses warns of each recovery label that is never checked because its
// clause cannot be violated. Only a red label for the debtor makes a violation, and that label
// may be missing or name another party.
func (t *translator) warnOfUnbreakableClauses() {
	breakable := map[int]bool{}
	for _, events := range t.labelEvents {
		for _, e := range events {
			breakable[e.Clause] = breakable[e.Clause] || e.Kind == annotation.TurnsRed
		}
	}
	for _, c := range t.clauses {
		if recoveries := t.of(c.Clause, net.RecoveryLabel); c.instance == 0 && c.behaviours != nil && len(recoveries) > 0 && !breakable[c.index] {
			t.report(source.Input, source.Warning, recoveries[0].Pos,
				"this recovery from %q is never checked, since no red label for %s follows the clause's label; put one where the promise is broken", c.ID, c.Debtor)
		}
	}
}
