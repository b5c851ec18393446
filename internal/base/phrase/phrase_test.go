package phrase

import "testing"

func TestPhrases(t *testing.T) {
	for _, c := range [][2]string{
		{Number(999), "999"}, {Number(1234567), "1,234,567"}, {Number(-123456), "-123,456"},
		{Counted(1, "property"), "1 property"}, {Counted(0, "property"), "0 properties"}, {Counted(2000, "key"), "2,000 keys"},
		{Listed(nil, "or"), ""}, {Listed([]string{"a"}, "or"), "a"}, {Listed([]string{"a", "b", "c"}, "or"), "a, b or c"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
