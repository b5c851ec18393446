package xmldoc_test

import (
	"encoding/xml"
	"errors"
	"io"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/testkit/corpus"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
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

func TestWhatMayComeBeforeTheRoot(t *testing.T) {
	for _, prolog := range []string{
		"\n \n<?xml version='1.1'?>",
		"<!-- a licence -->\n\ufeff\n<?xml version='1.1' encoding='UTF-16'?>",
		"<?xml version='1.0'?>\n<?xml-stylesheet href='a.xsl'?>\n<!DOCTYPE a SYSTEM 'a.dtd'>",
	} {
		if got := parse(t, prolog+"\n <a/>\x1a").Root.Pos; got != at(4, 2) {
			t.Errorf("after %q, the root is at %v", prolog, got)
		}
	}
}

// Section 3.3.3 of XML 1.0 turns white space in a value into spaces, unless it is a reference.
func TestWhiteSpaceInValues(t *testing.T) {
	root := parse(t, "<a xmlns='\n urn:a ' xmlns:p=' urn:p' p:k='' v='x\n\ty&#10;z' t=' p:n\n'/>").Root
	if got := root.Get("v"); got != "x  y\nz" {
		t.Errorf("got %q", got)
	}
	if root.Space != "urn:a" || root.Attributes[0].Space != "urn:p" || root.QName("t") != (xmldoc.Name{Space: "urn:p", Local: "n"}) {
		t.Errorf("%v has %v", root.Name, root.Attributes)
	}
	if y, z := root.ValuePos("v", at(1, 4)), root.ValuePos("v", at(2, 1)); y != at(3, 2) || z != at(3, 8) {
		t.Errorf("y is at %v and z at %v", y, z)
	}
}

func TestEntities(t *testing.T) {
	long := strings.Repeat("x", 1000)
	document := parse(t, `<!DOCTYPE a [<!-- <!ENTITY b "no"> --><!ENTITY a "&b;&#x21;&#33;&lt;"><!ENTITY b 'first'><!ENTITY b "second">
		<!ENTITY unused SYSTEM "other.xml"><!ENTITY long "`+long+`"><!ATTLIST a k CDATA "v">]><a>&a;<b>&long;`+strings.Repeat("&lt;", 20_000)+`</b></a>`)
	if got := document.Root.Text(); got != "first!!<" {
		t.Errorf("got %q", got)
	}
	if got := document.Warnings.Error(); got != "f:1:1: the default values of attributes in the document type are ignored" {
		t.Errorf("got %q", got)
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
	for text, want := range map[string]string{
		"":                      "f:1:1: the file holds no XML element",
		"<a>\n <b>\n</a>":       "f:3:1: ill-formed XML: </a> stands where <b> of line 2 must be closed",
		"<a n=1>\n <b>\n</a>":   "f:3:1: ill-formed XML: </a> stands where <b> of line 2 must be closed",
		"<a>\n <b>":             "f:2:2: ill-formed XML: <b> is never closed",
		"<a>\n <b x='1":         "f:2:2: ill-formed XML: the file ends inside",
		"<a/><b/>":              "f:1:5: ill-formed XML: <b> is a second root element",
		"<a/>\n text":           "f:2:2: ill-formed XML: text outside the root element",
		"<a x='1' x='2'/>":      "f:1:1: ill-formed XML: <a> has the attribute x twice",
		"<a><p:b/></a>":         "f:1:4: the prefix of <p:b> is not declared",
		"<a>1 < 2</a>":          "f:1:6: ill-formed XML: expected element name after <; write a plain < as &lt;",
		"<a>é & b</a>":          "f:1:6: ill-formed XML: unknown entity &",
		`<a x= y="1"/>`:         "f:1:7: ill-formed XML: unquoted or missing attribute value",
		"<a x=\"1>\n<b/></a>":   "f:2:1: ill-formed XML: unescaped < inside quoted string",
		"<a x='1'\u00a0y='2'/>": "f:1:9: ill-formed XML: a no-break space; write a plain one",
		"<a\u00a0y='2'/>":       "f:1:3: ill-formed XML: a no-break space; write a plain one",
		"<a x=“yes”/>":          "f:1:6: ill-formed XML: the typographic quote “; write a plain one",
		"<a>x\x00y\n\n</a>":     "f:1:5: ill-formed XML: illegal character code U+0000",
		"<ሀ/>":                  "f:1:1: ill-formed XML: the name ሀ has a character that",
		`<!DOCTYPE a [<!ENTITY e SYSTEM "o">]><a>&e;</a>`:                  "f:1:41: the entity &e; is not read: it refers to another file",
		`<!DOCTYPE a [<!ENTITY e SYSTEM "o"><!ENTITY f "&e;">]><a>&f;</a>`: "the entity &f; is not read: it refers to another file",
		`<!DOCTYPE a [<!ENTITY e "&f;"><!ENTITY f "&e;">]><a>&f;</a>`:      "the entity &f; is not read: it refers to itself",
		`<!DOCTYPE a [<!ENTITY e "&nbsp;">]><a>&e;</a>`:                    "it uses an entity that is not declared",
		`<!DOCTYPE a [<!ENTITY e "<b/>">]><a>&e;</a>`:                      "it holds markup",
	} {
		if _, err := xmldoc.Parse("f", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %s", text, err, want)
		}
	}
}

func TestLimits(t *testing.T) {
	entity := `<!DOCTYPE a [<!ENTITY a "` + strings.Repeat("ha", 500) + `">`
	for text, want := range map[string]string{
		entity + `<!ENTITY b "` + strings.Repeat("&a;", 500) + `">]><a>&b;</a>`: "f:1:1: the entity b expands past the limit",
		entity + "]><a>" + strings.Repeat("&a;", 20_000) + "</a>":               "f:1:1: the entities expand past the limit",
		entity + strings.Repeat("<!ENTITY b ''>", 20_000) + "]><a/>":            "f:1:1: the document type is longer than the limit",
		strings.Repeat("<a>", 300_000):                                          "f:1:3001: elements are nested deeper than the limit of 1000",
		"<a>" + strings.Repeat("<!---->", 3000) + "</a>":                        "more than the limit of 1000 comments",
		"<a" + strings.Repeat(" k=''", 3000) + "/>":                             "f:1:1: this element has more than the limit of 1000 attributes",
		"<a>" + strings.Repeat("<b c='' d='' e='' f=''/>", 200_001):             "more than the limit of 1000000 elements",
		"<" + strings.Repeat("a", 1001) + "/>":                                  "longer than the limit of 1000 bytes",
		"<a name='" + strings.Repeat("a", 1001) + "'/>":                         "longer than the limit of 1000 bytes",
	} {
		if _, err := xmldoc.Parse("f", []byte(text)); !source.IsPastLimit(err) || !strings.Contains(err.Error(), want) {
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
		data, _ := source.ReadBytes(path)
		document, err := xmldoc.Parse(path, data)
		if err == nil {
			read++
			checkPositions(t, source.Decode(data), document.Root)
		}
		return err
	})
	if err != nil || read < 200 {
		t.Errorf("read %d files: %v", read, err)
	}
}

// outline lists the elements and their texts, as the standard library's decoder has them.
func outline(text string) (names, texts []string, err error) {
	decoder := xml.NewDecoder(strings.NewReader(text))
	for open := []int{}; ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return names, texts, nil
		} else if err != nil {
			return nil, nil, err
		}
		switch token := token.(type) {
		case xml.StartElement:
			open, names, texts = append(open, len(names)), append(names, token.Name.Local), append(texts, "")
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.CharData:
			if len(open) > 0 {
				texts[open[len(open)-1]] += string(token)
			}
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(`<!DOCTYPE a [<!ENTITY u "v&w;&#33;"><!ENTITY w 'x'><!ENTITY e SYSTEM "o">]><?p i?><a xmlns:p="&u;" n=1><p:b/><![CDATA[x]]><!-- c --></a>`)
	f.Add("<!-- c --><?xml version='1.0' encoding='Shift_JIS'?>\r\n<a n='1\n&lt;'>x<b xmlns='u'>\x92\x8d<?p?>y</b>z<!---->&#10;<c/></a>\x1a")
	f.Add("\xff\xfe<\x00a\x00/\x00>\x00")
	f.Fuzz(func(t *testing.T, data string) {
		text := source.Decode([]byte(data))
		document, err := xmldoc.Parse("f", []byte(data))
		if err != nil {
			list, _ := errors.AsType[source.Diagnostics](err)
			lines := strings.Split(text, "\n")
			if p := list[0].Pos; p.Line < 1 || p.Line > len(lines) || p.Column < 1 || p.Column > len([]rune(lines[p.Line-1]))+1 {
				t.Errorf("there is no such place: %v", err)
			}
			return
		}
		checkPositions(t, text, document.Root)
		document.Root.TextPos(at(2, 2))
		document.Root.ValuePos("n", at(1, 3))
		var names, texts []string
		for e := range document.Root.Preorder() {
			names, texts = append(names, e.Local), append(texts, e.Text())
		}
		if wantNames, wantTexts, err := outline(text); err == nil && (!slices.Equal(names, wantNames) || !slices.Equal(texts, wantTexts)) {
			t.Errorf("got %q and %q, want %q and %q", names, texts, wantNames, wantTexts)
		}
	})
}
