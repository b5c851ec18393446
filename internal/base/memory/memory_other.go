//go:build !linux

package memory

import "math"

// Table allocates zeroed memory that will be read at random.
func Table[T ~uint32 | ~int32](length int) []T { return make([]T, length) }

func resident() int64 { return estimated() }

func addressSpace() int64 { return math.MaxInt }
