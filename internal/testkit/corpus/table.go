package corpus

import (
	"os"
	"strings"
	"testing"
)

// Table returns the rows of a tab-separated file in the corpus, each by the
// names in its header, or skips the test.
func Table(t testing.TB, elements ...string) (rows []map[string]string) {
	t.Helper()
	data, err := os.ReadFile(Path(t, elements...))
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(strings.TrimRight(string(data), "\n"), "\n")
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
