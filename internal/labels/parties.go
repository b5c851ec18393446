package labels

import "github.com/troth-verify/troth/internal/bpel"

// parties are the names that labels may use.
type parties struct {
	names []string
	// takenFrom and sentTo list the operations on each partner link.
	takenFrom, sentTo map[string][]string
}

func findParties(process *bpel.Process) parties {
	p := parties{takenFrom: map[string][]string{}, sentTo: map[string][]string{}}
	note := func(operations map[string][]string, m bpel.Message) {
		operations[m.PartnerLink] = append(operations[m.PartnerLink], m.Operation)
	}
	for activity := range bpel.Preorder(&process.Scope) {
		switch a := activity.(type) {
		case *bpel.Scope:
			for _, link := range a.PartnerLinks {
				p.names = append(p.names, link.Name)
			}
		case *bpel.Receive:
			note(p.takenFrom, a.Message)
		case *bpel.Pick:
			for _, arm := range a.Messages {
				note(p.takenFrom, arm.Message)
			}
		case *bpel.Reply:
			note(p.sentTo, a.Message)
		case *bpel.Invoke:
			note(p.sentTo, a.Message)
			if a.Output != nil {
				note(p.takenFrom, a.Message)
			}
		}
	}
	p.names = append(p.names, Self)
	return p
}
