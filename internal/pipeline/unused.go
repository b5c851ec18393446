package pipeline

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/output"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/contract/contractfile"
	"github.com/troth-verify/troth/internal/report"
)

// findUnused returns the warnings about the files and flags that verify would ignore, by the
// input that reports them. It sees the inputs of all shards, so each warning appears in just
// one shard.
func (o *Options) findUnused(command string, paths []string, inputs []input) map[string]source.Diagnostics {
	if command != "verify" {
		return nil
	}
	unused := map[string]source.Diagnostics{}
	for _, d := range o.idleFlags(inputs) {
		unused[d.File] = append(unused[d.File], d)
	}
	folders := map[string]*folder{}
	for _, in := range slices.Concat(inputs, o.insideProjects(inputs)) {
		if dir, name := filepath.Split(in.path); in.err == nil && isProcess(name) {
			if folders[dir] == nil {
				folders[dir] = &folder{Options: o, dir: dir, checked: map[string]bool{}}
			}
			folders[dir].checked[name] = true
			folders[dir].whole = folders[dir].whole || !slices.Contains(paths, in.path)
		}
	}
	for _, dir := range slices.Sorted(maps.Keys(folders)) {
		folders[dir].addUnused(unused)
	}
	return unused
}

func (o *Options) reportUnused(result *report.Result) { result.AddDiagnostics(o.unused[result.File]) }

// A folder is a directory in which some process is checked. It refers to its files by their
// base names.
type folder struct {
	*Options
	dir     string
	checked map[string]bool
	whole   bool // the command names the folder, and not just files in it

	processes []string
	contracts map[string]string // by process; empty for one that has none
	stores    []string
}

func (f *folder) addUnused(unused map[string]source.Diagnostics) {
	entries, _ := os.ReadDir(f.dir + ".")
	var others []string
	for _, entry := range entries {
		switch name := entry.Name(); {
		case entry.IsDir(), strings.HasPrefix(name, "."):
		case isProcess(name):
			f.processes = append(f.processes, name)
		case companionKind(name) != "":
			others = append(others, name)
		case extension(name) == ".db":
			f.stores = append(f.stores, name)
		}
	}
	if others == nil || f.processes == nil {
		return
	}
	f.contracts = map[string]string{}
	read := map[string]bool{}
	for _, process := range f.processes {
		path, _ := f.Options.contracts.Find(f.dir + process)
		_, f.contracts[process] = filepath.Split(path)
		read[f.contracts[process]] = true
		if named := propertyFileOf(cmp.Or(f.Process.Contract, path)); named != "" && output.Same(named, f.dir+filepath.Base(named)) {
			read[filepath.Base(named)] = true
		}
	}
	for _, name := range others {
		if read[name] || f.isReplaced(name) || f.isForTheFlag(name) {
			continue
		}
		owner, sure := f.owner(name)
		// Whoever names one process may keep further questions beside it, under other names.
		if !sure && !f.whole && companionKind(name) == propertyKind {
			continue
		}
		if f.checked[owner] && len(unused[f.dir+owner]) < source.MaxListed && !f.isLinkedTo(name, owner) {
			unused[f.dir+owner] = append(unused[f.dir+owner], f.describe(name, owner))
		}
	}
}

// propertyFileOf returns the path of the property file that a contract file names, or "".
func propertyFileOf(contract string) string {
	if info, err := os.Stat(contract); err != nil || !info.Mode().IsRegular() {
		return "" // a pipe can be read only once
	}
	if file, _ := contractfile.Read(contract); file != nil && file.Properties.Text != "" {
		return source.Beside(contract, file.Properties.Text)
	}
	return ""
}

const (
	contractKind = ".contract"
	propertyKind = ".ctlc"
)

// companionKind recognises contract files and property files by their names. It allows for a
// typo in the extension, and for a ".txt" that an editor has added.
func companionKind(name string) string {
	switch ending := extension(strings.TrimSuffix(strings.ToLower(name), ".txt")); {
	case ending == propertyKind:
		return propertyKind
	case ending == contractKind, source.IsTypo(ending, contractKind):
		return contractKind
	}
	return ""
}

// isReplaced reports whether a flag names a file of that kind, so that the user has
// chosen among them.
func (f *folder) isReplaced(name string) bool {
	named := f.Process.Properties
	if companionKind(name) == contractKind {
		named = f.Process.Contract
	}
	return named != "" || slices.ContainsFunc(f.inputs(), func(path string) bool { return path != "" && output.Same(path, f.dir+name) })
}

// isForTheFlag reports whether a contract file says in a comment that it is meant to be named
// by a flag, as in "-- troth verify order.bpel --contract extra.contract".
func (f *folder) isForTheFlag(name string) bool {
	if companionKind(name) != contractKind {
		return false
	}
	const longest = 1 << 20
	text, err := source.ReadUpTo(f.dir+name, longest)
	return err == nil && strings.Contains(string(text), "--contract "+name)
}

// isLinkedTo reports whether the contract of a process is a link to a file.
func (f *folder) isLinkedTo(name, process string) bool {
	return f.contracts[process] != "" && output.Same(f.dir+name, f.dir+f.contracts[process])
}

// owner guesses the process that a file was written for. The guess is sure if the two names are
// alike. The process is empty for the properties of a store.
func (f *folder) owner(name string) (process string, sure bool) {
	stem := func(name string) string { return strings.ToLower(strings.TrimSuffix(name, filepath.Ext(name))) }
	own := stem(strings.TrimSuffix(strings.ToLower(name), ".txt"))
	among := func(names []string, fits func(string) bool) []string {
		return slices.DeleteFunc(slices.Clone(names), func(other string) bool { return !fits(other) })
	}
	namesake := func(other string) bool { return stem(other) == strings.TrimSuffix(own, processExtension) }
	if found := among(f.processes, namesake); len(found) > 0 {
		return found[0], true
	} else if companionKind(name) == propertyKind && slices.ContainsFunc(f.stores, namesake) {
		return "", true
	}
	candidates := f.processes
	if bare := among(candidates, func(p string) bool { return f.contracts[p] == "" }); companionKind(name) == contractKind && len(bare) > 0 {
		candidates = bare
	}
	if alike := among(candidates, func(p string) bool { return strings.Contains(stem(p), own) || strings.Contains(own, stem(p)) }); len(alike) > 0 {
		return source.Nearest(own+processExtension, alike), true
	}
	if checked := among(candidates, func(p string) bool { return f.checked[p] }); len(checked) > 0 {
		candidates = checked
	}
	return source.Nearest(own+processExtension, candidates), false
}

func (f *folder) describe(name, owner string) source.Diagnostic {
	d := source.Diagnostic{File: f.dir + name, Severity: source.Warning, Rule: report.UnusedFile}
	wanted := cmp.Or(f.contracts[owner], strings.TrimSuffix(owner, filepath.Ext(owner))+contractKind)
	switch {
	case companionKind(name) == propertyKind:
		d.Message = fmt.Sprintf("nothing reads %s, so its properties were not checked; if it is for %s, verify that with --properties %s", name, owner, f.dir+name)
	case f.contracts[owner] != "":
		d.Message = fmt.Sprintf("nothing reads %s, since the contract of %s is %s; move its lines there, name it with --contract, or remove it", name, owner, wanted)
	default:
		d.Message = fmt.Sprintf("nothing reads %s, so that contract was not checked; if it is for %s, rename it to %s", name, owner, wanted)
	}
	return d
}
