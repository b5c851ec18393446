package pipeline_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/pipeline"
)

const actions = `<Actions><Action id="abort"><abort/></Action><Action id="rethrow"><rethrowFault/></Action><Action id="human"><humanIntervention/></Action>
<Action id="replay"><replayScope/></Action><Action id="java"><javaAction defaultAction="rethrow"><returnValue value="x" ref="abort"/></javaAction></Action>
<Action id="twice"><retry><retryCount>2</retryCount><retryInterval>10</retryInterval><exponentialBackoff/><retryFailureAction ref="rethrow"/></retry></Action>
<Action id="fatal"><retry><retryCount>1</retryCount><retryFailureAction ref="abort"/></retry></Action>
<Action id="spoilt"><retry><retryCount>1</retryCount><retryFailureAction ref="rethrow"/><retrySuccessAction ref="abort"/></retry></Action>
<Action id="open"><retry><retryCount>1</retryCount></retry></Action></Actions>`

// policies has one for each action, with the same id, that takes remoteFault. The policy
// "tested" aborts on some of those faults, and "other" on a fault that no call has.
func policies() string {
	text := `<faultPolicies xmlns="http://schemas.oracle.com/bpel/faultpolicy" ` + bpelx + ">"
	add := func(id, fault, condition string) {
		text += fmt.Sprintf(`<faultPolicy id="%s"><Conditions><faultName name="bpelx:%s"><condition>%s</condition></faultName></Conditions>%s</faultPolicy>`, id, fault, condition, actions)
	}
	for id := range strings.FieldsSeq("abort rethrow human replay java twice fatal spoilt open") {
		add(id, "remoteFault", `<action ref="`+id+`"/>`)
	}
	add("tested", "remoteFault", `<test>$fault.code = '1'</test><action ref="abort"/>`)
	add("general", "runtimeFault", `<action ref="abort"/>`)
	add("other", "noSuchFault", `<action ref="abort"/>`)
	return text + "</faultPolicies>"
}

// The expected findings follow "Handling Faults with the Fault Management Framework" in Oracle's guide.
func TestFaultPolicies(t *testing.T) {
	const (
		careful = "receive client order in\nscope\n  invoke log note in\n  invoke bank pay in out\ncatchAll\n  empty\nreply client order in"
		events  = "troth contract 2\nevent paid = self sends pay to bank\nevent noted = self sends note to log\nevent ordered = client sends order\nevent answered = self answers order\n"
		lost    = "error missing-reply Front:1"
	)
	onBank := func(id string) string { return `<reference faultPolicy="` + id + `"><name>Bank</name></reference>` }
	for _, c := range []struct{ bindings, term, want string }{
		{"", "paid at most once", ""},
		{onBank("rethrow"), "paid at most once", ""},
		{onBank("abort"), "", lost},
		{onBank("tested"), "", lost},
		{onBank("general"), "", lost},
		{onBank("other"), "", ""},
		{onBank("fatal"), "", lost},
		{onBank("spoilt"), "", lost},
		{onBank("java"), "", "warning missing-reply Front:1"},
		{onBank("twice"), "paid at most once", "error term-broken Front:4"},
		{onBank("twice"), "paid at most 2 times", "error term-broken Front:4"},
		{onBank("twice"), "paid at most 3 times", ""},
		{onBank("twice"), "noted at most once", ""},
		{onBank("twice"), "self owes client answered within 29 seconds after ordered", "error term-broken Front:4"},
		{onBank("twice"), "self owes client answered within 31 seconds after ordered", ""},
		{onBank("replay"), "noted at most once", "error term-broken Front:3"},
		{onBank("human"), "", "warning unbounded-wait Front:4"},
		{onBank("open"), "", "warning unbounded-wait Front:4"},
		{`<composite faultPolicy="abort"/>`, "", lost + ", " + lost},
		{`<component faultPolicy="abort"><name>Other</name></component>`, "", ""},
		{`<composite faultPolicy="abort"/><component faultPolicy="rethrow"><name>Front</name></component>`, "", ""},
		{onBank("rethrow") + `<component faultPolicy="abort"><name>Front</name></component>`, "", lost},
		{onBank("other") + `<composite faultPolicy="twice"/>`, "paid at most once", "error term-broken Front:4"},
	} {
		files := workspace{
			"composite.xml": composite("Shop", "Front.bpel", "Front/bank -> Bank"), "Front.bpel": careful,
			"fault-policies.xml": policies(), "fault-bindings.xml": "<faultPolicyBindings>" + c.bindings + "</faultPolicyBindings>",
		}
		if c.term != "" {
			files["Front.contract"] = events + "term t: " + c.term
		}
		folder := files.write(t)
		for _, file := range []string{"composite.xml", "Front.bpel"} {
			result := verifyOne(t, filepath.Join(folder, file), pipeline.Options{Second: pipeline.SecondOpinions{CrossCheck: true}})
			if got := gravePlaces(result, "missing-reply", "unbounded-wait", "term-broken"); got != c.want || !*result.CrossCheck.Agrees {
				t.Errorf("%s with %s and %q: got %q, want %q; %v", file, c.bindings, c.term, got, c.want, result.CrossCheck.Differences)
			}
		}
	}
}

func TestRetriesOfOtherCalls(t *testing.T) {
	const once = "troth contract 2\nevent asked = self sends ask to stock\nterm once: asked at most once"
	retrying := workspace{"shop/SOA/fault-policies.xml": policies(), "shop/SOA/fault-bindings.xml": `<faultPolicyBindings><composite faultPolicy="twice"/></faultPolicyBindings>`}
	onFailure := func(settings string) workspace {
		return workspace{"Front.bpel": asksYes, "Front.contract": once,
			"deploy.xml": strings.Replace(deploy("Front client<Shop stock>Stock"), "</invoke>", "<failureHandling>"+settings+"</failureHandling></invoke>", 1)}
	}
	runProjects(t, []projectCase{
		{"of another composite", across.with("shop/SOA/Front.bpel", asksYes, "shop/SOA/Front.contract", once, "stock/SOA/Back.bpel", saysYes,
			"shop/SOA/fault-policies.xml", retrying["shop/SOA/fault-policies.xml"], "shop/SOA/fault-bindings.xml", retrying["shop/SOA/fault-bindings.xml"]), "error term-broken Front:3"},
		{"not within the composite", direct.with("Front.bpel", asksYes, "Front.contract", once, "Back.bpel", saysYes,
			"fault-policies.xml", policies(), "fault-bindings.xml", retrying["shop/SOA/fault-bindings.xml"]), ""},
		{"of a sub-process", workspace{
			"composite.xml": composite("Shop", "Front.bpel", `<component name="Ask"><implementation.sbpel src="Ask.sbpel"/></component>`, "Ask/stock -> Stock"),
			"Front.bpel":    "receive client order in\n<extensionActivity><bpelx:call " + bpelx + ` target="tns:Ask"/></extensionActivity>`, "Front.contract": once,
			"Ask.sbpel": `<bpelx:subProcess name="Ask" xmlns="http://docs.oasis-open.org/wsbpel/2.0/process/executable" ` + bpelx + `>
<partnerLinks><partnerLink name="stock" partnerRole="stock"/></partnerLinks><invoke partnerLink="stock" operation="ask"/></bpelx:subProcess>`,
			"fault-policies.xml": policies(), "fault-bindings.xml": `<faultPolicyBindings><reference faultPolicy="twice"><name>Stock</name></reference></faultPolicyBindings>`,
		}, "error term-broken Ask.sbpel:2"},
		{"ODE retries", onFailure("<retryFor>1</retryFor><faultOnFailure>true</faultOnFailure>"), "error term-broken Front:3"},
		{"ODE faults at once", onFailure("<faultOnFailure>true</faultOnFailure>"), ""},
	})
}

func TestWaitInTransaction(t *testing.T) {
	for _, c := range []struct{ setting, process, want string }{
		{"required", "receive client ask in\nwait PT3S\nreply client ask in", "warning wait-in-transaction Front:2"},
		{"required", "receive client ask in\nwait PT2S\nreply client ask in", ""},
		{"required", "receive client ask in\nreply client ask in\nwait PT3S", ""},
		{"required", "receive client tell in\nwait PT3S", ""},
		{"requiresNew", "receive client ask in\nwait PT3S\nreply client ask in", ""},
	} {
		files := workspace{"composite.xml": composite("Shop", `Front.bpel <property name="bpel.config.transaction">`+c.setting+"</property>"), "Front.bpel": c.process}
		if got := gravePlaces(verifyProject(t, files, pipeline.Options{}), "wait-in-transaction"); got != c.want {
			t.Errorf("%s, %q: got %q, want %q", c.setting, c.process, got, c.want)
		}
	}
}
