package contractfile

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/troth-verify/troth/internal/base/source"
)

const extension = ".contract"

// Beside returns the name of the contract file that goes with a process.
func Beside(process string) string { return stem(process) + extension }

func stem(path string) string { return strings.TrimSuffix(path, filepath.Ext(path)) }

// A Finder lists each folder once, however many processes it has. A nil one
// remembers nothing.
type Finder struct {
	listed sync.Map // the names of contract files, by folder
}

// Find returns the contract file beside a process, or "" if there is none. It ignores letter
// case and the encoding of accents, as Windows and macOS do. Otherwise a process that fails
// there would pass on Linux, with no contract.
func (f *Finder) Find(process string) (string, error) {
	wanted := Beside(process)
	// A link that leads nowhere is an error, not a process with no contract.
	if _, err := os.Lstat(wanted); err == nil {
		return wanted, nil
	}
	folder, name := filepath.Split(wanted)
	var alike []string
	for _, other := range cmp.Or(f, new(Finder)).contractsIn(folder) {
		if source.EqualFold(other, name) && !belongsToAnother(folder+other, process) {
			alike = append(alike, other)
		}
	}
	switch len(alike) {
	case 0:
		return "", nil
	case 1:
		return folder + alike[0], nil
	}
	return "", source.Errorf(process, source.Pos{},
		"its contract may be %s or %s, which differ only in letter case or accents; remove one", alike[0], alike[1])
}

func belongsToAnother(contract, process string) bool {
	if stem(contract) == stem(process) {
		return false
	}
	_, err := os.Lstat(stem(contract) + filepath.Ext(process))
	return err == nil
}

func (f *Finder) contractsIn(folder string) []string {
	if known, ok := f.listed.Load(folder); ok {
		names, _ := known.([]string)
		return names
	}
	entries, _ := os.ReadDir(folder + ".")
	var names []string
	for _, entry := range entries {
		if strings.EqualFold(filepath.Ext(entry.Name()), extension) {
			names = append(names, entry.Name())
		}
	}
	f.listed.Store(folder, names)
	return names
}
