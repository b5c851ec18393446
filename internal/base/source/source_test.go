package source

import (
	"errors"
	"strings"
	"testing"
)

func TestNearest(t *testing.T) {
	for name, want := range map[string]string{"Clinet": "Client", "PROVIDER": "Provider", "bnk": "Bank"} {
		if got := Nearest(name, []string{"Provider", "Client", "Bank"}); got != want {
			t.Errorf("Nearest(%q) = %q, want %q", name, got, want)
		}
	}
}

func TestOnlyErrorsFail(t *testing.T) {
	var list Diagnostics
	list.Warnf("a", Pos{Line: 3, Column: 1}, "odd")
	if err := list.Err(); err != nil {
		t.Fatalf("a warning failed: %v", err)
	}
	list.Errorf("a", Pos{Line: 2, Column: 7}, "wrong")
	if got, want := list.Err().Error(), "a:2:7: wrong\na:3:1: odd"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestNamesThatLookTheSame(t *testing.T) {
	if got := Suggest("Socie\u0301te\u0301", []string{"Societe", "Société"}); !strings.Contains(got, `"Société" looks the same, but`) {
		t.Errorf("got %q", got)
	}
}

func TestRefusalsAreShort(t *testing.T) {
	var list Diagnostics
	for i := range 1000 {
		list.Warnf("a", Pos{Line: i + 1, Column: 1}, "odd")
		list.Errorf("a", Pos{Line: i + 2000, Column: 1}, "%s is wrong", strings.Repeat("é", 5000))
	}
	got, _ := errors.AsType[Diagnostics](list.Err())
	if len(got) != 2*(MaxListed+1) || got[len(got)-1].String() != "a:2050:1: 950 more errors, from here on, are not listed" {
		t.Fatalf("got %d messages, ending in %v", len(got), got[len(got)-1])
	}
	if first := got[MaxListed+1].Message; len(first) > 600 || !strings.HasSuffix(first, "é is wrong") {
		t.Errorf("got %q", first)
	}
}
