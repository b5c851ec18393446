package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/source"
)

// numbered repeats a pattern, with 0, 1, 2 … for each "@".
func numbered(pattern string, n int) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(strings.ReplaceAll(pattern, "@", fmt.Sprint(i)))
	}
	return text.String()
}

// declaring returns a workbook whose header gives another size for its part.
func declaring(size uint64) []byte {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	const content = "<workbook></workbook>"
	part, _ := archive.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", CompressedSize64: uint64(len(content)), UncompressedSize64: size})
	fmt.Fprint(part, content)
	_ = archive.Close()
	return out.Bytes()
}

func TestLimits(t *testing.T) {
	const role = "ROLE;R\nSTATES;;S\n"
	long := strings.Repeat("x", 1<<15)
	diagonal := func(n int) (cells string) {
		for i := range n {
			cells += fmt.Sprintf(`<c r="%s"><v>1</v></c>`, address{row: 20 + i, column: 1 + i})
		}
		return "<row>" + cells + "</row></sheetData>"
	}
	for _, c := range []struct {
		file string
		data []byte
		want string
	}{
		{"t.csv", make([]byte, maxText+1), "limit of 16 MiB"},
		{"t.csv", []byte(strings.Repeat("x;", 1025) + strings.Repeat("\nx", 1024)), "limit is 1048576 cells"},
		{"t.csv", []byte(numbered("ROLE;R@\n", maxRoles+1)), "limit of 100 roles"},
		{"t.csv", []byte("ROLE;R\nSTATES;" + numbered(";S@", maxStates+1)), "limit of 1000 states"},
		{"t.csv", []byte(role + numbered("IN;m@\n", maxMessages+1)), "limit of 1000 messages"},
		{"t.csv", []byte("ROLE;R\nSTATES;;S (" + numbered("@,", 900) + "x)\n" + strings.Repeat("IN;m;ignore\n", 5000)), "limit of 50000 transitions"},
		{"t.csv", []byte(role + "IN;" + long), "limit of 200 characters"},
		{"t.csv", []byte(role + "IN;m;" + long), "too long for a cell"},
		{"t.csv", []byte(role + numbered("IN;m;,T@\n", 5000)), "further messages"},
		{"t.xml", []byte(strings.Repeat("<protocol>", 300_000)), "nested deeper than the limit"},
		{"t.xlsx", workbookOf(order, strings.Repeat("<a>", 300_000)+strings.Repeat("</a>", 300_000)), "nested deeper than the limit of 1000"},
		{"t.xlsx", declaring(1 << 40), "unpacks to more than the limit of 16 MiB"},
		{"t.xlsx", declaring(3), "is damaged"},
		{"t.xlsx", workbookOf(long, "", "</row>", strings.Repeat(`<c t="s"><v>0</v></c>`, 600)+"</row>"), "cells hold more than the limit of 16 MiB"},
		{"t.xlsx", workbookOf(order, "", "</sheetData>", diagonal(1025)), "limit is 1048576 cells"},
		{"t.xlsx", workbookOf(order, "<mergeCells>"+strings.Repeat(`<mergeCell ref="A20:XFD1048576"/>`, 200)+"</mergeCells>", "</sheetData>", diagonal(100)), "limit is 1048576 cells"},
		{"t.xlsx", workbookOf(order, "", "</sheets>", strings.Repeat(`<sheet r:id="rId0"/>`, maxSheets)+"</sheets>"), "limit is 1000 sheets"},
	} {
		_, _, err := Parse(c.file, c.data)
		if err == nil || !strings.Contains(err.Error(), c.want) || len(err.Error()) > 200*source.MaxListed {
			t.Errorf("got %.500v, want %s", err, c.want)
		}
	}
}

// ring is a table of two roles with so many states and messages, and no empty cell.
func ring(n int) string {
	states := "\nSTATES;" + numbered(";S@", n) + "*\n"
	return "ROLE;A" + states + edit(numbered("OUT;m@?\n", n), "?", numbered(";goto S@", n)) +
		"ROLE;B" + states + edit(numbered("IN;m@?\n", n), "?", numbered(";send m@ goto S@", n))
}

// BenchmarkRead has 1, 10 and 100 times the transitions of the largest published table.
func BenchmarkRead(b *testing.B) {
	for _, n := range []int{13, 41, 130} {
		text := []byte(ring(n))
		for _, file := range []struct {
			name string
			data []byte
		}{{"t.csv", text}, {"t.xlsx", workbookOf(string(text), "")}, {"t.xml", asXML(b, text)}} {
			b.Run(fmt.Sprintf("%s/%d", file.name, 2*n*n), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					if _, _, err := Parse(file.name, file.data); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
