package pipeline_test

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/render"
	"github.com/troth-verify/troth/internal/settings"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

func TestBrokenDescriptors(t *testing.T) {
	good := routed.with("Front.bpel", knowsYes, "Back.bpel", saysYes, "Router.mplan", mediator("ask", rule("", askBack)),
		"fault-policies.xml", policies(), "fault-bindings.xml", `<faultPolicyBindings><composite faultPolicy="twice"/></faultPolicyBindings>`)
	ode := onODE.with("Front.bpel", knowsYes, "Back.bpel", saysYes)
	for _, c := range []struct {
		files                workspace
		file, old, new, want string
	}{
		{good, "composite.xml", "</composite>", "</component>", "error composite.xml:8:1: "},
		{good, "composite.xml", good["composite.xml"], "", "error composite.xml:1:1: the file holds no XML"},
		{good, "composite.xml", good["composite.xml"], "<project/>", "error composite.xml:1:1: this is no deployment descriptor"},
		{good, "composite.xml", "Back.bpel", "Lost.bpel", "error composite.xml:3:24: Lost.bpel cannot be read: there is no such file"},
		{good, "composite.xml", `src="Back.bpel"`, "", "error composite.xml:3:24: <implementation.bpel> needs the attribute src"},
		{good, "composite.xml", `implementation.bpel src="Back`, `implementation.bple src="Back`, "did you mean <implementation.bpel>?"},
		{good, "composite.xml", `name="Back"`, `name="Front"`, "error composite.xml:3:1: there is already a component Front on line 2"},
		{good, "composite.xml", "Back/caller", "Bsck/caller", `error composite.xml:7:43: the composite has no component "Bsck"; did you mean "Back"?`},
		{good, "composite.xml", "Back/caller", "Back/caler", `error composite.xml:7:43: Back has no partner link "caler"; did you mean "caller"?`},
		{good, "composite.xml", "Back/caller", "Back", "error composite.xml:7:43: Back is a component; name its partner link too"},
		{good, "composite.xml", "<target.uri>Back/caller</target.uri>", "", "error composite.xml:7:1: <wire> needs a <target.uri>"},
		{good, "composite.xml", "<source.uri>shop<", "<source.uri>shpo<", `the composite has no service "shpo"`},
		{good, "composite.xml", "Router/back", "Router/other", `error Router.mplan:2:15: no wire leads from Router/back`},
		{good, "Router.mplan", "</switch>", "", "error Router.mplan:3:1: "},
		{good, "Router.mplan", `reference="back" `, "", "error Router.mplan:2:15: <invoke> needs the attribute reference"},
		{good, "Router.mplan", `operation="ask"`, `operation="aks"`, "error composite.xml:7:1: Router invokes aks on this wire, but Back never takes it"},
		{good, "Router.mplan", `name="ask"`, `name="aks"`, "error composite.xml:6:1: Front invokes ask on this wire, but Router never takes it"},
		{good, "composite.xml", `src="Router.mplan"/>`, `src="Router.mplan"/><componentType><service name="inn"/><reference name="back"/></componentType>`, `error composite.xml:6:43: Router has no service or reference "in"`},
		{good, "composite.xml", "<wire><source.uri>Front/stock</source.uri><target.uri>Router/in</target.uri></wire>", "", "no wire leads from Front/stock, so the engine cannot make this call"},
		{good, "fault-bindings.xml", "/>", `/><component faultPolicy="abort"><name>Frnt</name></component>`, `this binding does nothing, since the composite has no component "Frnt"; did you mean "Front"?`},
		{good, "fault-bindings.xml", "/>", `/><reference faultPolicy="abort"><name>stock</name></reference>`, `this binding does nothing, since the composite has no reference "stock"`},
		{good, "fault-policies.xml", "<retryCount>2<", "<retryCount>two<", `<retryCount> must be a whole number, not "two"`},
		{good, "fault-policies.xml", `<action ref="twice"`, `<action ref="twcie"`, `the policy has no action "twcie"; did you mean "twice"?`},
		{good, "fault-bindings.xml", "twice", "thrice", `warning fault-bindings.xml:1:22: no fault policy has the id "thrice"`},
		{good, "fault-bindings.xml", "/>", ">", "error fault-bindings.xml:1:"},
		{ode, "deploy.xml", "tns:Back", "tns:Bsck", `error deploy.xml:3:1: no .bpel file in this folder defines the process Bsck; did you mean "Back"?`},
		{ode, "deploy.xml", "tns:Back", "Back", `error deploy.xml:3:1: the process Back is listed in the namespace`},
		{ode, "deploy.xml", "tns:Back", "x:Back", "error deploy.xml:3:1: the prefix of x:Back is not declared"},
		{ode, "deploy.xml", "tns:Back", "tns:Front", "error deploy.xml:3:1: the process Front is already listed on line 2"},
		{ode, "deploy.xml", `"caller"`, `"callr"`, `error deploy.xml:3:26: Back has no partner link "callr"; did you mean "caller"?`},
	} {
		result := verifyProject(t, c.files.with(c.file, strings.ReplaceAll(c.files[c.file], c.old, c.new)), pipeline.Options{})
		said := lists.Map(result.Findings, func(f report.Finding) string {
			return fmt.Sprintf("%s %s:%d:%d: %s", f.Severity, filepath.Base(cmp.Or(f.File, result.File)), f.Line, f.Column, f.Message)
		})
		if len(lists.Filter(said, func(text string) bool { return strings.Contains(text, c.want) })) != 1 {
			t.Errorf("with %q in %s, want once\n%s\nin\n%s", c.new, c.file, c.want, strings.Join(said, "\n"))
		}
	}
}

func TestAFolderOfProjects(t *testing.T) {
	folder := workspace{
		"a/composite.xml": direct["composite.xml"], "a/Front.bpel": knowsYes, "a/Back.bpel": saysYes, "a/Old.bpel": saysYes,
		"a/SCA-INF/classes/composite.xml": direct["composite.xml"], "a/SCA-INF/classes/Front.bpel": knowsYes,
		"b/composite.xml": "<composite>", "b/Front.bpel": saysYes,
		"c/deploy.xml": onODE["deploy.xml"], "c/Front.bpel": knowsYes, "c/Back.bpel": saysNo,
		"d/deploy.xml": "<project><target/></project>", "d/Alone.bpel": saysYes,
	}.write(t)
	results := func(options pipeline.Options) []string {
		found, err := pipeline.Verify(t.Context(), []string{folder}, &options)
		if err != nil {
			t.Fatal(err)
		}
		return lists.Map(found.Results, func(r report.Result) string {
			text := source.SeenFrom(filepath.Join(folder, "x"), r.File) + " " + string(r.Status)
			for _, c := range r.Components {
				text += " " + c.Name + "=" + source.SeenFrom(r.File, c.File)
			}
			if slices.ContainsFunc(r.Findings, func(f report.Finding) bool { return f.Rule == "not-deployed" }) {
				text += " not-deployed"
			}
			return text
		})
	}
	want := []string{
		"a/Old.bpel passed not-deployed", "a/composite.xml passed Front=Front.bpel Back=Back.bpel", "b/Front.bpel passed", "b/composite.xml error",
		"c/deploy.xml failed Front=Front.bpel Back=Back.bpel", "d/Alone.bpel passed",
	}
	if got := results(pipeline.Options{Projects: true}); !slices.Equal(got, want) {
		t.Errorf("with --projects:\n%q\nwant\n%q", got, want)
	}
	if got := results(pipeline.Options{}); len(got) != 8 || strings.Contains(strings.Join(got, " "), ".xml") {
		t.Errorf("without it: %q", got)
	}
	if got := places(verifyOne(t, filepath.Join(folder, "a", "composite.xml"), pipeline.Options{})); got != "note not-deployed Old:1" {
		t.Errorf("the project alone has %s", got)
	}
}

func TestAnExcludedProcessMayBeBroken(t *testing.T) {
	pattern, err := settings.ParsePattern("Back.bpel", "")
	if err != nil {
		t.Fatal(err)
	}
	files := direct.with("Front.bpel", asksYes, "Back.bpel", "<process")
	if result := verifyProject(t, files, pipeline.Options{Exclude: []settings.Pattern{pattern}}); result.Status != report.Passed || result.States == nil {
		t.Errorf("got %s: %s", result.Status, places(result))
	}
}

func TestEveryFormatNamesTheFilesOfAProject(t *testing.T) {
	folder := routed.with("Front.bpel", asksNo, "Back.bpel", needsYes, "Router.mplan", mediator("ask", rule("", askBack))).write(t)
	found, err := pipeline.Verify(t.Context(), []string{filepath.Join(folder, "composite.xml")}, &pipeline.Options{Figures: true})
	if err != nil {
		t.Fatal(err)
	}
	written := func(r *report.Report, format render.Format) string {
		text, err := render.Report(r, render.Style{Format: format})
		if err != nil {
			t.Fatal(err)
		}
		return filepath.ToSlash(strings.Join(strings.Fields(string(text)), " "))
	}
	failure, _ := lists.Find(found.Results[0].Findings, report.Finding.Fails)
	files := slices.Compact(lists.Map(failure.Trace, func(s report.Step) string { return filepath.Base(s.File) }))
	if want := []string{"Front.bpel", "Router.mplan", "Back.bpel"}; !slices.Equal(files, want) {
		t.Errorf("the run passes through %q, want %q", files, want)
	}
	saved := filetest.Write(t, filepath.Join(folder, "report.json"), written(found, render.JSON))
	merged, err := pipeline.Merge([]string{saved}, &pipeline.Options{Figures: true})
	if err != nil {
		t.Fatal(err)
	}
	for format, parts := range map[render.Format][]string{
		render.Text:  {"Back.bpel:1:", "Router sends ask to back, line 2 of Router.mplan", "client sends order, line 1 of Front.bpel"},
		render.JUnit: {`name="missing-reply, line 1 of Back.bpel"`, "line 2 of Router.mplan"},
		render.SARIF: {`Back.bpel"`, `Router.mplan"`, `Front.bpel"`},
		render.HTML:  {"The process in Back.bpel", "The process in Front.bpel", `data-name="Router.mplan"`},
	} {
		text := written(found, format)
		for _, part := range parts {
			if !strings.Contains(text, part) {
				t.Errorf("the %s report lacks %s", format, part)
			}
		}
		if strings.Contains(text, "not drawn") || format != render.HTML && text != written(merged, format) || !strings.Contains(written(merged, format), parts[0]) {
			t.Errorf("the %s report differs after merging, or lacks a drawing", format)
		}
	}
}

func TestSharedFilesAreFoundInTheWorkspace(t *testing.T) {
	const (
		imports = `<process name="P" targetNamespace="urn:p" xmlns="http://docs.oasis-open.org/wsbpel/2.0/process/executable">
<import namespace="urn:test" location="oramds:/apps/shop/Shop.wsdl" importType="http://schemas.xmlsoap.org/wsdl/"/><empty/></process>`
		definitions = `<definitions targetNamespace="urn:test" xmlns="http://schemas.xmlsoap.org/wsdl/"/>`
		changed     = `<definitions targetNamespace="urn:test" name="old" xmlns="http://schemas.xmlsoap.org/wsdl/"/>`
	)
	project := workspace{"repo/.git/HEAD": "", "repo/App/Shop/SOA/composite.xml": composite("Shop", "BPEL/P.bpel"), "repo/App/Shop/SOA/BPEL/P.bpel": imports}
	for name, c := range map[string]struct {
		files workspace
		want  string
	}{
		"beside the application": {project.with("repo/MDS/apps/shop/Shop.wsdl", definitions), ""},
		"with no folder apps":    {project.with("repo/App/Shared/shop/Shop.wsdl", definitions), ""},
		"two equal copies":       {project.with("repo/a/apps/shop/Shop.wsdl", definitions, "repo/b/apps/shop/Shop.wsdl", definitions+"\r\n"), ""},
		"the nearer of two":      {project.with("repo/App/a/apps/shop/Shop.wsdl", definitions, "repo/b/apps/shop/Shop.wsdl", changed), ""},
		"two that differ":        {project.with("repo/a/apps/shop/Shop.wsdl", definitions, "repo/b/apps/shop/Shop.wsdl", changed), "which differ; --map oramds:=DIR"},
		"in another folder":      {project.with("repo/MDS/apps/myshop/Shop.wsdl", definitions), "no folder around the project has that file"},
		"outside the repository": {project.with("MDS/apps/shop/Shop.wsdl", definitions), "no folder around the project has that file"},
	} {
		lost, _ := lists.Find(verifyProject(t, c.files, pipeline.Options{}).Assumptions, func(a report.Assumption) bool { return strings.Contains(a.Message, "is left out") })
		if (lost.Message == "") != (c.want == "") || !strings.Contains(lost.Message, c.want) {
			t.Errorf("%s: got %q, want %q", name, lost.Message, c.want)
		}
	}
}

// FuzzProject changes the descriptors of a project. A panic would show as an internal error.
func FuzzProject(f *testing.F) {
	files := routed.with("Front.bpel", knowsYes, "Back.bpel", saysYes, "deploy.xml", onODE["deploy.xml"], "fault-policies.xml", policies(),
		"fault-bindings.xml", `<faultPolicyBindings><reference faultPolicy="java"><name>Bank</name></reference><composite faultPolicy="twice"/></faultPolicyBindings>`,
		"Router.mplan", mediator("ask", rule("$in.status = 'a'", `<assign><copy target="$out.a/b/c" expression="$initial.a"/></assign>`+askBack),
			rule("", `<transform><part name="$out.a" function="xslt(a.xsl, $in.a)"/></transform><invoke reference="back" operation="tell"><onFault type="f"><fault/></onFault>`+
				`<onCallback operation="done"><raise event="tns:E"/></onCallback><onCallbackTimeout duration="PT1S"/></invoke>`)))
	names := []string{"composite.xml", "deploy.xml", "Router.mplan", "fault-policies.xml", "fault-bindings.xml"}
	for i, name := range names {
		f.Add(uint8(i), files[name])
	}
	f.Add(uint8(0), composite("Shop", "Front.bpel "+subscribes("E", "/be:business-event/be:content/a = 1"), "Router.mplan", "s -> Router/in", "Router/back -> Router/in", "Front/stock -> Bank@"+stockLocation))
	f.Fuzz(func(t *testing.T, which uint8, text string) {
		name := names[int(which)%len(names)]
		folder, descriptor := files.with(name, text).write(t), "composite.xml"
		if name == "deploy.xml" {
			descriptor = name
		}
		for _, f := range verifyOne(t, filepath.Join(folder, descriptor), pipeline.Options{MaxStates: 5000}).Findings {
			if strings.Contains(f.Message, "internal error") || f.Unreadable() && f.Line == 0 && isDescriptorOrRules(text) {
				t.Errorf("%s: %s", f.File, f.Message)
			}
		}
	})
}

// isDescriptorOrRules leaves out what the state tables' reader gets.
func isDescriptorOrRules(text string) bool {
	return strings.HasPrefix(text, "<composite ") || strings.HasPrefix(text, "<deploy ") || strings.HasPrefix(text, "<Mediator ")
}
