package lists

import (
	"fmt"
	"strings"
	"testing"
)

func TestOperationsKeepTheOrderAndTheirArgument(t *testing.T) {
	words := strings.Fields("to be or not to be")
	long := func(word string) bool { return len(word) > 2 }
	for _, c := range []struct{ got, want string }{
		{fmt.Sprint(Map(words, strings.ToUpper)), "[TO BE OR NOT TO BE]"},
		{fmt.Sprint(FlatMap([]int{2, 0, 3}, Below)), "[0 1 0 1 2]"},
		{fmt.Sprint(Filter(words, long)), "[not]"},
		{fmt.Sprint(Find(words, long)), "nottrue"},
		{fmt.Sprint(Find(words[:3], long)), "false"},
		{fmt.Sprint(Distinct(words)), "[to be or not]"},
		{fmt.Sprint(Group(words, func(word string) byte { return word[1] })), "[[to not to] [be be] [or]]"},
		{fmt.Sprint(Map(words[:0], long) == nil, Filter(words[:3], long) == nil), "false true"},
		{fmt.Sprint(words), "[to be or not to be]"},
	} {
		if c.got != c.want {
			t.Errorf("got %s, want %s", c.got, c.want)
		}
	}
}
