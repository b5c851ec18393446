package troth_test

import (
	"database/sql"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/troth-verify/troth"
	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/bpel/translate"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/compiler/netbuild"
	"github.com/troth-verify/troth/internal/testkit/filetest"
	"github.com/troth-verify/troth/labels"
)

// TestTheWalkthroughIsTrue compares each code block of the architecture page that
// names a stage with what that stage gives. "..." stands for any lines.
func TestTheWalkthroughIsTrue(t *testing.T) {
	const path = "testdata/relay.bpel"
	process := orExit(orExit(bpel.Open(path, bpel.Options{})).Process())
	contract := orExit(labels.ReadFile(process, "testdata/relay.contract"))
	stages := map[string]string{
		"relay.bpel":     filetest.Read(t, path),
		"relay.contract": filetest.Read(t, "testdata/relay.contract"),
		"net":            orExit(netbuild.Compose(t.Context(), opaque.Value(process), contract, nil, netbuild.Options{Instances: 2})).String(),
	}
	for a := range process.Activities() {
		stages["tree"] += fmt.Sprintf("%d:%-3d %s\n", a.Line, a.Column, strings.TrimSpace(a.Element+" "+a.Name))
	}
	system := orExit(translate.Translate(t.Context(), process, contract, translate.Options{}))
	for _, transition := range system.Transitions {
		var writes []string
		for _, a := range transition.Assignments {
			v := system.Variables[a.Var]
			writes = append(writes, fmt.Sprintf("%s.%s := %s", system.Agents[v.Agent], v.Name, v.Type.Format(a.Value.Value)))
		}
		var tests []string
		for _, equality := range transition.Guard.Conjuncts() {
			v := system.Variables[equality.Args[0].Value]
			tests = append(tests, fmt.Sprintf("%s = %s", v.Name, v.Type.Format(equality.Args[1].Value)))
		}
		stages["automaton"] += fmt.Sprintf("%s: if %s\n  %s\n", transition.Name, strings.Join(tests, " and "), strings.Join(writes, "\n  "))
	}
	compiled := orExit(troth.Compile(t.Context(), path, troth.Options{}))
	stages["ispl"] = string(orExit(compiled.ISPL()))

	compared := 0
	for _, block := range regexp.MustCompile("(?ms)^```\\w+ (\\S+)\n(.*?)^```$").FindAllStringSubmatch(filetest.Read(t, "docs/architecture.md"), -1) {
		stage, shown := block[1], block[2]
		if stage == "rows" {
			query, _, _ := strings.Cut(shown, ";\n")
			stages[stage] = query + ";\n" + rowsOf(t, compiled, query)
		}
		pattern := strings.ReplaceAll(regexp.QuoteMeta(shown), `\.\.\.`+"\n", `(.*\n)*`)
		if compared++; !regexp.MustCompile("^" + pattern + "$").MatchString(stages[stage]) {
			t.Errorf("the page shows\n%s\nbut %s is\n%s", shown, stage, stages[stage])
		}
	}
	if compared != len(stages) || stages["rows"] == "" {
		t.Errorf("the page shows %d stages of %d", compared, len(stages))
	}
}

// rowsOf prints the result of a query on a system's store as the sqlite3 shell does.
func rowsOf(t *testing.T, system *troth.System, query string) (text string) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "relay.db")
	if err := system.Save(path); err != nil {
		t.Fatal(err)
	}
	database := orExit(sql.Open("sqlite", path))
	defer func() { _ = database.Close() }()
	rows := orExit(database.Query(query))
	for rows.Next() {
		var cells [5]string
		if err := rows.Scan(&cells[0], &cells[1], &cells[2], &cells[3], &cells[4]); err != nil {
			t.Fatal(err)
		}
		text += strings.Join(cells[:], "|") + "\n"
	}
	if err := rows.Err(); err != nil {
		t.Fatal(err)
	}
	return text
}
