package bpel

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// openSubProcesses reads the standalone sub-processes that a process calls, directly or not.
// Oracle's designer keeps each in a .sbpel file in the folder of the process. Their positions
// name that file, so findings and traces point into it.
func openSubProcesses(process *xmldoc.Document) (found []*xmldoc.Document) {
	var files map[string]string
	for todo := []*xmldoc.Document{process}; len(todo) > 0; todo = todo[1:] {
		for _, call := range standaloneCalls(todo[0].Root) {
			if files == nil {
				files = subProcessFiles(filepath.Dir(process.File))
			}
			name := call.QName("target").Local
			path := files[name]
			if path == "" {
				continue
			}
			delete(files, name)
			document, err := xmldoc.Read(path)
			if err != nil {
				process.Warnings.Warnf(process.File, process.Root.Pos, "the sub-process %s is left out: %v", name, source.DiagnosticsOf(err)[0])
				continue
			}
			respell(document, document.Root, process.Root.Space)
			process.Warnings = append(process.Warnings, document.Warnings...)
			for e := range document.Root.Preorder() {
				e.Pos.Composed, e.End.Composed = filepath.Base(path), filepath.Base(path)
			}
			found, todo = append(found, document), append(todo, document)
		}
	}
	return found
}

// standaloneCalls lists the calls whose target is no inline sub-process of the same file.
func standaloneCalls(root *xmldoc.Element) (calls []*xmldoc.Element) {
	inline := map[string]bool{}
	for e := range root.Preorder() {
		if e.Space == dialect.OracleSpace && e.Local == "call" {
			calls = append(calls, e)
		} else if e.Space == dialect.OracleSpace && e.Local == "inlineSubProcess" {
			inline[e.Get("name")] = true
		}
	}
	return slices.DeleteFunc(calls, func(call *xmldoc.Element) bool { return inline[call.QName("target").Local] })
}

// subProcessFiles has the .sbpel files of a folder by the names of their sub-processes.
func subProcessFiles(dir string) map[string]string {
	const headSize = 16 << 10
	files := map[string]string{}
	entries, _ := os.ReadDir(dir) // a call whose file is not found is listed as an assumption
	for _, entry := range entries {
		stem, ok := strings.CutSuffix(entry.Name(), ".sbpel")
		if path := filepath.Join(dir, entry.Name()); ok && source.IsRegular(path) {
			head, _ := source.ReadStart(path, headSize) // xmldoc.Read reports the error
			if name, _ := xmldoc.RootAttribute(head, "name"); name != "" {
				stem = name
			}
			files[stem] = path
		}
	}
	return files
}
