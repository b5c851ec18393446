package translate

import "strconv"

// names hands out names that differ from each other.
type names map[string]int

// unique returns the name, with a number after it if it is taken.
func (n names) unique(name string) string {
	candidate := name
	for n[candidate] > 0 {
		n[name]++
		candidate = name + "_" + strconv.Itoa(n[name])
	}
	n[candidate] = 1
	return candidate
}
