package control

import "strings"

// Renewed returns the variable that a copy leaves without a value, as a scope
// does with its own when a loop enters it again.
func (c Copy) Renewed() (Place, bool) {
	if !c.To.IsRegister() || c.Literal == nil || c.Literal.Text != "" {
		return "", false
	}
	// The register's name is that of the variable between two marks.
	end := strings.LastIndex(string(c.To), registerMark)
	variable := c.To[len(registerMark):max(end, len(registerMark))]
	return variable, c.To == initialisation(variable)
}
