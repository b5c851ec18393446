package verdict

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/troth-verify/troth/internal/protocol"
	"github.com/troth-verify/troth/internal/protocol/table"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/atleast"
	"github.com/troth-verify/troth/internal/testkit/protocoltest"
	"github.com/troth-verify/troth/internal/testkit/seeded"
)

func TestMain(m *testing.M) { seeded.Main(m, 100) }

func everything(p *protocol.Protocol) Task {
	return Task{Protocol: p, Properties: p.Properties(), Clocks: protocol.DefaultClocks()}
}

func check(t rapid.TB, task Task, n protocol.Network) report.Result {
	t.Helper()
	result, err := task.Check(context.Background(), n)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func property(result report.Result, name string) report.Property {
	return result.Properties[slices.IndexFunc(result.Properties, func(p report.Property) bool { return p.Name == name })]
}

// cell gives a verdict as the matrix shows it.
func cell(result report.Result, name string) string {
	words := map[bool]string{true: "yes", false: "no"}
	switch p := property(result, name); {
	case p.Holds != nil:
		return words[*p.Holds]
	case p.WithinCapacity != nil:
		return words[*p.WithinCapacity] + "?"
	}
	return "?"
}

func TestPublishedTables(t *testing.T) {
	rows := protocoltest.Rows(t, "expected.tsv")
	if len(rows) != 82 {
		t.Errorf("%d rows", len(rows))
	}
	for _, row := range rows {
		t.Run(row.Name(), func(t *testing.T) {
			p := protocoltest.Published(t, row["table"])
			result := check(t, everything(p), row.Network(p))
			for column, got := range map[string]int{
				"states": *result.States, "transitions": *result.Transitions,
				"shortest_invalid":  len(property(result, protocol.Correct).Trace),
				"shortest_overflow": len(property(result, protocol.Bounded).Trace),
			} {
				if got != row.Number(column) {
					t.Errorf("%s: got %d, want %s", column, got, row[column])
				}
			}
			for _, p := range result.Properties {
				want := row[strings.ReplaceAll(p.Name, "-", "_")]
				if want == "yes" && row["bounded"] == "no" && p.Name != protocol.CanEnd {
					want = "yes?"
				}
				if got := cell(result, p.Name); got != want {
					t.Errorf("%s: got %s, want %s", p.Name, got, want)
				}
			}
		})
	}
}

func TestPublishedTermination(t *testing.T) {
	for _, row := range protocoltest.Rows(t, "expected_timed.tsv") {
		p := protocoltest.Published(t, row["table"])
		task := everything(p)
		task.Clocks = row.Clocks()
		if got := cell(check(t, task, row.Network(p)), protocol.Terminates); strings.TrimSuffix(got, "?") != row["terminates"] {
			t.Errorf("%v: got %s", row, got)
		}
	}
}

func TestRandomProtocolsAgreeWithTheReference(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := protocoltest.Random(t)
		task := everything(p)
		task.Clocks = protocol.Clocks{MinDelay: rapid.IntRange(0, 2).Draw(t, "delay"), TireOut: rapid.IntRange(0, 2).Draw(t, "tire-out")}
		for range 3 {
			n := protocoltest.RandomNetwork(t, p)
			result := check(t, task, n)
			yes := func(name string) bool { return strings.HasPrefix(cell(result, name), "yes") }
			got := protocoltest.Facts{
				States: *result.States, Transitions: *result.Transitions,
				Overflows: !yes(protocol.Bounded), Invalid: !yes(protocol.Correct),
				Ends: yes(protocol.CanEnd), Deadlocks: !yes(protocol.DeadlockFree),
			}
			if want := protocoltest.Reference(p, n); got != want {
				t.Fatalf("on %v: got %+v, want %+v", n, got, want)
			}
			if want := protocoltest.Terminates(p, n, task.Clocks); yes(protocol.Terminates) != want {
				t.Fatalf("on %v: terminates should be %t", n, want)
			}
		}
	})
}

// What the matrix calls proved at a capacity of 1 must still be so at 4.
func TestProvedVerdictsHoldAtALargerCapacity(t *testing.T) {
	compared := atleast.Count(t, 800, "proved verdicts compared")
	rapid.Check(t, func(t *rapid.T) {
		p := protocoltest.Random(t)
		channels := protocoltest.RandomNetwork(t, p).Channels
		results, err := everything(p).Matrix(context.Background(), channels, 1)
		if err != nil {
			t.Fatal(err)
		}
		for _, small := range results {
			large := check(t, everything(p), p.Network(protocol.Medium(small.Medium), channels, 4))
			for _, entry := range small.Properties[1:] {
				if entry.Holds == nil {
					continue
				}
				compared.Add(1)
				if was, now := cell(small, entry.Name), cell(large, entry.Name); was != strings.TrimSuffix(now, "?") {
					t.Fatalf("%s on %s: %s, but then %s", entry.Name, small.Medium, was, now)
				}
			}
		}
	})
}

func parse(t *testing.T, text string) *protocol.Protocol {
	t.Helper()
	p, _, err := table.Parse("t.csv", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// B expects two before one, which only a perfect queue cannot give it.
const crossed = `ROLE;A
STATES;;Start;Half;Done*
OUT;one;goto Half
OUT;two;;goto Done
ROLE;B
STATES;;Start;Done*
IN;two;goto Done
IN;one;;ignore`

func TestDeadlockSaysWhatWaits(t *testing.T) {
	p := parse(t, crossed)
	got := property(check(t, everything(p), p.Network(protocol.FIFO, "", 0)), protocol.DeadlockFree)
	want := "[{3 A sends one (Start -> Half)} {4 A sends two (Half -> Done)}] " +
		"Nothing more can happen. A is in Done; B is in Start; a queue holds one, then two."
	var steps []string
	for _, step := range got.Trace {
		steps = append(steps, fmt.Sprintf("{%d %s}", step.Line, step.Action))
	}
	if text := fmt.Sprint(steps, " ", got.Reason); text != want {
		t.Errorf("got %s", text)
	}
}

func TestEndlessRetransmissionIsALoop(t *testing.T) {
	p := parse(t, "ROLE;A\nSTATES;;Start;Done*\nOUT;m;goto Start\nIN;m;goto Done")
	task := everything(p)
	task.Clocks.MinDelay = 0
	task.Clocks.TireOut = 1000
	trace := property(check(t, task, p.Network(protocol.Set, "", 0)), protocol.Terminates).Trace
	if len(trace) == 0 || !trace[len(trace)-1].Loop || trace[len(trace)-1].Action != "A sends m (stays in Start)" {
		t.Errorf("got %v", trace)
	}
}

func TestLimitKeepsWhatWasDecided(t *testing.T) {
	p := protocoltest.Read(t, "../../../casestudy/wsba/bawcc.csv")
	task := everything(p)
	task.Search.MaxStates = 20000
	result := check(t, task, p.Network(protocol.Bag, "", 2))
	if result.Limit == "" || cell(result, protocol.Correct) != "no" || cell(result, protocol.DeadlockFree) != "?" {
		t.Errorf("got %+v", result)
	}
}

func TestViolationIsCarriedUp(t *testing.T) {
	// B fails on the fourth message, which comes after three copies of one.
	p := parse(t, `ROLE;A
STATES;;S0;S1;S2;S3;S4
OUT;one;S1;S2;S3
OUT;two;;;;S4
ROLE;B
STATES;;Waiting
IN;two;Invalid`)
	results, err := everything(p).Matrix(t.Context(), protocol.Single, 0)
	if err != nil {
		t.Fatal(err)
	}
	bag := property(results[slices.Index(protocol.Media(), protocol.Bag)], protocol.Correct)
	if !is(bag.Holds, false) || bag.CarriedFrom == nil || bag.CarriedFrom.Medium != "lossy-fifo" || len(bag.Trace) != 5 {
		t.Errorf("got %+v", bag)
	}
}

func TestMarksAreFound(t *testing.T) {
	p := protocoltest.Read(t, "../../../casestudy/wsba/stp.csv")
	for m := range p.Messages {
		p.Messages[m].Unordered = false
	}
	results, err := everything(p).Matrix(t.Context(), protocol.Single, 0)
	if err != nil {
		t.Fatal(err)
	}
	for _, result := range results[2:] {
		// The paper marks exitB by hand.
		got := property(result, protocol.Correct)
		if !is(got.Holds, true) || got.CarriedFrom == nil || !slices.Equal(got.CarriedFrom.Unordered, []string{"exitB"}) {
			t.Errorf("on %s: got %+v", result.Medium, got)
		}
	}
}
