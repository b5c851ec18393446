package xmldoc_test

import (
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"

	"github.com/troth-verify/troth/internal/corpus"
	"github.com/troth-verify/troth/internal/source"
	"github.com/troth-verify/troth/internal/xmldoc"
)

func parse(t *testing.T, text string) *xmldoc.Document {
	t.Helper()
	document, err := xmldoc.Parse("f", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return document
}

func at(line, column int) source.Pos { return source.Pos{Line: line, Column: column} }

func TestPositionsCountCharacters(t *testing.T) {
	root := parse(t, "\n<?xml version='1.1'?><!-- <x> --><é\n  a='ü'><b/><?pi <y>?><![CDATA[<z>]]>\r\n\t<c n=1 m = two/><d/></é>").Root
	var got []source.Pos
	for e := range root.Preorder() {
		got = append(got, e.Pos)
	}
	if want := []source.Pos{at(2, 34), at(3, 9), at(4, 2), at(4, 18)}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestBareValues(t *testing.T) {
	document := parse(t, `<a id = 1 path=x/y text="k=v"><!-- n=1 --><b n=0/>m=2</a>`)
	a := document.Root
	if got := a.Get("id") + a.Get("path") + a.Get("text") + a.Child("b").Get("n") + a.Text(); got != "1x/yk=v0m=2" {
		t.Errorf("got %q", got)
	}
	if len(document.Warnings) != 3 || document.Warnings[2].Pos != at(1, 48) {
		t.Errorf("warnings: %v", document.Warnings)
	}
}

func TestPlacesInText(t *testing.T) {
	root := parse(t, "<a v=' x &lt; y'>1 &lt; <!-- c -->2<![CDATA[ &\n ?]]></a>").Root
	for within, want := range map[source.Pos]source.Pos{at(1, 1): at(1, 18), at(1, 5): at(1, 35), at(1, 7): at(1, 46), at(2, 2): at(2, 2)} {
		if got := root.TextPos(within); got != want {
			t.Errorf("%v of the text is at %v, want %v", within, got, want)
		}
	}
	if got := root.ValuePos("v", at(1, 5)); got != at(1, 15) {
		t.Errorf("y is at %v", got)
	}
}

func TestEncodings(t *testing.T) {
	for _, c := range []struct {
		label, name string
		to          encoding.Encoding
	}{
		{"UTF-8", "Société", unicode.UTF8BOM},
		{"UTF-16", "注文", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
		{"UTF-16", "注文", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
		{"ISO-8859-2", "Łódź", charmap.ISO8859_2},
		{"Shift_JIS", "注文", japanese.ShiftJIS},
		{"UTF-8", "Société", charmap.Windows1252}, // recoded by an editor
		{"UTF-16", "Société", unicode.UTF8},
	} {
		data, err := c.to.NewEncoder().String(`<?xml version="1.0" encoding="` + c.label + `"?><a name="` + c.name + `"/>`)
		if err != nil {
			t.Fatal(err)
		}
		if got := parse(t, data).Root.Get("name"); got != c.name {
			t.Errorf("%s as %v: got %q", c.label, c.to, got)
		}
	}
}

func TestNamesAndTexts(t *testing.T) {
	root := parse(t, `<!DOCTYPE a [<!ENTITY u "urn:"><!ENTITY p "&u;p">]><a xmlns="urn:a" xmlns:p="&p;" p:k="1">x<b xmlns:p="urn:q" t="p:n">y</b>z</a>`).Root
	b := root.Child("b")
	if want := []xmldoc.Attribute{{Name: xmldoc.Name{Space: "urn:p", Local: "k"}, Value: "1"}}; !slices.Equal(root.Attributes, want) {
		t.Errorf("attributes: %v", root.Attributes)
	}
	if b.Space != "urn:a" || b.QName("t") != (xmldoc.Name{Space: "urn:q", Local: "n"}) {
		t.Errorf("%v has %v", b.Name, b.QName("t"))
	}
	if root.Text() != "xz" || root.InnerText() != "xyz" || b.InnerText() != "y" {
		t.Errorf("texts: %q %q %q", root.Text(), root.InnerText(), b.InnerText())
	}
}

func TestErrors(t *testing.T) {
	laughs := `<!DOCTYPE a [<!ENTITY a "` + strings.Repeat("ha", 500) + `"><!ENTITY b "` + strings.Repeat("&a;", 500) + `">]><a>&b;</a>`
	for text, want := range map[string]string{
		"":                             "f:1:1: the file holds no XML element",
		"<a>\n <b>\n</a>":              "f:3:1: ill-formed XML: </a> stands where <b> of line 2 must be closed",
		"<a n=1>\n <b>\n</a>":          "f:3:1: ill-formed XML: </a> stands where <b> of line 2 must be closed",
		"<a>\n <b>":                    "f:2:2: ill-formed XML: <b> is never closed",
		"<a>\n <b x='1":                "f:2:2: ill-formed XML: the file ends inside",
		"<a/><b/>":                     "f:1:5: ill-formed XML: <b> is a second root element",
		"<a/>\n text":                  "f:2:2: ill-formed XML: text outside the root element",
		"<a x='1' x='2'/>":             "f:1:1: ill-formed XML: <a> has the attribute x twice",
		"<a><p:b/></a>":                "f:1:4: the prefix of <p:b> is not declared",
		"<a>1 < 2</a>":                 "f:1:6: ill-formed XML: expected element name after <; write a plain < as &lt;",
		"<a>é & b</a>":                 "f:1:6: ill-formed XML: unknown entity &",
		`<a x= y="1"/>`:                "f:1:7: ill-formed XML: unquoted or missing attribute value",
		"<a x=\"1>\n<b/></a>":          "f:2:1: ill-formed XML: unescaped < inside quoted string",
		laughs:                         "f:1:1: the entity b expands past the limit",
		strings.Repeat("<a>", 300_000): "f:1:3001: elements are nested deeper than the limit of 1000",
		"<a>" + strings.Repeat("<!---->", 3000) + "</a>":          "more than the limit of 2000 comments",
		`<!DOCTYPE a [<!ENTITY e SYSTEM "other.xml">]><a>&e;</a>`: "f:1:49: ill-formed XML: unknown entity &e;",
	} {
		if _, err := xmldoc.Parse("f", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %s", text, err, want)
		}
	}
}

// checkPositions compares each position with the text itself.
func checkPositions(t *testing.T, text string, root *xmldoc.Element) {
	t.Helper()
	lines := strings.Split(text, "\n")
	for e := range root.Preorder() {
		rest := string([]rune(lines[e.Pos.Line-1])[e.Pos.Column-1:])
		if name := tagName.FindStringSubmatch(rest); name == nil || !strings.HasSuffix(name[1], e.Local) {
			t.Fatalf("<%s> is not at %v", e.Local, e.Pos)
		}
	}
}

var tagName = regexp.MustCompile(`^<([^\s/>]+)`)

func TestPositionsInPublicProcesses(t *testing.T) {
	read := 0
	err := filepath.WalkDir(corpus.Path(t, "bpel", "wild", "apache+ode"), func(path string, _ fs.DirEntry, err error) error {
		if filepath.Ext(path) != ".bpel" {
			return err
		}
		text, _ := source.ReadText(path)
		document, err := xmldoc.Read(path)
		if err == nil {
			read++
			checkPositions(t, text, document.Root)
		}
		return err
	})
	if err != nil || read < 200 {
		t.Errorf("read %d files: %v", read, err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(`<!DOCTYPE a [<!ENTITY u "v">]><?p i?><a xmlns:p="&u;" n=1><p:b/><![CDATA[x]]><!-- c --></a>`)
	f.Fuzz(func(t *testing.T, text string) {
		document, err := xmldoc.Parse("f", []byte(text))
		if err == nil && !strings.Contains(text, "encoding") {
			checkPositions(t, source.Decode([]byte(text)), document.Root)
			document.Root.TextPos(at(2, 2))
			document.Root.ValuePos("n", at(1, 3))
		}
	})
}
