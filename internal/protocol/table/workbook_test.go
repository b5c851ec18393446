package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
)

// workbookOf saves tables separated by semicolons as the sheets of a workbook.
// A cell that starts with "<" is inline, and the others are shared strings.
func workbookOf(tables, afterCells string, edits ...string) []byte {
	return zipped(partsOf(tables, afterCells), edits...)
}

func partsOf(tables, afterCells string) map[string]string {
	parts := map[string]string{}
	var shared []string
	var sheets, relationships string
	for n, table := range strings.Split(tables, "\f") {
		cells := ""
		for r, line := range strings.Split(table, "\n") {
			cells += fmt.Sprintf(`<row r="%d">`, r+1)
			for c, text := range strings.Split(edit(line, `"`, ""), ";") {
				if strings.HasPrefix(text, "<") {
					cells += fmt.Sprintf(`<c r="%s" t="inlineStr"><is>%s</is></c>`, cellName(c, r+1), text)
				} else if text != "" {
					cells += fmt.Sprintf(`<c r="%s" t="s"><v>%d</v></c>`, cellName(c, r+1), len(shared))
					shared = append(shared, "<si><t>"+text+"</t></si>")
				}
			}
			cells += "</row>"
		}
		parts[fmt.Sprintf("xl/worksheets/s%d.xml", n)] = "<worksheet><sheetData>" + cells + "</sheetData>" + afterCells + "</worksheet>"
		sheets += fmt.Sprintf(`<sheet name="Sheet%d" r:id="rId%d"/>`, n+1, n)
		relationships += fmt.Sprintf(`<Relationship Id="rId%d" Target="worksheets/s%d.xml"/>`, n, n)
	}
	parts["xl/workbook.xml"] = `<workbook xmlns:r="r"><sheets>` + sheets + "</sheets></workbook>"
	parts["xl/_rels/workbook.xml.rels"] = "<Relationships>" + relationships +
		`<Relationship Id="s" Type="x/sharedStrings" Target="/xl/sharedStrings.xml"/></Relationships>`
	parts["xl/sharedStrings.xml"] = "<sst>" + strings.Join(shared, "") + "</sst>"
	return parts
}

func zipped(parts map[string]string, edits ...string) []byte {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		part, _ := archive.CreateHeader(&zip.FileHeader{Name: name}) // stored, so that a fuzzer sees the text
		fmt.Fprint(part, edit(parts[name], edits...))
	}
	_ = archive.Close()
	return out.Bytes()
}

func TestWorkbooks(t *testing.T) {
	for name, data := range map[string][]byte{
		"plain":          workbookOf(order, ""),
		"a role a sheet": workbookOf("Notes\f"+edit(order, ";;;\n", "\fThe depot\n"), ""),
		"partly bold":    workbookOf(edit(order, `"goods,Done";`, "<r><t>send goods</t></r><r><t> goto Done</t></r>;"), ""),
		"merged": workbookOf(edit(order, `",Done";",Done"`, ",Done"),
			`<mergeCells><mergeCell ref="D6:E6"/><mergeCell ref="B3:E3"/></mergeCells>`),
	} {
		if got := parse(t, "t.xlsx", data); got != orderDump {
			t.Errorf("%s: got\n%s", name, got)
		}
	}
}

func TestWorkbookErrors(t *testing.T) {
	for want, data := range map[string][]byte{
		`t.xlsx:5:3: cell Sheet2!C5: role Shop has no state "Wating"`: workbookOf("\f"+edit(order, ",Waiting", ",Wating"), ""),
		"is damaged":                     workbookOf(order, "", "</sheetData></worksheet>", ""),
		"the text of cell A1 is missing": workbookOf(order, "", "<v>0<", "<v>-1<"),
		"too many cells":                 workbookOf(strings.Repeat("\n", 99)+"x", `<mergeCells><mergeCell ref="A1:ZZZ99"/></mergeCells>`, `<row r="1">`, `<row r="1"><c><v>1</v></c>`),
		"cut short":                      workbookOf(order, "")[:100],
		"not an .xlsx file":              []byte(order),
		"old or encrypted":               []byte("\xd0\xcf\x11\xe0"),
	} {
		if _, _, err := Parse("t.xlsx", data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
