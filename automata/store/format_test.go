package store

import (
	"database/sql"
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/base/storefile"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/terms"
)

// kept opens the stores that are kept of a format version.
func kept(t *testing.T, version int) []*Store {
	t.Helper()
	paths, _ := filepath.Glob(fmt.Sprintf("../../cmd/troth/testdata/v%d/*.db", version))
	if len(paths) == 0 {
		t.Fatalf("no store of version %d is kept for later releases to open", version)
	}
	var all []*Store
	for _, path := range paths {
		s, err := Open(path)
		must(t, err)
		t.Cleanup(func() { must(t, s.Close()) })
		all = append(all, s)
	}
	return all
}

// definitions returns the schema without its comments and layout.
func definitions(t *testing.T, s *Store) (all []string) {
	t.Helper()
	comment := regexp.MustCompile(`--.*`)
	must(t, s.query("SELECT sql FROM sqlite_schema ORDER BY name", func(rows *sql.Rows) error {
		var text string
		err := rows.Scan(&text)
		all = append(all, strings.Join(strings.Fields(comment.ReplaceAllString(text, "")), " "))
		return err
	}))
	return all
}

func TestSchemaChangesOnlyWithTheVersion(t *testing.T) {
	now := definitions(t, stored(t, sample()))
	for _, s := range kept(t, storefile.Version) {
		then := definitions(t, s)
		for _, definition := range slices.Concat(now, then) {
			if !slices.Contains(now, definition) || !slices.Contains(then, definition) {
				t.Errorf("raise storefile.Version, and read the old format too, since this differs from a kept store:\n%s", definition)
			}
		}
	}
}

func TestKeptStoresUseEveryColumn(t *testing.T) {
	columns, err := Columns()
	must(t, err)
	var stores []*Store
	for version := range storefile.Version {
		stores = append(stores, kept(t, version+1)...)
	}
	for _, c := range columns {
		query := fmt.Sprintf("SELECT count(*) > 0 FROM %s WHERE %s NOT IN (0, '')", c[0], c[1])
		if c[1] != "position" && !slices.ContainsFunc(stores, func(s *Store) bool {
			if !slices.Contains(s.tables(), c[0]) {
				return false
			}
			used, err := scalar[bool](s, query)
			must(t, err)
			return used
		}) {
			t.Errorf("no kept store has a value in %s.%s", c[0], c[1])
		}
	}
}

// A word in a cell is as much a part of the format as a column is.
func TestWordsOfTheFormat(t *testing.T) {
	for want, words := range map[string]any{
		"[* + - < <= <> = > >= and constant div if mod not or select variable]": slices.Sorted(maps.Values(operators)),
		"[boolean enumeration integer]":                                         slices.Sorted(maps.Values(kinds)),
		"[ noting handover call outside optional wait alarm]":                   annotation.Paces,
		"[ true false awaits raises skipped]":                                   annotation.Outcomes,
		"[process scope sequence flow if pick loop parallel receive reply invoke assign wait exit throw other " +
			"case else onMessage onAlarm catch cleanup copy link variable correlationSet correlates initiates]": annotation.ElementKinds,
		"[moves computes picks guesses spells]":                                    annotation.TransferKinds,
		"[only after no after never both at most possible comes from equals owes]": terms.Kinds,
		"[data channel buffer turn colour control]": []automata.Role{
			annotation.Data, annotation.Channel, annotation.Buffer, annotation.Turn, annotation.Colour, annotation.Control,
		},
		"[ordinary uncertain compensation contingency idle]": []annotation.Part{
			annotation.Ordinary, annotation.Uncertain, annotation.Compensation, annotation.Contingency, annotation.Idle,
		},
		"[opens supersedes red green recovers behaves waits takes copies hides passes]": []annotation.EventKind{
			annotation.Opens, annotation.Supersedes, annotation.TurnsRed, annotation.TurnsGreen, annotation.Recovers, annotation.Behaves,
			annotation.Waits, annotation.Takes, annotation.Copies, annotation.Hides, annotation.Passes,
		},
	} {
		if got := fmt.Sprint(words); got != want {
			t.Errorf("the words are %s, and stores have %s", got, want)
		}
	}
}
