package interpreter

import "strconv"

// moves lists the steps of a node itself, without those of its children.
func (n *node) moves() []Move {
	switch {
	case n.stage == linking:
		return n.join()
	case n.stage == leaving:
		return []Move{{Completes: n.Sources[n.linksSet].Condition == nil, do: func(Answer) { n.leave() }}}
	case n.Kind == Scope:
		return n.scopeMoves()
	case n.stage == starting && n.Kind == Invoke && n.Output == nil:
		return []Move{{Taker: n.Activity, do: n.start}}
	case n.stage == starting:
		return []Move{{do: n.start}}
	case n.stage == stopping:
		return n.whenAlone(n.remove)
	case len(n.finished) > 0:
		return []Move{{Completes: true, do: func(Answer) { n.endRound() }}}
	}
	switch n.Kind {
	case Receive:
		return []Move{n.take(n.Activity, func() *node { return n }, n.complete)}
	case Invoke:
		return []Move{{Taker: n.Activity, do: n.answer}}
	case Pick:
		return n.pick()
	case Compensate, CompensateScope:
		return n.compensate()
	case Sequence, Flow, Catch, CatchAll:
		return n.completion(n.resume)
	default:
		if n.Kind == If && n.total > 0 {
			return n.completion(n.complete)
		}
		return n.whenAlone(n.resume)
	}
}

func (n *node) whenAlone(do func()) []Move {
	if len(n.kids) > 0 {
		return nil
	}
	return step(do)
}

func (n *node) completion(do func()) []Move {
	moves := n.whenAlone(do)
	for i := range moves {
		moves[i].Completes = true
	}
	return moves
}

func (n *node) start(answer Answer) {
	n.stage = running
	n.note(Event{Kind: Begins, Activity: n.Activity})
	switch n.Kind {
	case Empty, Assign:
		if fault := n.assign(n.Copies); fault != "" {
			n.raiseStandard(fault, n.Activity)
			return
		}
		n.note(Event{Kind: Does, Activity: n.Activity})
		n.complete()
	case Receive, Pick:
		n.listen()
	case Reply, Invoke:
		n.send(answer)
	case Throw:
		n.throw()
	case Rethrow:
		f := n.handlerScope().fault
		if n.Line > 0 {
			f.origin = n.Activity
			n.note(Event{Kind: Raises, Activity: n.Activity, Fault: f.name})
		}
		n.raise(f)
	case Exit:
		n.exit()
	case Flow:
		for _, child := range n.Children {
			n.spawn(child)
		}
	case If:
		n.choose()
	case RepeatUntil, Catch, CatchAll:
		n.spawn(n.Children[0])
	case ForEach:
		n.beginRounds()
	default:
	}
}

// resume goes on once the children that a node has started are over.
func (n *node) resume() {
	switch {
	case n.Kind == Sequence && n.round < len(n.Children):
		n.spawn(n.Children[n.round])
		n.round++
	case n.Kind == If:
		n.choose()
	case n.Kind == ForEach && n.round < n.total:
		n.beginRound()
	case n.Kind == While || n.Kind == RepeatUntil:
		if holds, ok := n.test(n.Conditions[0]); ok && holds == (n.Kind == While) {
			n.spawn(n.Children[0])
		} else if ok {
			n.complete()
		}
	default:
		n.complete()
	}
}

// test evaluates a condition, or raises its fault.
func (n *node) test(condition *Expr) (holds, ok bool) {
	text, ok := n.evaluate(condition)
	if !ok {
		n.raiseStandard(uninitializedVariable, &Activity{Kind: n.Kind, Line: condition.line})
	}
	return text == "true", ok
}

// choose tries the next branch of an if.
func (n *node) choose() {
	if n.round < len(n.Conditions) {
		holds, ok := n.test(n.Conditions[n.round])
		if !ok {
			return
		}
		if !holds {
			n.bypass(n.Children[n.round])
			n.round++
			return
		}
	}
	n.total = 1
	if n.round < len(n.Children) {
		n.enterBranch(n.Children[n.round], n.Children[n.round])
	}
}

func (n *node) enterBranch(branch, body *Activity) {
	for _, other := range n.Children {
		if other != branch {
			n.bypass(other)
		}
	}
	n.spawn(body)
}

func (n *node) pick() []Move {
	if n.total > 0 {
		return n.completion(n.complete)
	}
	var moves []Move
	for _, branch := range n.Children {
		enter := func() { n.total = 1; n.enterBranch(branch, branch.Children[0]) }
		if branch.Kind == OnAlarm {
			moves = append(moves, step(enter)...)
		} else {
			moves = append(moves, n.take(branch, func() *node { return n }, enter))
		}
	}
	return moves
}

// beginRounds starts a forEach (section 11.7).
func (n *node) beginRounds() {
	var bounds [2]int
	for i, e := range []*Expr{n.First, n.Last} {
		text, ok := n.evaluate(e)
		if !ok {
			n.raiseStandard(uninitializedVariable, n.Activity)
			return
		}
		bounds[i], _ = strconv.Atoi(text)
	}
	n.round, n.ended, n.total = bounds[0], bounds[0], bounds[1]+1
	if n.Branches > max(n.total-n.round, 0) {
		n.raiseStandard(invalidBranchCondition, n.Activity)
		return
	}
	for n.Parallel && n.round < n.total {
		n.beginRound()
		n.note(Event{Kind: Multiplies, Activity: n.Activity, Count: len(n.kids)})
	}
}

func (n *node) beginRound() {
	n.spawn(n.Children[0]).write(AccessPath{Variable: n.Variable}, Data{"": strconv.Itoa(n.round)})
	n.round++
}

// endRound evaluates the completion condition of a forEach.
func (n *node) endRound() {
	successful := n.finished[0]
	n.finished = n.finished[1:]
	if n.ended++; successful || !n.SuccessfulOnly {
		n.counted++
	}
	switch {
	case n.Branches == 0:
	case n.counted == n.Branches:
		n.round, n.finished = n.total, nil
		n.terminateKids()
	case n.counted+n.total-n.ended < n.Branches:
		n.raiseStandard(completionConditionFailure, n.Activity)
	}
}
