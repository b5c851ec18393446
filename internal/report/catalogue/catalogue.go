// Package catalogue explains every rule that a report can name. It feeds
// "troth explain" and the rules of a SARIF log, and a test checks that each
// faulty example raises its rule.
//
// The text is in the folder rules, one file for each group. To add a rule, add
// a paragraph like this to its group's file; detail and example may be left out:
//
//	rule: queue-overflow
//	summary: A message can be sent to a full queue.
//	remedy: Make the queue longer, or let the sender
//	  wait for room.
//	example:
//	  var inbox: queue[2] of {ping}
//	  rule call { send ping to inbox }
package catalogue

import (
	"embed"
	"fmt"
	"io/fs"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
)

// The rules under which SARIF and JUnit list what is no finding in other formats.
const (
	UnmetProperty             = report.UnmetRule
	Disagreement  source.Rule = "disagreement"
	Undecided                 = report.UndecidedRule
)

// An Entry explains one rule.
type Entry struct {
	Rule    source.Rule
	Summary string // one short sentence
	Detail  string // what it means for the user; may be empty
	Remedy  string
	Example string // an excerpt that breaks the rule; may be empty
	// Contract has the statements of the contract file that the example needs, if any.
	Contract string
	// Composite has the content of the composite.xml that it needs, if any.
	Composite string
}

// A Group is the rules of one kind of check.
type Group struct {
	Title   string
	Page    string // of the manual
	Entries []Entry
}

//go:embed rules/*.txt
var files embed.FS

// Groups lists all rules. The files are numbered in the order in which a user is
// likely to meet them.
var Groups = sync.OnceValue(func() []Group {
	var groups []Group
	names, _ := fs.Glob(files, "rules/*.txt")
	for _, name := range names {
		text, _ := files.ReadFile(name)
		group, err := readGroup(string(text))
		if err != nil {
			panic(name + ": " + err.Error()) // the files are part of the program
		}
		groups = append(groups, group)
	}
	return groups
})

// Find returns a rule's entry and group. It takes the name in any letter case,
// in the brackets of a report, and a static rule without its zeros: "sa72".
func Find(name string) (Entry, Group, bool) {
	name = strings.ToUpper(strings.Trim(name, "[] "))
	if n, err := strconv.Atoi(strings.TrimPrefix(name, "SA")); err == nil {
		name = fmt.Sprintf("SA%05d", n)
	}
	for _, group := range Groups() {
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
	for _, group := range Groups() {
		for _, entry := range group.Entries {
			names = append(names, string(entry.Rule))
		}
	}
	return names
}
