package xslt

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/testkit/filetest"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

func sheet(tops string) string {
	return `<x:stylesheet version="1.0" xmlns:x="` + Space + `">` + tops + `</x:stylesheet>`
}

func inRoot(body string) string { return `<x:template match="/"><r>` + body + `</r></x:template>` }

// follow runs a stylesheet on $in, an <o>, with the document $p as a parameter. It may import "base", which makes <b/>.
func follow(text string) (*Result, error) {
	document, err := xmldoc.Parse("s.xsl", []byte(text))
	if err != nil {
		return nil, err
	}
	s, err := Load(document, func(_, location string) (*xmldoc.Document, error) {
		if location == "s.xsl" {
			return xmldoc.Parse(location, []byte(text))
		} else if location != "base" {
			return nil, errors.New("no such file")
		}
		return xmldoc.Parse(location, []byte(sheet(`<x:template name="t"><b/></x:template>`+inRoot("<base/>"))))
	})
	if err != nil {
		return nil, err
	}
	return s.Run(Call{
		Source: Input{Expr: &xpath.Variable{Name: "in"}, Name: xmldoc.Name{Local: "o"}},
		Params: map[string]Input{"p": {Expr: &xpath.Variable{Name: "p"}, Document: true}},
	})
}

// dump writes a node that may be missing with ?, and one that may repeat with *. After = is its
// unchanged source, and else in brackets what it reads: with ? if conditional, and ~ if inexact.
func dump(c Content) string {
	mark := func(is bool, text string) string { return map[bool]string{true: text}[is] }
	var parts []string
	if c.Source != nil && !c.SourceVaries {
		parts = append(parts, "="+c.Source.Expr().String())
	} else if len(c.Reads) > 0 {
		parts = append(parts, fmt.Sprint(lists.Map(c.Reads, func(r Read) string { return mark(r.Inexact, "~") + r.Expr().String() + mark(r.Conditional, "?") })))
	} else if c.Value != nil {
		v, _ := xpath.Eval(c.Value, nil)
		parts = append(parts, "'"+v.AsString()+"'")
	}
	for _, n := range c.Children {
		parts = append(parts, n.Name+mark(n.Optional && !n.Repeated, "?")+mark(n.Repeated, "*")+mark(dump(n.Content) != "", "("+dump(n.Content)+")"))
	}
	return strings.TrimSpace(strings.Join(parts, " ") + mark(c.Open, " ..."))
}

var made = map[string]string{
	inRoot(`<a k="n-{o/id}"><x:value-of select="/o/a"/></a><b>ok</b><c/>`):                                       `a(=$in/a @k([$in/id])) b('ok') c`,
	inRoot(`<x:element name="n:a"><x:attribute name="k">1</x:attribute></x:element>`):                            `a(@k('1'))`,
	inRoot(`<x:if test="/o/a != ''"><a><x:value-of select="/o/a"/></a><b><x:value-of select="o/b"/></b></x:if>`): `a?(=$in/a) b?([$in/b?])`,
	inRoot(`<x:choose><x:when test="o/n > 1"><a><x:value-of select="o/a"/></a><b/></x:when>
		<x:otherwise><a><x:value-of select="o/a"/></a></x:otherwise></x:choose>`): `a(=$in/a) b?`,
	inRoot(`<a><x:choose><x:when test="not(o/a)">0</x:when><x:otherwise><x:value-of select="o/a"/></x:otherwise></x:choose></a>`): `a([$in/a])`,
	inRoot(`<x:for-each select="o/i"><l><q><x:value-of select="q"/></q><n><x:value-of select="../n"/></n></l></x:for-each>`):      `l*(q(=$in/i/q) n([$in/n?]))`,
	inRoot(`<a><x:value-of select="o/i[k = 1]/q"/></a><b><x:value-of select="o/i[2]/q"/></b><c><x:value-of select="//q"/></c>`):   `a([~$in/i/q]) b(=$in/i[2]/q) c([~$in])`,
	inRoot(`<x:copy-of select="o/a"/>`):                          `a*(=$in/a ...)`,
	inRoot(`<a><x:value-of select="/order/a"/></a>`):             `a([~$in/a?])`,
	inRoot(`<a/><x:apply-imports/>`):                             `[~$in? ~$p?] a ...`,
	inRoot(`<a><x:value-of select="if (o) then 1 else 2"/></a>`): `a([~$in? ~$p?])`,
	`<x:param name="p"/><x:param name="unset" select="2"/><x:variable name="v" select="$p/any/a"/>` +
		inRoot(`<a><x:value-of select="$v"/></a><x:if test="$unset = 1"><b/></x:if><c><x:value-of select="$unset + 1"/></c>`): `a(=$p/a) c('3')`,
	`<x:template name="t"><x:param name="v"/><a><x:value-of select="$v"/></a></x:template>` +
		inRoot(`<x:call-template name="t"><x:with-param name="v"><x:value-of select="o/a"/></x:with-param></x:call-template>`): `a(=$in/a)`,
	`<x:template name="t"><x:param name="v"/><x:choose><x:when test="contains($v, ',')"><x:value-of select="substring-before($v, ',')"/>
		<x:call-template name="t"><x:with-param name="v" select="substring-after($v, ',')"/></x:call-template></x:when>
		<x:otherwise><x:value-of select="$v"/></x:otherwise></x:choose></x:template>` +
		inRoot(`<a><x:call-template name="t"><x:with-param name="v" select="o/a"/></x:call-template></a>`): `a([~$in/a])`,
	`<x:template match="o"><r><x:apply-templates select="i"/><x:apply-templates select="i" mode="m"/></r></x:template>
		<x:template match="o/i"><l/></x:template><x:template match="i"><low/></x:template><x:template match="i[q]" mode="m"><m/></x:template>
		<x:template match="*" mode="m"/>`: `l* m*`,
	`<x:template match="@* | node()"><x:copy><x:apply-templates select="node()|@*"/></x:copy></x:template>`: `=$in ...`,
	`<x:import href="base"/>` + inRoot(`<x:call-template name="t"/>`):                                       `b`,
	`<x:output method="text"/>` + inRoot(`<x:value-of select="o/a"/>`):                                      `[~$in/a] ...`,
}

func TestWhatAStylesheetMakes(t *testing.T) {
	for tops, want := range made {
		if result, err := follow(sheet(tops)); err != nil {
			t.Errorf("%s: %v", tops, err)
		} else if got := dump(result.Content); got != want {
			t.Errorf("%s\n got %s\nwant %s", tops, got, want)
		}
	}
}

func TestWhatIsNotFollowed(t *testing.T) {
	doubling := inRoot(`<x:call-template name="t0"/>`) + `<x:template name="t22"><a/></x:template>`
	for i := range 22 {
		doubling += fmt.Sprintf(`<x:template name="t%d"><x:call-template name="t%d"/><x:call-template name="t%[2]d"/></x:template>`, i, i+1)
	}
	for text, want := range map[string]string{
		"<html/>":                          "its root element is <html>",
		sheet(`<x:include href="gone"/>`):  "its include of gone fails",
		sheet(`<x:include href="s.xsl"/>`): "or itself",
		sheet(`<x:template match="/"/>`):   "no template of it makes anything",
		sheet(doubling):                    "more than 100000 steps",
	} {
		if _, err := follow(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.100s gives %v, want %s", text, err, want)
		}
	}
}

func FuzzRun(f *testing.F) {
	for tops := range made {
		f.Add(sheet(tops))
	}
	f.Fuzz(func(t *testing.T, text string) {
		result, err := follow(text)
		if err != nil {
			return
		}
		for _, read := range result.allReads() {
			if e := read.Expr().String(); !strings.HasPrefix(e, "$in") && !strings.HasPrefix(e, "$p") {
				t.Errorf("it reads %s, which is no input", e)
			}
		}
	})
}

// A writer makes random stylesheets for <o> with the fields a and b, and a list i whose entries have a q.
type writer struct{ *rand.Rand }

func (w writer) one(of ...string) string { return of[w.IntN(len(of))] }

func (w writer) path(inList bool) string {
	if inList {
		return w.one("q", "q", "../a", "/o/b", "$v")
	}
	return w.one("/o/a", "o/b", "/o/i/q", "$v", "/o/i[q != 'Q1']/q", "//b", "o/a/text()")
}

func (w writer) body(depth int, inList bool) (text string) {
	for range 1 + w.IntN(2) {
		test := fmt.Sprintf(w.one("%s", "%s != ''", "not(%s)", "count(%s) > 0", "%s = 'A'", "%s and /o/b", "%s = '' or /o/a"), w.path(inList))
		leaf := fmt.Sprintf(`<%s><x:value-of select="%s"/></%[1]s>`, w.one("e", "f", "g"), fmt.Sprintf(w.one("%s", "%s", "concat(%s, '-', /o/b)"), w.path(inList)))
		switch n := w.IntN(8); {
		case depth == 0 || n < 2:
			text += leaf
		case n == 2:
			text += fmt.Sprintf(`<%s>%s</%[1]s>`, w.one("e", "h"), w.body(depth-1, inList))
		case n == 3:
			text += fmt.Sprintf(`<x:if test="%s">%s</x:if>`, test, w.body(depth-1, inList))
		case n == 4:
			text += fmt.Sprintf(`<x:choose><x:when test="%s">%s</x:when><x:otherwise>%s</x:otherwise></x:choose>`, test, w.body(depth-1, inList), w.body(depth-1, inList))
		case n == 5:
			text += fmt.Sprintf(`<x:for-each select="%s">%s</x:for-each>`, w.one("/o/i", "/o/i[q = 'Q2']"), w.body(depth-1, true))
		case n == 6:
			text += `<x:copy-of select="/o/a"/>`
		default:
			text += `<x:apply-templates select="/o/i"/>`
		}
	}
	return text
}

var sources = []string{"<o/>", "<o><a>A</a></o>", "<o><a/><b>B</b><i/></o>", "<o><a>A</a><b>B</b><i><q>Q1</q></i><i><q>Q2</q></i></o>"}

// What xsltproc makes must have each node that is said to be always there, and none that is not
// listed. A field must be in it if it is said to be passed on for sure, and only where it may be.
func TestAgainstXsltproc(t *testing.T) {
	if _, err := exec.LookPath("xsltproc"); err != nil {
		t.Skip(err)
	}
	folder, w := t.TempDir(), writer{rand.New(rand.NewPCG(1, 2))} //nolint:gosec // seeded
	arguments := []string{filepath.Join(folder, "s.xsl")}
	for i, text := range sources {
		arguments = append(arguments, filetest.Write(t, filepath.Join(folder, fmt.Sprint(i, ".xml")), text))
	}
	for range 120 {
		text := sheet(`<x:output omit-xml-declaration="yes"/><x:variable name="v" select="/o/a"/>
			<x:template match="i[q]"><g><x:value-of select="q"/></g></x:template><x:template match="i"/>` + inRoot(w.body(3, false)))
		filetest.Write(t, arguments[0], text)
		printed, err := exec.CommandContext(t.Context(), "xsltproc", arguments...).Output()
		outputs, parseErr := xmldoc.Parse("output", fmt.Appendf(nil, "<all>%s</all>", printed))
		result, runErr := follow(text)
		if err := errors.Join(err, parseErr, runErr); err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		for i, root := range outputs.Root.Children {
			if fault := discrepancy(root, result.Content, sources[i]); fault != "" {
				t.Fatalf("%s\non %s\nis followed as %s\nbut %s:\n%s", text, sources[i], dump(result.Content), fault, printed)
			}
		}
	}
}

var markers = map[string]string{"A": "$in/a", "B": "$in/b", "Q1": "$in/i/q", "Q2": "$in/i/q"}

func discrepancy(root *xmldoc.Element, c Content, source string) string {
	for _, read := range c.allReads() {
		for marker, path := range markers {
			sure := !read.Conditional && !read.Inexact && read.Expr().String() == path && (marker != "Q2" || read.Listed)
			if sure && strings.Contains(source, ">"+marker+"<") && !strings.Contains(root.InnerText(), marker) {
				return marker + " is lost"
			}
		}
	}
	if !fits(root, c) {
		return "that does not fit"
	}
	return ""
}

func fits(e *xmldoc.Element, c Content) bool {
	for marker, path := range markers {
		if strings.Contains(e.Text(), marker) && !slices.ContainsFunc(c.Reads, func(r Read) bool { return strings.HasPrefix(path, r.Expr().String()) }) {
			return false
		}
	}
	if c.Source != nil && !c.SourceVaries && e.Text() != "" && markers[e.Text()] != c.Source.Expr().String() {
		return false
	}
	for _, child := range e.Children {
		if !c.Open && !slices.ContainsFunc(c.Children, func(n *Node) bool { return n.Name == child.Local && fits(child, n.Content) }) {
			return false
		}
	}
	for _, group := range lists.Group(c.Children, func(n *Node) string { return n.Name }) {
		count, least := len(slices.Collect(e.Named(group[0].Name))), len(lists.Filter(group, func(n *Node) bool { return !n.Optional }))
		if count < least || count > len(group) && !c.Open && !slices.ContainsFunc(group, func(n *Node) bool { return n.Repeated }) {
			return false
		}
	}
	return true
}
