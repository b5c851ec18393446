package suggest

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/compiler/netbuild"
	"github.com/troth-verify/troth/internal/contract/terms"
)

// atOnce is the time allowed for what an alarm sets off. It takes none in the model,
// but does in a log.
const atOnce = time.Minute

// draftDeadlines turns the alarms in an activity into deadlines. Call is the invoke that
// comes just before it, if any.
func (d *Draft) draftDeadlines(activity ast.Activity, call *message) {
	switch a := activity.(type) {
	case *ast.Sequence:
		for _, next := range a.Activities {
			d.draftDeadlines(next, call)
			switch next.(type) {
			case *ast.Assign, *ast.Empty:
			default:
				call = nil
				if sent := d.messagesOf(next); len(sent) == 1 && sent[0].kind == terms.Calls {
					call = &sent[0]
				}
			}
		}
		return
	case *ast.Pick:
		d.draftDeadline(a, a.Alarms, d.messagesOf(a), call)
	case *ast.Scope:
		d.draftDeadline(a, a.Alarms, d.lastAwaited(a.Body), nil)
	}
	for _, child := range ast.Children(activity) {
		d.draftDeadlines(child, nil)
	}
}

// lastAwaited returns the messages of the last wait in an activity that has no alarm of its
// own.
func (d *Draft) lastAwaited(activity ast.Activity) (awaited []message) {
	children := ast.Children(activity)
	switch a := activity.(type) {
	case *ast.Scope:
		if children = nil; a.Alarms == nil {
			return d.lastAwaited(a.Body)
		}
	case *ast.Pick:
		if a.Alarms == nil && !a.CreateInstance {
			awaited = d.messagesOf(a)
		}
	case *ast.Receive:
		if !a.CreateInstance {
			awaited = d.messagesOf(a)
		}
	case *ast.Invoke:
		if a.Output != nil {
			awaited = lists.Map(d.messagesOf(a), message.response)
		}
	}
	for _, child := range children {
		// A two-way call takes no time in the model, so any other wait says more.
		if later := d.lastAwaited(child); len(later) > 0 && (len(awaited) == 0 || later[0].kind == terms.Takes || awaited[0].kind != terms.Takes) {
			awaited = later
		}
	}
	return awaited
}

func (d *Draft) delayOf(alarm ast.OnAlarm) net.Delay {
	if alarm.Timer == (ast.Timer{}) {
		alarm.For = alarm.RepeatEvery
	}
	return *netbuild.DelayOf(alarm.Timer, d.process.Engine)
}

// draftDeadline says that a party sends what a pick or a scope waits for, before the
// first of its alarms.
func (d *Draft) draftDeadline(waiting ast.Activity, alarms []ast.OnAlarm, awaited []message, call *message) {
	if len(alarms) == 0 {
		return
	}
	alarm := slices.MinFunc(alarms, func(a, b ast.OnAlarm) int { return cmp.Compare(d.delayOf(a).Least, d.delayOf(b).Least) })
	delay := d.delayOf(alarm)
	switch {
	case len(awaited) == 0:
		d.notef(alarm.Pos, "this alarm has no term, since it limits no wait for a message.")
		return
	case !delay.Known || delay.Most > terms.LongestDuration:
		d.notef(alarm.Pos, "the deadline for %s has no term, since the length of this alarm is not known from the process.", operations(awaited))
		return
	}
	// Of several parties, the one that was just called owes the answer. The others release it.
	debtor := awaited[0].party
	if call != nil && slices.ContainsFunc(awaited, func(m message) bool { return m.party == call.party }) {
		debtor = call.party
	}
	owed := lists.Filter(awaited, func(m message) bool { return m.party == debtor })
	subject, verb := owed[0].operation, "sends"
	if owed[0].kind == terms.Response {
		verb = "answers"
	}
	t := &term{
		name: subject + "_in_time", comment: fmt.Sprintf("%s %s %s within %s", debtor, verb, operations(owed), terms.InWords(delay.Least)),
		debtor: debtor, creditor: terms.Self, within: &delay.Least, repairWithin: delay.Most - delay.Least + atOnce,
		after: d.opening(waiting, call, subject), owed: d.messageEvents(owed),
		unless: d.messageEvents(lists.Filter(awaited, func(m message) bool { return m.party != debtor })),
	}
	if sent, _ := d.firstSent(alarm.Body); sent != nil {
		t.repair = d.messageEvent(*sent)
		if sent.kind == terms.Calls {
			t.comment += fmt.Sprintf(", or the process sends %s to %s", sent.operation, sent.party)
		} else {
			t.comment += fmt.Sprintf(", or the process answers %s without it", sent.party)
		}
	} else if alarm.Pos != waiting.Head().Pos && waiting.Head().Element != "receive" { // a receive's timeout has no branch
		t.repair, t.comment = d.placeEvent("start of", alarm.Pos, subject+"_overdue"), t.comment+", or the alarm fires"
	}
	d.add(t)
}

// opening returns the event at which the alarms of a pick or a scope start. That is nil
// if they start with the instance.
func (d *Draft) opening(waiting ast.Activity, call *message, subject string) *event {
	for a := range ast.Preorder(waiting) {
		if slices.ContainsFunc(d.messagesOf(a), func(m message) bool { return m.starts }) {
			return nil
		}
	}
	if call != nil && d.isOnly(*call) {
		return d.messageEvent(*call)
	}
	side := "before"
	if _, isScope := waiting.(*ast.Scope); isScope {
		side = "start of"
	}
	return d.placeEvent(side, waiting.Head().Pos, subject+"_awaited")
}

// firstSent returns the message with which an activity begins on every run, if any. Otherwise,
// passes says that the activity only computes, so that the next activity may begin with one.
func (d *Draft) firstSent(activity ast.Activity) (sent *message, passes bool) {
	switch a := activity.(type) {
	case *ast.Invoke, *ast.Reply:
		if own := d.messagesOf(a); own != nil {
			return &own[0], false
		}
	case *ast.Assign, *ast.Empty:
		return nil, true
	case *ast.Scope:
		return d.firstSent(a.Body)
	case *ast.Sequence:
		for _, next := range a.Activities {
			if sent, passes = d.firstSent(next); !passes {
				return sent, false
			}
		}
		return nil, true
	}
	return nil, false
}

// allTimers is the sum of the process's literal timers. A run with no loop takes no longer,
// unless it waits for a message with no alarm.
func (d *Draft) allTimers() (sum time.Duration) {
	for activity := range ast.Preorder(d.process) {
		var alarms []ast.OnAlarm
		switch a := activity.(type) {
		case *ast.Wait:
			alarms = []ast.OnAlarm{{Timer: a.Timer}}
		case *ast.Pick:
			alarms = a.Alarms
		case *ast.Scope:
			alarms = a.Alarms
		}
		for _, alarm := range alarms {
			sum = min(sum+d.delayOf(alarm).Most, terms.LongestDuration)
		}
	}
	return sum
}
