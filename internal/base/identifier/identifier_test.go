package identifier

import (
	"strings"
	"testing"
)

func TestAdd(t *testing.T) {
	long := strings.Repeat("a", longest-1)
	scope := Scope{}
	for _, c := range [][2]string{
		{"Größe__x", "Grosse_x"},
		{"x<3", "x_lt_3"},
		{"x lt 3", "x_lt_3_2"},
		{"3é", "n3e"},
		{"完", "u5B8C"},
		{"?", "n"},
		{long + " one", long},
		{long + " two", long + "_2"},
	} {
		if got := scope.Add(c[0]); got != c[1] {
			t.Errorf("%q: got %q, want %q", c[0], got, c[1])
		}
	}
}
