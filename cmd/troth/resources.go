package main

import (
	"runtime/debug"

	"github.com/troth-verify/troth/internal/base/memory"
)

// boundHeap makes the collector keep garbage from taking the process far beyond
// the memory that a search may use. A limit of 0 stands for the default.
func boundHeap(limit int64) {
	const besideSearch = 16 << 20 // the runtime, the model and the report
	if limit == 0 {
		limit = memory.Default()
	}
	debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1)-besideSearch, limit) + besideSearch)
}
