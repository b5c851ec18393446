package pipeline

import (
	"errors"
	"io"
	"os"
	"slices"

	"github.com/troth-verify/troth/internal/automata/store"
	"github.com/troth-verify/troth/internal/output"
	"github.com/troth-verify/troth/internal/source"
)

// sourceExtensions are those of files that people write and no command does.
// Some are read without being named, as an imported WSDL is.
var sourceExtensions = []string{".bpel", ".wsdl", ".xsd", ".ctlc", ".contract", ".rules", ".csv", ".tsv", ".xlsx"}

// protect refuses, before any work, an output that would destroy something.
func (o *Options) protect(inputs []input) error {
	if err := o.protectDatabase(inputs); err != nil {
		return err
	}
	if o.Output == "" {
		return nil
	}
	if err := o.protectInputs(o.Output, inputs); err != nil {
		return err
	}
	if isDatabase(o.Output) {
		return refusal(o.Output, "it is a database")
	}
	return output.CanWrite(o.Output)
}

func (o *Options) protectDatabase(inputs []input) error {
	path := o.Process.Database
	switch {
	case path == "":
		return nil
	case len(inputs) > 1:
		return errors.New("--db holds one process, but there are several files")
	case output.Same(path, o.Output):
		return errors.New("--db and -o name the same file")
	}
	if err := o.protectInputs(path, inputs); err != nil {
		return err
	}
	if err := store.CanReplace(path); err != nil {
		return err
	}
	return output.CanWrite(path)
}

func (o *Options) protectInputs(out string, inputs []input) error {
	paths := o.inputs()
	for _, in := range inputs {
		paths = append(paths, in.path)
	}
	if slices.ContainsFunc(paths, func(path string) bool { return output.Same(out, path) }) {
		return refusal(out, "it is an input of this command")
	}
	if output.Exists(out) && slices.Contains(sourceExtensions, extension(out)) {
		return refusal(out, "it is a source file")
	}
	return nil
}

func refusal(path, reason string) error {
	return source.Errorf(path, source.Pos{}, "will not write over this file: %s", reason)
}

func isDatabase(path string) bool {
	const magic = "SQLite format 3\x00"
	if !output.Exists(path) {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	start := make([]byte, len(magic))
	_, err = io.ReadFull(file, start)
	return err == nil && string(start) == magic
}
