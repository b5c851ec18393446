package pipeline_test

import (
	"context"
	"maps"
	"slices"
	"testing"

	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/render"
	"github.com/troth-verify/troth/internal/testkit/memorytest"
)

// lintedShapes have too many states or faults to be explored.
var lintedShapes = map[string]func(n int) shape{
	"wide-flow": func(n int) shape { return shape{body: `<flow>` + each(n, tell) + `</flow>`} },
	"faults-on-one-line": func(n int) shape {
		return shape{body: each(n, `<invoke partnerLink="partner" operation="tell" inputVariable="gone#"/>`), oneLine: true}
	},
}

// writers returns the ways to write the report and the picture of a shape.
func writers(t testing.TB, name string, times int) map[string]func() ([]byte, error) {
	t.Helper()
	grow, check := shapes[name], pipeline.Verify
	if grow == nil {
		grow, check = lintedShapes[name], pipeline.Lint
	}
	path := grow(times*largestReal).write(t, t.TempDir())
	r, err := check(t.Context(), []string{path}, &pipeline.Options{Threads: 1})
	if err != nil || r.Status() == report.Undecided {
		t.Fatal(r, err)
	}
	all := map[string]func() ([]byte, error){}
	for _, format := range render.Formats {
		all[string(format)] = func() ([]byte, error) { return render.Report(r, render.Style{Format: format}) }
	}
	all["html"] = func() ([]byte, error) {
		return render.Report(pipeline.WithFigures(r), render.Style{Format: render.HTML})
	}
	if name != "faults-on-one-line" {
		all["svg"] = func() ([]byte, error) {
			text, _, err := pipeline.Compile(context.Background(), path, "svg", &pipeline.Options{})
			return text, err
		}
	}
	return all
}

func cost(t *testing.T, write func() ([]byte, error)) (written, allocated float64) {
	t.Helper()
	allocated = memorytest.Allocated(func() {
		text, err := write()
		if err != nil {
			t.Fatal(err)
		}
		written = float64(len(text))
	})
	return written, allocated
}

func TestReportsGrowInStep(t *testing.T) {
	const times, most, noise = 10, 15, 4 << 20
	for _, name := range []string{"one-line", "wide-flow", "faults-on-one-line"} {
		small, large := writers(t, name, 1), writers(t, name, times)
		for _, format := range slices.Sorted(maps.Keys(small)) {
			size, memory := cost(t, small[format])
			largeSize, largeMemory := cost(t, large[format])
			t.Logf("%s as %s: %.1f times the text, %.1f times the memory", name, format, largeSize/size, largeMemory/memory)
			if largeSize/size > most || largeMemory/memory > most && largeMemory > noise {
				t.Errorf("%s as %s does not grow in step", name, format)
			}
		}
	}
}
