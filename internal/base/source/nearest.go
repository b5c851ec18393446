package source

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// longestName bounds the quadratic cost of comparing two names.
const longestName = 200

// Nearest returns the candidate that is the fewest edits from name, letter
// case aside, and the first such on a tie. It is empty if there is no candidate.
func Nearest(name string, candidates []string) string {
	best, least, folded := "", -1, fold(name)
	for _, candidate := range candidates {
		if d := distance(folded, fold(candidate)); least < 0 || d < least {
			best, least = candidate, d
		}
	}
	return best
}

// Suggest returns the end of a message about an unknown name, which offers the
// nearest valid one. It is empty if there is none.
func Suggest(name string, candidates []string) string {
	switch near := Nearest(name, candidates); {
	case near == "":
		return ""
	case near != name && norm.NFC.String(near) == norm.NFC.String(name):
		return fmt.Sprintf("; %q looks the same, but one of the two has its accents as separate characters", near)
	default:
		return fmt.Sprintf("; did you mean %q?", near)
	}
}

// Spelling returns a name as the candidates have it, which may be with its
// accents as separate characters or not. Any other name is returned as it is.
func Spelling(name string, candidates []string) string {
	if slices.Contains(candidates, name) {
		return name
	}
	composed := norm.NFC.String(name)
	if i := slices.IndexFunc(candidates, func(c string) bool { return norm.NFC.String(c) == composed }); i >= 0 {
		return candidates[i]
	}
	return name
}

// Alike reports whether two names differ only in letter case, or in whether
// their accents are separate characters.
func Alike(a, b string) bool { return strings.EqualFold(norm.NFC.String(a), norm.NFC.String(b)) }

func fold(name string) []rune {
	name = name[:min(len(name), longestName*utf8.UTFMax)]
	runes := []rune(strings.ToLower(norm.NFC.String(name)))
	return runes[:min(len(runes), longestName)]
}

// distance is Levenshtein's, computed in one row.
func distance(a, b []rune) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j := range b {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
