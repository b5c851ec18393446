package pipeline_test

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/testkit/memorytest"
)

// storeWork returns the saving and the opening of a process's store, and its file.
func storeWork(t testing.TB, process string) (work map[string]func(), store string) {
	t.Helper()
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	system, err := pipeline.Load(context.Background(), process, &pipeline.Options{})
	must(err)
	store = filepath.Join(t.TempDir(), "shape.db")
	must(pipeline.Save(system, store))
	return map[string]func(){
		"save": func() { must(pipeline.Save(system, store)) },
		"open": func() {
			_, err := pipeline.Load(context.Background(), store, &pipeline.Options{})
			must(err)
		},
	}, store
}

// BenchmarkStore is BenchmarkGrowth for saving and opening.
func BenchmarkStore(b *testing.B) {
	for _, name := range append(slices.Sorted(maps.Keys(shapes)), "real") {
		for _, times := range []int{1, 10} {
			b.Run(fmt.Sprintf("%s/%dx", name, times), func(b *testing.B) {
				var process string
				if name == "real" {
					process = writeReal(b, b.TempDir(), times)
				} else {
					process = shapes[name](times*largestReal).write(b, b.TempDir())
				}
				work, store := storeWork(b, process)
				for _, way := range []string{"save", "open"} {
					b.Run(way, func(b *testing.B) {
						b.ReportAllocs()
						for b.Loop() {
							work[way]()
						}
						if info, err := os.Stat(store); err == nil {
							b.ReportMetric(float64(info.Size()), "file-bytes")
						}
					})
				}
			})
		}
	}
}

func TestStoreGrowsInStep(t *testing.T) {
	const size, times, most = largestReal / 3, 10, 15
	small, _ := storeWork(t, shapes["sequence"](size).write(t, t.TempDir()))
	large, _ := storeWork(t, shapes["sequence"](times*size).write(t, t.TempDir()))
	for way := range small {
		if ratio := memorytest.Allocated(large[way]) / memorytest.Allocated(small[way]); ratio > most {
			t.Errorf("%s: %d times the input takes %.0f times the memory", way, times, ratio)
		}
	}
}
