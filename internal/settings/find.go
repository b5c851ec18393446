package settings

import (
	"os"
	"path/filepath"

	"github.com/troth-verify/troth/internal/base/workspace"
)

// Name is that of the file that Find looks for.
const Name = "troth.toml"

// Find returns the settings file for a command on some paths, or "". It is the nearest
// one at or above the folder that the paths share, or else at or above the current
// folder. Neither search leaves a Git or Mercurial repository.
func Find(paths []string) string {
	current, err := os.Getwd()
	if err != nil {
		return ""
	}
	for _, start := range []string{sharedFolder(paths), current} {
		for folder := start; folder != ""; folder = filepath.Dir(folder) {
			if file := filepath.Join(folder, Name); exists(file) {
				if relative, err := filepath.Rel(current, file); err == nil {
					return relative
				}
				return file
			}
			if workspace.IsTop(folder) || folder == filepath.Dir(folder) {
				break
			}
		}
	}
	return ""
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// sharedFolder returns the longest absolute path that all paths start with, which is a file if there is just one.
func sharedFolder(paths []string) (shared string) {
	for i, path := range paths {
		full, _ := filepath.Abs(path)
		if i == 0 {
			shared = full
		}
		for shared != filepath.Dir(shared) {
			if below, err := filepath.Rel(shared, full); err == nil && filepath.IsLocal(below) {
				break
			}
			shared = filepath.Dir(shared)
		}
	}
	return shared
}
