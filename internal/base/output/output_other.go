//go:build !linux

package output

import (
	"io/fs"
	"os"
)

func createAtomically(string, func(*os.File) error) (done bool, err error) { return false, nil }

func canCreateAtomically(string) bool { return false }

func keepOwner(*os.File, fs.FileInfo) {}
