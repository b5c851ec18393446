package pipeline

import (
	"cmp"
	"maps"
	"path/filepath"
	"slices"
	"sync"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler"
	"github.com/troth-verify/troth/internal/protocol"
	"github.com/troth-verify/troth/internal/protocol/table"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/svg"
	"github.com/troth-verify/troth/internal/xml/descriptor"
	"github.com/troth-verify/troth/labels"
)

// figures collects the report.Figures of one input while its job has the trees
// at hand, so that no tree outlives the job. A nil one draws nothing.
type figures struct {
	lock sync.Mutex // a job may still be running after its time limit
	report.Figures
}

func newFigures() *figures {
	return &figures{Figures: report.Figures{Drawings: map[string]*report.Drawing{}}}
}

// draw adds a process. The contract is nil if the labels cannot be read.
func (f *figures) draw(process *bpel.Process, contract *labels.Contract) {
	if f == nil {
		return
	}
	drawing := svg.Draw(opaque.Value(process), contract)
	f.lock.Lock()
	defer f.lock.Unlock()
	f.Drawings[report.FigureKey(opaque.Value(process).File)] = drawing
}

// drawSource is draw for a process whose labels have not been read. The path of
// its contract file may be empty.
func (f *figures) drawSource(process *compiler.Source, contract string) {
	if f != nil && process.Process != nil {
		marks, _ := process.Labels(contract)
		f.draw(process.Process, marks)
	}
}

func (f *figures) addTable(p *protocol.Protocol) {
	if f == nil {
		return
	}
	f.lock.Lock()
	defer f.lock.Unlock()
	f.Table = p
}

// attach gives a result its figures. It reads the composed processes that the
// result points into and that have no drawing yet, such as those of a store.
func (f *figures) attach(result *report.Result, reading bpel.Options) {
	if f == nil {
		return
	}
	f.lock.Lock()
	own := &figures{Figures: report.Figures{Drawings: maps.Clone(f.Drawings), Table: f.Table}}
	f.lock.Unlock()
	for path := range result.Files() {
		if path == result.File || own.Drawings[report.FigureKey(path)] != nil {
			continue
		}
		if process := savedProcess(path, reading); process != nil {
			own.drawSource(process, "")
		}
	}
	own.Project = filepath.Dir(cmp.Or(descriptor.Of(result.File), result.File))
	result.Figures = own.Figures
}

// WithFigures returns a copy of a report that was made or saved without figures.
// It reads each source as the report says that it was read, and leaves out what
// cannot be read any more. It notes which sources are outdated.
func WithFigures(saved *report.Report) *report.Report {
	full := *saved
	full.Results = slices.Clone(saved.Results)
	noteOutdated(full.Results)
	for results := range full.ByFile() {
		r, f := &results[0], newFigures()
		options := compiler.Options{BPEL: bpel.Options{Engine: bpel.Engine(r.Engine), Map: r.Map}}
		if source.IsRegular(r.Contract) {
			options.Contract = r.Contract
		}
		if process := savedProcess(r.File, options.BPEL); process != nil {
			f.drawSource(process, checkedContract(r, r.File, options))
		} else if r.Medium != "" && source.IsRegular(r.File) {
			if p, _, err := table.Read(r.File); err == nil {
				f.addTable(p)
			}
		}
		for _, c := range r.Components {
			if process := savedProcess(c.File, options.BPEL); process != nil {
				f.drawSource(process, checkedContract(r, c.File, options))
			}
		}
		f.attach(r, options.BPEL)
	}
	return &full
}

// savedProcess returns nil unless a path from a report leads to a readable process.
func savedProcess(path string, reading bpel.Options) *compiler.Source {
	if !isProcess(path) || !source.IsRegular(path) {
		return nil
	}
	process, _ := compiler.Read(path, reading)
	return process
}
