package store_test

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/troth-verify/troth/automata/store"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report/render"
)

// hire is a process that puts a row into every table.
const hire = "../../cmd/troth/testdata/v1/hire"

func imageOfHire(t testing.TB) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), "hire.db")
	options := pipeline.Options{Process: pipeline.ProcessOptions{Properties: hire + ".ctlc", Database: path}}
	if _, _, err := pipeline.Compile(context.Background(), hire+".bpel", pipeline.ISPL, &options); err != nil {
		t.Fatal(err)
	}
	image, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return image
}

// statements reads four bytes as one edit: a column, a row, a way and an amount.
func statements(columns [][2]string, edits []byte, text string) []string {
	const mostEdits = 8
	extremes := []int64{-1, math.MaxInt32, math.MinInt32, 1 << 40, math.MaxInt64 / 4, math.MaxInt64, math.MinInt64}
	var all []string
	for ; len(edits) >= 4 && len(all) < mostEdits; edits = edits[4:] {
		table, column := columns[int(edits[0])%len(columns)][0], columns[int(edits[0])%len(columns)][1]
		row := func(n byte) string { return fmt.Sprintf("id = %d %% (SELECT count(*) FROM %s)", n, table) }
		set := func(value any) string {
			return fmt.Sprintf("UPDATE %s SET %s = %v WHERE %s", table, column, value, row(edits[1]))
		}
		ways := []string{
			set(edits[3]),
			set(fmt.Sprintf("%s + %d", column, int8(edits[3]))),
			set(fmt.Sprintf("(SELECT %s FROM %s WHERE %s)", column, table, row(edits[3]))),
			set(extremes[int(edits[3])%len(extremes)]),
			set(fmt.Sprintf("CAST(x'%x' AS TEXT)", text)),
			set("NULL"),
			fmt.Sprintf("DELETE FROM %s WHERE id > %d", table, int(edits[1])-1),
		}
		all = append(all, ways[int(edits[2])%len(ways)])
	}
	return all
}

// useFully takes a store that opens through every command that reads one. It
// returns the error of a store that does not open.
func useFully(t *testing.T, image []byte, path string) error {
	t.Helper()
	if err := os.WriteFile(path, image, 0o600); err != nil {
		t.Fatal(err)
	}
	s, err := store.Open(path)
	if err != nil {
		if !strings.HasPrefix(err.Error(), path+": ") {
			t.Errorf("the error does not name the file: %v", err)
		}
		return err
	}
	_ = s.Close()
	options := pipeline.Options{Threads: 1, MaxStates: 2000}
	found, err := pipeline.Verify(t.Context(), []string{path}, &options)
	if err != nil {
		t.Fatal(err)
	}
	for _, d := range found.InputErrors() {
		if strings.Contains(d.Message, "internal error") {
			t.Error(d)
		}
	}
	for _, format := range render.Formats {
		if _, err := render.Report(found, render.Style{Format: format, Formulas: true, Verbose: true}); err != nil {
			t.Errorf("%s: %v", format, err)
		}
	}
	for _, target := range []pipeline.Target{pipeline.ISPL, pipeline.Promela, pipeline.DOT} {
		// A target may refuse a model that its language cannot say.
		if _, _, err := pipeline.Compile(context.Background(), path, target, &options); err != nil && strings.Contains(err.Error(), "internal error") {
			t.Error(err)
		}
	}
	return nil
}

// The seal tells of accidents, and anyone can compute it. So whatever opens must
// be safe to use.
func FuzzForgedRows(f *testing.F) {
	image, path := imageOfHire(f), filepath.Join(f.TempDir(), "forged.db")
	columns, err := store.Columns()
	if err != nil {
		f.Fatal(err)
	}
	for i := 0; i < len(columns); i += 9 {
		f.Add([]byte{byte(i), byte(7 * i), byte(i), byte(i % 3)}, "AG final")
	}
	f.Fuzz(func(t *testing.T, edits []byte, text string) {
		edited := statements(columns, edits, text)
		t.Log(strings.Join(edited, "; "))
		forged, err := store.Forge(image, edited)
		if err != nil {
			t.Fatal(err)
		}
		_ = useFully(t, forged, path)
	})
}

// One null is harmless in most rows, so the fuzzer is slow to find the row in which it is not.
func TestAColumnOfNullsIsRefusedOrHarmless(t *testing.T) {
	image, path := imageOfHire(t), filepath.Join(t.TempDir(), "forged.db")
	columns, err := store.Columns()
	if err != nil {
		t.Fatal(err)
	}
	unchanged, err := store.Forge(image, nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, column := range columns {
		t.Run(column[0]+"."+column[1], func(t *testing.T) {
			forged, err := store.Forge(image, []string{fmt.Sprintf("UPDATE %s SET %s = NULL", column[0], column[1])})
			if err != nil {
				t.Fatal(err)
			}
			if !bytes.Equal(forged, unchanged) {
				_ = useFully(t, forged, path)
			}
		})
	}
}
