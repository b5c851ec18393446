package bpel

import (
	"path/filepath"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/descriptor"
)

// readDeployment looks the process up in the descriptor of its project, which has its
// fault policies and its transaction setting.
func (r *reader) readDeployment() {
	p := r.process
	if path := descriptor.Of(p.File); path != "" && !p.Abstract && source.IsRegular(p.File) {
		d, err := descriptor.Read(path, p.Definitions.Mapped())
		if err != nil {
			r.warnf(p.Pos, "the process is checked without the settings of its project: %v", source.DiagnosticsOf(err)[0])
			return
		}
		if p.Component = d.ComponentOf(p.Document); p.Component == nil {
			r.warnings = append(r.warnings, d.NotListed(p.File, p.Pos))
			return
		}
		for _, problem := range d.PolicyProblems {
			problem.Severity = source.Warning
			r.warnings = append(r.warnings, problem)
		}
		return
	}
	if p.Engine == ast.Oracle {
		if policy := p.Definitions.FaultPolicy(); policy != "" {
			r.assumef(p.Pos, "the fault policy %s is taken to pass every fault on to the process, since no composite.xml binds it", filepath.Base(policy))
		}
	}
}
