package bpel

import (
	"path/filepath"

	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/descriptor"
)

// openDeployment looks a process up in the descriptor of its project, which has its fault
// policies, its transaction setting and further definitions. It returns that file's path, or "".
func openDeployment(f *ast.File, options Options) string {
	path := ""
	if source.IsRegular(f.Document.File) && !f.Abstract {
		path = descriptor.Of(f.Document.File)
	}
	if path == "" {
		return ""
	}
	file, pos := f.Document.File, f.Document.Root.Pos
	d, err := readDescriptor(path, options)
	if err != nil {
		f.DeploymentWarnings.Warnf(file, pos, "the process is checked without the settings of its project: %v", source.DiagnosticsOf(err)[0])
		return path
	}
	if f.Component = d.ComponentOf(f.Document); f.Component == nil {
		f.DeploymentWarnings = append(f.DeploymentWarnings, d.NotListed(file, pos))
		return path
	}
	for _, problem := range d.PolicyProblems {
		problem.Severity = source.Warning
		f.DeploymentWarnings = append(f.DeploymentWarnings, problem)
	}
	for _, named := range d.DefinitionsOf(f.Component) {
		f.Imported.Include(named.From, named.Element, named.Location, named.Space)
	}
	return path
}

func readDescriptor(path string, options Options) (*descriptor.Descriptor, error) {
	if known := opaque.Value(&options); known != nil && filepath.Clean(known.File) == path {
		return known, nil
	}
	return descriptor.Read(path, options.Map)
}

// readDeployment adds the warnings about the project's files, and the assumption about a fault
// policy that nothing binds.
func (r *reader) readDeployment(f *ast.File) {
	p := r.process
	r.warnings = append(r.warnings, f.DeploymentWarnings...)
	if f.Component == nil && f.DeploymentWarnings == nil && ast.Has(p.Engine, ast.AppliesFaultPolicies) {
		if policy := p.Definitions.FaultPolicy(); policy != "" {
			r.assumef(p.Pos, "the fault policy %s is taken to pass every fault on to the process, since no composite.xml binds it", filepath.Base(policy))
		}
	}
}
