// Package workspace searches the folders around a project, for the other projects and
// for the files that they share. Every search is bounded, so that a project which lies
// in a large folder does not start a long one.
package workspace

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Around lists up to some number of folders around that of a project, the nearest first.
// It stops at the top of a repository, and short of the folders that hold everything: the
// root, the home folder and that for temporary files.
func Around(project string, levels int) (folders []string) {
	if filepath.Base(Absolute(project)) == "SOA" { // as JDeveloper lays a project out
		project = filepath.Join(project, "..")
	}
	home, _ := os.UserHomeDir()
	for dir := project; len(folders) < levels && !IsTop(dir); {
		dir = filepath.Join(dir, "..")
		if full := Absolute(dir); full == filepath.Dir(full) || full == home || full == filepath.Clean(os.TempDir()) {
			break
		}
		folders = append(folders, dir)
	}
	return folders
}

// Absolute returns a path from the root, or "" if the current folder is not known.
func Absolute(path string) string {
	full, _ := filepath.Abs(path)
	return full
}

// IsTop reports whether a folder is the top of a repository.
func IsTop(dir string) bool {
	return slices.ContainsFunc([]string{".git", ".hg"}, func(mark string) bool {
		_, err := os.Lstat(filepath.Join(dir, mark))
		return err == nil
	})
}

// IsGenerated reports whether a folder holds the copies that JDeveloper makes when it builds a project.
func IsGenerated(dir string) bool {
	if filepath.Base(dir) == "classes" {
		_, err := os.Lstat(filepath.Join(dir, "..", "composite.xml"))
		return err == nil
	}
	return filepath.Base(dir) == "SCA-INF"
}

// Files lists the files below a folder that have a wanted name, as Search.Files does. It
// leaves out generated folders.
func Files(root string, wanted func(name string) bool) []string {
	read := func(dir string) []os.DirEntry {
		if dir != root && IsGenerated(dir) {
			return nil
		}
		entries, _ := os.ReadDir(dir) // a folder that cannot be read holds nothing for us
		return entries
	}
	return Search{MaxDepth: 12, MaxEntries: 20_000, Read: read}.Files(root, wanted)
}

// A Search says how far to look below a folder, and how to list one.
type Search struct {
	MaxDepth, MaxEntries int
	Read                 func(dir string) []os.DirEntry
}

// Files lists the files below a folder that have a wanted name, breadth first. It leaves
// out hidden files and folders, and follows no link to a folder.
func (s Search) Files(root string, wanted func(name string) bool) (paths []string) {
	level, seen := []string{root}, 0
	for range s.MaxDepth {
		var next []string
		for _, dir := range level {
			if seen > s.MaxEntries {
				return paths
			}
			entries := s.Read(dir)
			seen += len(entries)
			for _, entry := range entries[:min(len(entries), s.MaxEntries)] {
				switch name := entry.Name(); {
				case strings.HasPrefix(name, "."):
				case entry.IsDir():
					next = append(next, filepath.Join(dir, name))
				case wanted(name):
					paths = append(paths, filepath.Join(dir, name))
				}
			}
		}
		level = next
	}
	return paths
}
