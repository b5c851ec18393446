package source

import "slices"

// Close reports whether one name could be a slip of the pen for the other:
// letter case aside, they are at most two edits and a quarter of their length
// apart, or two of their letters have changed places.
func Close(a, b string) bool {
	x, y := fold(a), fold(b)
	edits := distance(x, y)
	slices.Sort(x)
	slices.Sort(y)
	return edits <= min(2, max(len(x), len(y))/4) || edits == 2 && len(x) > 3 && slices.Equal(x, y)
}
