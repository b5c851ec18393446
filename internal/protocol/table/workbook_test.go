package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"maps"
	"regexp"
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
					cells += fmt.Sprintf(`<c r="%s" t="inlineStr"><is>%s</is></c>`, address{row: r + 1, column: c + 1}, text)
				} else if text != "" {
					cells += fmt.Sprintf(`<c r="%s" t="s"><v>%d</v></c>`, address{row: r + 1, column: c + 1}, len(shared))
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

func rewritten(parts map[string]string, pattern, with string) map[string]string {
	for name, text := range parts {
		parts[name] = regexp.MustCompile(pattern).ReplaceAllString(text, with)
	}
	return parts
}

func TestHiddenCopyIsLeftOut(t *testing.T) {
	p, warnings, err := Parse("t.xlsx", workbookOf(edit(order, ",Invalid", ",Idle")+"\f"+order, "", `name="Sheet1"`, `name="Sheet1" state="hidden"`))
	if err != nil || dump(p) != orderDump || !strings.Contains(warnings.Error(), "Sheet1!B3: this table of role Shop is left out") {
		t.Errorf("error %v, warnings %v", err, warnings)
	}
}

func TestHiddenRowsWithNoRoleAreNamed(t *testing.T) {
	_, warnings, err := Parse("t.xlsx", workbookOf(order+"\fIN;order;;goto Invalid", "", `name="Sheet2"`, `name="Sheet2" state="hidden"`))
	if err != nil || !strings.Contains(warnings.Error(), "Sheet2!A1: this row and the rest of its sheet are left out") {
		t.Errorf("error %v, warnings %v", err, warnings)
	}
}

func TestWorkbooks(t *testing.T) {
	for name, data := range map[string][]byte{
		"plain":          workbookOf(order, ""),
		"a role a sheet": workbookOf("Notes\f"+edit(order, ";;;\n", "\fThe depot\n"), ""),
		"partly bold":    workbookOf(edit(order, `"goods,Done";`, "<r><t>send goods</t></r><r><t> goto Done</t></r>;"), ""),
		"merged": workbookOf(edit(order, `",Done";",Done"`, ",Done"),
			`<mergeCells><mergeCell ref="D6:E6"/><mergeCell ref="B3:E3"/></mergeCells>`),
		"merged over old text": workbookOf(edit(order, `",Done";",Done"`, ",Done;,Idle"), `<mergeCells><mergeCell ref="D6:XFD6"/></mergeCells>`),
		"merged keyword":       workbookOf(edit(order, `"OUT*";"order";",Waiting";`, "OUT*;order;,Waiting\n;;;"), `<mergeCells><mergeCell ref="A5:A6"/><mergeCell ref="B5:B6"/></mergeCells>`),
		"merged captions":      workbookOf(edit(order, `"IN";"goods"`, "Inbound\nIgnore late goods\nIN;goods"), `<mergeCells><mergeCell ref="A6:E6"/><mergeCell ref="A7:E7"/></mergeCells>`),
		"not at A1":            workbookOf("Protocol\n\n;;"+edit(order, "\n", "\n;;"), ""),
		"a far note":           workbookOf(order, "", "</sheetData>", `<row r="1048576"><c r="XFD1048576" t="str"><v>x</v></c></row></sheetData>`),
		"escapes":              workbookOf(edit(order, "goods,Done", "send goods_x000D_\u2028goto _x0044_one"), ""),
		"phonetic runs":        workbookOf(edit(order, `"Depot"`, "<t>Depot</t><rPh><t>デポ</t></rPh>"), ""),
		"formulas": workbookOf(order, "", `<c r="D1" t="s"><v>3</v>`, `<c r="D1"><f>1+2</f><v>3.0000000000000004</v>`,
			`<c r="D10"`, `<c r="C10" t="str"><f>""</f><v></v></c><c r="D10"`),
		"no addresses": zipped(rewritten(partsOf(edit(order, ";;", ";-;", ";;;", ""), ""), ` r="\w+"`, ""), "<t>-</t>", "<t/>"),
		"prefixes":     zipped(rewritten(partsOf(order, ""), `<(/?)(\w)`, "<${1}x:$2")),
		"other names": zipped(func() map[string]string {
			parts := partsOf(order, "")
			return map[string]string{
				"_rels/.rels":     `<Relationships><Relationship Type="http://purl.oclc.org/ooxml/officeDocument/relationships/officeDocument" Target="/xl/book 2.xml"/></Relationships>`,
				"xl/book%202.xml": parts["xl/workbook.xml"], "xl/_rels/book%202.xml.rels": parts["xl/_rels/workbook.xml.rels"],
				"xl/SharedStrings.xml": parts["xl/sharedStrings.xml"], `xl\worksheets\s0.xml`: parts["xl/worksheets/s0.xml"],
			}
		}()),
		"hidden lists": workbookOf(order+"\fIN\nOUT\nROLE\nSTATES", "", `name="Sheet2"`, `name="Sheet2" state="hidden"`),
		"hidden rows":  workbookOf(order, "", "<row ", `<row hidden="1" `),
	} {
		t.Run(name, func(t *testing.T) {
			if got := parse(t, "t.xlsx", data); got != orderDump {
				t.Errorf("got\n%s", got)
			}
		})
	}
}

func TestWorkbookErrors(t *testing.T) {
	for want, data := range map[string][]byte{
		`t.xlsx:5:3: cell Sheet2!C5: role Shop has no state "Wating"`: workbookOf("\f"+edit(order, ",Waiting", ",Wating"), ""),
		"is damaged":                                      workbookOf(order, "", "</sheetData></worksheet>", ""),
		"the text of cell A1 is missing":                  workbookOf(order, "", "<v>0<", "<v>-1<"),
		"cell C11: the formula was saved without":         workbookOf(order, "", `<c r="C11" t="s"><v>`, `<c r="C11"><f>D11</f><v/></c><c r="F12" t="s"><v>`),
		"cell A6: a formula has failed with #REF!":        workbookOf(edit(order, `"IN";"goods"`, "#REF!;goods"), ""),
		"has the cell C6 twice":                           workbookOf(order, "", `r="D6"`, `r="C6"`),
		`no cell is called "6D"`:                          workbookOf(order, "", `r="D6"`, `r="6D"`),
		"Sheet2!B1: role Depot is only on a hidden sheet": workbookOf(edit(order, ";;;\n", "\f"), "", `name="Sheet2"`, `name="Sheet2" state="hidden"`),
		"Sheet2!A2: a ROLE row must come before":          workbookOf(edit(order, ";;;\n", "\f", `"ROLE";"Depot"`, "Depot"), ""),
		"OpenDocument":                                    zipped(map[string]string{"mimetype": "", "content.xml": ""}),
		"cut short":                                       workbookOf(order, "")[:100],
		"not an .xlsx file":                               []byte(order),
		"old or encrypted":                                []byte("\xd0\xcf\x11\xe0"),
	} {
		if _, _, err := Parse("t.xlsx", data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
