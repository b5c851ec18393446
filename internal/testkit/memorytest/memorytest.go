// Package memorytest measures work by its allocations, which unlike its time
// do not depend on the load of the machine. If work is linear, twice the input
// about doubles what [Allocated] returns.
package memorytest

import "runtime"

// Allocated returns the bytes that the whole program allocates during some work.
func Allocated(work func()) float64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc - before.TotalAlloc)
}
