package memory

import (
	"os"
	"runtime"
	"runtime/debug"
)

// PostponeCollection lets the heap grow to 32 MiB, and not 4, before the first garbage
// collection. Most runs end sooner, and would spend a sixth of their time on collections
// that free little. A memory limit still holds, and so does GOGC if it is set.
func PostponeCollection() {
	if os.Getenv("GOGC") != "" {
		return
	}
	usual := debug.SetGCPercent(800) // this also scales the least size of the heap
	runtime.AddCleanup(new([32]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
