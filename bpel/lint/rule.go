package lint

import (
	"fmt"
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/dialect"
)

// A rule is its number in the standard: 72 is SA00072.
type rule int

// undeclared is for a variable or correlation set that nothing declares. The
// standard forbids that without a number.
const undeclared rule = 0

func (r rule) name() source.Rule {
	if r == undeclared {
		return "undeclared-name"
	}
	return source.Rule(fmt.Sprintf("SA%05d", int(r)))
}

var (
	// inOlderDialects are the rules that BPEL4WS 1.1 states too.
	inOlderDialects = []rule{
		undeclared, 5, 6, 7, 8, 10, 15, 16, 18, 23, 34, 35, 36, 37, 44, 45, 48, 56, 58, 62,
		64, 65, 66, 67, 68, 69, 70, 71, 72, 77, 91,
	}
	// aboutOmissions ask for something that an abstract process may leave out.
	aboutOmissions = []rule{15, 16, 25, 32, 46, 47, 50, 56, 57, 66, 78, 80, 81, 83, 90}
	// advisory rules depend on what an engine supports, or the standard lets an
	// engine leave them until run time.
	advisory = []rule{4, 9, 26, 42, 74, 75, 94}
	// strictOnly rules are errors only where the engine is said to be the standard's.
	strictOnly = []rule{21, 27, 38, 43, 56}
	// formal rules are about form. A process that breaks one still has a meaning, and vendors'
	// engines deploy it.
	formal = []rule{11, 12, 13, 14, 20, 32, 47, 61, 78}
	// skippedByODE are the rules that ODE's compiler does not check, and that its runs do not
	// depend on.
	skippedByODE = []rule{1, 3, 16, 22, 24, 44, 46, 57, 67, 79, 80, 82, 83, 92, 93}
	// aboutOrder are the rules without which the order of the activities is undefined, so that the
	// process has no runs.
	aboutOrder = []rule{6, 7, 8, 65, 70, 71, 72}
	// aboutDeployment are the rules that give only a warning for a sketch with no namespace, which
	// no engine runs.
	aboutDeployment = []rule{15, 16}
)

func (c *checker) standard() bool { return c.Dialect == dialect.WSBPEL }

func (c *checker) applies(r rule) bool {
	return (c.standard() || slices.Contains(inOlderDialects, r)) && (!c.Abstract || !slices.Contains(aboutOmissions, r))
}

func (c *checker) severity(r rule, at *element) source.Severity {
	strict := ast.Lacks(c.Engine, ast.SkipsStrictRules)
	switch {
	case slices.Contains(advisory, r),
		slices.Contains(strictOnly, r) && !strict,
		slices.Contains(formal, r) && ast.Has(c.Engine, ast.SkipsFormalRules),
		ast.Has(c.Engine, ast.ChecksOnlyWhatItNeeds) && isSkippedByODE(r, at),
		slices.Contains(aboutDeployment, r) && !strict && c.Dialect == dialect.Other:
		return source.Warning
	}
	return source.Error
}

// isSkippedByODE also covers two rules that ODE checks only in part. It never looks at the port
// type of an invoke, and never looks up the element of a variable.
func isSkippedByODE(r rule, at *element) bool {
	return slices.Contains(skippedByODE, r) || r == 5 && at.Local == "invoke" ||
		r == 10 && (at.Local == "variable" && at.Has("element") || at.Local == "catch" && at.Has("faultElement"))
}
