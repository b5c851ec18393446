package annotation

import "github.com/troth-verify/troth/internal/base/source"

// StaleAcceptance is the rule for an acceptance that no finding needs.
const StaleAcceptance source.Rule = "stale-acceptance"

// An Acceptance suppresses the findings of one rule in one element of a
// process, so that they do not fail a run.
type Acceptance struct {
	Rule   source.Rule
	Reason string
	// From and To span the element. Their lines are 0 for the whole process,
	// which includes its definitions.
	From, To source.Pos
	// File and Pos tell where it is written, as they do for a finding.
	File string
	Pos  source.Pos
}
