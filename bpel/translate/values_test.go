package translate_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
)

// Each process is followed by one if for each condition. The outcomes are all
// the combinations that runs show: "10" for the first true and the second false.
func TestConditions(t *testing.T) {
	const (
		whole   = "var x int; receive P op x"
		decimal = "var x decimal; receive P op x"
		untyped = "receive P op x"
	)
	for _, c := range []struct {
		name, process, conditions, outcomes string
		approximate                         bool
	}{
		{"a range", whole, "3 < $x and $x < 5; $x = 4", "00 11", false},
		{"boundaries", whole, "$x < 3; $x <= 3; $x >= 3", "001 011 110", false},
		{"no whole number between", whole, "$x > 3 and $x < 4", "0", false},
		{"a decimal between", decimal, "$x > 3 and $x < 4", "0 1", false},
		{"an unknown type may have fractions", untyped, "$x > 3 and $x < 4", "0 1", true},
		{"decimal bounds", decimal, "$x >= 9.99; $x > 9.99; $x >= 10", "000 100 110 111", false},
		{"a decimal bound on a whole number", whole, "$x > 2.5; $x >= 3", "00 11", false},
		{"negative bounds", whole, "$x < -1; $x < 0", "00 01 11", false},
		{"a type's range", "var x unsignedByte; receive P op x", "$x < 0; $x > 255; $x = 255", "000 001", false},
		{"texts", untyped, "$x = 'a'; $x = 'b'; $x != 'a'", "001 011 100", false},
		{"the empty text", untyped, "$x = ''; string($x) != ''", "01 10", false},
		{"a number as text", whole, "$x = '5'; $x > 4", "00 01 11", false},
		{"text and number", untyped, "$x = '5'; $x > 4", "00 01 11", false},
		{"booleans", "var x boolean; receive P op x", "$x; $x = false(); not($x)", "011 100", false},
		{"a boolean field", untyped, "$x/tns:ok = 'true'; $x/tns:ok = 'false'", "00 01 10", false},
		{"presence", untyped, "$x/tns:a; $x/tns:a = 'v'", "00 10 11", false},
		{"a missing node as text", untyped, "$x/tns:a; string($x/tns:a) = ''; number($x/tns:a) != 1", "011 100 101 111", false},
		{"a node inside a missing one", untyped, "$x/tns:a; $x/tns:a/tns:b = 'v'", "00 10 11", false},
		{"two ways to one node", untyped, "$x//tns:a = 'v'; $x/tns:a = 'v'", "00 01 10 11", true},
		{"text that is no number", "var x string; receive P op x", "$x < 5; $x >= 5", "00 01 10", false},
		{"text that fails as a number does", "var x string; receive P op x", "$x < 5; $x > 5", "00 01 10", false},
		{"a test for a number", "var x string; receive P op x", "string(number($x)) = 'NaN'", "0 1", true},
		{"a number kept as text", "var x string; var y string; set x = '007'; set y = number($x)", "$y = '7'", "1", false},
		{"a boolean among spaces", "var x boolean; set x = ' true '", "$x", "1", false},
		{"two fields", untyped, "$x/tns:a = 'v'; $x/tns:b = 'v'", "00 01 10 11", false},
		{"a chain of copies", whole + "; set y = $x; set z/tns:in = $y; set w = $z", "$x > 5; $w/tns:in > 5; $y > 7", "000 110 111", false},
		{"a query", untyped + `; var y string; <assign><copy><from variable="x"><query>tns:a</query></from><to variable="y"/></copy></assign>`,
			"$y = 'v'; $x/tns:a = 'v'", "00 11", false},
		{"parts", untyped + `; <assign><copy><from variable="x" part="a"/><to variable="x" part="b"/></copy></assign>`, "$x.a = 'v'; $x.b = 'v'", "00 11", false},
		{"fromParts", `var x int; var y int; invoke P hello; <receive partnerLink="P" operation="op"><fromParts><fromPart part="a" toVariable="x"/><fromPart part="b" toVariable="y"/></fromParts></receive>`,
			"$x > 1; $y > 1", "00 01 10 11", false},
		{"a copy outlives its source", whole + "; set y = $x; receive P again x", "$x = 1; $y = 1", "00 01 10 11", false},
		{"a literal", `var y int; set x = 1; <assign><copy><from><literal><tns:r><tns:a>7</tns:a></tns:r></literal></from><to variable="x"/></copy></assign>`, "$x/tns:a > 6", "1", false},
		{"a threshold in a variable", whole + "; var limit int; set limit = 100", "$x > $limit; $x > 100; $x = $limit", "000 001 110", false},
		{"one of two thresholds", whole + "; var limit int; receive P kind k\nif $k = 'gold'\n\tset limit = 100\nelse\n\tset limit = 10", "$x > $limit; $k = 'gold'; $x > 50",
			"000 010 011 100 101 111", false},
		{"a computed flag", whole + "; var big boolean; set big = $x > 5", "$big; $x > 5; $x > 9", "000 110 111", false},
		{"arithmetic on literals", "var x int; set x = 2; set y = $x * 3 + 1", "$y = 7; $y > 7", "10", false},
		{"copies in one assign, in order", "var x int; var y int; set x = 1; set x = 2 & y = $x", "$y = 2", "1", false},
		{"a race", "set x = 0\nflow\n\tbranch\n\t\tset x = 1\n\tbranch\n\t\tset y = $x", "$x = 1; $y = 1", "10 11", false},

		{"counting up", "var n int; set n = 0\nwhile $n < 3\n\tset n = $n + 1", "$n = 3; $n > 3", "10", false},
		{"counting to a fraction", "var n int; set n = 0\nwhile $n < 20.5\n\tset n = $n + 1", "$n = 21", "1", false},
		{"counting down", "var n int; set n = 3\nuntil $n <= 0\n\tset n = $n - 1", "$n = 0; $n < 0", "10", false},
		{"counting in steps", "var n int; set n = 0\nwhile $n < 10\n\tset n = $n + 4", "$n = 12; $n = 10", "10", false},
		{"counting far", "var n int; set n = 0\nwhile $n < 5000\n\tset n = $n + 1", "$n = 5000; $n = 5001", "10", false},
		{"counting to a variable", "var n int; var m int; set n = 0 & m = 40\nwhile $n < $m\n\tset n = $n + 1", "$n = 40", "1", false},
		{"counting without end", "var n int; set n = 0\nuntil $v = 'stop'\n\tset n = $n + 1; receive P op v", "$n = 0; $n < 3; $n >= 3", "001 010", false},
		{"counting both ways", "var n int; set n = 0\nwhile $n < 30\n\tset n = $n + 1\nwhile $n > 2\n\tset n = $n - 2", "$n = 2", "1", false},
		{"counting in two branches", "var n int; set n = 0\nflow\n\tbranch\n\t\tset n = $n + 1\n\tbranch\n\t\tset n = $n + 1", "$n = 2", "1", false},
		{"two counters", "var n int; var m int; set n = 0 & m = 0\nwhile $n < 20\n\tset n = $n + 1 & m = $m + 2", "$m = 40", "1", false},
		{"a copy of a counter", "var n int; var m int; set n = 0\nwhile $n < 20\n\tset m = $n & n = $n + 1", "$m = 19", "1", false},

		{"opaque, twice", untyped, "substring-after($x, 'a'); not(substring-after($x, 'a')); substring-after($x, 'b')", "010 011 100 101", true},
		{"opaque, mirrored", whole + "; var y int; receive P more y", "$x < 2 * $y; 2 * $y > $x; $x >= 2 * $y", "001 110", true},
		{"an order", whole + "; var y int; receive P more y", "$x < $y; $y > $x; $x >= $y", "001 110", false},
		{"the least so far", whole + "; var y int\nforeach 3\n\treceive P more y\n\tif $y < $x\n\t\tset x = $y", "$x < $y; $x = $y; $x > $y", "010 100", false},
		{"two branches", "var x int; var y int; invoke P hello\nflow\n\tbranch\n\t\treceive P op x\n\tbranch\n\t\treceive Q op y", "$x < $y; $x > $y", "00 01 10", false},
		{"substrings", untyped, "contains($x, 'a'); starts-with($x, 'ab'); contains($x, 'b')", "000 001 100 101 111", false},
		{"a clock", untyped, "vendor:now() > 5; vendor:now() > 5", "00 01 10 11", true},
	} {
		t.Run(c.name, func(t *testing.T) {
			process := c.process
			for condition := range strings.SplitSeq(c.conditions, "; ") {
				process += "\nif " + condition + "\n\tinvoke Yes op\nelse\n\tinvoke No op"
			}
			m := bpeltest.Explore(t, process, "")
			if got := outcomes(m); got != c.outcomes || m.Approximate() != c.approximate {
				t.Errorf("got %q, want %q; approximate: %t %v", got, c.outcomes, m.Approximate(), m.Assumptions)
			}
		})
	}
}

func outcomes(m bpeltest.Model) string {
	type run struct {
		state   ctlc.ID
		outcome string
	}
	var found []string
	seen := map[run]bool{}
	for todo := []run{{}}; len(todo) > 0; todo = todo[1:] {
		r := todo[0]
		if seen[r] {
			continue
		}
		seen[r] = true
		for i, action := range m.Graph.Actions(r.state) {
			if action == ctlc.Rest {
				found = append(found, r.outcome)
				continue
			}
			digit := map[string]string{"Yes": "1", "No": "0"}[m.Agents[annotation.Of(m.System).Steps[action].Receiver]]
			todo = append(todo, run{m.Graph.Successors(r.state)[i], r.outcome + digit})
		}
	}
	slices.Sort(found)
	return strings.Join(slices.Compact(found), " ")
}

func TestAnOpaqueConditionGoesTheSameWayUntilAWrite(t *testing.T) {
	const twice = "receive P op x\nif substring-after($x, 'a')\n\twait @First\n%\nif substring-after($x, 'a')\n\twait @Second"
	holds(t, strings.Replace(twice, "%", "receive P other y", 1), "AG(at(First) -> AF at(Second))")
	holds(t, strings.Replace(twice, "%", "receive P again x", 1), "EF(at(First) and EG !at(Second))")
	holds(t, strings.Replace(twice, "%", "set x/tns:a = 'b'", 1), "EF(at(First) and EG !at(Second))")
	holds(t, "receive P op x\nwhile substring-after($x, 'a')\n\twait @Body", "AG(at(Body) -> AG !final)", "EF final")
}

func TestAValueIsResetOnceNothingReadsIt(t *testing.T) {
	const process = "receive P op x\nif $x = 'a'\n\twait\nwait; wait; wait; wait @Last"
	forgets := holds(t, process, "EF at(Last)")
	remembers := holds(t, process, "atom a = $x = 'a'", "AG(sent_a -> AG a)", "AG(sent_op_other -> AG !a)", "!a")
	// The join, four waits and the end are each there once more.
	if more := remembers.Graph.Len() - forgets.Graph.Len(); more != 6 {
		t.Errorf("an observed variable adds %d states, want 6", more)
	}
	if got := variables(holds(t, "receive P op x; set y = $x; wait"), annotation.Data); got != nil {
		t.Errorf("values that nothing reads are kept: %v", got)
	}
}

func TestAVariableOfAScopeHasNoValueFromTheLastRound(t *testing.T) {
	const scope = `<scope><variables><variable name="own" type="xsd:int"/></variables><sequence><wait name="Before"><for>'P1D'</for></wait>` +
		`<assign><copy><from>$round</from><to>$own</to></copy></assign><wait><for>'P1D'</for></wait></sequence></scope>`
	holds(t, "receive P op x\nforeach 2\n\t"+scope, "atom first = $own = 1", "atom second = $own = 2", "EF first", "EF second", "AG(at(Before) -> !first)")
}

func TestAnAtomCountsAsACondition(t *testing.T) {
	holds(t, "var x int; receive P op x; wait @Next", "atom big = $x > 10 and not($x = 20)", "atom twenty = $x = 20",
		"EF big", "EF twenty", "EF(at(Next) and !big and !twenty)", "AG !(big and twenty)")
	holds(t, "var n int; set n = 0\nuntil $v = 'stop'\n\tset n = $n + 1; receive P op v", "atom third = $n >= 3", "atom fourth = $n >= 4",
		"A(!fourth W (third and !fourth))", "EF fourth", "AG(third -> AG third)")
}
