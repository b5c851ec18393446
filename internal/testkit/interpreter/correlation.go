package interpreter

// A process has at most one correlation set, whose property is the same in every
// message. So all that matters is whether the set is initiated (section 9.2).

// lacksSet reports whether an activity needs values that the set does not have yet.
func (in *Instance) lacksSet(a *Activity) bool { return a.Initiate == "no" && !in.initiated }

// correlate uses the set for a message, or raises correlationViolation and returns false.
func (n *node) correlate(a *Activity) bool {
	in := n.instance
	if in.lacksSet(a) || a.Initiate == "yes" && in.initiated {
		n.raiseStandard(correlationViolation, a)
		return false
	}
	in.initiated = in.initiated || a.Initiate != ""
	return true
}
