package reference_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

// A mutation is code that is put before a place in a source file. It runs if the
// environment has its name.
type mutation struct{ name, file, before, code string }

const (
	summaryFile = "internal/contract/summary/summary.go"
	summaryDone = "v.noteMismatches("
)

// EG and EU lose states, since a state too many would already stop the search for
// a trace. Those of the summary have the words that the difference must have as their name.
var mutations = []mutation{
	{"C", "ctlc/commitment.go", "committed := commits(content)", "if f.Op != formula.OpFu { return r.not(r.truth()) }"},
	{"Fu", "ctlc/commitment.go", "committed := commits(content)", "if f.Op == formula.OpFu { return commits(content) }"},
	{"K", "ctlc/knowledge.go", "agents := []string{f.Name}", "return r.state(f.Args[0])"},
	{"EG", "ctlc/eval.go", "return c.always(c.eval(n.args[0]))", "return newSet(c.graph.Len())"},
	{"EU", "ctlc/eval.go", "return c.until(c.eval(n.args[0]), c.eval(n.args[1]))", "return c.eval(n.args[1])"},

	{`activated is "never"`, summaryFile, summaryDone, "s.Activated = Never"},
	{`delivered is "always"`, summaryFile, summaryDone, "s.Delivered = Always"},
	{`delivered is ""`, summaryFile, summaryDone, "s.Delivered = NoAnswer"},
	{"it cannot be violated", summaryFile, summaryDone, "s.Violable = false"},
	{`handled is "always"`, summaryFile, summaryDone, "s.Handled = Always"},
	{`restored is "always"`, summaryFile, summaryDone, "s.Restored = Always"},
	{"no run shows", summaryFile, summaryDone, "s.Behaviours = nil"},
}

// buildMutants builds the command with all mutations, and changes no source file.
func buildMutants(t *testing.T) (program string) {
	root, dir := must(filepath.Abs("../../..")), t.TempDir()
	texts := map[string]string{}
	for _, m := range mutations {
		if texts[m.file] == "" {
			texts[m.file] = regexp.MustCompile(`(?m)^package \w+$`).ReplaceAllString(filetest.Read(t, filepath.Join(root, m.file)), `$0; import mutant "os"`)
		}
		if n := strings.Count(texts[m.file], m.before); n != 1 {
			t.Fatalf("%s has %q %d times, so there is no place for the mutation %s", m.file, m.before, n, m.name)
		}
		guarded := "if mutant.Getenv(\"MUTATION\") == `" + m.name + "` { " + m.code + " }\n"
		texts[m.file] = strings.Replace(texts[m.file], m.before, guarded+m.before, 1)
	}
	replace := map[string]string{}
	for file, text := range texts {
		replace[filepath.Join(root, file)] = filetest.Write(t, filepath.Join(dir, filepath.Base(file)), text)
	}
	overlay := filetest.Write(t, filepath.Join(dir, "overlay.json"), string(must(json.Marshal(map[string]map[string]string{"Replace": replace}))))
	program = filepath.Join(dir, "troth.exe")
	build := exec.CommandContext(t.Context(), "go", "build", "-buildvcs=false", "-overlay", overlay, "-o", program, "./cmd/troth")
	build.Dir = root
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return program
}

func TestTheCrossCheckCatchesEachMutation(t *testing.T) {
	program := buildMutants(t)
	// The case study asks nothing about knowledge, and has no fault for a summary to miss.
	const study = "../../../casestudy/procurement/"
	questions := filetest.Alone(t, "all.ctlc", filetest.Read(t, study+"thesis.ctlc")+
		"\nproperty hidden expect false: AG(Client_green -> K(Tester, Client_green));")
	faulty := bpeltest.File(t, `
receive Shop order; commit pay Client Shop; receive Client pay money
if $money = 'cancel'
	red Client; exit
invoke Shop credit`)
	run := func(mutation string, arguments ...string) (differences string, status int) {
		command := exec.CommandContext(t.Context(), program, append([]string{"verify", "--cross-check", "--format", "json"}, arguments...)...)
		command.Env = append(os.Environ(), "MUTATION="+mutation)
		printed, _ := command.Output()
		var found report.Report
		if err := json.Unmarshal(printed, &found); err != nil || found.Results[0].CrossCheck == nil {
			t.Fatalf("%s: %v\n%s", mutation, err, printed[max(0, len(printed)-600):])
		}
		c := found.Results[0].CrossCheck
		if c.Agrees == nil || *c.Agrees != (len(c.Differences) == 0) {
			t.Fatalf("%s: %+v", mutation, c)
		}
		t.Logf("%q: %d differences", mutation, len(c.Differences))
		return strings.Join(c.Differences, "\n"), command.ProcessState.ExitCode()
	}
	onStudy := []string{study + "procurement.bpel", "--properties", questions}
	if differences, status := run("", onStudy...); differences != "" || status != 0 {
		t.Fatalf("with no mutation the status is %d: %s", status, differences)
	}
	if differences, _ := run("", faulty); differences != "" {
		t.Fatalf("with no mutation: %s", differences)
	}
	for _, m := range mutations {
		arguments, want := onStudy, "on the automaton"
		if m.file == summaryFile {
			// The summary is compared even if the generated properties are not asked for.
			arguments, want = []string{faulty, "--only", "pay/9"}, "the summary of pay says that "+m.name
		}
		if differences, status := run(m.name, arguments...); !strings.Contains(differences, want) || status != 1 {
			t.Errorf("%s: the status is %d, with the differences: %s", m.name, status, differences)
		}
	}
}
