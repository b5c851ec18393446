package pipeline_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/compiler"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
)

const (
	// knowsYes replies only if its partner says yes.
	knowsYes = "receive client order in\ninvoke stock ask in out\nif $out.status = 'yes'\n  reply client order out"
	saysYes  = "receive caller ask in\nset out.status = 'yes'\nreply caller ask out"
	saysNo   = "receive caller ask in\nset out.status = 'no'\nreply caller ask out"
	// needsYes replies only to a caller that says yes.
	needsYes = "receive caller ask in\nif $in.status = 'yes'\n  reply caller ask in"
	asksYes  = "receive client order in\nset q.status = 'yes'\ninvoke stock ask q out\nreply client order in"
	asksNo   = "receive client order in\nset q.status = 'no'\ninvoke stock ask q out\nreply client order in"

	awaitsDone  = "receive client order in\ninvoke stock work in\nreceive stock done out"
	tellsDone   = "receive caller work in\ninvoke caller done in"
	mayTellDone = "receive caller work in\nif $in.status = 'yes'\n  invoke caller done in"

	askBack       = `<invoke reference="back" operation="ask"><onReply><reply/></onReply></invoke>`
	frontFails    = "error missing-reply Front:1"
	backFails     = "error missing-reply Back:1"
	frontIsStuck  = "error deadlock Front:3"
	stockLocation = "http://host/soa-infra/services/default/Stock!1.0/stock_ep?WSDL"
)

var (
	direct = workspace{"composite.xml": composite("Shop", "Front.bpel", "Back.bpel", "shop -> Front/client", "Front/stock -> Back/caller")}
	routed = workspace{"composite.xml": composite("Shop", "Front.bpel", "Back.bpel", "Router.mplan", "shop -> Front/client", "Front/stock -> Router/in", "Router/back -> Back/caller")}
	onODE  = workspace{"deploy.xml": deploy("Front client<Shop stock>Stock", "Back caller<Stock")}
	across = workspace{
		"shop/SOA/composite.xml":  composite("Shop", "Front.bpel", "shop -> Front/client", "Front/stock -> Stock@"+stockLocation),
		"stock/SOA/composite.xml": composite("Stock", "Back.bpel", "stock_ep -> Back/caller"),
	}
)

func subscribes(event, filter string) string {
	if filter != "" {
		filter = `<filter><xpath expression="` + filter + `"/></filter>`
	}
	return `<business-events><subscribe name="tns:` + event + `">` + filter + `</subscribe></business-events>`
}

// verifyProject verifies the first descriptor of a workspace.
func verifyProject(t *testing.T, w workspace, options pipeline.Options) report.Result {
	t.Helper()
	var descriptors []string
	for path := range w {
		if name := filepath.Base(path); name == "composite.xml" || name == "deploy.xml" {
			descriptors = append(descriptors, path)
		}
	}
	return verifyOne(t, filepath.Join(w.write(t), slices.Min(descriptors)), options)
}

type projectCase struct {
	name  string
	files workspace
	want  string
}

func runProjects(t *testing.T, cases []projectCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			result := verifyProject(t, c.files, pipeline.Options{})
			if got := gravePlaces(result, "missing-reply", "bound-reached", "deadlock", "term-broken"); got != c.want || result.States == nil || result.Limit != "" {
				t.Errorf("got %q, want %q; %s %+v", got, c.want, result.Limit, lists.Map(result.Findings, func(f report.Finding) string { return f.Message }))
			}
		})
	}
}

func TestProjectsAreWiredAsTheirDescriptorsSay(t *testing.T) {
	twoCallers := workspace{"composite.xml": composite("Shop", "Front.bpel", "Other.bpel", "Back.bpel", "Front/stock -> Back/caller", "Other/stock -> Back/caller")}
	withCallback := workspace{"deploy.xml": deploy("Front client<Shop stock>Stock stock<Callback", "Back caller<Stock caller>Callback")}
	runProjects(t, []projectCase{
		{"the callee says what the caller knows", direct.with("Front.bpel", knowsYes, "Back.bpel", saysYes), ""},
		{"the callee says something else", direct.with("Front.bpel", knowsYes, "Back.bpel", saysNo), frontFails},
		{"a callee gets only what its caller sends", direct.with("Front.bpel", asksYes, "Back.bpel", needsYes), ""},
		{"and fails on that", direct.with("Front.bpel", asksNo, "Back.bpel", needsYes), backFails},
		{"a service lets anyone call it", workspace{
			"composite.xml": composite("Shop", "Front.bpel", "Back.bpel", "stock -> Back/caller", "Front/stock -> Back/caller"), "Front.bpel": asksYes, "Back.bpel": needsYes,
		}, backFails},
		{"so does a black box", workspace{
			"composite.xml": composite("Shop", "Front.bpel", "Back.bpel", "Task.task", "Task/out -> Back/caller", "Front/stock -> Back/caller"), "Front.bpel": asksYes, "Back.bpel": needsYes,
		}, backFails},
		{"the wire decides between two that fit", workspace{
			"composite.xml": composite("Shop", "Front.bpel", "Stock.bpel", "Back.bpel", "Front/stock -> Back/caller"), "Front.bpel": knowsYes, "Stock.bpel": saysYes, "Back.bpel": saysNo,
		}, frontFails},
		{"processes with no wire are apart", workspace{"composite.xml": composite("Shop", "Front.bpel", "Back.bpel"), "Front.bpel": knowsYes, "Back.bpel": needsYes}, backFails + ", " + frontFails},
		{"a callback comes", direct.with("Front.bpel", awaitsDone, "Back.bpel", tellsDone), ""},
		{"a callback may not come", direct.with("Front.bpel", awaitsDone, "Back.bpel", mayTellDone), frontIsStuck},
		{"a callback never comes", direct.with("Front.bpel", awaitsDone, "Back.bpel", "receive caller work in"), frontIsStuck},
		{"each of two callers gets its own callback", twoCallers.with("Front.bpel", awaitsDone, "Other.bpel", awaitsDone, "Back.bpel", tellsDone), ""},
		{"one of two callers sends what fails", twoCallers.with("Front.bpel", asksYes, "Other.bpel", asksNo, "Back.bpel", needsYes), backFails},
		{"processes that only start each other", workspace{
			"composite.xml": composite("Shop", "Front.bpel", "Back.bpel", "Front/stock -> Back/caller", "Back/shop -> Front/client"),
			"Front.bpel":    knowsYes, "Back.bpel": "receive caller ask in\ninvoke shop order in out\nreply caller ask out",
		}, frontFails},
		{"two that the outside starts wait for each other", workspace{
			"deploy.xml": deploy("Front client<A in<F out>B", "Back client<C in<B out>F"),
			"Front.bpel": "receive client go x\nset y.a = 1\nreceive in ping y\ninvoke out pong x", "Back.bpel": "receive client go x\nreceive in pong y\ninvoke out ping x",
		}, frontIsStuck},
		{"a third process may send to a running instance", workspace{
			"composite.xml": composite("Shop", "Front.bpel", "Back.bpel", "Other.bpel", "Front/stock -> Back/caller", "Other/stock -> Back/caller"),
			"Front.bpel":    "receive client order in\ninvoke stock work in", "Back.bpel": "receive caller work in\nreceive caller stop in", "Other.bpel": "receive client go in\ninvoke stock stop in",
		}, ""},
		{"dead code stays an error", direct.with("Front.bpel", asksYes+"\nexit\nwait", "Back.bpel", saysYes), "error unreachable-activity Front:6"},

		{"ODE: by the name of the service", onODE.with("Front.bpel", knowsYes, "deep/Back.bpel", saysYes), ""},
		{"ODE: with another answer", onODE.with("Front.bpel", knowsYes, "Back.bpel", saysNo), frontFails},
		{"ODE: an inactive process is a black box", workspace{
			"deploy.xml": deploy("Front client<Shop stock>Stock", "Back <active>false</active> caller<Stock"), "Front.bpel": knowsYes, "Back.bpel": saysYes,
		}, frontFails},
		{"ODE: a callback comes", withCallback.with("Front.bpel", awaitsDone, "Back.bpel", tellsDone), ""},
		{"ODE: a callback may not come", withCallback.with("Front.bpel", awaitsDone, "Back.bpel", mayTellDone), frontIsStuck},
		{"ODE: a start that no wire leads to is open", onODE.with("Front.bpel", asksYes, "Back.bpel",
			"pick\n  on caller ask in\n    if $in.status = 'yes'\n      reply caller ask in\n  on caller other in\n    if $in.status = 'yes'\n      reply caller other in"), "error missing-reply Back:5"},

		{"another composite answers", across.with("shop/SOA/Front.bpel", knowsYes, "stock/SOA/Back.bpel", saysYes), ""},
		{"another composite answers otherwise", across.with("shop/SOA/Front.bpel", knowsYes, "stock/SOA/Back.bpel", saysNo), frontFails},
		{"another composite does not call back", across.with("shop/SOA/Front.bpel", awaitsDone, "stock/SOA/Back.bpel", mayTellDone), frontIsStuck},
		{"a broken process of another composite is a black box", across.with("shop/SOA/Front.bpel", asksYes, "stock/SOA/Back.bpel", saysYes+`
<reply partnerLink="lost" operation="ask"/>`), ""},
		{"a broken process leaves the others to be checked", direct.with("Front.bpel", knowsYes, "Back.bpel", saysYes+`
<reply partnerLink="lost" operation="ask"/>`), "error SA00010 Back:4, error input Back:4, " + frontFails},
		{"a call of another composite may fail", across.with("shop/SOA/Front.bpel", "receive client order in\nscope\n  invoke stock ask in out\n  reply client order in\ncatchAll\n  empty", "stock/SOA/Back.bpel", saysYes), frontFails},
		{"of two composites with one name, neither is taken", across.with("shop/SOA/Front.bpel", knowsYes, "stock/SOA/Back.bpel", saysYes,
			"stock2/SOA/composite.xml", across["stock/SOA/composite.xml"], "stock2/SOA/Back.bpel", saysYes), frontFails},
	})
}

func TestMediatorsFollowTheirRules(t *testing.T) {
	const (
		isYes    = "$in.status = 'yes'"
		workBack = `<invoke reference="back" operation="work"><onCallback operation="done"><callback operation="done"/></onCallback>`
	)
	assigns := func(value string) string {
		return `<assign><copy target="$out.status" value="` + value + `"/></assign>`
	}
	byDefault := func(r string) string { return strings.Replace(r, "<case>", `<case defaultRule="true">`, 1) }
	entry := workspace{"composite.xml": composite("Shop", "Back.bpel", "Router.mplan", "shop -> Router/in", "Router/back -> Back/caller")}
	through := func(front, back, operation string, rules ...string) workspace {
		return routed.with("Front.bpel", front, "Back.bpel", back, "Router.mplan", mediator(operation, rules...))
	}
	runProjects(t, []projectCase{
		{"an answer passes", through(knowsYes, saysYes, "ask", rule("", askBack)), ""},
		{"another answer passes", through(knowsYes, saysNo, "ask", rule("", askBack)), frontFails},
		{"an assign changes the answer", through(knowsYes, saysYes, "ask", rule("", strings.Replace(askBack, "<reply/>", assigns("no")+"<reply/>", 1))), frontFails},
		{"an assign changes the request", through(asksNo, needsYes, "ask", rule("", assigns("yes")+askBack)), ""},
		{"a transform may give anything", through(asksYes, needsYes, "ask", rule("", `<transform><part name="$out.status" function="xslt(lost.xsl, $in.status)"/></transform>`+askBack)), "warning missing-reply Back:1"},
		{"no filter matches", through(asksNo, saysYes, "ask", rule(isYes, askBack)), "error missing-reply Router.mplan:1"},
		{"the default rule answers", through(asksNo, needsYes, "ask", rule(isYes, askBack), byDefault(rule("", "<echo/>"))), ""},
		{"the default rule is skipped", through(asksYes, "receive caller ask in\nif $in.status = 'no'\n  reply caller ask in", "ask", byDefault(rule("", askBack)), rule(isYes, "<echo/>")), ""},
		{"the first answer counts", through(knowsYes, saysNo, "ask", rule("", assigns("yes")+"<echo/>"), rule("", askBack)), ""},
		{"also if it is the wrong one", through(knowsYes, saysYes, "ask", rule("", assigns("no")+"<echo/>"), rule("", askBack)), frontFails},
		{"a parallel rule gives no answer", through(asksYes, saysYes, "ask", strings.Replace(rule("", askBack), "<case>", `<case executionType="parallel">`, 1)), "error missing-reply Router.mplan:1"},
		{"a filter shields a process from the outside", entry.with("Back.bpel", needsYes, "Router.mplan", mediator("ask", rule(isYes, askBack), byDefault(rule("", "<echo/>")))), ""},
		{"a path has its root element", entry.with("Back.bpel", "receive caller ask in\nif $in.body/kind = 'a'\n  reply caller ask in",
			"Router.mplan", mediator("ask", rule("$in.body/tns:order/kind = 'a'", askBack))), "warning missing-reply Router.mplan:1"},
		{"a callback passes", through(awaitsDone, tellsDone, "work", rule("", workBack+"</invoke>")), ""},
		{"a callback may not come", through(awaitsDone, mayTellDone, "work", rule("", workBack+"</invoke>")), frontIsStuck},
		{"a timeout stands in for it", through(awaitsDone, mayTellDone, "work", rule("", workBack+`<onCallbackTimeout duration="PT1M"><callback operation="done"/></onCallbackTimeout></invoke>`)), ""},
		{"the rule drops the callback", through(awaitsDone, tellsDone, "work", rule("", `<invoke reference="back" operation="work"><onCallback operation="done"/></invoke>`)), frontIsStuck},
		{"a Mediator that waits is no deadlock", entry.with("Back.bpel", mayTellDone, "Router.mplan", mediator("work", rule("", workBack+"</invoke>"))), ""},
		{"a fault passes", through("receive client order in\nscope\n  invoke stock ask in out\n  reply client order in\ncatch\n  empty", "receive caller ask in\nthrow", "ask",
			rule("", `<invoke reference="back" operation="ask"><onReply><reply/></onReply><onFault type="oops"><fault type="oops"/></onFault></invoke>`)), frontFails},
		{"the outside reaches a running instance", entry.with("Back.bpel", "receive caller work in\nreceive caller more in\nreceive caller more in", "Router.mplan",
			strings.Replace(mediator("work", rule("", `<invoke reference="back" operation="work"/>`)), "</Mediator>",
				`<operation name="more"><switch>`+rule("", `<invoke reference="back" operation="more"/>`)+"</switch></operation></Mediator>", 1)), ""},
		{"a Mediator that is not followed may send anything to a process that has another caller", workspace{
			"composite.xml": composite("Shop", "Front.bpel", "Back.bpel", "Router.mplan", "shop -> Router/in", "Router/back -> Back/caller", "Front/stock -> Back/caller"),
			"Front.bpel":    asksYes, "Back.bpel": needsYes, "Router.mplan": strings.Replace(mediator("ask"), "<switch>", `<switch decisionServiceRef="rules">`, 1),
		}, backFails},
		{"dynamic routing is a black box", through(asksYes, needsYes, "ask", rule("", askBack)).with("Router.mplan",
			strings.Replace(mediator("ask"), "<switch>", `<switch decisionServiceRef="rules">`, 1)), backFails},
	})
}

func TestBusinessEventsReachTheirSubscribers(t *testing.T) {
	publishes := func(kind string) string {
		return "receive client order in\nset e/kind = '" + kind + "'\ninvoke event Placed e"
	}
	const (
		needsA   = "receive event Placed e\nif $e/kind = 'a'\n  set out.status = 1\nset in.status = $out.status"
		unsetIn  = "error uninitialized-variable "
		announce = `<business-events><publishes name="tns:Placed"/></business-events>`
	)
	one := workspace{"composite.xml": composite("Shop", "Front.bpel", "Back.bpel "+subscribes("Placed", "")), "Back.bpel": needsA}
	filtered := one.with("composite.xml", composite("Shop", "Front.bpel", "Back.bpel "+subscribes("Placed", "/be:business-event/be:content/tns:data/kind = 'a'")))
	apart := workspace{
		"a/composite.xml": composite("Stock", "Back.bpel "+subscribes("Placed", "")), "a/Back.bpel": needsA,
		"b/composite.xml": composite("Shop", "Front.bpel "+announce),
	}
	runProjects(t, []projectCase{
		{"with no publisher, any event may come", workspace{"composite.xml": composite("Shop", "Back.bpel"), "Back.bpel": needsA}, unsetIn + "Back:4"},
		{"only what is published comes", one.with("Front.bpel", publishes("a")), ""},
		{"what is published comes", one.with("Front.bpel", publishes("b")), unsetIn + "Back:4"},
		{"a filter holds it back", filtered.with("Front.bpel", publishes("b")), ""},
		{"each subscriber gets it", one.with("composite.xml", composite("Shop", "Front.bpel", "Back.bpel", "Other.bpel"), "Front.bpel", publishes("b"), "Other.bpel", needsA), unsetIn + "Back:4, " + unsetIn + "Other:4"},
		{"an answering event may not come", one.with("Front.bpel", publishes("b")+"\nreceive event Held e", "Back.bpel", "receive event Placed e\nif $e/kind = 'a'\n  invoke event Held e"), "error deadlock Front:4"},
		{"another composite publishes what is fine", apart.with("b/Front.bpel", publishes("a")), ""},
		{"another composite publishes what fails", apart.with("b/Front.bpel", publishes("b")), unsetIn + "Back:4"},
		{"a Mediator raises it", workspace{
			"composite.xml": composite("Shop", "Router.mplan", "Back.bpel", "shop -> Router/in"), "Back.bpel": needsA,
			"Router.mplan": mediator("go", rule("", `<assign><copy target="$out.payload/tns:data/kind" value="a"/></assign><raise event="tns:Placed"/>`)),
		}, ""},
		{"a Mediator subscribes", workspace{
			"composite.xml": composite("Shop", "Front.bpel", "Router.mplan "+subscribes("Placed", ""), "Back.bpel", "Router/back -> Back/caller"),
			"Front.bpel":    publishes("b"), "Back.bpel": "receive caller ask in",
			"Router.mplan": strings.NewReplacer(`operation name="x"`, `eventHandler event="tns:Placed"`, "</operation>", "</eventHandler>").Replace(
				mediator("x", rule("$in.payload/tns:data/kind = 'b'", `<invoke reference="back" operation="ask"/>`))),
		}.with("Back.bpel", "receive caller ask in\nset x.a = $unset.a"), unsetIn + "Back:2"},
	})
}

func TestEachProcessIsHeldToItsOwnContract(t *testing.T) {
	const (
		contract = "troth contract 2\nevent refused = self sends refuse to log\nterm calm: never refused\n"
		refuses  = "receive caller ask in\nif $in.status = 'no'\n  invoke log refuse in\nreply caller ask in"
		broken   = "error term-broken Back:3"
	)
	files := direct.with("Back.bpel", refuses, "Back.contract", contract)
	runProjects(t, []projectCase{
		{"its caller keeps it from breaking", files.with("Front.bpel", asksYes), ""},
		{"its caller makes it break", files.with("Front.bpel", asksNo), broken},
		{"only a second call makes it break", files.with("Front.bpel", asksYes+"\nset q.status = 'no'\ninvoke stock ask q out"), broken},
		{"each instance counts for itself", files.with("Front.bpel", asksNo+"\ninvoke stock ask q out", "Back.contract", strings.Replace(contract, "never refused", "refused at most once", 1)), ""},
		{"a contract that cannot be read", files.with("Front.bpel", asksYes, "Back.contract", "troth contract 2\nterm"), "error input Back.contract:2"},
		{"an acceptance", direct.with("Front.bpel", asksNo, "Back.bpel", needsYes, "Back.contract", "troth contract 1\nat <process>: accept missing-reply: known"), ""},
	})

	result := verifyProject(t, files.with("Front.bpel", asksNo, "Front.contract", "troth contract 2\nevent asked = self sends ask to stock\nterm once: asked at most once\n",
		"Back.bpel", "commit c caller log\n"+refuses), pipeline.Options{Second: pipeline.SecondOpinions{CrossCheck: true}})
	terms := lists.Map(result.Terms, func(t report.Term) string {
		return t.Process + " " + filepath.Base(t.File) + " " + t.Name + " " + t.Verdict()
	})
	if want := []string{"Front Front.contract once holds", "Back Back.contract calm BROKEN"}; !slices.Equal(terms, want) {
		t.Errorf("the terms are %q, want %q", terms, want)
	}
	if len(result.Clauses) != 1 || filepath.Base(result.Clauses[0].File) != "Back.bpel" || result.Clauses[0].Activated != report.Always {
		t.Errorf("the clauses are %+v", result.Clauses)
	}
	if c := result.CrossCheck; c == nil || c.Agrees == nil || !*c.Agrees {
		t.Errorf("the cross-check gives %+v", c)
	}
}

func TestStatedWires(t *testing.T) {
	folder := workspace{"Front.bpel": strings.Replace(knowsYes, "\nif", "\ninvoke spare ask in other\nif", 1), "A.bpel": saysNo, "B.bpel": saysYes}.write(t)
	for wire, want := range map[compiler.Wire]string{
		{"Front.stock", "A.caller"}:      "reply on every path",
		{"Front.stock", "B.caller"}:      "",
		{"B.bpel.caller", "Front.stock"}: "",
		{"Front.stok", "B.caller"}:       `no process has the partner link Front.stok; did you mean "Front.stock"?`,
		{"Front.client", "B.caller"}:     "neither link takes an operation that the other invokes",
		{"Front.client", "Front.stock"}:  "both ends are in one process",
	} {
		result := verifyOne(t, filepath.Join(folder, "Front.bpel"), pipeline.Options{
			Compose: []string{filepath.Join(folder, "A.bpel"), filepath.Join(folder, "B.bpel")}, Wires: []compiler.Wire{wire},
		})
		if f, failed := lists.Find(result.Findings, report.Finding.Fails); failed != (want != "") || !strings.Contains(f.Message, want) {
			t.Errorf("--wire %s gives %q, want %q", wire, f.Message, want)
		}
	}
}
