package verdict

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/protocol"
	"github.com/troth-verify/troth/internal/report"
)

// A medium takes no steps of its own: what it does to messages shows only in the order in
// which they are received. So a run is replayed to put that into words. For example, after
//
//	1. A sends x    2. A sends y    3. B receives y
//
// step 3 says that y overtakes x on a set or a bag, and that x is lost on a lossy queue.

// A transit is the messages that a medium holds during a replay.
type transit struct {
	protocol *protocol.Protocol
	medium   protocol.Medium
	queues   map[string]string // the queue of each message that travels through one
	held     []*parcel         // the oldest first
}

// A parcel is a message in the medium. A stuttering queue keeps the repeats of its newest
// message in the same parcel.
type parcel struct {
	message string
	waiting []int // the steps, counted from 1, whose copies have not been received
}

// noteTransit says in each step of a run whether the medium has lost, reordered or duplicated a message.
func noteTransit(run []report.Step, p *protocol.Protocol, n protocol.Network) {
	t := transit{protocol: p, medium: n.Medium, queues: map[string]string{}}
	for _, q := range p.Queues(n) {
		for _, message := range p.Names(q.Messages) {
			t.queues[message] = q.Name
		}
	}
	for i, step := range run {
		if step.Takes != "" {
			run[i].Transit = t.receive(step.Role, step.Takes)
		}
		if step.Sends != "" {
			t.send(step.Sends, i+1)
		}
	}
}

func (t *transit) sameQueue(a, b string) bool { return t.queues[a] != "" && t.queues[a] == t.queues[b] }

func (t *transit) send(message string, step int) {
	queue := lists.Filter(t.held, func(p *parcel) bool { return t.sameQueue(p.message, message) })
	if n := len(queue); t.medium == protocol.StuttFIFO && n > 0 && queue[n-1].message == message {
		queue[n-1].waiting = append(queue[n-1].waiting, step)
		return
	}
	t.held = append(t.held, &parcel{message, []int{step}})
}

// receive takes the oldest copy of a message, and says what the medium must have done for that.
func (t *transit) receive(role, message string) string {
	at := slices.IndexFunc(t.held, func(p *parcel) bool { return p.message == message })
	var taken *parcel
	var earlier []*parcel
	if at >= 0 { // a set still delivers a message of which every copy has been received
		taken, earlier = t.held[at], t.held[:at]
	}
	ahead := func(p *parcel) bool { return t.sameQueue(p.message, message) }
	var sentences []string
	if lost := describeParcels(lists.Filter(earlier, ahead)); lost != "" {
		sentences = append(sentences, "The medium has lost "+lost+".")
	}
	if taken == nil || len(taken.waiting) == 0 {
		sentences = append(sentences, "The medium has duplicated "+message+": this copy has arrived before.")
	} else {
		overtaken := lists.Filter(earlier, func(p *parcel) bool { return !ahead(p) && t.takes(role, p.message) })
		if text := describeParcels(overtaken); text != "" {
			sentences = append(sentences, message+" has overtaken "+text+".")
		}
		taken.waiting = taken.waiting[1:]
	}
	stays := t.medium == protocol.StuttFIFO && t.queues[message] != ""
	t.held = slices.DeleteFunc(slices.Clone(t.held), func(p *parcel) bool {
		return p == taken && !stays || ahead(p) && slices.Contains(earlier, p)
	})
	return strings.Join(sentences, " ")
}

// takes reports whether a role has a cell for a message.
func (t *transit) takes(role, message string) bool {
	r, _ := lists.Find(t.protocol.Roles, func(r protocol.Role) bool { return r.Name == role })
	return slices.ContainsFunc(r.Cells, func(c protocol.Cell) bool {
		return c.Receive != protocol.NoMessage && t.protocol.Messages[c.Receive].Name == message
	})
}

// describeParcels names the copies that have not been received: "x (sent in steps 1 and 3)".
func describeParcels(parcels []*parcel) string {
	var parts []string
	for _, same := range lists.Group(parcels, func(p *parcel) string { return p.message }) {
		steps := lists.FlatMap(same, func(p *parcel) []string { return lists.Map(p.waiting, strconv.Itoa) })
		if len(steps) == 0 {
			continue
		}
		noun := "step"
		if len(steps) > 1 {
			noun = "steps"
		}
		parts = append(parts, fmt.Sprintf("%s (sent in %s %s)", same[0].message, noun, phrase.Listed(steps, "and")))
	}
	if parts == nil {
		return ""
	}
	return phrase.Listed(parts, "and")
}
