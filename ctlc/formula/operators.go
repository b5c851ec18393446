package formula

import (
	"maps"
	"slices"
	"sync"

	"github.com/troth-verify/troth/internal/base/syntax"
)

// The levels of the operators, from the loosest.
const (
	levelImplies = iota + 1
	levelOr
	levelAnd
	levelNot
	levelUntil
	levelOperand
)

var connectives = map[string]syntax.Infix{
	"->":  {Level: levelImplies, Grouping: syntax.Right},
	"or":  {Level: levelOr},
	"and": {Level: levelAnd},
}

// pathConnectives are those of LTL and CTL*, where U needs no brackets.
var pathConnectives = map[string]syntax.Infix{
	"->": connectives["->"], "or": connectives["or"], "and": connectives["and"], "U": {Level: levelUntil},
}

// The operators by their spelling, one table for each form.
var (
	// f and g
	infixes = map[string]Op{"->": OpImplies, "or": OpOr, "and": OpAnd, "U": OpU}
	// AG f
	prefixes = map[string]Op{"EX": OpEX, "EF": OpEF, "EG": OpEG, "AX": OpAX, "AF": OpAF, "AG": OpAG}
	// G f
	pathPrefixes = map[string]Op{"A": OpA, "E": OpE, "X": OpX, "F": OpF, "G": OpG}
	// <group>G f
	strategies = map[string]Op{"X": OpCanX, "F": OpCanF, "G": OpCanG}
	// K(agent, f)
	agentOperators = map[string]Op{"K": OpK, "GK": OpGK, "GCK": OpGCK, "DK": OpDK, "O": OpO}
	// C(debtor, creditor, f)
	commitments = map[string]Op{"C": OpC, "Fu": OpFu, "Committed": OpCommitted}
	// WCC(debtor, creditor, f, g)
	conditionals = map[string]Op{"WCC": OpWCC, "SCC": OpSCC, "FuW": OpFuW, "FuS": OpFuS, "CaS": OpCaS, "ReS": OpReS, "DeS": OpDeS}
	// min Z: f
	fixpoints = map[string]Op{"min": OpMin, "max": OpMax}
)

var spellings = sync.OnceValue(func() map[Op]string {
	words := map[Op]string{
		OpTrue: "true", OpFalse: "false", OpNot: "!", OpEU: "E", OpAU: "A", OpAW: "A", OpLTL: "LTL", OpCTLStar: "CTL*",
	}
	for _, table := range []map[string]Op{infixes, prefixes, pathPrefixes, strategies, agentOperators, commitments, conditionals, fixpoints} {
		for word, op := range table {
			words[op] = word
		}
	}
	return words
})

// operatorWords lists the words that a bracket may follow.
func operatorWords() []string {
	words := []string{"A", "E", "at"}
	for _, table := range []map[string]Op{prefixes, agentOperators, commitments, conditionals} {
		words = append(words, slices.Sorted(maps.Keys(table))...)
	}
	return words
}

// isReserved reports whether an atom of this name could be read as an operator.
func isReserved(name string) bool {
	return infixes[name] != 0 || prefixes[name] != 0 || pathPrefixes[name] != 0 ||
		name == "true" || name == "false" || name == "LTL"
}
