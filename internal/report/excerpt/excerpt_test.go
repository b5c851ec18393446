package excerpt

import (
	"path/filepath"
	"testing"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

func TestABareTagGoesOnWithTheNextLines(t *testing.T) {
	for text, want := range map[string]string{
		" <copy>\n  <from>$a</from>\n\n  <to>$b</to>\n </copy>\n<copy>":   "<copy><from>$a</from><to>$b</to></copy>",
		"<b:copy>\n<from\n variable='a'/>\n<to>$aLongerNameThanFits</to>": "<b:copy><from variable='a'/><to>$aLonger...",
		"<invoke\n  name='A'\n  operation='b'><target/>":                  "<invoke name='A' operation='b'>",
		"<invoke name='A'\n  operation='b'/>":                             "<invoke name='A'",
		"<copy/>\n<empty/>":                                               "<copy/>",
		"<reply":                                                          "<reply",
	} {
		path := filetest.Write(t, filepath.Join(t.TempDir(), "a.bpel"), text)
		if before, after, _ := Read(path).Around(source.Pos{Line: 1, Column: 1}, 40); before+after != want {
			t.Errorf("got %s, want %s", before+after, want)
		}
	}
}
