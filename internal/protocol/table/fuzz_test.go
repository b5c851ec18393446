package table

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/export/promela"
	"github.com/troth-verify/troth/internal/export/uppaal"
	"github.com/troth-verify/troth/internal/protocol"
	"github.com/troth-verify/troth/internal/testkit/systemtest"
)

const groupedColumns = `ROLE;Coordinator
STATES;;Active;Failing (Active, Canceling);Ended*
IN;Fail;goto Failing-Active;Ignore Failing-*;Resend Failed Ended
OUT;Failed;Invalid State;Forget Ended;"receive Fail, then go to Ended"
ROLE;Participant
STATES;;Active;Ended*
OUT;Fail;,Active
IN;Failed;→ Ended;n/a
`

func FuzzCSV(f *testing.F) {
	for _, seed := range []string{order, orderInWords, groupedColumns, "\ufeffsep=,\r\n" + edit(order, ";", ",", "\n", "\r\n")} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) { checkReading(t, "t.csv", data) })
}

func FuzzXML(f *testing.F) {
	f.Add([]byte(orderXML))
	f.Add([]byte(`<!DOCTYPE protocol [<!ENTITY s "Idle">]><!-- a remark -->` + edit(orderXML[strings.Index(orderXML, "\n"):], "Idle", "&s;", "Done", "<![CDATA[Done]]>")))
	f.Fuzz(func(t *testing.T, data []byte) { checkReading(t, "t.xml", data) })
}

// FuzzWorkbook replaces one part of a workbook, since a changed archive mostly
// fails its checksum. The number after the last part stands for the archive.
func FuzzWorkbook(f *testing.F) {
	parts := partsOf(edit(order, `"goods,Done";`, "<r><t>send goods</t></r><r><t> goto Done</t></r><rPh><t>x</t></rPh>;"),
		`<mergeCells><mergeCell ref="D6:E6"/></mergeCells>`)
	names := slices.Sorted(maps.Keys(parts))
	for i, name := range names {
		f.Add(uint8(i), []byte(parts[name]))
	}
	f.Add(uint8(len(names)), zipped(parts))
	f.Fuzz(func(t *testing.T, which uint8, data []byte) {
		if i := int(which) % (len(names) + 1); i < len(names) {
			changed := maps.Clone(parts)
			changed[names[i]] = string(data)
			data = zipped(changed)
		}
		checkReading(t, "t.xlsx", data)
	})
}

// checkReading wants messages that point into the file, or a protocol that every
// later stage takes.
func checkReading(t *testing.T, file string, data []byte) {
	t.Helper()
	p, messages, err := Parse(file, data)
	if err != nil {
		var ok bool
		if messages, ok = errors.AsType[source.Diagnostics](err); !ok {
			t.Fatalf("the error %v has no place", err)
		}
	}
	lines := strings.Split(source.Decode(data), "\n")
	for _, m := range messages {
		inside := m.Line == 0 || m.Line <= len(lines) && 1 <= m.Column && m.Column <= utf8.RuneCountInString(lines[m.Line-1])+1
		if m.File != file || strings.Contains(m.Message, "%!") && !bytes.Contains(data, []byte("%")) || !inside && !isWorkbook(file, data) {
			t.Errorf("bad message: %v", m)
		}
	}
	if err == nil {
		checkExports(t, p)
	}
}

func checkExports(t *testing.T, p *protocol.Protocol) {
	t.Helper()
	var text bytes.Buffer
	if err := WriteXML(&text, p); err != nil {
		t.Fatal(err)
	}
	if back, _, err := Parse("t.xml", text.Bytes()); err != nil {
		t.Fatalf("%v in\n%s", err, &text)
	} else if dump(back) != dump(p) {
		t.Fatalf("the protocol\n%scomes back from XML as\n%s", dump(p), dump(back))
	}

	n := p.Network(protocol.Media()[text.Len()%len(protocol.Media())], protocol.Unordered, 2)
	system := p.LowerTimed(n, protocol.DefaultClocks()).System
	systemtest.Model(t, system)
	text.Reset()
	if err := errors.Join(promela.Write(io.Discard, p.Lower(n).System), uppaal.Write(&text, p, n, nil)); err != nil {
		t.Fatal(err)
	}
	if err := xml.Unmarshal(text.Bytes(), new(struct{})); err != nil {
		t.Fatalf("%v in\n%s", err, &text)
	}
}
