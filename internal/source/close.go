package source

// Close reports whether one name could be a slip of the pen for the other:
// letter case aside, at most two edits and a quarter of its length apart.
func Close(a, b string) bool {
	x, y := fold(a), fold(b)
	return distance(x, y) <= min(2, max(len(x), len(y))/4)
}
