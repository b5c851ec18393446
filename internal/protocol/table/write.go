package table

import (
	"encoding/xml"
	"fmt"
	"io"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/protocol"
)

// The elements of the intermediate XML, as they are written.
type (
	protocolElement struct {
		XMLName  xml.Name       `xml:"protocol"`
		Name     string         `xml:"name,attr"`
		Medium   string         `xml:"medium,attr,omitempty"`
		Capacity int            `xml:"capacity,attr,omitempty"`
		Messages []typedElement `xml:"messages>message"`
		Roles    []roleElement  `xml:"role"`
	}
	typedElement struct {
		Type string `xml:"type,attr,omitempty"`
		Name string `xml:",chardata"`
	}
	roleElement struct {
		Name   string         `xml:"name,attr"`
		States []typedElement `xml:"states>state"`
		Rules  []ruleElement  `xml:"rule"`
	}
	ruleElement struct {
		ID      string `xml:"id,attr"`
		From    string `xml:"pre>current_state"`
		Receive string `xml:"pre>received_message,omitempty"`
		Send    string `xml:"post>send_message,omitempty"`
		To      string `xml:"post>next_state"`
	}
)

// WriteXML writes a protocol in csv2uppaal's intermediate XML.
func WriteXML(w io.Writer, p *protocol.Protocol) error {
	root := protocolElement{Name: p.Name, Medium: strings.ReplaceAll(p.Medium.Title(), "-", "_"), Capacity: p.Capacity}
	for _, m := range p.Messages {
		e := typedElement{Name: m.Name}
		if m.Unordered {
			e.Type = "unordered"
		}
		root.Messages = append(root.Messages, e)
	}
	root.Roles = lists.Map(p.Roles, func(role protocol.Role) roleElement { return roleAsElement(p, role) })
	text, err := xml.MarshalIndent(root, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s\n", text)
	}
	return err
}

func roleAsElement(p *protocol.Protocol, role protocol.Role) roleElement {
	e := roleElement{Name: role.Name}
	for i, s := range role.States {
		state := typedElement{Name: s.Name}
		if i == 0 {
			state.Type = "initial"
		} else if s.Final {
			state.Type = "final"
		}
		e.States = append(e.States, state)
	}
	uses := map[string]int{}
	for _, c := range role.Cells {
		rule := ruleElement{From: role.States[c.From].Name, To: role.States[c.To].Name}
		rule.ID = rule.From + "__INTERNAL"
		if c.Send != protocol.NoMessage {
			rule.Send = p.Messages[c.Send].Name
			rule.ID = rule.From + "__" + rule.Send + "__OUTBOUND"
		}
		if c.Receive != protocol.NoMessage {
			rule.Receive = p.Messages[c.Receive].Name
			rule.ID = rule.From + "__" + rule.Receive + "__INBOUND"
		}
		if uses[rule.ID]++; uses[rule.ID] > 1 {
			rule.ID = fmt.Sprintf("%s__%d", rule.ID, uses[rule.ID])
		}
		e.Rules = append(e.Rules, rule)
	}
	return e
}
