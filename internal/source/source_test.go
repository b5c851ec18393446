package source

import "testing"

func TestDecode(t *testing.T) {
	for name, data := range map[string]string{
		"UTF-8":              "aé\nb",
		"UTF-8 with a mark":  "\ufeffaé\r\nb",
		"windows-1252":       "a\xe9\rb",
		"UTF-16 with a mark": "\xff\xfea\x00\xe9\x00\n\x00b\x00",
		"UTF-16 without":     "\x00a\x00\xe9\x00\n\x00b",
	} {
		if got := Decode([]byte(data)); got != "aé\nb" {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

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
