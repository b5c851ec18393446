package uppaal

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/protocol"
	"github.com/troth-verify/troth/internal/testkit/filetest"
	"github.com/troth-verify/troth/internal/testkit/protocoltest"
)

func caseStudy(t *testing.T, name string) *protocol.Protocol {
	return protocoltest.Read(t, filepath.Join("..", "..", "..", "casestudy", "wsba", name))
}

func exported(t *testing.T, p *protocol.Protocol, n protocol.Network, clocks *protocol.Clocks) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := Write(&out, p, n, clocks); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func run(t *testing.T, program string, args ...string) string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), program, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", program, err, out)
	}
	return string(out)
}

// eachExport calls check with a file for every medium, timed and untimed, of the
// case studies and of a protocol whose names UPPAAL does not allow.
func eachExport(t *testing.T, check func(path string)) {
	awkward := caseStudy(t, "stp.csv")
	awkward.Name, awkward.Roles[1].Name, awkward.Roles[2].Name = "*/ <&>", "clock", "clock!"
	awkward.Messages[0].Name, awkward.Messages[1].Name, awkward.Roles[0].States[0].Name = "exit", "1 größe", "init"
	path := filepath.Join(t.TempDir(), "model.xml")
	for _, p := range []*protocol.Protocol{awkward, caseStudy(t, "abp.csv"), caseStudy(t, "bawcc-enhanced.csv")} {
		for _, medium := range protocol.Media() {
			for _, clocks := range []*protocol.Clocks{nil, new(protocol.DefaultClocks())} {
				if err := os.WriteFile(path, exported(t, p, p.Network(medium, protocol.Unordered, 3), clocks), 0o600); err != nil {
					t.Fatal(err)
				}
				check(path)
			}
		}
	}
}

func TestExportMeetsTheDTD(t *testing.T) {
	dtd := os.Getenv("UPPAAL_DTD")
	if dtd == "" {
		t.Skip("UPPAAL_DTD does not name a copy of flat-1_6.dtd")
	}
	eachExport(t, func(path string) { run(t, "xmllint", "--noout", "--nonet", "--dtdvalid", dtd, path) })
}

func TestExportMeetsTheGrammar(t *testing.T) {
	checker := os.Getenv("UPPAAL_SYNTAXCHECK")
	if checker == "" {
		t.Skip("UPPAAL_SYNTAXCHECK does not name the syntax checker of UPPAAL's parser, libutap")
	}
	eachExport(t, func(path string) { run(t, checker, path) })
}

func TestTimedExport(t *testing.T) {
	p := caseStudy(t, "stp.csv")
	got := html.UnescapeString(string(exported(t, p, p.Network("", "", 0), &protocol.Clocks{MinDelay: 2, TireOut: 30})))
	for _, want := range []string{
		"MIN_DELAY = 2;", "TIRE_OUT = 30;", `"invariant">x <= TIRE_OUT + 1<`,
		">!overflow && x <= TIRE_OUT && y >= MIN_DELAY<", ">send(m_exitB), y = 0<",
		">receive(m_exitB), send(m_preparingB), x = 0<",
		"A<> overflow || ((r_A.s_Ended) && (r_B.s_Ended) && (r_C.s_Ended))",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("the export lacks %s", want)
		}
	}
}

// UPPAAL's declarations are nearly C. Compiled as C, with the guards and updates
// of the edges, they must have the states and steps of the reference.
func TestExportBehavesLikeTheProtocol(t *testing.T) {
	if _, err := exec.LookPath("cc"); err != nil {
		t.Skip("cc is not installed")
	}
	p := caseStudy(t, "stp.csv")
	for _, medium := range protocol.Media() {
		for _, channels := range []protocol.Channels{protocol.Single, protocol.Unordered} {
			n := p.Network(medium, channels, 2)
			var model nta
			if err := xml.Unmarshal(exported(t, p, n, nil), &model); err != nil {
				t.Fatal(err)
			}
			program := filepath.Join(t.TempDir(), "model")
			filetest.Write(t, program+".c", asC(model))
			run(t, "cc", "-o", program, program+".c")
			facts := protocoltest.Reference(p, n)
			if got, want := run(t, program), fmt.Sprint(facts.States, facts.Transitions, facts.Overflows); got != want {
				t.Errorf("%v: got %s, want %s", n, got, want)
			}
		}
	}
}

const search = `
static char seen[4096][256];
static int count, steps, overflows;
static void copy(char *state, bool save) {
#define COPY(v) save ? memcpy(state, &v, sizeof v) : memcpy(&v, state, sizeof v); state += sizeof v;
	%s
}
static void add(void) {
	if (overflow) { overflows = 1; return; }
	steps++;
	copy(seen[count], true);
	for (int i = 0; i < count; i++) if (!memcmp(seen[i], seen[count], 256)) return;
	count++;
}
int main(void) {
	copy(seen[count++], true);
	for (int s = 0; s < count; s++) {
		%s
	}
	printf("%%d %%d %%s", count, steps, overflows ? "true" : "false");
}`

func asC(model nta) string {
	text := html.UnescapeString(model.Declaration.Escaped)
	text = regexp.MustCompile(`int\[[^]]*\]`).ReplaceAllString(text, "int")
	text = regexp.MustCompile(`const \w+ (\w+ = \w+);`).ReplaceAllString(text, "enum { $1 };")
	text += fmt.Sprintf("int at[%d];\n", len(model.Templates))
	var copies, edges string
	for _, global := range regexp.MustCompile(`(?m)^(?:bool|int|message) (\w+)[[ ]`).FindAllStringSubmatch(text, -1) {
		copies += "COPY(" + global[1] + ")"
	}
	for r, template := range model.Templates {
		place := map[string]int{}
		for i, l := range template.Locations {
			place[l.ID] = i
		}
		for _, edge := range template.Transitions {
			edge.Labels = append(edge.Labels, label{}) // in case it has no assignment
			edges += fmt.Sprintf("copy(seen[s], false); if (at[%d] == %d && %s) { at[%d] = %d; %s; add(); }\n",
				r, place[edge.Source.Ref], edge.Labels[0].Text, r, place[edge.Target.Ref], edge.Labels[1].Text)
		}
	}
	return "#include <stdbool.h>\n#include <stdio.h>\n#include <string.h>\n" + text + fmt.Sprintf(search, copies, edges)
}
