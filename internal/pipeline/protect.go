package pipeline

import (
	"cmp"
	"errors"
	"os"
	"slices"

	"github.com/troth-verify/troth/internal/base/output"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/base/storefile"
)

// Protect refuses an output that would destroy something, for a command with one input and no options.
func Protect(out, in string) error { return (&Options{Output: out}).protect([]input{{path: in}}) }

// protect refuses, before any work, an output that would destroy something.
func (o *Options) protect(inputs []input) error { return o.protectFrom("", inputs) }

// protectFrom is protect for a command that writes a model in some language.
func (o *Options) protectFrom(written Target, inputs []input) error {
	if err := o.protectDatabase(inputs); err != nil {
		return err
	}
	if o.Output == "" {
		return nil
	}
	if err := o.protectInputs(o.Output, inputs); err != nil {
		return err
	}
	if storefile.IsDatabase(output.Resolve(o.Output)) {
		return refusal(o.Output, "it is a database, or belongs to one")
	}
	if output.Exists(o.Output) && isBinary(startOf(o.Output)) {
		return refusal(o.Output, "it is not a text file")
	}
	return cmp.Or(output.CanWrite(o.Output), o.protectModel(written))
}

// protectModel refuses to replace a model by another kind of output, as the shell's expansion
// of "-o *.ispl" would.
func (o *Options) protectModel(written Target) error {
	if old := output.Resolve(o.Output); output.Exists(old) && extension(old) != "."+string(written) && isModel(old) {
		return refusal(o.Output, "it is a model, and this command writes something else")
	}
	return nil
}

func (o *Options) protectDatabase(inputs []input) error {
	path := o.Process.Database
	switch {
	case path == "" || path == os.DevNull:
		return nil
	case len(inputs) > 1:
		return errors.New("--db holds one process, but there are several files")
	case o.Output == "" && output.Same(path, os.Stdout.Name()):
		return errors.New("--db names the standard output, which gets the text; name a file for that with -o")
	case o.Output != "" && slices.ContainsFunc(storefile.Files(output.Resolve(path)), func(file string) bool { return output.Same(file, o.Output) }):
		return errors.New("--db and -o name the same file")
	}
	if err := o.protectInputs(path, inputs); err != nil {
		return err
	}
	if err := storefile.CanReplace(path); err != nil {
		return err
	}
	return output.CanWrite(path)
}

func (o *Options) protectInputs(out string, inputs []input) error {
	paths := o.inputs()
	for _, in := range inputs {
		paths = append(paths, in.path)
	}
	// The contract beside a process may be a link to a file of any name.
	for _, path := range paths {
		if !isProcess(path) {
			continue
		}
		if beside, _ := o.contracts.Find(path); output.Exists(beside) {
			paths = append(paths, beside)
		}
	}
	if slices.ContainsFunc(paths, func(path string) bool { return path != "" && output.Same(out, path) }) {
		return refusal(out, "it is an input of this command")
	}
	if output.Exists(out) && (isSource(out) || isSource(output.Resolve(out))) {
		return refusal(out, "it is a source file")
	}
	return nil
}

func refusal(path, reason string) error {
	return source.Errorf(path, source.Pos{}, "will not write over this file: %s", reason)
}
