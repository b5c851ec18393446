package memory

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync"
)

// ample is a ceiling beside which the garbage of postponeCollection does not matter.
const ample = 1 << 30

// postponeCollection lets the heap grow to 32 MiB, and not 4, before the first garbage
// collection. Most runs end sooner, and would spend a sixth of their time on collections
// that free little. GOGC still holds if it is set.
var postponeCollection = sync.OnceFunc(func() {
	if os.Getenv("GOGC") == "" {
		usual := debug.SetGCPercent(800) // this also scales the least size of the heap
		runtime.AddCleanup(new([32]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
	}
})
