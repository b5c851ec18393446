package labels

import "github.com/troth-verify/troth/internal/compiler/ast"

// parties are the names that labels may use.
type parties struct {
	names []string
	// takenFrom and sentTo list the operations on each partner link.
	takenFrom, sentTo map[string][]string
}

func findParties(process *ast.Process) parties {
	p := parties{takenFrom: map[string][]string{}, sentTo: map[string][]string{}}
	note := func(operations map[string][]string, m ast.Message) {
		operations[m.PartnerLink] = append(operations[m.PartnerLink], m.Operation)
	}
	for activity := range ast.Preorder(&process.Scope) {
		switch a := activity.(type) {
		case *ast.Scope:
			for _, link := range a.PartnerLinks {
				p.names = append(p.names, link.Name)
			}
		case *ast.Receive:
			note(p.takenFrom, a.Message)
		case *ast.Pick:
			for _, arm := range a.Messages {
				note(p.takenFrom, arm.Message)
			}
		case *ast.Reply:
			note(p.sentTo, a.Message)
		case *ast.Invoke:
			note(p.sentTo, a.Message)
			if a.Output != nil {
				note(p.takenFrom, a.Message)
			}
		}
	}
	p.names = append(p.names, Self)
	return p
}
