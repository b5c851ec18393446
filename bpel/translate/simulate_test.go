package translate_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/compiler/simulate"
)

// sending reads "OP=VALUE" as a send, "<OP=VALUE" as an answer, and all else as a pause.
func sending(steps ...string) (s simulate.Scenario) {
	var pause time.Duration
	for _, step := range steps {
		operation, value, isMessage := strings.Cut(step, "=")
		if operation, isAnswer := strings.CutPrefix(operation, "<"); isAnswer {
			s.Answers = append(s.Answers, simulate.Message{Operation: operation, Value: value})
		} else if isMessage {
			s.Sends, pause = append(s.Sends, simulate.Message{Operation: operation, Value: value, Pause: pause}), 0
		} else {
			pause, _ = time.ParseDuration(step)
		}
	}
	return s
}

func TestSimulate(t *testing.T) {
	const (
		ask      = `<invoke partnerLink="p" operation="ask" inputVariable="in" outputVariable="doc"/>`
		sleep    = `<wait><for>'PT10S'</for></wait>`
		counting = `<while><condition>$in > $n</condition>( n:=$n+1 `
		deadline = `<pick><onMessage partnerLink="c" operation="more">[M]</onMessage><onAlarm><for>'PT1H'</for>[late]</onAlarm></pick>`
		list     = `<doc><item><n>1</n></item><item><n>20</n></item><item><n>300</n></item></doc>`
		literal  = `<assign><copy><from><literal><doc><a>1</a><b>2</b></doc></literal></from><to variable="doc"/></copy></assign>`
	)
	events := func(handler, body string) string {
		return `<scope><eventHandlers>` + handler + `</eventHandlers>( ` + body + ` )</scope>`
	}
	onMore := func(body string) string {
		return `<onEvent partnerLink="c" operation="more" variable="e" element="t:doc"><scope>( <reply partnerLink="c" operation="more" variable="e"/> ` + body + ` )</scope></onEvent>`
	}
	// later answers at once, so that the caller can go on, and tells its trail when asked.
	later := func(body string) string {
		return `<reply partnerLink="c" operation="go" variable="in"/>` + body + `<receive partnerLink="c" operation="go"/>`
	}
	for _, row := range []struct {
		name, body, steps string
		want              []string
	}{
		{"a long loop is exact", `doc:=0 ` + counting + `doc:=$doc+$n )</while> [$doc]`, "go=2000", []string{"2001000"}},
		{"all rounds are compensated", undoing(rounds(serial, "$in", "", `<compensationHandler>[$i]</compensationHandler><empty/>`)), "go=12", []string{"121110987654321"}},
		{"rounds that are not compensated need no memory", counting + `{A} )</while> [$n]`, "go=500", []string{"500"}},
		{"all parallel rounds run", rounds(parallel, "$in", "", `( n:=$n+$i )`) + `[$n]`, "go=7", []string{"28"}},
		{"each message starts an instance", `[$in]`, "go=1 go=2", []string{"1, 2"}},
		{"number converts", `trail:=number($in)`, "go=007", []string{"7"}},

		{"an answer is not known", ask + `[$doc]`, "go=1", []string{"?", "uncaught"}},
		{"an answer is given", ask + `[$doc]`, "go=1 <ask=7 <p.ask=echo", []string{"1", "7"}},
		{"a fault is given", catching(named, ask), "go=1 <ask=fault:f", []string{"name"}},
		{"an unknown condition goes one way twice", `doc:=t:random() <if><condition>$doc > 3</condition>[A]</if><if><condition>$doc > 3</condition>[B]<else>[C]</else></if>`, "go=1", []string{"AB", "C"}},
		{"a field of an answer", ask + `trail:=$doc/t:b`, "go=1 <ask=<doc><a>1</a><b>2</b></doc>", []string{"2"}},
		{"a list", ask + rounds(serial, "count($doc/t:item)", "", `( n:=$n+$doc/t:item[$i]/t:n )`) + `[$n]`, "go=1 <ask=" + list, []string{"321"}},
		{"an item is copied whole", ask + `n:=2 doc:=$doc/t:item[position()=$n] trail:=$doc/t:n`, "go=1 <ask=" + list, []string{"20"}},
		{"several lists are not counted", ask + `trail:=count($doc/t:item/t:n)`, "go=1 <ask=" + list, []string{"?"}},
		{"an unknown number of rounds", rounds(serial, "t:random()", "", `( n:=$n+1 )`) + `[$n]`, "go=1", []string{"0", "1", "2", "3", "?"}},
		{"a field that it lacks", ask + `trail:=$doc/t:c`, "go=1 <ask=<doc><a>1</a></doc>", []string{"uncaught"}},
		{"a field that a literal lacks", literal + `trail:=$doc/t:c`, "go=1", []string{"uncaught"}},
		{"a reply with several fields", literal + `<assign><copy><from>$in</from><to>$doc/t:a</to></copy></assign> trail:=$doc`, "go=5", []string{"5 2"}},
		{"a copy that may be skipped", literal + `[A]<assign><copy ignoreMissingFromData="yes"><from>$doc/t:c</from><to variable="trail"/></copy></assign>`, "go=5", []string{"A"}},
		{"validation", `<validate variables="in"/>[A]`, "go=1.5 go=2147483648 go=7", []string{"uncaught, uncaught, A"}},

		{"a message beats the alarm", later(deadline), "go=1 59m more=1 go=1", []string{"1, none, M"}},
		{"the alarm beats a message", later(deadline), "go=1 61m more=1 go=1", []string{"1, none, late"}},
		{"a caller that waits sends nothing", deadline, "go=1 more=1", []string{"late, none"}},
		{"unless nothing else can happen", never + `[A]`, "go=1 never=1", []string{"A, none"}},
		{"a partner calls back", never + `[A]`, "go=1 <never=1", []string{"A"}},
		{"12.7.2 an alarm fires once", events(`<onAlarm><for>'PT3S'</for><scope>[A]</scope></onAlarm>`, sleep+`[B]`), "go=1", []string{"AB"}},
		{"12.7.2 or again and again", events(`<onAlarm><for>'PT5S'</for><repeatEvery>'PT2S'</repeatEvery><scope>[A]</scope></onAlarm>`, sleep+`[B]`), "go=1", []string{"AAAB"}},
		{"12.7.4 but not after its scope", events(`<onAlarm><for>'PT11S'</for><scope>[A]</scope></onAlarm>`, sleep) + sleep + `[B]`, "go=1", []string{"B"}},
		{"a partner may be too slow", events(`<onAlarm><for>'P1D'</for><scope><exit/></scope></onAlarm>`, catching(`<catchAll><empty/></catchAll>`, ask)+`[B]`), "go=1", []string{"B", "exit"}},
		{"12.7.4 a scope waits for its event handlers", later(events(onMore(sleep+`[$e]`), sleep) + `[B]`), "go=1 1s more=2 1s more=3 1m go=1", []string{"1, 2, 3, 23B"}},
		{"12.7.5 their faults are the scope's", later(catching(named, events(onMore(`!f`), sleep+`[A]`))), "go=1 more=2 go=1", []string{"1, 2, name"}},
		{"12.7.4 no event after the scope", later(events(onMore(`[A]`), `[B]`)), "go=1 more=2 go=1", []string{"1, none, B"}},
		{"a loop with no end", `<while><condition>true()</condition>[$trail]</while>`, "go=1", []string{"none"}},
	} {
		t.Run(row.name, func(t *testing.T) {
			found := simulated(t, trailing(row.body, ""), sending(strings.Fields(row.steps)...), ctlc.Options{})
			if got := answers(found); !slices.Equal(got, row.want) || found.Limit != "" {
				t.Errorf("got %q %s, want %q", got, found.Limit, row.want)
			}
		})
	}
}

func TestNotesTellWhyNoAnswerComes(t *testing.T) {
	for body, note := range map[string]string{
		`[A]`: "",
		never: "on line 6 the process still waits for never from c",
		`<while><condition>true()</condition>[$trail]</while>`: "the process goes on for ever",
	} {
		if found := simulated(t, trailing(body, ""), sending("go=1"), ctlc.Options{}); len(found.Outcomes) != 1 || found.Outcomes[0].Note != note {
			t.Errorf("%s: got %v, want the note %q", body, found.Outcomes, note)
		}
	}
}

func TestRunsThatAreCutOffAreListed(t *testing.T) {
	for body, limit := range map[string]string{
		`<while><condition>true()</condition>( n:=$n+1 )</while> [$n]`:                               "state limit",
		undoing(rounds(serial, "300", "", `<compensationHandler>[A]</compensationHandler><empty/>`)): "more than 256 runs",
	} {
		found := simulated(t, trailing(body, ""), sending("go=1"), ctlc.Options{MaxStates: 20_000})
		if got := answers(found); !slices.Equal(got, []string{"?"}) || !strings.Contains(found.Limit, limit) {
			t.Errorf("%s: got %q with the limit %q", body, got, found.Limit)
		}
	}
}
