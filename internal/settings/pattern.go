package settings

import (
	"errors"
	"path"
	"path/filepath"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
)

// A Pattern matches files as a line of .gitignore does. "*_old.bpel" and "SCA-INF"
// match a name at any depth, "billing/*.bpel" matches from the pattern's folder
// down, and a pattern that matches a folder matches all that is in it.
type Pattern struct {
	glob string
	// folder is that of the settings file. A flag has none, and starts from the
	// current folder or from a folder that the command names.
	folder string
}

// ParsePattern checks a glob. A backslash separates folders, as on Windows.
func ParsePattern(glob, folder string) (Pattern, error) {
	glob = strings.ReplaceAll(glob, `\`, "/")
	switch {
	case strings.TrimSpace(glob) == "":
		return Pattern{}, errors.New("a pattern cannot be empty")
	case strings.HasPrefix(glob, "!"):
		return Pattern{}, errors.New("a pattern cannot take files back in with !; make the other patterns narrower")
	case !doublestar.ValidatePattern(glob):
		return Pattern{}, errors.New("a [ or a { in the pattern is not closed")
	}
	return Pattern{strings.TrimRight(glob, "/"), folder}, nil
}

func (p Pattern) String() string { return p.glob }

// Matches reports whether the pattern leaves out a file of a run on some paths.
func (p Pattern) Matches(file string, paths ...string) bool {
	full, err := filepath.Abs(file)
	if err != nil {
		return false
	}
	glob, starts := path.Clean(p.glob), []string{p.folder}
	atAnyDepth := !strings.Contains(p.glob, "/")
	if atAnyDepth {
		glob = "**/" + glob
	}
	if atAnyDepth || p.folder == "" {
		starts = append(starts, paths...)
	}
	matches := func(glob, name string) bool {
		name = filepath.ToSlash(name)
		return doublestar.MatchUnvalidated(glob, name) || doublestar.MatchUnvalidated(glob+"/**", name)
	}
	for _, start := range starts {
		if start, _ = filepath.Abs(start); start == full {
			start = filepath.Dir(full)
		}
		name, err := filepath.Rel(start, full)
		// The folders above a start are no part of a name, unless the pattern leads there.
		if err == nil && (filepath.IsLocal(name) || strings.HasPrefix(glob, "..")) && matches(strings.TrimPrefix(glob, "/"), name) {
			return true
		}
	}
	return (path.IsAbs(glob) || filepath.IsAbs(glob)) && matches(glob, full)
}
