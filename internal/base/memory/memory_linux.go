package memory

import (
	"math"
	"os"
	"strconv"
	"strings"
	"unsafe"

	"golang.org/x/sys/unix"
)

const hugePage = 2 << 20

// Table allocates zeroed memory that will be read at random. It asks for huge
// pages, without which most such reads miss the TLB.
func Table[T ~uint32 | ~int32](length int) []T {
	table := make([]T, length)
	if bytes := length * int(unsafe.Sizeof(T(0))); bytes >= 2*hugePage {
		// It is only advice: the table works without.
		_ = unix.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(&table[0])), bytes), unix.MADV_HUGEPAGE)
	}
	return table
}

func installed() int64 {
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) != nil {
		return unknown
	}
	return int64(info.Totalram) * int64(info.Unit)
}

// resident is the size that the kernel counts, which has SQLite's memory too.
func resident() int64 {
	if fields := strings.Fields(read(os.DirFS("/"), "proc/self/statm")); len(fields) > 1 {
		if pages, err := strconv.ParseInt(fields[1], 10, 64); err == nil {
			return pages * int64(os.Getpagesize())
		}
	}
	return estimated()
}

// addressSpace returns what "ulimit -v" leaves for the heap. The runtime never
// gives addresses back, and each new thread takes some, so a third must do.
func addressSpace() int64 {
	var limit unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_AS, &limit) != nil || limit.Cur > math.MaxInt {
		return math.MaxInt
	}
	size, _, _ := strings.Cut(read(os.DirFS("/"), "proc/self/statm"), " ")
	pages, _ := strconv.ParseInt(size, 10, 64)
	return max(int64(limit.Cur)-pages*int64(os.Getpagesize()), hugePage) / 3
}
