package faults

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"

	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/ast"
)

// causes has, for the rules whose findings can share a cause, the part of a message that
// names it. It is read from the message, since that is all that a store has.
var causes = map[source.Rule]*regexp.Regexp{
	annotation.UninitializedVariable: regexp.MustCompile(`\$[^ .]+`),
	annotation.UncaughtFault:         regexp.MustCompile(` with .*, and no handler catches that|^no handler catches [^,]+|^[^;]*;`),
	annotation.DeadCopy:              regexp.MustCompile(`[^ /.]+ from \S+ is overwritten`),
	annotation.UnboundedWait:         regexp.MustCompile(`waits for its \w+`),
	ast.UndeclaredPath:               regexp.MustCompile(`since the schema has "[^"]*" in .*`),
	"SA00016":                        regexp.MustCompile(`needs a myRole, a partnerRole or both`),
	source.Input:                     regexp.MustCompile(`^the prefix of [^:]*:`),
}

type cause struct {
	rule                 source.Rule
	file, composed, name string
}

var severities = []source.Severity{source.Error, source.Warning, source.Note}

// mostPlaces bounds the further places that a message lists.
const mostPlaces = 8

// A Group is a finding, with the others that have the same cause.
type Group struct {
	Finding
	Also []Finding
}

// OncePerCause keeps one of the findings that have the same cause, such as all the reads of
// a variable that is never set. That is the first of the most severe, and its message lists
// the lines of the others. A finding in an element with an acceptance stands alone, so that
// accepting one place hides no other.
func OncePerCause(findings []Finding, acceptances []annotation.Acceptance) []Group {
	groups := map[cause][]int{}
	for i, f := range findings {
		accepted := func(a annotation.Acceptance) bool {
			return a.Rule == f.Rule && a.From.Line > 0 && a.From.Composed == f.Composed && a.From.Compare(f.Pos) <= 0 && f.Compare(a.To) <= 0
		}
		if pattern := causes[f.Rule]; pattern != nil && pattern.MatchString(f.Message) && !slices.ContainsFunc(acceptances, accepted) {
			c := cause{f.Rule, f.File, f.Composed, pattern.FindString(f.Message)}
			groups[c] = append(groups[c], i)
		}
	}
	findings, merged := slices.Clone(findings), make([]bool, len(findings))
	also := map[int][]Finding{}
	for _, group := range groups {
		slices.SortStableFunc(group, func(i, j int) int {
			a, b := findings[i], findings[j]
			return cmp.Or(slices.Index(severities, a.Severity)-slices.Index(severities, b.Severity), a.Compare(b.Pos))
		})
		first := &findings[group[0]]
		var lines []int
		for _, i := range group[1:] {
			also[group[0]] = append(also[group[0]], findings[i])
			if merged[i] = true; findings[i].Line != first.Line {
				lines = append(lines, findings[i].Line)
			}
		}
		first.Message += alsoOn(slices.Compact(slices.Sorted(slices.Values(lines))))
	}
	var kept []Group
	for i, f := range findings {
		if !merged[i] {
			kept = append(kept, Group{f, also[i]})
		}
	}
	return kept
}

func alsoOn(lines []int) string {
	var words []string
	for _, line := range lines[:min(len(lines), mostPlaces)] {
		words = append(words, strconv.Itoa(line))
	}
	switch {
	case len(lines) == 0:
		return ""
	case len(lines) == 1:
		return ". The same cause shows on line " + words[0]
	case len(lines) > mostPlaces:
		words = append(words, strconv.Itoa(len(lines)-mostPlaces)+" more")
	}
	return ". The same cause shows on lines " + phrase.Listed(words, "and")
}
