package suggest

import (
	"fmt"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/contract/terms"
)

// draftAnswers says that each request gets a reply, and that a party which starts the
// process one-way is called back, if the process ever calls it.
func (d *Draft) draftAnswers() {
	requests := lists.Filter(d.messages, func(m message) bool { return m.kind == terms.Takes && (m.twoWay || m.starts) })
	for _, same := range lists.Group(requests, func(m message) [2]string { return [2]string{m.party, m.operation} }) {
		request := same[0]
		answers := lists.Filter(d.messages, func(m message) bool {
			if request.twoWay {
				return m.party == request.party && m.operation == request.operation && (m.kind == terms.Reply || m.kind == terms.FaultReply)
			}
			return m.party == request.party && m.kind == terms.Calls
		})
		if answers != nil {
			d.add(&term{
				name: "answer_" + request.operation, comment: fmt.Sprintf("%s always gets an answer to %s", request.party, request.operation),
				debtor: terms.Self, creditor: request.party, after: d.messageEvent(request), owed: d.messageEvents(answers), isAnswer: true,
			})
		} else if request.twoWay {
			d.notef(request.pos, "%s never gets an answer to %s. The process has no reply that a term could name.", request.party, request.operation)
		}
	}
}
