package bpel

import "github.com/troth-verify/troth/internal/source"

// Unmodelled returns an error for each construct in the tree that the
// translation to automata does not model, so that none is skipped.
func Unmodelled(p *Process) source.Diagnostics {
	var list source.Diagnostics
	for a := range Preorder(p) {
		for _, what := range unmodelled(a) {
			list.Errorf(p.File, a.Head().Pos, "%s is not modelled yet", what)
		}
	}
	return list.Sorted()
}

func unmodelled(a Activity) (list []string) {
	add := func(present bool, what string) {
		if present {
			list = append(list, what)
		}
	}
	inbound := func(m Message, payload *Payload, correlations []Correlation) {
		add(m.MessageExchange != "", "a message exchange")
		add(correlations != nil, "a correlation")
		add(payload != nil && payload.Headers != nil, "a header variable")
	}
	add(a.Head().Sources != nil || a.Head().Targets != nil, "a link")
	switch a := a.(type) {
	case *ForEach, *Throw, *Rethrow, *Compensate, *CompensateScope, *Validate, *OpaqueActivity:
		add(true, "<"+a.Head().Element+">")
	case *Extension:
		add(a.Activities != nil, "an activity inside an extension")
	case *Receive:
		inbound(a.Message, &a.Payload, a.Correlations)
	case *Reply:
		inbound(a.Message, nil, a.Correlations)
	case *Invoke:
		inbound(a.Message, a.Output, a.Correlations)
	case *Pick:
		for _, arm := range a.Messages {
			inbound(arm.Message, &arm.Payload, arm.Correlations)
		}
	case *Assign:
		add(a.Validate, "validation")
		for _, c := range a.Copies {
			add(c.Kind == Edit, "a vendor's operation in an assign")
			add(c.IgnoreMissingFromData || c.IgnoreUninitializedFrom, "a copy that ignores missing data")
		}
	case *Scope:
		add(a.Catches != nil || a.CatchAll != nil, "a fault handler")
		add(a.Compensation != nil, "a compensation handler")
		add(a.Termination != nil, "a termination handler")
		add(a.Events != nil || a.Alarms != nil, "an event handler")
		add(a.Isolated, "an isolated scope")
		add(a.ExitOnStandardFault, "exitOnStandardFault")
	}
	return list
}
