package protocoltest

import (
	"strconv"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/protocol"
	"github.com/troth-verify/troth/internal/protocol/table"
	"github.com/troth-verify/troth/internal/testkit/corpus"
)

// Read reads a table that must be right.
func Read(t testing.TB, path string) *protocol.Protocol {
	t.Helper()
	p, _, err := table.Read(path)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// Published reads one of csv2uppaal's tables from the corpus.
func Published(t testing.TB, name string) *protocol.Protocol {
	t.Helper()
	return Read(t, corpus.Path(t, "protocols", "tables", name))
}

// A Row has the expected values for one table on one network, by column.
type Row map[string]string

// Rows reads a file of expected values from the corpus.
func Rows(t testing.TB, name string) (rows []Row) {
	t.Helper()
	for _, row := range corpus.Table(t, "protocols", "tables", name) {
		rows = append(rows, row)
	}
	return rows
}

// Name names a subtest.
func (r Row) Name() string {
	return strings.Join([]string{r["table"], r["medium"], r["capacity"], r["abstraction"]}, "/")
}

// Number is 0 for a dash.
func (r Row) Number(column string) int {
	n, _ := strconv.Atoi(r[column])
	return n
}

// Network returns the row's network for a protocol.
func (r Row) Network(p *protocol.Protocol) protocol.Network {
	channels := map[string]protocol.Channels{"none": protocol.Single, "multi": protocol.Multiple, "multi+unordered": protocol.Unordered}
	return p.Network(protocol.Medium(strings.ToLower(r["medium"])), channels[r["abstraction"]], r.Number("capacity"))
}

// Clocks returns the row's clocks, or else the default ones.
func (r Row) Clocks() protocol.Clocks {
	if r["tire_out"] == "" {
		return protocol.DefaultClocks()
	}
	return protocol.Clocks{MinDelay: r.Number("min_delay"), TireOut: r.Number("tire_out")}
}
