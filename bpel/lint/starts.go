package lint

import "slices"

func (c *checker) isStart(e *element) bool {
	return c.is(e, "receive", "pick") && e.Get("createInstance") == "yes"
}

// checkStarts has the rules about the activities that create an instance.
func (c *checker) checkStarts() {
	starts := slices.DeleteFunc(slices.Collect(c.all("receive", "pick")), func(e *element) bool { return !c.isStart(e) })
	if len(starts) == 0 {
		c.report(15, c.root, `nothing starts the process: it needs a <receive> or a <pick> with createInstance="yes"`)
		return
	}
	var messages []*element
	for _, start := range starts {
		if start.Local == "receive" {
			messages = append(messages, start)
		}
		messages = slices.AppendSeq(messages, start.Named("onMessage"))
		for alarm := range start.Named("onAlarm") {
			c.report(62, alarm, "a <pick> that starts the process can have no <onAlarm>")
		}
	}
	if len(starts) > 1 {
		c.checkJoining(messages)
	}
	c.checkNothingBefore()
}

// checkJoining checks that the messages of several start activities can find
// the instance that the first of them creates.
func (c *checker) checkJoining(messages []*element) {
	var correlations []*element
	users := map[string][]*element{} // of each set
	for _, e := range messages {
		for _, correlation := range items(e, "correlation") {
			correlations = append(correlations, correlation)
			if set := correlation.Get("set"); users[set] == nil || users[set][len(users[set])-1] != e {
				users[set] = append(users[set], e)
			}
		}
	}
	correlations = slices.DeleteFunc(correlations, func(e *element) bool { return len(users[e.Get("set")]) < len(messages) })
	for _, e := range correlations {
		if e.Get("initiate") != "join" {
			c.report(57, e, `all the start activities share the correlation set %s, so it needs initiate="join"`, e.Get("set"))
		}
	}
	if len(correlations) == 0 && len(users) > 0 {
		c.report(57, messages[0], "the start activities have no correlation set in common")
	}
}

// checkNothingBefore reports the first activity that need not wait for a start.
func (c *checker) checkNothingBefore() {
	order := c.orderIn(c.root, nil)
	after := make([]int, len(order.next))
	for _, e := range order.activities {
		if c.isStart(e) || c.runsOnDemand(e) {
			flood(order.next, after, 1, order.begin[e])
		}
	}
	for _, e := range order.activities {
		if after[order.begin[e]] == 0 && c.own(e) && !c.is(e, "process", "scope", "flow", "sequence", "extensionActivity") {
			c.report(56, e, "%s can run before the message that starts the process", describe(e))
			return
		}
	}
}

// runsOnDemand reports whether an activity is the body of a handler or of a
// sub-process, which only a running instance starts.
func (c *checker) runsOnDemand(e *element) bool {
	return e.Parent != nil && (c.is(e.Parent, fctHandlers...) || c.is(e.Parent.Parent, "eventHandlers") || e.Parent.Local == "inlineSubProcess")
}
