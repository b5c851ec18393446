package interpreter

import "slices"

// vary adds to a finished process what few processes should have, since it mostly
// ends a run early: a correlation set, two branches of a pick for one message, and
// initial values that are read from other variables.
func (g *generator) vary(process *Activity) {
	process.DeclaresSet = !g.chance(3)
	names := map[string]int{}
	process.Walk(func(a *Activity) {
		for _, v := range a.Variables {
			names[v.Name]++
		}
	})
	g.visible = slices.DeleteFunc(slices.Clone(process.Variables), func(v *Variable) bool { return names[v.Name] > 1 })
	process.Walk(func(a *Activity) {
		if process.DeclaresSet {
			a.Initiate = g.initiate(a)
		}
		if a.Kind == Pick && len(a.Children) > 1 && a.Children[1].Kind == OnMessage && g.chance(3) {
			a.Children[1].Operation = a.Children[0].Operation
		}
		if a.Kind == Catch && (a.Fault == completionConditionFailure || a.Fault == joinFailure) {
			a.Fault = oneOf(g, correlationViolation, correlationViolation, selectionFailure, scopeInitializationFailure)
		}
		for _, v := range a.Variables {
			if a != process && v.Initial != nil {
				v.Initial = g.reading(v.Type)
			}
		}
	})
}

// initiate gives all the waits for an operation the same sets, so that no message is ambiguous.
func (g *generator) initiate(a *Activity) string {
	switch {
	case a.Creates:
		return oneOf(g, "yes", "yes", "")
	case a.Kind == Invoke || a.Kind == Reply:
		return oneOf(g, "", "", "", "no", "join", "yes")
	case a.Operation == "tell1" || a.Operation == "ask1":
		return oneOf(g, "no", "no", "no", "join", "yes")
	}
	return ""
}
