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
		for _, row := range corpus.Table(b, "ispl", folder, "expected.tsv") {
			b.Run(filepath.Base(row["file"]), func(b *testing.B) {
				for b.Loop() {
					m := load(b, corpus.Path(b, "ispl", folder, row["file"]))
					verdicts(b, m, explore(b, m, ctlc.Standard))
				}
			})
		}
	}
}
