package netbuild

import (
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/dialect"
)

// selectCatch follows section 12.5 of WS-BPEL 2.0, or 13.4 of BPEL4WS. If the catch
// takes the only part of the fault's message, it returns that part too.
func (c *catcher) selectCatch(f fault) (catch *ast.Catch, part string) {
	for _, name := range []ast.QName{f.name, {}} {
		var catches []*ast.Catch
		for _, catch := range c.scope.Catches {
			if faultName(catch.FaultName) == name {
				catches = append(catches, catch)
			}
		}
		if catches == nil {
			continue
		}
		if catch, part := c.selectByData(catches, c.withEngineData(f)); catch != nil {
			return catch, part
		}
		for _, catch := range catches {
			if name != (ast.QName{}) && c.takesByName(catch, f) {
				return catch, ""
			}
		}
	}
	return nil, ""
}

// withEngineData gives a fault of the engine's own the data that Oracle gives it.
func (c *catcher) withEngineData(f fault) fault {
	if !f.hasData() && (f.standard || f.byEngine || f.name.Space == dialect.OracleSpace) && ast.Has(c.process.Engine, ast.AddsRuntimeFaultMessage) {
		f.data.MessageType = ast.QName{Space: dialect.OracleSpace, Local: "RuntimeFaultMessage"}
	}
	return f
}

// selectByData prefers the type of the data itself to the element of its only part.
func (c *catcher) selectByData(catches []*ast.Catch, f fault) (catch *ast.Catch, part string) {
	if !f.hasData() {
		return nil, ""
	}
	parts, known := c.process.Parts(&f.data)
	for _, catch := range catches {
		if namedFault(f.name, catch.FaultVariable).data == f.data {
			return catch, ""
		}
	}
	switch {
	case f.data.MessageType == ast.QName{}:
		return c.selectByElement(catches, f.data.Element), ""
	case len(parts) == 1:
		return c.selectByElement(catches, parts[0].Element), parts[0].Name
	}
	for _, catch := range catches {
		if v := catch.FaultVariable; !known && v != nil && v.Element != (ast.QName{}) {
			return catch, ""
		}
	}
	return nil, ""
}

// selectByElement takes the catch for an element, or else for the nearest head of
// a substitution group that it is in.
func (c *catcher) selectByElement(catches []*ast.Catch, element ast.QName) *ast.Catch {
	for _, head := range c.process.SubstitutionHeads(element) {
		for _, catch := range catches {
			if catch.FaultVariable != nil && catch.FaultVariable.Element == head {
				return catch
			}
		}
	}
	return nil
}

// takesByName reports whether a catch that names a fault takes it, although the catch has no
// variable of the fault's type. BPEL4WS demands such a variable if the fault has data, but ODE
// and Oracle follow WS-BPEL 2.0 there too.
func (c *catcher) takesByName(catch *ast.Catch, f fault) bool {
	if !f.hasData() {
		// BPEL4WS only says that its variable gets the data, if there is any.
		return catch.FaultVariable == nil || catch.Outer
	}
	return catch.FaultVariable == nil && (c.process.Dialect != dialect.BPEL4WS || !ast.Lacks(c.process.Engine, ast.CatchesDataByName))
}
