package net_test

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

func TestImportsNoNotation(t *testing.T) {
	for _, dir := range []string{".", "../dataflow", "../domain", "../values", "../messageflow"} {
		out, err := exec.Command("go", "list", "-deps", dir).Output()
		if err != nil || !strings.Contains(string(out), "internal/xml/xpath") {
			t.Fatalf("go list %s: %v\n%s", dir, err, out)
		}
		for path := range strings.FieldsSeq(string(out)) {
			for _, banned := range []string{"/compiler/ast", "/compiler/netbuild", "/bpel", "/labels", "/wsdl", "/dialect"} {
				if strings.HasSuffix(path, banned) {
					t.Errorf("%s depends on %s", dir, path)
				}
			}
		}
	}
}

// risky builds a step that may fail in a way that only concrete values show, and
// whose failure meets the normal path again.
func risky(b *net.Builder) {
	start, v := b.At, b.NewVariable(net.Variable{Name: "v"})
	b.Step(net.Act, "work", "", "worked")
	worked := b.At
	b.At = start
	b.Only(net.Concrete, func() {
		b.Step(net.Act, "fail", "", "failed").If = &net.Rule{Paths: []net.AccessPath{v.Child("id")}}
	})
	b.Merge("try", "", []*net.Location{worked, b.At})
	b.At.Labels = []*net.Label{{Kind: net.TraceLabel, Service: "shop"}}
}

func TestBuildByHand(t *testing.T) {
	for _, row := range []struct {
		name      string
		semantics net.Semantics
		build     func(*net.Builder)
		want      string
	}{
		{"the package's example", net.Both, func(b *net.Builder) {
			v := b.NewVariable(net.Variable{Name: "v"})
			m := &net.Message{Party: "client", Operation: "ping", Variables: []net.AccessPath{v}}
			b.Step(net.Receive, "take", "", "taken").Message = m
			b.Step(net.Send, "answer", "", "answered").Message = m
		}, `
start -> taken: receive client.ping $v
taken -> answered: send client.ping $v
answered -> done: finish
`},
		{"one branch waits for another", net.Both, func(b *net.Builder) {
			ready, unread := b.NewRegister("ready"), b.NewRegister("unread")
			b.Fork("both", func() {
				b.Step(net.Act, "a", "", "a")
				b.OnArrival(ready.Set("yes"), unread.Set("yes"))
			}, func() {
				b.Require(ready.IsSet())
				b.Step(net.Act, "b", "", "b")
			})
		}, `
start -> in_both, start.2, start.3: split
start.2 -> a: act a
    do #ready := 'yes'
start.3 -> b: act b
    when #ready
in_both, a, b -> after_both: join
after_both -> done: finish
`},
		{"what follows a stop is dropped", net.Both, func(b *net.Builder) {
			b.Stop("exit", "")
			b.Nowhere()
			b.Step(net.Act, "late", "", "late")
		}, `
start -> stopped: finish
`},
		{"one net has the edges of both semantics", net.Both, risky, `
start -> worked: act work
start -> failed: act fail (concrete only)
    when a check of $v/id fails
worked -> after_try: merge end_try (concrete only)
    label shop red
failed -> after_try: merge end_try (concrete only)
    label shop red
after_try -> done: finish
`},
		{"a merge with one way in is contracted, and keeps its label", net.Abstract, risky, `
start -> worked: act work
    label shop red
worked -> done: finish
`},
	} {
		t.Run(row.name, func(t *testing.T) {
			b := net.NewBuilder("test", "test.txt", source.Pos{})
			row.build(b)
			b.End(source.Pos{})
			b.Select(row.semantics)
			if got := "\n" + b.Finish().String(); got != row.want {
				t.Errorf("got%swant%s", got, row.want)
			}
		})
	}
}

func TestSpellings(t *testing.T) {
	b := net.NewBuilder("test", "test.txt", source.Pos{})
	order := b.NewVariable(net.Variable{Name: "order"})
	path := func(text string) net.AccessPath {
		x, err := b.Net.Parse(text, "test.txt", source.Pos{})
		if err != nil {
			t.Fatal(err)
		}
		p, _ := x.PathOf(x.XPath)
		return p
	}
	paths := map[string]net.AccessPath{
		"order/item":              path("$order/t:item[1]/text()"),
		"order/item[2]/@id":       path("$order/item[2]/@id"),
		"order/~item[@id = 'a']":  path("$order/item[@id='a']"),
		"#order#set/payload":      order.Child("payload").Initialisation().Field("payload").AccessPath,
		"order#book_completed":    order.Saved(b.NewRegister("book", "completed")),
		"#book_completed#2":       b.NewRegister("book", "completed").AccessPath,
		"order/~*/a/~b[c > 1]/@d": path("$order/*/a/b[c>1]/@d"),
	}
	b.Namespace = "Bank"
	paths["order#Bank"] = b.NewVariable(net.Variable{Name: "order"})
	for want, p := range paths {
		if p.String() != want || p.IsRegister() != (want[0] == '#') {
			t.Errorf("got %s, want %s", p, want)
		}
	}
}

func TestAliasing(t *testing.T) {
	v := net.NewTemporary("v")
	path := func(text string) net.AccessPath {
		e, err := xpath.Parse(text, source.Pos{}, "")
		if err != nil {
			t.Fatal(err)
		}
		x, _ := net.Bind(e, text, source.Pos{}, func(string) (net.AccessPath, bool) { return v, true })
		p, _ := x.PathOf(e)
		return p
	}
	for _, row := range []struct {
		p, q                     string
		contains, overlap, alias bool
	}{
		{"$v/a", "$v/a[1]", true, true, false},
		{"$v/a", "$v/a/b", true, true, false},
		{"$v/a/b", "$v/a", false, true, false},
		{"$v/a", "$v/ab", false, false, false},
		{"$v/a", "$v/a[2]", false, false, false},
		{"$v/a", "$v/@a", false, false, false},
		{"$v/*/id", "$v/a/id", false, true, true},
		{"$v/*/id", "$v/a/name", false, true, false},
		{"$v/a/*", "$v/b/c", false, false, false},
	} {
		p, q := path(row.p), path(row.q)
		if p.Contains(q) != row.contains || p.MayOverlap(q) != row.overlap || p.MayAlias(q) != row.alias {
			t.Errorf("%+v: got %t %t %t", row, p.Contains(q), p.MayOverlap(q), p.MayAlias(q))
		}
	}
	if p := path("$v/a[@k = 'x']/b/*/c"); p.KnownPrefix() != v || p.NamedPrefix() != path("$v/a[@k = 'x']/b") {
		t.Errorf("%s has the prefixes %s and %s", p, p.KnownPrefix(), p.NamedPrefix())
	}
}
