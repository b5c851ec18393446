package svg_test

import (
	"encoding/xml"
	"fmt"
	"image"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/svg"
	"github.com/troth-verify/troth/internal/testkit/atleast"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/corpus"
	"github.com/troth-verify/troth/labels"
)

// An element is a group of a drawing, as an XML parser reads it.
type element struct {
	Class string   `xml:"class,attr"`
	At    string   `xml:"data-at,attr"`
	Box   string   `xml:"data-box,attr"`
	Title string   `xml:"title"`
	Text  []string `xml:"text"`
}

func draw(t *testing.T, process *bpel.Process) (*report.Drawing, []element) {
	t.Helper()
	contract, _ := labels.Read(process)
	drawing := svg.Draw(opaque.Value(process), contract)
	var file struct {
		Elements []element `xml:"g"`
	}
	if err := xml.Unmarshal(svg.File(drawing), &file); err != nil {
		t.Fatalf("%s: %v", process.Name(), err)
	}
	return drawing, file.Elements
}

func parse(t *testing.T, text string) *bpel.Process {
	t.Helper()
	process, err := bpeltest.ReadFile(bpeltest.File(t, text), bpel.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return process
}

// checkLayout wants each basic activity drawn, inside the picture and clear of the others.
func checkLayout(t *testing.T, process *bpel.Process) {
	t.Helper()
	drawing, elements := draw(t, process)
	var boxes []image.Rectangle
	drawn := map[string]bool{}
	for _, e := range elements {
		var x, y, width, height int
		if _, err := fmt.Sscan(e.Box, &x, &y, &width, &height); err != nil {
			continue
		}
		box := image.Rect(x, y, x+width, y+height)
		if !box.In(image.Rect(0, 0, drawing.Width, drawing.Height)) {
			t.Errorf("%s: %s lies outside the picture", process.Name(), e.Title)
		}
		for _, other := range boxes {
			if box.Overlaps(other) {
				t.Errorf("%s: %s overlaps another element", process.Name(), e.Title)
			}
		}
		boxes, drawn[e.At] = append(boxes, box), true
	}
	for a := range ast.Preorder(opaque.Value(process)) {
		_, isSequence := a.(*ast.Sequence)
		if pos := a.Head().Pos; !isSequence && pos.Line > 0 && !drawn[fmt.Sprint(pos.Line, pos.Column)] {
			t.Errorf("%s: the %s on line %d is not drawn", process.Name(), a.Head().Element, pos.Line)
		}
	}
}

func TestLayoutOfRandomProcesses(t *testing.T) {
	for seed := range uint64(100) {
		checkLayout(t, parse(t, bpeltest.Random(seed)))
	}
}

func TestLayoutOfPublicProcesses(t *testing.T) {
	found, checked := 0, atleast.Count(t, 200, "layouts checked")
	err := filepath.WalkDir(corpus.Path(t, "bpel", "wild"), func(path string, _ fs.DirEntry, err error) error {
		if filepath.Ext(path) != ".bpel" {
			return err
		}
		if found++; found%4 == 0 {
			if process, err := bpeltest.ReadFile(path, bpel.Options{}); err == nil {
				checkLayout(t, process)
				checked.Add(1)
			}
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

// Each named activity has the colour that it should get as its name.
func TestGreenAndRedParts(t *testing.T) {
	const start = "receive A go x; invoke B tell x\n"
	for name, text := range map[string]string{
		"sequence":         "empty @green; red A; empty @red; green A; empty @green",
		"two parties":      "red A; red B; green A; empty @red; green B; empty @green",
		"one branch":       "if $x = 1\n  red A; empty @red\nempty @white",
		"both branches":    "if $x = 1\n  red A\nelse\n  red A\nempty @red",
		"branch exits":     "if $x = 1\n  red A; exit @red\nempty @green",
		"later round":      "while $x = 1\n  empty @white; red A; empty @red\nempty @white",
		"restored in time": "while $x = 1\n  empty @green; red A; green A\nempty @green",
		"other branch":     "flow\n  branch\n    red A; empty @red; green A\n  branch\n    empty @white",
		"handler":          "scope\n  red A; invoke B tell x @red; green A\ncatchAll\n  empty @white\nempty @white",
		"no labels":        "empty @white",
	} {
		_, elements := draw(t, parse(t, start+text))
		checked := 0
		for _, e := range elements {
			if len(e.Text) == 0 || !strings.Contains("green red white", e.Text[0]) {
				continue
			}
			checked++
			got := "white"
			for _, colour := range []string{"green", "red"} {
				if strings.HasSuffix(e.Class, colour) {
					got = colour
				}
			}
			if got != e.Text[0] {
				t.Errorf("%s: %s is %s", name, e.Title, got)
			}
		}
		if checked != strings.Count(text, "@") {
			t.Errorf("%s: only %d activities were found", name, checked)
		}
	}
}

func TestNamesStayText(t *testing.T) {
	process := parse(t, "receive A go x; empty @Name")
	for a := range ast.Preorder(opaque.Value(process)) {
		if a.Head().Name == "Name" {
			a.Head().Name = "<b>\"&\x1b[31m\u202e"
		}
	}
	_, elements := draw(t, process)
	const want = `<b>"&\x1b[31m\u202e`
	if !slices.ContainsFunc(elements, func(e element) bool { return strings.HasPrefix(e.Title, want) && e.Text[0] == want }) {
		t.Errorf("no element is called %s: %v", want, elements)
	}
}
