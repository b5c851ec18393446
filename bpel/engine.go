package bpel

import (
	"bytes"
	"path/filepath"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/base/workspace"
	"github.com/troth-verify/troth/internal/xml/descriptor"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// guessEngine guesses the engine that runs a process. It trusts the project's descriptor more
// than the namespaces of the process, which show only the designer in which it was drawn.
func guessEngine(process *xmldoc.Document, descriptorPath string) Engine {
	switch descriptor.FormatOf(descriptorPath) {
	case descriptor.Composite:
		return Oracle
	case descriptor.Deploy:
		return ODE
	}
	if engine := dialect.Engine(process.Root); engine != "" || !source.IsRegular(process.File) {
		return Engine(engine)
	}
	return engineOfFolder(filepath.Dir(process.File))
}

// projectFiles are the other files that reveal an engine, each with a text that it has near its
// start.
var projectFiles = []struct {
	name, mark string
	engine     Engine
}{
	{"bpel.xml", "BPELSuitcase", Oracle},        // release 10g
	{"bpel-deploy.xml", "apache.org/ode/", ODE}, // RiftSaw
	{"nbproject/project.xml", "org.netbeans.modules.bpel", OpenESB},
}

func engineOfFolder(dir string) Engine {
	const levels, headSize = 3, 4 << 10
	for range levels {
		for _, file := range projectFiles {
			if path := filepath.Join(dir, file.name); source.IsRegular(path) {
				if head, _ := source.ReadStart(path, headSize); bytes.Contains(head, []byte(file.mark)) {
					return file.engine
				}
			}
		}
		if workspace.IsTop(dir) {
			break
		}
		dir = filepath.Join(dir, "..")
	}
	return ""
}
