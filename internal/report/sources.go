package report

import (
	"cmp"
	"path/filepath"
	"slices"
)

// An Outdated is a source file that may no longer be the one that was checked, as when
// "troth merge" reads a saved report after someone has edited the process.
type Outdated struct {
	Path   string
	Change SourceChange
}

// A SourceChange says what has become of a source file.
type SourceChange int

// The changes.
const (
	Edited     SourceChange = iota
	Gone                    // or unreadable
	Unrecorded              // the report has no digest of the file, so nobody can tell
)

// Warning tells the reader what the change means for the report.
func (o Outdated) Warning() string {
	name := filepath.Base(o.Path)
	switch o.Change {
	case Edited:
		return name + " has changed since it was checked, so it is not shown here. The verdict and the line numbers are those of the earlier version."
	case Gone:
		return "The file " + o.Path + " is gone, so it is not shown here."
	default:
		return "The saved report has no digest of " + name + ". If that file has changed since it was checked, the lines shown here may be wrong."
	}
}

// MayShow reports whether a file may be quoted and drawn: it is not known to differ from the one that was checked.
func (r *Result) MayShow(path string) bool {
	return !slices.ContainsFunc(r.Outdated, func(o Outdated) bool { return o.Path == path && o.Change != Unrecorded })
}

// Files has the result's own file and every other that it points into. A file maps to
// true if some finding or step is on one of its lines.
func (r *Result) Files() map[string]bool {
	files := map[string]bool{r.File: false}
	add := func(path string, line int) {
		path = cmp.Or(path, r.File)
		files[path] = files[path] || line > 0
	}
	for _, c := range r.Components {
		add(c.File, 0)
	}
	for _, a := range r.Assumptions {
		add(a.File, 0)
	}
	for _, f := range r.Findings {
		if add(f.File, f.Line); f.Cause != nil {
			add(f.Cause.File, f.Cause.Line)
		}
	}
	for _, trace := range r.Traces() {
		for _, step := range trace {
			add(step.File, step.Line)
		}
	}
	return files
}
