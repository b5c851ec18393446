package ispl

import (
	"path/filepath"
	"testing"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/testkit/corpus"
)

// BenchmarkCorpus reads and checks each model, for profiles.
func BenchmarkCorpus(b *testing.B) {
	for _, folder := range []string{"public", "large"} {
		for _, row := range expectations(b, corpus.Path(b, "ispl", folder, "expected.tsv")) {
			b.Run(filepath.Base(row[0]), func(b *testing.B) {
				for b.Loop() {
					m := load(b, corpus.Path(b, "ispl", folder, row[0]))
					verdicts(b, m, explore(b, m, ctlc.Standard))
				}
			})
		}
	}
}
