package pipeline_test

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

func resultOf(t *testing.T, path string) report.Result {
	t.Helper()
	return verifyOne(t, path, pipeline.Options{Second: pipeline.SecondOpinions{CrossCheck: true}})
}

// checkRefused expects one short error from each command.
func checkRefused(t *testing.T, path, want string) {
	t.Helper()
	linted, err := pipeline.Lint(t.Context(), []string{path}, &pipeline.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range []report.Result{linted.Results[0], resultOf(t, path)} {
		if r.Status != report.Error || len(r.Findings) != 1 || !strings.Contains(r.Findings[0].Message, want) || len(r.Findings[0].Message) > 200 {
			t.Errorf("got %s with %.300v, want %q", r.Status, fmt.Sprint(r.Findings), want)
		}
	}
	if _, _, err := pipeline.Compile(context.Background(), path, pipeline.SVG, &pipeline.Options{}); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("drawing it gives %.300v, want %q", err, want)
	}
}

func when(condition string) string {
	return `<if><condition>` + condition + `</condition><empty/></if>`
}

func include(location string) string { return `<xsd:include schemaLocation="` + location + `"/>` }

func schemaWith(content string) string {
	return `<xsd:schema xmlns:xsd="http://www.w3.org/2001/XMLSchema">` + content + `</xsd:schema>`
}

func TestProcessesPastALimit(t *testing.T) {
	many := func(text string) string { return strings.Repeat(text, 300_000) }
	parentheses := many("(") + "1" + many(")")
	const deep, long = "nested deeper than the limit", "limit of 10000 operators"
	for name, c := range map[string]struct {
		shape
		want string
	}{
		"elements":    {shape{body: many("<flow>") + many("</flow>")}, deep},
		"schema":      {shape{types: many("<a>") + many("</a>")}, deep},
		"attributes":  {shape{body: "<empty" + many(` a=""`) + "/>"}, "limit of 1000 attributes"},
		"parentheses": {shape{body: when(parentheses)}, deep},
		"not":         {shape{body: when(many("not(") + "1" + many(")"))}, deep},
		"minus":       {shape{body: when(many("-") + "1")}, deep},
		"predicates":  {shape{body: when("$in.body" + many("[a") + many("]"))}, deep},
		"or":          {shape{body: when(many("1 or ") + "1")}, long},
		"steps":       {shape{body: when("$in.body" + many("/a"))}, long},
		"query":       {shape{body: when("s:getVariableData('in', 'body', '" + parentheses + "')")}, deep},
		"alias":       {shape{operations: `</portType><p:propertyAlias propertyName="s:id" type="s:T" query="` + parentheses + `"/><portType name="Other">`}, deep},
		"imports":     {shape{types: strings.Repeat(`<xsd:include/>`, 20_000)}, "limit of 20000 imports"},
	} {
		t.Run(name, func(t *testing.T) { checkRefused(t, c.write(t, t.TempDir()), c.want) })
	}
}

func TestImportsPastALimit(t *testing.T) {
	for want, create := range map[string]func(t *testing.T, path string){
		"larger than the limit of 64 MiB": func(t *testing.T, path string) {
			filetest.Write(t, path, "")
			if err := os.Truncate(path, source.MaxFileSize+1); err != nil {
				t.Fatal(err)
			}
		},
		"limit of 2000 files": func(t *testing.T, path string) {
			for i := range 2000 {
				filetest.Write(t, filepath.Join(filepath.Dir(path), fmt.Sprint(i, ".xsd")), schemaWith(include(fmt.Sprint(i+1, ".xsd"))))
			}
		},
		"a pipe": func(t *testing.T, path string) {
			if err := exec.Command("mkfifo", path).Run(); err != nil {
				t.Skip(err)
			}
		},
		"a device": func(t *testing.T, path string) {
			if err := os.Symlink(os.DevNull, path); err != nil {
				t.Skip(err)
			}
		},
	} {
		t.Run(want, func(t *testing.T) {
			dir := t.TempDir()
			create(t, filepath.Join(dir, "0.xsd"))
			checkRefused(t, shape{types: include("0.xsd")}.write(t, dir), want)
		})
	}
}

const replied = `<reply partnerLink="client" operation="ask" variable="in"/>`

func TestCyclesInDefinitionsEnd(t *testing.T) {
	dir := t.TempDir()
	filetest.Write(t, filepath.Join(dir, "a.xsd"), schemaWith(include("sub/b.xsd")+include("a.xsd")+include("shop.wsdl")))
	filetest.Write(t, filepath.Join(dir, "sub", "b.xsd"), schemaWith(include("../a.xsd")))
	r := resultOf(t, shape{
		fields: `<xsd:element name="simple" type="s:A"/><xsd:element name="complex" type="s:C"/><xsd:element name="long" type="s:T0"/>`,
		types: include("a.xsd") + `<xsd:simpleType name="A"><xsd:restriction base="s:B"/></xsd:simpleType>
<xsd:simpleType name="B"><xsd:restriction base="s:A"/></xsd:simpleType>
<xsd:complexType name="C"><xsd:complexContent><xsd:extension base="s:C"><xsd:group ref="s:G"/></xsd:extension></xsd:complexContent></xsd:complexType>
<xsd:group name="G"><xsd:sequence><xsd:group ref="s:G"/></xsd:sequence></xsd:group>` +
			each(2000, `<xsd:simpleType name="T#"><xsd:restriction base="s:T@"/></xsd:simpleType>`) +
			`<xsd:simpleType name="T2000"><xsd:restriction base="xsd:int"/></xsd:simpleType>`,
		body: when("$in.body/s:long > 1") + when("$in.body/s:simple > 1") + when("$in.body/s:complex/s:none > 1") + replied,
	}.write(t, dir))
	if r.Status != report.Passed || !strings.Contains(fmt.Sprint(r.Assumptions), "$in/body/long") {
		t.Errorf("got %s with %v, assuming %v", r.Status, r.Findings, r.Assumptions)
	}
}

func TestTextCannotDoubleWithoutBound(t *testing.T) {
	const set = `<assign><copy><from>%s</from><to variable="t"/></copy></assign>`
	r := resultOf(t, shape{
		variables: `<variable name="t" type="s:T"/>`, types: `<xsd:simpleType name="T"><xsd:restriction base="xsd:string"/></xsd:simpleType>`,
		body: fmt.Sprintf(set, "'ab'") + each(40, fmt.Sprintf(set, "concat($t, $t)")) + when("$t = 'a'") + replied,
	}.write(t, t.TempDir()))
	if r.Status != report.Passed {
		t.Errorf("got %s with %.300v", r.Status, fmt.Sprint(r.Findings))
	}
}

func TestNothingIsFetched(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Skip(err)
	}
	defer func() { _ = listener.Close() }()
	first := make(chan string, 1)
	go func() {
		for c, err := listener.Accept(); err == nil; c, err = listener.Accept() {
			select {
			case first <- c.RemoteAddr().String():
			default:
			}
			_ = c.Close()
		}
	}()

	dir, server := t.TempDir(), "http://"+listener.Addr().String()
	const secret = "kept-in-another-file"
	filetest.Write(t, filepath.Join(dir, "secret.txt"), secret)
	doctype := fmt.Sprintf(`<!DOCTYPE a SYSTEM "%s/a.dtd" [<!ENTITY far SYSTEM "%[1]s/e"><!ENTITY near SYSTEM "secret.txt">
<!ENTITY %% more SYSTEM "%[1]s/p">%%more;]><?xml-stylesheet href="%[1]s/s"?>`, server)
	remote := `<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="` + server + `/x"/>`
	for use, want := range map[string]report.Status{"": report.Passed, "&far;": report.Error, "&near;": report.Error} {
		filetest.Write(t, filepath.Join(dir, "a.xsd"), doctype+schemaWith(`<xsd:element name="e`+use+`"/>`))
		path := shape{
			types: include(server+"/b.xsd") + include("//"+listener.Addr().String()+"/c.xsd") + include("a.xsd"),
			body:  remote + when("s:f('"+use+"', document('"+server+"/d'))") + replied,
		}.write(t, dir)
		rewrite(t, path, func(text string) string { return doctype + text })
		r := resultOf(t, path)
		told := fmt.Sprint(r.Findings, r.Assumptions)
		if r.Status != want || strings.Contains(told, secret) || use != "" && !strings.Contains(told, "external entities are never read") {
			t.Errorf("%q: got %s with %s", use, r.Status, told)
		}
	}

	// Connections are accepted in order, so ours is the first only if there was none.
	own, err := net.Dial("tcp", listener.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = own.Close() }()
	if caller := <-first; caller != own.LocalAddr().String() {
		t.Errorf("there was a connection from %s", caller)
	}
}
