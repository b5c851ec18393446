package verdict

import (
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/protocol"
	"github.com/troth-verify/troth/internal/report"
)

func TestWhatTheMediumDid(t *testing.T) {
	takes := func(m protocol.MessageID) protocol.Cell { return protocol.Cell{Receive: m, Send: protocol.NoMessage} }
	p := &protocol.Protocol{
		Messages: []protocol.Message{{Name: "x", Unordered: true}, {Name: "y"}, {Name: "z"}},
		Roles:    []protocol.Role{{Name: "B", Cells: []protocol.Cell{takes(0), takes(1)}}, {Name: "C", Cells: []protocol.Cell{takes(2)}}},
	}
	const duplicated = "The medium has duplicated x: this copy has arrived before."
	// "!x" sends x, and "?x" lets B receive it. Only the last step has something to tell.
	for _, c := range []struct {
		medium    protocol.Medium
		channels  protocol.Channels
		run, want string
	}{
		{protocol.FIFO, "", "!x !y ?x ?y", ""},
		{protocol.Bag, "", "!x !x !y ?y", "y has overtaken x (sent in steps 1 and 2)."},
		{protocol.Bag, "", "!z !y ?y", ""},
		{protocol.Set, "", "!x !x ?x ?x", ""},
		{protocol.Set, "", "!x ?x ?x", duplicated},
		{protocol.LossyFIFO, "", "!x !z !y ?y", "The medium has lost x (sent in step 1) and z (sent in step 2)."},
		{protocol.LossyFIFO, protocol.Multiple, "!z !y ?y", ""},
		{protocol.LossyFIFO, protocol.Unordered, "!x !y ?y", "y has overtaken x (sent in step 1)."},
		{protocol.StuttFIFO, "", "!x ?x !y ?y", ""},
		{protocol.StuttFIFO, "", "!x ?x !x ?x", ""},
		{protocol.StuttFIFO, "", "!x ?x !y !x ?x", duplicated},
		{protocol.StuttFIFO, "", "!x !x ?x !y ?y", "The medium has lost x (sent in step 2)."},
	} {
		var run []report.Step
		for word := range strings.FieldsSeq(c.run) {
			scene := report.Scene{Role: "A", Sends: word[1:]}
			if word[0] == '?' {
				scene = report.Scene{Role: "B", Takes: word[1:]}
			}
			run = append(run, report.Step{Scene: scene})
		}
		noteTransit(run, p, p.Network(c.medium, c.channels, 0))
		for i, step := range run {
			if last := i == len(run)-1; last && step.Transit != c.want || !last && step.Transit != "" {
				t.Errorf("%s on %s %s: step %d says %q", c.run, c.medium, c.channels, i+1, step.Transit)
			}
		}
	}
}
