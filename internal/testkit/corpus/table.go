package corpus

import (
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/testkit/filetest"
)

// Table returns the rows of a tab-separated file in the corpus, each by the
// names in its header, or skips the test. A table with no rows fails it.
func Table(t testing.TB, elements ...string) (rows []map[string]string) {
	t.Helper()
	path := Path(t, elements...)
	lines := strings.Split(strings.TrimRight(filetest.Read(t, path), "\n"), "\n")
	if len(lines) < 2 {
		t.Fatalf("%s has no rows", path)
	}
	header := strings.Split(lines[0], "\t")
	for _, line := range lines[1:] {
		row := map[string]string{}
		for i, cell := range strings.SplitN(line, "\t", len(header)) {
			row[header[i]] = cell
		}
		rows = append(rows, row)
	}
	return rows
}
