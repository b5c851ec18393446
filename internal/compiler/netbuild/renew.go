package netbuild

import (
	"slices"
	"strings"
)

// Renewed returns the variable that a copy leaves without a value, as a scope
// does with its own when a loop enters it again.
func (c Copy) Renewed() (AccessPath, bool) {
	if !c.To.IsRegister() || c.Literal == nil || c.Literal.Text != "" {
		return "", false
	}
	// The register's name is that of the variable between two marks.
	end := strings.LastIndex(string(c.To), registerMark)
	variable := c.To[len(registerMark):max(end, len(registerMark))]
	return variable, c.To == initialisation(variable)
}

// Empties reports whether the i-th copy of an edge renews the variable of a place,
// and the edge does not give that a value too, as it does to a forEach's counter.
func (e *Edge) Empties(i int, p AccessPath) bool {
	variable, renewed := e.Copies[i].Renewed()
	return renewed && variable == p.Root() && !slices.ContainsFunc(e.Copies[i+1:], func(c Copy) bool {
		_, again := c.Renewed()
		return c.To == e.Copies[i].To && !again
	})
}
