package translate_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/check/faults"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/compiler/simulate"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
)

// In these processes [A] adds A to a trail, [$x] adds a variable, !f throws f,
// x:=e assigns, {A} is a scope that is compensated by [A], and ( ) is a sequence.
var shorthands = []struct {
	pattern *regexp.Regexp
	xml     string
}{
	{regexp.MustCompile(`(\w+):=(\S+)`), `<assign><copy><from>$2</from><to variable="$1"/></copy></assign>`},
	{regexp.MustCompile(`\{([$\w]+)\}`), `<scope><compensationHandler>[$1]</compensationHandler><empty/></scope>`},
	{regexp.MustCompile(`(^|\s|>)\(\s`), `$1<sequence>`},
	{regexp.MustCompile(`\s\)`), `</sequence>`},
	{regexp.MustCompile(`\[(\w+)\]`), `<assign><copy><from>concat($$trail, '$1')</from><to variable="trail"/></copy></assign>`},
	{regexp.MustCompile(`(^|[\s>\]])\[(\$\w+)\]`), `$1<assign><copy><from>concat($$trail, $2)</from><to variable="trail"/></copy></assign>`},
	{regexp.MustCompile(`!(\w+)`), `<throw faultName="t:$1"/>`},
	{regexp.MustCompile(`<from (\w+)/>`), `<sources><source linkName="$1"/></sources>`},
	{regexp.MustCompile(`<to (\w+)/>`), `<targets><target linkName="$1"/></targets>`},
}

// trailing returns a process that runs a body and answers with its trail.
func trailing(body, last string) string {
	text := `<scope><faultHandlers><catchAll>[uncaught]</catchAll></faultHandlers>( ` + body + ` )</scope>`
	for _, s := range shorthands {
		for old := ""; old != text; {
			old, text = text, s.pattern.ReplaceAllString(text, s.xml)
		}
	}
	return `<process name="p" targetNamespace="urn:t" xmlns:t="urn:t" xmlns:xs="http://www.w3.org/2001/XMLSchema"
		xmlns:bpel="http://docs.oasis-open.org/wsbpel/2.0/process/executable" xmlns="http://docs.oasis-open.org/wsbpel/2.0/process/executable">
		<partnerLinks><partnerLink name="c" partnerLinkType="t:c" myRole="r"/><partnerLink name="p" partnerLinkType="t:p" partnerRole="r"/></partnerLinks>
		<variables><variable name="in" type="xs:int"/><variable name="n" type="xs:int"><from>0</from></variable><variable name="doc" element="t:doc"/>
		<variable name="trail" type="xs:string"><from>''</from></variable></variables>
		<sequence><receive partnerLink="c" operation="go" variable="in" createInstance="yes"/>` + text + last +
		`<reply partnerLink="c" operation="go" variable="trail"/></sequence></process>`
}

func catching(handlers, body string) string {
	return `<scope><faultHandlers>` + handlers + `</faultHandlers>( ` + body + ` )</scope>`
}

func undoing(body string) string { return catching(`<catchAll><compensate/></catchAll>`, body+` !f`) }

func rounds(attributes, last, completion, body string) string {
	return `<forEach counterName="i" ` + attributes + `><startCounterValue>1</startCounterValue><finalCounterValue>` + last +
		`</finalCounterValue>` + completion + `<scope>` + body + `</scope></forEach>`
}

const (
	serial   = `parallel="no"`
	parallel = `parallel="yes"`
	oneLink  = `<links><link name="l"/></links>`
	twoLinks = `<links><link name="l"/><link name="m"/></links>`
	// never is a wait that only termination ends.
	never = `<receive partnerLink="c" operation="never"/>`
	// untilSet waits for another branch to set $n.
	untilSet = `<while><condition>$n = 0</condition><empty name="spin"/></while>`
	typed    = `<catch faultName="t:f" faultVariable="d" faultElement="t:doc">[both]</catch>`
	unnamed  = `<catch faultVariable="d" faultElement="t:doc">[data]</catch>`
	named    = `<catch faultName="t:f">[name]</catch>`
	all      = `<catchAll>[all]</catchAll>`
	withData = `doc:=1 <throw faultName="t:f" faultVariable="doc"/>`
)

// The rows follow WS-BPEL 2.0, whose sections they name. Each has all the trails
// that the standard allows.
var standard = []struct{ rule, body, trails string }{
	{"12.5 name and data come first", catching(named+unnamed+typed+all, withData), "both"},
	{"12.5 then the name", catching(unnamed+named+all, withData), "name"},
	{"12.5 then the data", catching(unnamed+all, withData), "data"},
	{"12.5 a fault with no data fits no variable", catching(typed+unnamed+all, `!f`), "all"},
	{"12.5 data of another type", catching(typed+all, `<throw faultName="t:f" faultVariable="n"/>`), "all"},
	{"12.5 another name", catching(named, `!g`) + `[after]`, "uncaught"},
	{"12.5 the run goes on after the scope", catching(named, `!f [not]`) + `[after]`, "nameafter"},
	{"12.5 a handler's own fault goes outwards", catching(`<catch faultName="t:g">[outer]</catch>`, catching(`<catch faultName="t:f">!g</catch><catch faultName="t:g">[inner]</catch>`, `!f`)), "outer"},
	{"10.11 rethrow has the original data", catching(`<catch faultName="t:f" faultVariable="d" faultElement="t:doc">[$d]</catch>`,
		catching(`<catch faultName="t:f" faultVariable="d" faultElement="t:doc">( d:=2 <rethrow/> )</catch>`, withData)), "1"},

	{"12.5.1 the default fault handler compensates and rethrows", `<scope>( {A} {B} !f )</scope>`, "BAuncaught"},
	{"12.5.1 a handler of one's own does not", catching(named, `{A} !f`), "name"},
	{"12.5.1 the default compensation handler", undoing(`{A} <scope>( {B} {C} )</scope> {D}`), "DCBA"},
	{"12.4 a compensation handler of one's own", undoing(`<scope><compensationHandler>[X]</compensationHandler>{A}</scope>`), "X"},
	{"12.4.3 a scope that has faulted is not compensated", undoing(`{A} <scope><faultHandlers>` + all + `</faultHandlers><compensationHandler>[X]</compensationHandler>!g</scope>`), "allA"},
	{"12.4.3 compensation runs once", catching(`<catchAll>( <compensate/><compensate/> )</catchAll>`, `{A} !f`), "A"},
	{"12.4.3.2 compensate leaves out what is done", catching(`<catchAll>( <compensateScope target="a"/><compensate/> )</catchAll>`,
		`<scope name="a"><compensationHandler>[A]</compensationHandler><empty/></scope> {B} {C} !f`), "ACB"},
	{"12.4.4.3 a fault ends compensation", undoing(`{A} <scope><compensationHandler>!g</compensationHandler><empty/></scope> {C}`), "Cuncaught"},
	{"12.5.2 many peers", undoing(`{A} <flow>{B} {C}</flow> {D}` + strings.Repeat(`<scope><compensationHandler><empty/></compensationHandler><empty/></scope>`, 6)), "DBCA DCBA"},
	{"12.5.2 peers in a flow", undoing(`<flow>{A} {B}</flow>`), "AB BA"},
	{"12.5.2 peers with a link", undoing(`<flow>` + oneLink + `( <to l/> {A} ) ( <from l/> {B} )</flow>`), "AB"},
	{"12.5.2 a link between nested scopes", undoing(`<flow>` + oneLink + `<scope>( <from l/> {A} )</scope><scope>( <to l/> {B} )</scope></flow>`), "BA"},
	{"12.4.2 each round has its own variables", undoing(rounds(serial, "2", "", `<compensationHandler>[$i]</compensationHandler><empty/>`)), "21"},
	{"12.5.2 two scopes in a loop", undoing(`<while><condition>2 > $n</condition>( n:=$n+1 {A} {B} )</while>`), "BABA"},
	{"12.5.2 a scope that some rounds skip", undoing(`<while><condition>2 > $n</condition>( n:=$n+1 {A} <if><condition>$n = 1</condition>{B}</if> )</while>`), "ABA"},
	{"12.5.2 the arms of an if in a loop", undoing(`<while><condition>2 > $n</condition>( n:=$n+1 <if><condition>$n = 1</condition>{A}<else>{B}</else></if> )</while>`), "BA"},
	{"12.5.2 a scope that the first round skips", undoing(`<while><condition>2 > $n</condition>( n:=$n+1 {A} <if><condition>$n = 2</condition>{B}</if> )</while>`), "BAA"},
	{"12.5.2 a loop inside a compensated scope", undoing(rounds(serial, "2", "", rounds(serial, "2", "", `<compensationHandler>[$i]</compensationHandler><empty/>`))), "2121"},
	{"12.4.2 outer variables are current", undoing(`n:=1 {$n} n:=2`), "2"},
	{"12.5.2 parallel rounds", undoing(rounds(parallel, "2", "", `<compensationHandler>[$i]</compensationHandler><empty/>`)), "12 21"},

	{"12.6 termination comes before the handler, the innermost first", catching(named, `<flow>`+oneLink+`( <to l/> !f )
		<scope><terminationHandler>[outer]</terminationHandler><scope><terminationHandler>[inner]</terminationHandler>( <empty><from l/></empty>`+never+` )</scope></scope></flow>`), "inneroutername"},
	{"12.6 the default termination handler compensates", catching(named, `<flow>`+oneLink+`( <to l/> !f ) <scope>( {A} <empty><from l/></empty>`+never+` )</scope></flow>`), "Aname"},
	{"12.6 its faults go no further", catching(named, `<flow>`+oneLink+`( <to l/> !f )
		<scope><terminationHandler>( [T] !g )</terminationHandler>( <empty><from l/></empty>`+never+` )</scope></flow>`), "Tname"},
	{"12.6 a completed scope is not terminated", catching(named, `<flow>`+oneLink+`( <to l/> !f ) <scope><from l/><terminationHandler>[T]</terminationHandler><empty/></scope></flow>`), "name"},
	{"12.6 nor one whose own fault it is", catching(named, `<flow>( `+never+` ) <scope><terminationHandler>[T]</terminationHandler>!f</scope></flow>`), "name"},
	{"12.6 a running fault handler may finish", catching(named, `<flow>`+oneLink+`( <to l/> !f ) `+catching(`<catchAll>( <empty><from l/></empty> [A] [B] )</catchAll>`, `!g`)+`</flow>`), "ABname"},
	{"12.6 and the scope around it does not complete", catching(`<catchAll><compensate/></catchAll>`, `<flow>( `+untilSet+` !f )
		<scope><compensationHandler>[C]</compensationHandler><scope><faultHandlers><catchAll>( n:=1 [A] )</catchAll></faultHandlers>!g</scope></scope></flow>`), "A AC"},
	{"12.6 nor does it get that handler's fault", catching(named, `<flow>( `+untilSet+` !f )`+
		catching(all, catching(`<catchAll>( n:=1 [A] <rethrow/> )</catchAll>`, `!g`))+`</flow>`), "Aallname Aname"},
	{"12.6 so may a default one", catching(named, `<flow>( `+untilSet+` !f ) <scope>( <scope><compensationHandler>( n:=1 [A] [B] )</compensationHandler><empty/></scope> !g )</scope></flow>`), "ABname ABuncaught"},
	{"12.6 parallel scopes are terminated in any order", catching(named, `<flow>`+twoLinks+`( <targets><target linkName="l"/><target linkName="m"/></targets> !f )
		<scope><terminationHandler>[A]</terminationHandler>( <empty><from l/></empty>`+never+` )</scope>
		<scope><terminationHandler>[B]</terminationHandler>( <empty><from m/></empty>`+untilSet+` )</scope></flow>`), "ABname BAname"},
	{"12.6 a scope that has not begun is not terminated", catching(named, `<flow>!f <scope><terminationHandler>[T]</terminationHandler>`+never+`</scope></flow>`), "Tname name"},
	{"12.6 a fault in a termination handler terminates what runs there", catching(named, `<flow>`+oneLink+`( <to l/> !f ) <scope><terminationHandler>
		<flow>( `+untilSet+` !g ) <scope><terminationHandler>[T]</terminationHandler>( n:=1 `+never+` )</scope></flow>
		</terminationHandler>( <empty><from l/></empty>`+never+` )</scope></flow>`), "Tname"},
	{"12.6 a link may leave a termination handler", `<flow suppressJoinFailure="yes">` + twoLinks + catching(`<catchAll><empty/></catchAll>`, `<flow>( <to l/> !f )
		<scope><terminationHandler>( <from m/> [T] )</terminationHandler>( <empty><from l/></empty>`+never+` )</scope></flow>`) + ` ( <to m/> [B] )</flow>`, "TB"},
	{"12.6 a fault of the engine ends its siblings at once", catching(`<catch faultName="bpel:uninitializedVariable">[unset]</catch>`, `<flow>n:=$doc ( doc:=1 [A] )</flow>`) +
		`<flow>` + catching(all, `<empty/>`) + `</flow>`, "A unset"},
	{"12.6 a fault ends its siblings", catching(named, `<flow>!f ( [A] [B] )</flow>`), "ABname Aname name"},

	{"12.8 isolated scopes take turns", `<flow><scope isolated="yes">( [A] [B] )</scope><scope isolated="yes">[C]</scope></flow>`, "ABC CAB"},
	{"12.8 other scopes do not", `<flow><scope isolated="yes">( [A] [B] )</scope><scope>[C]</scope></flow>`, "ABC ACB CAB"},
	{"12.8 isolation lasts through the fault handler", `<flow><scope isolated="yes"><faultHandlers>` + named + `</faultHandlers>( [A] !f )</scope><scope isolated="yes">[C]</scope></flow>`, "AnameC CAname"},
	{"12.8 a link shows once its isolated scope has ended", `<flow>` + oneLink + `<scope isolated="yes">( <empty><from l/></empty> [A] )</scope> ( <to l/> [B] )</flow>`, "AB"},
	{"12.8 also from a flow inside it", `<flow>` + oneLink + `<scope isolated="yes"><flow>( <from l/> [A] )</flow></scope> ( <to l/> [B] )</flow>`, "AB"},
	{"12.8 it is false if that is terminated", `<flow suppressJoinFailure="yes">` + oneLink + catching(`<catchAll><empty/></catchAll>`, `<flow>( `+untilSet+` !f )
		<scope isolated="yes"><terminationHandler>( <from l/> [T] )</terminationHandler>( n:=1 `+never+` )</scope></flow>`) + ` ( <to l/> [B] )</flow>`, "T"},
	{"12.8 and is false if that has failed", `<flow suppressJoinFailure="yes">` + oneLink +
		`<scope isolated="yes"><faultHandlers>` + named + `</faultHandlers>( <empty><from l/></empty> !f )</scope> ( <to l/> [B] )</flow>`, "name"},

	{"11.6.3 a dead path is skipped to its end", `<flow suppressJoinFailure="yes">` + twoLinks + `<if><condition>false()</condition>( <from l/> [A] )</if>
		( <to l/><from m/> [B] ) ( <to m/> [C] )</flow> [D]`, "D"},
	{"11.6.2 it waits for the links into it, also of an inner flow", `<flow suppressJoinFailure="yes">` + oneLink + `<flow><links><link name="m"/></links>
		<if><condition>false()</condition>( <empty><to m/></empty><empty><from l/></empty> )</if> ( <from m/> [A] )</flow> ( <empty><to l/></empty> [B] )</flow>`, "AB"},
	{"11.6.2 an else that does not run", `<flow suppressJoinFailure="yes">` + oneLink + `<if><condition>true()</condition>[A]<else><empty><from l/></empty></else></if> ( <to l/> [B] )</flow>`, "A"},
	{"11.6.2 an arm of a pick that does not", `<flow suppressJoinFailure="yes">` + oneLink + `<pick><onMessage partnerLink="c" operation="other">( <from l/> n:=1 )</onMessage>
		<onAlarm><for>'PT1S'</for>[A]</onAlarm></pick> ( <to l/> [A] )</flow> [B]`, "AB"},
	{"11.6.1 links are new in each round", `<while><condition>2 > $n</condition><flow>` + oneLink + `( <from l/> [A] ) ( <to l/> [B] n:=$n+1 )</flow></while>`, "ABAB"},
	{"11.6.2 or raises joinFailure", catching(`<catch faultName="bpel:joinFailure">[join]</catch>`, `<flow>`+oneLink+`<if><condition>false()</condition>( <from l/> [A] )</if> ( <to l/> [B] )</flow>`), "join"},
	{"11.6.1 one true link is enough, but all are awaited", `<flow>` + twoLinks + `( <from l/> [A] ) ( <sources><source linkName="m"><transitionCondition>false()</transitionCondition></source></sources> [B] )
		( <targets><target linkName="l"/><target linkName="m"/></targets> [C] )</flow>`, "ABC BAC"},
	{"11.6.2 a fault makes links false", `<flow suppressJoinFailure="yes">` + oneLink + catching(named, `!f <empty><from l/></empty>`) + ` ( <to l/> [B] )</flow>`, "name"},
	{"11.6.2 so does a handler that does not run", `<flow suppressJoinFailure="yes">` + oneLink + catching(`<catchAll><empty><from l/></empty></catchAll>`, `[A]`) + ` ( <to l/> [B] )</flow>`, "A"},
	{"11.6.2 as soon as another is chosen", `<flow suppressJoinFailure="yes">` + oneLink +
		catching(`<catch faultName="t:f">( `+untilSet+` [A] )</catch><catchAll><empty><from l/></empty></catchAll>`, `!f`) + ` ( <empty><to l/></empty> n:=1 )</flow>`, "A"},
	{"11.6.2 and so does a handler that fails", catching(named, `<flow suppressJoinFailure="yes">`+oneLink+
		catching(`<catchAll><rethrow><from l/></rethrow></catchAll>`, `!f`)+` ( <empty><to l/></empty> [B] )</flow>`), "Bname name"},

	{"11.7 the bounds are evaluated once", `n:=3 ` + rounds(serial, "$n", "", `( n:=1 [$i] )`), "123"},
	{"11.7 no rounds", rounds(serial, "0", "", `[A]`) + `[B]`, "B"},
	{"11.7 a completion condition", rounds(serial, "3", `<completionCondition><branches>2</branches></completionCondition>`, `[$i]`), "12"},
	{"11.7 it ends the other branches", rounds(parallel, "2", `<completionCondition><branches>1</branches></completionCondition>`,
		`<if><condition>$i = 1</condition>[A]<else>`+never+`</else></if>`), "A"},
	{"11.7 too few succeed", catching(`<catch faultName="bpel:completionConditionFailure">[few]</catch>`, rounds(serial, "2",
		`<completionCondition><branches successfulBranchesOnly="yes">1</branches></completionCondition>`, `<faultHandlers>`+all+`</faultHandlers>!f`)), "allallfew"},
	{"11.7 the fault comes as soon as that is certain", catching(`<catch faultName="bpel:completionConditionFailure">[few]</catch>`, rounds(serial, "2",
		`<completionCondition><branches successfulBranchesOnly="yes">2</branches></completionCondition>`, `<faultHandlers>`+all+`</faultHandlers>!f`)), "allfew"},
	{"11.7 too few rounds, by a variable", catching(`<catch faultName="bpel:invalidBranchCondition">[few]</catch>`,
		`n:=1 `+rounds(serial, "$n", `<completionCondition><branches>2</branches></completionCondition>`, `[$i]`)), "few"},
	{"11.7 completion lets a fault handler finish", rounds(parallel, "2", `<completionCondition><branches>1</branches></completionCondition>`,
		`<faultHandlers><catchAll>( n:=1 [A] [B] )</catchAll></faultHandlers><if><condition>$i = 1</condition>!f<else>`+untilSet+`</else></if>`), "AB"},
	{"8.3.3 a duration that is none", `<wait><for>'5 seconds'</for></wait> [A]`, "uncaught"},
	{"10.9 validate reads its variables", `<validate variables="doc"/> [A]`, "uncaught"},
}

func simulated(t *testing.T, text string, s simulate.Scenario, options ctlc.Options) *simulate.Result {
	t.Helper()
	process, err := bpeltest.ReadXML("test.bpel", []byte(text), bpel.Options{})
	if err != nil {
		t.Fatal(err)
	}
	found, err := simulate.Run(t.Context(), process, s, options)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

// verified returns which of some trails the model of verification can end with.
func verified(t *testing.T, body string, trails []string) []string {
	t.Helper()
	var tests strings.Builder
	for _, trail := range trails {
		fmt.Fprintf(&tests, `<elseif><condition>$trail = '%s'</condition><empty name="trail_%[1]s"/></elseif>`, trail)
	}
	// Verification lets every message come, so here it is a link that never does.
	body = strings.ReplaceAll(body, never, `<while><condition>true()</condition><empty name="spin"/></while>`)
	m := bpeltest.Explore(t, trailing(body, `<if><condition>false()</condition><empty/>`+tests.String()+`<else><empty name="trail_other"/></else></if>`), "")
	var reached []string
	if slices.ContainsFunc(m.Faults(t), func(f faults.Finding) bool { return f.Rule == annotation.Deadlock }) {
		reached = append(reached, "deadlock")
	}
	for action, count := range m.Graph.Firings() {
		if trail, ok := strings.CutPrefix(m.Transitions[action].Name, "trail_"); ok && count > 0 {
			reached = append(reached, trail)
		}
	}
	return reached
}

func TestTheStandard(t *testing.T) {
	for _, row := range standard {
		t.Run(row.rule, func(t *testing.T) {
			want := strings.Fields(row.trails)
			found := simulated(t, trailing(row.body, ""), sending("go=1"), ctlc.Options{})
			if got := answers(found); !slices.Equal(got, want) || found.Limit != "" {
				t.Errorf("simulation has %q %s, want %q", got, found.Limit, want)
			}
			if got := verified(t, row.body, want); !slices.Equal(got, want) {
				t.Errorf("verification has %q, want %q", got, want)
			}
		})
	}
}
