// Package catalogue explains every rule that a report can name. It feeds
// "troth explain" and the rules of a SARIF log, and a test checks that each
// faulty example raises its rule.
package catalogue

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
)

// An Entry explains one rule.
type Entry struct {
	Rule    source.Rule
	Summary string // one short sentence
	Detail  string // what it means for the user; may be empty
	Remedy  string
	Example string // an excerpt that breaks the rule; may be empty
}

// A Group is the rules of one kind of check.
type Group struct {
	Title   string
	Page    string // of the manual
	Entries []Entry
}

// Groups lists all rules, in the order in which a user is likely to meet them.
var Groups = []Group{
	{"Runs of a process", "docs/findings.md", runs},
	{"Clauses of a contract", "docs/marking.md", clauses},
	{"Any file", "docs/commands.md", general},
	{"State tables", "docs/tables.md", tables},
	{"Rule files", "docs/rules.md", ruleFiles},
	{"ISPL models", "docs/mcmas.md", models},
	{"Static rules of WS-BPEL", "docs/lint.md", slices.Concat(staticData, staticMessages, staticStructure)},
}

// Find returns a rule's entry and group. It takes the name in any letter case,
// in the brackets of a report, and a static rule without its zeros: "sa72".
func Find(name string) (Entry, Group, bool) {
	name = strings.ToUpper(strings.Trim(name, "[] "))
	if n, err := strconv.Atoi(strings.TrimPrefix(name, "SA")); err == nil {
		name = fmt.Sprintf("SA%05d", n)
	}
	for _, group := range Groups {
		i := slices.IndexFunc(group.Entries, func(e Entry) bool { return strings.EqualFold(string(e.Rule), name) })
		if i >= 0 {
			return group.Entries[i], group, true
		}
	}
	return Entry{}, Group{}, false
}

// Names lists the name of every rule.
func Names() []string {
	var names []string
	for _, group := range Groups {
		for _, entry := range group.Entries {
			names = append(names, string(entry.Rule))
		}
	}
	return names
}
