package mcmas

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/testkit/filetest"
)

// counter is a model in which P may count to 2, or stay where it is.
func counter(fairness, formulas string) string {
	return `Agent Environment Obsvars: o : boolean; end Obsvars Vars: c : 0 .. 1; end Vars
  Actions = {t}; Protocol: Other : {t}; end Protocol Evolution: o = true if P.Action = up; end Evolution end Agent
Agent P Vars: x : 0 .. 3; end Vars Actions = {up, stay};
  Protocol: x < 2 : {up, stay}; Other : {stay}; end Protocol Evolution: x = x + 1 if Action = up; end Evolution end Agent
Evaluation p if P.x = 0; q if P.x = 1; r if P.x = 2; h if Environment.c = 1; end Evaluation
InitStates P.x = 0 and Environment.o = false; end InitStates
Groups g = {P}; e = {Environment}; end Groups ` + fairness + " Formulae " + formulas + " end Formulae"
}

// write puts a model into a new working folder.
func write(t *testing.T, model string) string {
	t.Helper()
	t.Chdir(t.TempDir())
	return filetest.Write(t, "m.ispl", model)
}

func invoke(t *testing.T, args ...string) (stdout, stderr string, status int) {
	t.Helper()
	var out, errors strings.Builder
	status = Run(t.Context(), args, &out, &errors, func(_, _ string) error { return nil })
	return regexp.MustCompile(`time = .*`).ReplaceAllString(out.String(), "time = T"), errors.String(), status
}

func TestOutput(t *testing.T) {
	got, _, status := invoke(t, "-c", "3", "-k", "-a", write(t, counter("", "AG(h -> K(P, h)); AG !(p and q);")))
	const want = `m.ispl has been parsed successfully.
Global syntax checking...
Done
Building reachable state space...
There is no deadlock state in the model!
Checking formulae...
Verifying properties...
  Formula number 1: (AG (h -> K(P, h))), is FALSE in the model
  The following is a counterexample for the formula: 
   < 0 1 > 
  States description: 
------------- State: 0 -----------------
Agent Environment
  o = false
  c = 1
Agent P
  x = 0
----------------------------------------
------------- State: 1 -----------------
Agent Environment
  o = false
  c = 0
Agent P
  x = 0
----------------------------------------
  Formula number 2: (AG (! (p && q))), is TRUE in the model
    -- Sorry it is not possible to compute witnesses for non-ECTLK formulae
done, 2 formulae successfully read and checked
execution time = T
number of reachable states = 6
BDD memory in use = 0
`
	if got != want || status != 0 {
		t.Errorf("status %d and\n%s\nwant\n%s", status, got, want)
	}
	contains(t, filetest.Read(t, "formula1.dot"), "digraph counterexample0 {\n", `0 -> 1[label="P", arrowhead=none, style=dotted]`)
	contains(t, filetest.Read(t, "formula1.info"), "-- State 1 --\n  Agent Environment\n    o=false\n    c=0\n  Agent P\n    x=0\n\n")
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%s\nlacks %q", text, part)
		}
	}
}

func TestExport(t *testing.T) {
	folder := t.TempDir()
	invoke(t, "-exportmodel", "-p", folder, write(t, counter("", "p;")))
	dot := filetest.Read(t, filepath.Join(folder, "model.dot"))
	contains(t, dot, "digraph statespace {\n 0 [label=\"0\",shape=ellipse]\n", `0 -> 0[label="<t;stay>"]`, `0 -> 2[label="<t;up>"]`)
	if edges := strings.Count(dot, "->"); edges != 10 {
		t.Errorf("%d edges, want 10", edges)
	}
	contains(t, filetest.Read(t, filepath.Join(folder, "model.info")), "-- State 5 --")
}

func TestDeadlockAndOverflow(t *testing.T) {
	model := strings.NewReplacer("x + 1", "x + 2", "x < 2 : {up, stay}; Other : {stay}", "Other : {up}").Replace(counter("", "p;"))
	stdout, stderr, _ := invoke(t, "-k", "-a", "-c", "1", write(t, model))
	const state = "Agent Environment\n  o = true\n  c = 0\nAgent P\n  x = 2\n---"
	contains(t, stdout, "The following state does not have any successors.\n"+state,
		"Evolution item 1 in Agent P can cause overflow in the following state: \n"+state,
		"Below is a witness execution leading to the state: \n------------- State: 1 ")
	contains(t, stderr, "m.ispl:4:51: warning: this line of P")
}

func TestStatuses(t *testing.T) {
	for _, c := range []struct {
		args, formulas string
		status         int
		want           string
	}{
		{"-q m.ispl", "p; q;", 0, "\nTRUE\nFALSE\nexecution time"},
		{"-e 1 -o 4 -g 2 -d 0 -u -nobddcache -v 2 m.ispl", "p;", 0, "time for checking formula 1 = "},
		{"m.ispl", "<g>(p U q);", 0, "<g>(p U q), is TRUE"},
		{"missing.ispl", "", 0, "cannot open missing.ispl"},
		{"m.ispl", "AG;;", 255, "m.ispl has syntax error(s)."},
		{"m.ispl", "AG s;", 255, "m.ispl has error(s)."},
		{"-h", "", 0, "Usage: troth mcmas"},
		{"", "", 1, "name an ISPL file"},
		{"-uniform m.ispl", "", 0, "number of uniform strategies = 0"},
		{"-uniform -ufgroup h m.ispl", "p;", 255, "Group name h is not defined."},
		{"-ufgroup h m.ispl", "p;", 0, "-ufgroup has no effect without -uniform"},
		{"-s m.ispl", "", 1, "the option -s (interactive simulation) is not supported"},
		{"-atlk 3 m.ispl", "", 1, "parameter 3 is not allowed in -atlk option"},
		{"-zz m.ispl", "", 1, "invalid option: -zz"},
		{"-c m.ispl", "", 1, "parameter m.ispl is not allowed in -c option"},
		{"m.ispl -p", "", 1, "the option -p needs a value"},
		{"-c 2 -p nowhere m.ispl", "q;", 2, "nowhere/formula1.dot: error: cannot write the file"},
	} {
		write(t, counter("", c.formulas))
		stdout, stderr, status := invoke(t, strings.Fields(c.args)...)
		if contains(t, stdout+stderr, c.want); status != c.status {
			t.Errorf("%q: status %d, want %d", c.args, status, c.status)
		}
	}
}
