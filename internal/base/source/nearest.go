package source

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/troth-verify/troth/internal/base/lists"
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

// Spelling returns the candidate that equals a name after Unicode normalisation,
// or the name itself if there is none.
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

// EqualFold is strings.EqualFold after Unicode normalisation.
func EqualFold(a, b string) bool { return strings.EqualFold(norm.NFC.String(a), norm.NFC.String(b)) }

// Edits counts the characters to add, drop or replace to turn one name into another, letter case aside.
func Edits(a, b string) int { return distance(fold(a), fold(b)) }

func fold(name string) []rune {
	name = name[:min(len(name), longestName*utf8.UTFMax)]
	runes := []rune(strings.ToLower(norm.NFC.String(name)))
	return runes[:min(len(runes), longestName)]
}

// distance returns the Levenshtein distance, keeping one row of the table.
func distance(a, b []rune) int {
	row := lists.Below(len(b) + 1)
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

// IsTypo reports whether one name could be a typing mistake for the other. Letter
// case aside, they are at most two edits and a quarter of their length apart, or
// two of their letters are swapped.
func IsTypo(a, b string) bool {
	x, y := fold(a), fold(b)
	edits := distance(x, y)
	slices.Sort(x)
	slices.Sort(y)
	return edits <= min(2, max(len(x), len(y))/4) || edits == 2 && len(x) > 3 && slices.Equal(x, y)
}

// OneOf refuses a value that is neither zero nor one of the choices, so that a
// misspelt one does not pass for the default.
func OneOf[T ~string](kind string, value T, choices ...T) error {
	if value == "" || slices.Contains(choices, value) {
		return nil
	}
	return fmt.Errorf("there is no %s %q; it must be one of %q", kind, value, choices)
}

// Suggest calls the package's [Suggest] for a message that is about to be added to the list. It
// skips the search once the list is too long for that message to be shown.
func (l Diagnostics) Suggest(name string, candidates []string) string {
	if len(l) >= MaxListed {
		return ""
	}
	return Suggest(name, candidates)
}
