package pipeline_test

import (
	"cmp"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/bpel/translate"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

func verifyOne(t *testing.T, path string, options pipeline.Options) report.Result {
	t.Helper()
	options.Threads = 1
	r, err := pipeline.Verify(t.Context(), []string{path}, &options)
	if err != nil {
		t.Fatal(err)
	}
	return r.Results[0]
}

// verifyEveryWay also asks the cross-check and the saved store for their opinions.
func verifyEveryWay(t *testing.T, path string, options pipeline.Options) report.Result {
	t.Helper()
	options.Second.CrossCheck, options.Process.Database = true, filepath.Join(filepath.Dir(path), "saved.db")
	result := verifyOne(t, path, options)
	if result.States == nil {
		t.Fatalf("not explored: %+v", result.Findings)
	}
	if c := result.CrossCheck; c.Agrees == nil || !*c.Agrees {
		t.Errorf("the cross-check disagrees: %v", c.Differences)
	}
	stored := verifyOne(t, options.Process.Database, pipeline.Options{})
	if !reflect.DeepEqual(stored.Findings, result.Findings) || !reflect.DeepEqual(stored.Assumptions, result.Assumptions) {
		t.Errorf("the store has\n%+v\nand the process\n%+v", stored, result)
	}
	return result
}

// compose writes processes in the notation, as a.bpel, b.bpel and so on.
func compose(t *testing.T, texts ...string) (string, pipeline.Options) {
	t.Helper()
	folder := t.TempDir()
	var paths []string
	for i, text := range texts {
		name := string(rune('a' + i))
		xml := strings.Replace(bpeltest.XML(text), `name="Test"`, `name="`+name+`"`, 1)
		paths = append(paths, filetest.Write(t, filepath.Join(folder, name+".bpel"), xml))
	}
	return paths[0], pipeline.Options{Compose: paths[1:]}
}

// places words findings as "error deadlock b:3", less those of some rules.
func places(result report.Result, less ...source.Rule) string {
	var list []string
	for _, f := range result.Findings {
		if !slices.Contains(less, f.Rule) {
			file := strings.TrimSuffix(filepath.Base(cmp.Or(f.File, result.File)), ".bpel")
			list = append(list, fmt.Sprintf("%s %s %s:%d", f.Severity, f.Rule, file, f.Line))
		}
	}
	return strings.Join(list, ", ")
}

const (
	echo      = "receive a work in\nreply a work in"
	callsBack = "receive a work in\ninvoke a done in"
	refuses   = `receive a work in
<reply partnerLink="a" operation="work" faultName="tns:no" variable="in"/>`
	catchesNo = `receive client go x
<scope><faultHandlers><catch faultName="tns:no"><exit/></catch></faultHandlers><sequence>
invoke b work x y
<empty name="Fine"/></sequence></scope>`
)

var compositions = []struct {
	name      string
	processes []string
	want      string
}{
	{"a call", []string{"receive client go x\ninvoke b work x y", echo}, ""},
	{"the callee as the main process", []string{echo, "receive client go x\ninvoke a work x y\ninvoke a work x y"}, ""},
	{"calls in a loop", []string{"receive client go x\nset n = 0\nwhile $n < 3\n  invoke b work x y\n  set n = $n + 1", echo}, ""},
	{"a new instance forgets the last", []string{
		"receive client go x\nset x = 'first'\ninvoke b work x y\nset x = 'second'\ninvoke b work x y",
		"receive a work in\nif $in = 'first'\n  set out = 1\nreply a work out",
	}, "error uninitialized-variable b:4"},
	{"each of two calls gets its own answer", []string{`
receive client go x
set p = 'p' & q = 'q'
flow
  branch
    invoke b work p pp
  branch
    invoke b work q qq
if $pp != 'p' or $qq != 'q'
  exit`, echo}, "note unreachable-activity a:8"},
	{"a callback", []string{"receive client go x\ninvoke b work x\nreceive b done y", callsBack}, ""},
	{"callbacks that wait", []string{"receive client go x\ninvoke b work x\ninvoke b work x\nreceive b done y\nreceive b done y", callsBack}, ""},
	{"one callback too few", []string{"receive client go x\ninvoke b work x\nreceive b done y\nreceive b done y", callsBack}, "error deadlock a:4"},
	{"a callback that comes too late", []string{"receive client go x\ninvoke b work x\npick\n  on b done y\n  alarm", callsBack}, ""},
	{"a call that comes too late", []string{
		"receive client go x\ninvoke b work x\npick\n  on b done y\n    reply b done y\n  alarm",
		"receive a work in\ninvoke a done in out",
	}, "warning uncaught-fault b:2"},
	{"both wait", []string{
		"receive client go x\ninvoke b work x\nreceive b goods y\ninvoke b money x",
		"receive a work in\nreceive a money in\ninvoke a goods in",
	}, "error deadlock a:3"},
	{"one-way messages may cross", []string{
		"receive client go x\ninvoke b work x\ninvoke b money x\nreceive b goods y",
		"receive a work in\ninvoke a goods in\nreceive a money in",
	}, ""},
	{"a value decides on both sides", []string{
		"receive client go x\ninvoke b work x\nif $x = 'long'\n  invoke b more x\nreceive b done y",
		"receive a work in\nif $in = 'long'\n  receive a more in\ninvoke a done in",
	}, ""},
	{"the sides disagree on a value", []string{
		"receive client go x\ninvoke b work x\nif $x > 10\n  invoke b more x\nreceive b done y",
		"receive a work in\nif $in >= 10\n  receive a more in\ninvoke a done in",
	}, "error deadlock a:5"},
	{"messages keep their order", []string{
		"receive client go x\ninvoke b work x\nset x = 1\ninvoke b item x\ninvoke b item x\nset x = 0\ninvoke b item x\nreceive b done y",
		"receive a work in\nset n = 0\nuntil $in = 0\n  receive a item in\n  set n = $n + 1\nif $n = 3\n  invoke a done in",
	}, ""},
	{"a longer queue could be overtaken", []string{
		"receive client go x\ninvoke b work x\ninvoke b item x\ninvoke b item x\ninvoke b item x\ninvoke b stop x\nreceive b done y",
		"receive a work in\nset n = 0 & over = 0\nwhile $over = 0\n  pick\n    on a item in\n      set n = $n + 1\n    on a stop in\n      set over = 1\nif $n > 0\n  invoke a done in",
	}, "warning bound-reached a:5"},
	{"an instance is left waiting", []string{
		"receive client go x\ninvoke b work x\nif $x = 'yes'\n  invoke b confirm x",
		"receive a work in\nreceive a confirm in",
	}, "error deadlock b:2"},
	{"an instance is never started", []string{"receive client go x\nif $x = 'yes'\n  invoke b work x y", echo}, ""},
	{"two instances are needed", []string{
		"receive client go x\ninvoke b work x\ninvoke b work x\ninvoke b confirm x\ninvoke b confirm x",
		"receive a work in\nreceive a confirm in",
	}, "warning bound-reached a:3"},
	{"a message for an instance that has ended is not the next one's", []string{
		"receive client go x\nset x = 'short'\ninvoke b work x y\ninvoke b stop x\nset x = 'long'\ninvoke b work x y\ninvoke b go_on x\nreceive b done y",
		"receive a work in\nreply a work in\nif $in = 'long'\n  pick\n    on a stop in\n    on a go_on in\n      invoke a done in",
	}, ""},
	{"a fault reply is caught", []string{catchesNo, refuses}, "note unreachable-activity a:4"},
	{"no fault is made up", []string{catchesNo, echo}, "note unreachable-activity a:2"},
	{"a fault reply is not caught", []string{"receive client go x\ninvoke b work x y", refuses}, "warning uncaught-fault a:2"},
	{"a thrown fault reaches the caller", []string{catchesNo, "receive a work in\n<throw faultName=\"tns:no\"/>\nreply a work in"},
		"note unreachable-activity a:4, note uncaught-fault b:2, note unreachable-activity b:3"},
	{"a missing reply is the one cause", []string{
		"receive client go x\ninvoke b work x y\nreply client go y",
		"receive a work in\nif $in = 'ok'\n  reply a work in",
	}, "error missing-reply b:1"},
	{"a third party stays a black box", []string{
		"receive client go x\ninvoke b work x\nreceive b done y",
		"receive a work in\ninvoke bank check in out\nif $out = 'ok'\n  invoke a done in",
	}, "error deadlock a:3"},
	{"a circle of three", []string{
		"receive client go x\ninvoke b work x y\nreceive c ask z\nreply c ask z",
		"receive a work in\ninvoke c help in out\nreply a work out",
		"receive b help in\ninvoke a ask in out\nreply b help out",
	}, "error deadlock a:2"},
	{"one of the main process's starts is called", []string{
		`<pick createInstance="yes"><onMessage partnerLink="b" operation="other"><empty/></onMessage><onMessage partnerLink="b" operation="work"><sequence>
invoke b done -
</sequence></onMessage></pick>`,
		"receive client go x\ninvoke a work x\nreceive a done y",
	}, ""},
	{"a call for another instance of the main process is a black box", []string{
		"receive client go x\ninvoke b work x y\ninvoke client done y",
		"receive a work in\ninvoke again go in\nreceive again done out\nreply a work out",
	}, "warning unbounded-wait b:3"},
	{"a message before the one that starts", []string{
		"receive client go x\ninvoke b ask x y\ninvoke b work x",
		"receive a work in\nreceive a ask in\nreply a ask in",
	}, "error deadlock a:2"},
	{"a message for what another instance has started", []string{
		`<pick createInstance="yes"><onMessage partnerLink="b" operation="open"><sequence>
invoke b work -; invoke b ask - y
</sequence></onMessage><onMessage partnerLink="b" operation="bid"><sequence>
invoke b ask - y
</sequence></onMessage></pick>`,
		"receive a work in\nreceive a ask in\nset in = 1\nreply a ask in",
	}, "warning bound-reached a:4"},
	{"two workers of one kind", []string{
		"receive client go x\nset p = 'p' & q = 'q'\ninvoke b work p\ninvoke c work q\nreceive c done q\nreceive b done p\nif $p != 'p'\n  exit",
		callsBack, callsBack,
	}, "note unreachable-activity a:7"},
}

// styleRules are findings that say nothing of how processes fit together.
var styleRules = []source.Rule{"uncorrelated-receive", "missing-callback", "transport-fault"}

func TestCompositions(t *testing.T) {
	for _, c := range compositions {
		t.Run(c.name, func(t *testing.T) {
			path, options := compose(t, c.processes...)
			if got := places(verifyEveryWay(t, path, options), styleRules...); got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

func TestComposedCallsFailInTransportOnlyOnRequest(t *testing.T) {
	path, options := compose(t, "receive client go x\ninvoke b work x y", echo)
	options.Process.PartnerFaults = translate.AllFaults
	if got := places(verifyEveryWay(t, path, options)); got != "warning uncaught-fault a:2" {
		t.Errorf("got %q", got)
	}
}

func TestClauseSeesWhatItsComposedDebtorSends(t *testing.T) {
	const main = `
receive client go x
commit c1 b client
invoke b work x y
if $y = 'late'
  red b
  empty @Complain
else
  green b
  fulfil c1
reply client go y`
	for answer, violable := range map[string]bool{"'late'": true, "'early'": false, "$in": true} {
		path, options := compose(t, main, "receive a work in\nset out = "+answer+"\nreply a work out")
		clause := verifyEveryWay(t, path, options).Clauses[0]
		if *clause.Violable != violable || clause.Activated != report.Always || !violable && clause.Delivered != report.Always {
			t.Errorf("with %s: violable %t, %+v", answer, *clause.Violable, clause)
		}
	}
}

func TestBadCompositionsAreRefused(t *testing.T) {
	const caller = "receive client go x\ninvoke b work x y"
	for want, processes := range map[string][]string{
		"c is not wired to a":            {caller, echo, "receive other thing in"},
		"lies outside the verified part": {"receive client go x\nend\ninvoke b work x y", echo},
		"is not declared":                {caller, echo + "\n<reply partnerLink=\"nobody\" operation=\"work\"/>"},
	} {
		path, options := compose(t, processes...)
		result := verifyOne(t, path, options)
		if result.Status != report.Error || !strings.Contains(fmt.Sprint(result.Findings), want) {
			t.Errorf("want %q, got %s: %v", want, result.Status, result.Findings)
		}
	}
}
