// Package seeded makes the property-based tests of a package repeatable:
//
//	func TestMain(m *testing.M) { seeded.Main(m, 100) }
package seeded

import (
	"flag"
	"strconv"
	"testing"

	_ "pgregory.net/rapid" // declares the flags that Main sets
)

// Main runs a package's tests, from its TestMain, with the same random cases
// each time and so many for each property. -rapid.seed and -rapid.checks on
// the command line give others.
func Main(m *testing.M, checks int) {
	for name, value := range map[string]string{"seed": "1", "checks": strconv.Itoa(checks), "nofailfile": "true"} {
		if err := flag.Set("rapid."+name, value); err != nil {
			panic(err)
		}
	}
	m.Run()
}
