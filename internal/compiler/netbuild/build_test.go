package netbuild_test

import (
	"os"
	"strings"
	"testing"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/compiler/net"
	"github.com/troth-verify/troth/internal/compiler/netbuild"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/labels"
)

const header = `<process name="p" targetNamespace="urn:t" xmlns:t="urn:t" xmlns:l="urn:troth:labels" xmlns:xs="http://www.w3.org/2001/XMLSchema"
	xmlns:bpel="http://docs.oasis-open.org/wsbpel/2.0/process/executable" xmlns="http://docs.oasis-open.org/wsbpel/2.0/process/executable">
	<partnerLinks><partnerLink name="c" partnerLinkType="t:c" myRole="r" partnerRole="s"/></partnerLinks>
	<variables><variable name="n" type="xs:int"/><variable name="doc" element="t:doc"/></variables>`

// dump returns the net of a process with some body: the one that is verified, or
// for "concrete" and "both" those edges of the whole process.
func dump(t *testing.T, body, semantics string) string {
	t.Helper()
	process, err := bpeltest.ReadXML("test.bpel", []byte(header+body+"</process>"), bpel.Options{Engine: bpel.Standard})
	if err != nil {
		t.Fatal(err)
	}
	contract, err := labels.Read(process)
	if err != nil {
		t.Fatal(err)
	}
	options := netbuild.Options{Instances: 2}
	if s, whole := map[string]net.Semantics{"concrete": net.Concrete, "both": net.Both}[semantics]; whole {
		draft, err := netbuild.Build(t.Context(), opaque.Value(process), contract, options)
		if err != nil {
			t.Fatal(err)
		}
		return draft.Net(s).String()
	}
	n, err := netbuild.Compose(t.Context(), opaque.Value(process), contract, nil, options)
	if err != nil {
		t.Fatal(err)
	}
	return n.String()
}

func TestDumps(t *testing.T) {
	table, err := os.ReadFile("testdata/dumps.txt")
	if err != nil {
		t.Fatal(err)
	}
	rows := strings.Split(string(table), "\n=== ")[1:]
	if len(rows) < 20 {
		t.Fatalf("only %d rows", len(rows))
	}
	for _, row := range rows {
		name, rest, _ := strings.Cut(row, "\n")
		body, rest, _ := strings.Cut(rest, "\n---")
		semantics, want, _ := strings.Cut(rest, "\n")
		t.Run(name, func(t *testing.T) {
			if got := dump(t, body, strings.TrimSpace(semantics)); got != want {
				t.Errorf("%s\ngot\n%swant\n%s", body, got, want)
			}
		})
	}
}
