// Package pipeline takes files through all the stages, from a path to a report. Each command of
// the program has an entry point here, in the file of its name: [Verify], [Lint], [Compile],
// [Simulate], [Monitor] and [Suggest]. [Merge] is in merge.go.
//
// For example, "troth verify shop.bpel" takes this route:
//
//	each              expand folders, and run a job on each file    portfolio.go
//	input.run         enforce the limits, and catch a panic         input.go, await.go
//	frontEndFor       choose the front end by the extension         frontend.go
//	verifyProcess     compile the process to a system               process.go
//	checkComposition  choose the full search or the reduced one     reduced.go
//	subject.check     explore the model, and decide its properties  check.go
//	compare           get the second opinions                       compare.go
//	Policy.judge      apply the severities and the baseline         policy.go
//
// The other front ends are in store.go, project.go, ispl.go, table.go and rules.go. A limit or
// an interrupt may end the work at any point, and the result then holds what was proved until
// then (checkpoint.go).
package pipeline

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
)

// A frontEnd is one kind of input file.
type frontEnd struct {
	extensions []string // in lower case, with the dot
	// claims reports whether a file with one of the extensions really is of this kind. It is asked
	// only about files found in a folder. Nil claims them all.
	claims func(path string) bool
	verify job
	// load is set only for processes and stores, to which ProcessOptions apply.
	load loader
	// targets has the languages that the file compiles to.
	targets map[Target]exporter
}

// A job turns one file into results, which need no Status. An error becomes
// an input finding of the last result, or of a new one if there is none.
type job func(ctx context.Context, path string, options *Options) ([]report.Result, error)

// A loader turns one file into a system.
type loader func(ctx context.Context, path string, options *Options) (*automata.System, error)

// frontEnds lists every kind of input. Each is defined in a file of its own.
func frontEnds() []frontEnd {
	return []frontEnd{
		processFrontEnd(),
		storeFrontEnd(),
		isplFrontEnd(),
		tableFrontEnd(),
		rulesFrontEnd(),
	}
}

// frontEndFor returns the front end of a file, or an error if an option does not apply to that
// kind of file.
func frontEndFor(path string, options *Options) (frontEnd, error) {
	f, err := frontEndOf(path)
	if isProject(path) {
		return f, options.refuseForProject(path)
	}
	if err == nil && options.Process.Contract != "" && !isProcess(path) {
		err = source.Errorf(path, source.Pos{}, "--contract is for processes, not for a %s file", extension(path))
	}
	if err == nil && f.load == nil && options.Process != (ProcessOptions{}) {
		err = source.Errorf(path, source.Pos{}, "--properties, --db and --partner-faults are for processes and stores, not for a %s file", extension(path))
	}
	if err == nil && len(options.Compose) > 0 && !isProcess(path) {
		err = source.Errorf(path, source.Pos{}, "--compose is for processes, not for a %s file", extension(path))
	}
	if err == nil && len(options.Wires) > 0 && len(options.Compose) == 0 {
		err = source.Errorf(path, source.Pos{}, "--wire is for the processes that --compose names, and there are none")
	}
	return f, err
}

func frontEndOf(path string) (frontEnd, error) {
	if isProject(path) {
		return projectFrontEnd(), nil
	}
	var known []string
	for _, f := range frontEnds() {
		if slices.Contains(f.extensions, extension(path)) {
			return f, nil
		}
		known = append(known, f.extensions...)
	}
	if advice := adviceOn(path); advice != "" {
		return frontEnd{}, source.Errorf(path, source.Pos{}, "%s", advice)
	}
	return frontEnd{}, source.Errorf(path, source.Pos{},
		"the name does not tell what kind of file this is; it must end in one of %s", strings.Join(known, ", "))
}

// adviceOn returns advice for a path that is not a model but belongs to one, such as a contract
// file.
func adviceOn(path string) string {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return "this is a folder; name one file in it"
	}
	switch extension(path) {
	case ".contract":
		return "this is a contract file; name its process instead, with --contract if the two have different names"
	case ".ctlc":
		return "this is a property file; name its process, and this file after --properties"
	case ".wsdl", ".xsd":
		return "this file holds definitions; name the process that imports it"
	case ".mplan":
		return "this file holds the routing rules of a Mediator; name the composite.xml of its project"
	case ".json":
		return "this is no model; if it is a report, troth merge shows it"
	}
	return ""
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }
