package xmldoc_test

import (
	"testing"

	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

func TestRootName(t *testing.T) {
	for _, c := range []struct {
		text, local string
		afterText   bool
	}{
		{"<b:process name=p><sequence>", "process", false},
		{"\n<!-- licence -->\n<?xml version='1.1' encoding='latin1'?>\n<definitions/>", "definitions", false},
		{"p.bpel:1:1: error\n  1 | <process>", "process", true},
		{"<proc", "", false},
		{"", "", false},
	} {
		if local, afterText := xmldoc.RootName(c.text); local != c.local || afterText != c.afterText {
			t.Errorf("%q: got %q and %t", c.text, local, afterText)
		}
	}
}
