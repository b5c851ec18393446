package baseline

import (
	"cmp"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/report"
)

// files pairs the files of a baseline with those of a run. The baseline may have been
// written in another checkout, from another folder or on another system, so its paths
// count only below the folder that they share. For example, with C:\ws\a\x.bpel and
// C:\ws\b\y.bpel in the baseline and /ci/src/a/x.bpel in the run, C:\ws is now /ci/src.
type files struct {
	*Baseline
	oldRoot string
	newRoot string // absolute; empty if the two have no file in common
	// relative says that the run's paths are, so that those of fixed findings should be too.
	relative bool
	current  map[string]bool // the absolute paths of the run
	// results has those of the baseline by the absolute path that their file has now.
	results map[string][]*report.Result
	// unpaired has the findings of results that the run lacks, by the absolute path of their file.
	unpaired map[string][]entry
}

// slashed gives a path of any system one spelling.
func slashed(file string) string { return path.Clean(strings.ReplaceAll(file, `\`, "/")) }

func absolute(file string) string {
	full, err := filepath.Abs(file)
	if err != nil {
		full = file
	}
	return filepath.ToSlash(full)
}

func gone(file string) bool {
	_, err := os.Stat(file)
	return errors.Is(err, fs.ErrNotExist)
}

// within reports whether a file is a folder or lies below it.
func within(file, folder string) bool {
	return file == folder || folder == "." && !path.IsAbs(file) || strings.HasPrefix(file, strings.TrimSuffix(folder, "/")+"/")
}

// locate takes the files of a run, and the processes inside its projects.
func (b *Baseline) locate(run, inside []string) *files {
	f := &files{Baseline: b, current: map[string]bool{}, results: map[string][]*report.Result{}, unpaired: map[string][]entry{}}
	for _, file := range run {
		f.current[absolute(file)], f.relative = true, !filepath.IsAbs(file)
	}
	for i, r := range b.Results {
		file := slashed(r.File)
		if i == 0 {
			f.oldRoot = path.Dir(file)
		}
		for !within(file, f.oldRoot) && f.oldRoot != path.Dir(f.oldRoot) {
			f.oldRoot = path.Dir(f.oldRoot)
		}
	}
	if f.newRoot = f.findRoot(slices.Concat(run, inside)); f.newRoot == "" {
		return f
	}
	for i, r := range b.Results {
		file := f.now(r.File)
		f.results[file] = append(f.results[file], &b.Results[i])
	}
	f.followMoves()
	for _, file := range slices.Sorted(maps.Keys(f.results)) {
		if !f.current[file] {
			for _, e := range lists.FlatMap(f.results[file], f.entries) {
				f.unpaired[absolute(e.File)] = append(f.unpaired[absolute(e.File)], e)
			}
		}
	}
	return f
}

// below returns a path of the baseline from its root on.
func (f *files) below(old string) string {
	if relative, err := filepath.Rel(filepath.FromSlash(f.oldRoot), filepath.FromSlash(slashed(old))); err == nil {
		return filepath.ToSlash(relative)
	}
	return slashed(old)
}

// findRoot prefers the root as the baseline spells it, seen from the baseline or from
// the current folder. Otherwise it is the folder below which most files fit.
func (f *files) findRoot(run []string) string {
	tails := map[string]bool{}
	for _, r := range f.Results {
		tails[f.below(r.File)] = true
		for _, file := range componentFiles(r) {
			tails[f.below(file)] = true
		}
	}
	fitting := map[string][]string{}
	for _, file := range lists.Map(run, absolute) {
		for i, c := range file {
			if c == '/' && tails[file[i+1:]] {
				root := cmp.Or(file[:i], "/")
				fitting[root] = append(fitting[root], file[i+1:])
			}
		}
	}
	homes := []string{absolute(filepath.Join(filepath.Dir(f.Path), f.oldRoot)), absolute(f.oldRoot)}
	for _, home := range homes {
		if fitting[home] != nil {
			return home
		}
	}
	best := ""
	for _, root := range slices.Sorted(maps.Keys(fitting)) {
		// A copy inside the old root, of files that are still there, is not another checkout.
		isCopy := slices.ContainsFunc(homes, func(home string) bool { return within(root, home) && !gone(path.Join(home, fitting[root][0])) })
		if !isCopy && len(fitting[root]) > len(fitting[best]) {
			best = root
		}
	}
	if best == "" && !gone(homes[0]) { // its files may have moved
		return homes[0]
	}
	return best
}

// followMoves pairs a file that is gone with the one new file of its name.
func (f *files) followMoves() {
	added := map[string][]string{}
	for file := range f.current {
		if f.results[file] == nil {
			added[path.Base(file)] = append(added[path.Base(file)], file)
		}
	}
	for _, file := range slices.Sorted(maps.Keys(f.results)) {
		if to := added[path.Base(file)]; len(to) == 1 && f.results[to[0]] == nil && !f.current[file] && gone(file) {
			f.results[to[0]] = f.results[file]
			delete(f.results, file)
		}
	}
}

// now returns the absolute path that a file of the baseline has in this checkout.
func (f *files) now(old string) string { return path.Join(f.newRoot, f.below(old)) }

// here is now, spelled as the run spells its paths.
func (f *files) here(old string) string {
	file := filepath.FromSlash(f.now(old))
	if relative, err := filepath.Rel(filepath.FromSlash(absolute(".")), file); err == nil && f.relative {
		return relative
	}
	return file
}

// counterpart returns the earlier result for the same file and medium, or nil.
func (f *files) counterpart(r *report.Result) *report.Result {
	before, _ := lists.Find(f.results[absolute(r.File)], func(before *report.Result) bool { return before.Medium == r.Medium })
	return before
}

// entries lists the findings of an earlier result, which may be nil, each with its file in this checkout.
func (f *files) entries(before *report.Result) []entry {
	if before == nil {
		return nil
	}
	return lists.Map(before.Findings, func(finding report.Finding) entry {
		finding.File = f.here(cmp.Or(finding.File, before.File))
		return newEntry(finding, finding.File)
	})
}

// adoptedBy returns the earlier findings in the files of a result that were then part of
// another result, as when a process that was checked alone is now checked in its project.
func (f *files) adoptedBy(r *report.Result) (adopted []entry) {
	for _, finding := range r.Findings {
		file := absolute(cmp.Or(finding.File, r.File))
		if strings.EqualFold(path.Ext(file), ".bpel") || strings.EqualFold(path.Ext(file), ".contract") {
			adopted = append(adopted, f.unpaired[file]...)
			delete(f.unpaired, file)
		}
	}
	return adopted
}

// removedFrom lists the earlier results whose files lay below some paths, and are gone.
func (f *files) removedFrom(paths []string) (removed []*report.Result) {
	for _, file := range slices.Sorted(maps.Keys(f.results)) {
		if !f.current[file] && gone(file) && slices.ContainsFunc(paths, func(named string) bool { return within(file, absolute(named)) }) {
			removed = append(removed, f.results[file]...)
		}
	}
	return removed
}
