package pipeline_test

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/render"
	"github.com/troth-verify/troth/internal/testkit/corpus"
	"github.com/troth-verify/troth/internal/testkit/filetest"
	"github.com/troth-verify/troth/internal/testkit/memorytest"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

func reported(format render.Format) func(testing.TB, string) error {
	return func(t testing.TB, path string) error {
		r, err := pipeline.Verify(t.Context(), []string{path}, &pipeline.Options{Threads: 1, Figures: format == render.HTML})
		if err != nil {
			return err
		}
		if status := r.Results[0].Status; status != report.Passed && status != report.Failed {
			return fmt.Errorf("%s: %v", status, r.Results[0].Findings)
		}
		_, err = render.Report(r, render.Style{Format: format})
		return err
	}
}

func compiled(target pipeline.Target) func(testing.TB, string) error {
	return func(_ testing.TB, path string) error {
		_, _, err := pipeline.Compile(context.Background(), path, target, &pipeline.Options{})
		return err
	}
}

var commands = map[string]func(t testing.TB, path string) error{
	"verify": reported(render.Text),
	"html":   reported(render.HTML),
	"lint": func(t testing.TB, path string) error {
		_, err := pipeline.Lint(t.Context(), []string{path}, &pipeline.Options{})
		return err
	},
	"compile": compiled(pipeline.ISPL),
	"svg":     compiled(pipeline.SVG),
	"suggest": func(t testing.TB, path string) error {
		drafts, err := pipeline.Suggest(t.Context(), []string{path}, false, &pipeline.Options{Threads: 1})
		if err != nil {
			return err
		}
		return drafts[0].Problems.Err()
	},
}

// writeReal writes the largest public process, with the scope that holds nearly
// all of it repeated.
func writeReal(t testing.TB, dir string, times int) string {
	t.Helper()
	if err := os.CopyFS(dir, os.DirFS(corpus.Path(t, "bpel", "wild", "uniba-dsg+BPELlint", "complex-bpel_resp"))); err != nil {
		t.Fatal(err)
	}
	original := filepath.Join(dir, "Transaction-rev1-btaRAandAAandTTPv1-role-2.bpel")
	document, err := xmldoc.Read(original)
	if err != nil {
		t.Fatal(err)
	}
	data, _ := os.ReadFile(original)
	lines := strings.SplitAfter(string(data), "\n")
	scope := document.Root.Child("sequence").Child("scope").Child("sequence").Children[1]
	text := strings.Join(lines[:scope.End.Line], "")
	for i := 1; i < times; i++ {
		text += strings.Replace(strings.Join(lines[scope.Pos.Line-1:scope.End.Line], ""), "AUTOMATON", fmt.Sprint("AUTOMATON", i), 1)
	}
	path := filepath.Join(dir, "shape.bpel")
	filetest.Write(t, path, text+strings.Join(lines[scope.End.Line:], ""))
	return path
}

// BenchmarkGrowth runs each command on processes of the size of the largest
// public one, and of ten times that.
func BenchmarkGrowth(b *testing.B) {
	for _, name := range append(slices.Sorted(maps.Keys(shapes)), "real") {
		for _, command := range slices.Sorted(maps.Keys(commands)) {
			if name == "clauses" && command == "suggest" {
				continue // it has a contract
			}
			for _, times := range []int{1, 10} {
				b.Run(fmt.Sprintf("%s/%s/%dx", name, command, times), func(b *testing.B) {
					var path string
					if name == "real" {
						path = writeReal(b, b.TempDir(), times)
					} else {
						path = shapes[name](times*largestReal).write(b, b.TempDir())
					}
					b.ReportAllocs()
					for b.Loop() {
						if err := commands[command](b, path); err != nil {
							b.Fatal(err)
						}
					}
				})
			}
		}
	}
}

func allocated(t *testing.T, command, path string) float64 {
	t.Helper()
	return memorytest.Allocated(func() {
		if err := commands[command](t, path); err != nil {
			t.Fatal(err)
		}
	})
}

func TestMemoryGrowsInStep(t *testing.T) {
	// What is quadratic grows a hundredfold.
	const times, most = 10, 15
	// Drawing all shapes, or compiling them, is left to the benchmark.
	further := map[string][]string{
		"links": {"compile"}, "variables": {"compile"}, "copies": {"compile"}, "partners": {"compile"},
		"linked-flow": {"compile", "svg"},
	}
	for name, grow := range shapes {
		small, large := grow(largestReal).write(t, t.TempDir()), grow(times*largestReal).write(t, t.TempDir())
		for _, command := range append(further[name], "lint") {
			if ratio := allocated(t, command, large) / allocated(t, command, small); ratio > most {
				t.Errorf("%s of %s: %d times the input takes %.0f times the memory", command, name, times, ratio)
			}
		}
	}
}
