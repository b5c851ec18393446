package main

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/troth-verify/troth/casestudy"
	"github.com/troth-verify/troth/internal/base/output"
	"github.com/troth-verify/troth/internal/base/source"
)

// A study is a folder of casestudy.Files.
type study struct {
	name, about string
	try         []string // arguments of verify
}

var studies = []study{
	{"tutorial", "a small WS-BPEL process with no labels, and a log of it, for the tutorial", []string{"tutorial/shop.bpel"}},
	{"procurement", "a software-procurement contract, as a marked WS-BPEL process", []string{
		"procurement/procurement.bpel", "procurement/procurement.bpel --properties procurement/thesis.ctlc",
		"procurement/procurement.bpel --contract procurement/terms.contract",
	}},
	{"wsba", "WS-BusinessActivity and two smaller protocols, as state tables", []string{"wsba/bawcc.csv --medium all"}},
	{"wsat", "WS-AtomicTransaction, as a rule file", []string{"wsat/wsat.rules --set N=2"}},
	{"asoap", "asynchronous SOAP, as a rule file", []string{"asoap/asoap.rules"}},
}

func exampleCommand() *cobra.Command {
	var names []string
	var described []cobra.Completion
	var list strings.Builder
	for _, s := range studies {
		names, described = append(names, s.name), append(described, cobra.CompletionWithDesc(s.name, s.about))
		fmt.Fprintf(&list, "  %-11s  %s\n", s.name, s.about)
	}
	return &cobra.Command{
		Use:   "example NAME",
		Short: "Write a bundled case study to a folder",
		Long: "Example writes a case study to a folder of its name, below the current one.\n" +
			"It never replaces a file.\n\n" + list.String(),
		Example: `  troth example procurement
  troth verify procurement/procurement.bpel`,
		ValidArgs: described,
		RunE: func(command *cobra.Command, args []string) error {
			if len(args) != 1 {
				return errors.New("name one of the case studies:\n" + list.String())
			}
			i := slices.Index(names, strings.ToLower(args[0]))
			if i < 0 {
				return fmt.Errorf("there is no case study %q; these are bundled:\n%s", args[0], &list)
			}
			return studies[i].write(command)
		},
	}
}

func (s study) write(command *cobra.Command) error {
	files, err := casestudy.Files.ReadDir(s.name)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(s.name, 0o777); err != nil {
		if cause, ok := errors.AsType[*fs.PathError](err); ok {
			err = cause.Err
		}
		return source.Errorf(s.name, source.Pos{}, "cannot make the folder: %v", err)
	}
	out := new(bytes.Buffer)
	for _, file := range files {
		outcome, err := unpack(path.Join(s.name, file.Name()))
		if err != nil {
			return err
		}
		fmt.Fprintln(out, outcome)
	}
	fmt.Fprintln(out, "\nNow try:")
	for _, arguments := range s.try {
		fmt.Fprintln(out, "  troth verify", arguments)
	}
	return emit(command, out.Bytes(), "")
}

// unpack writes a bundled file unless its name is taken, and says what it did.
func unpack(name string) (string, error) {
	data, err := casestudy.Files.ReadFile(name)
	if err != nil {
		return "", err
	}
	target := filepath.FromSlash(name)
	if _, err := os.Lstat(target); errors.Is(err, fs.ErrNotExist) {
		return "Wrote " + target, output.Write(target, data)
	}
	if output.Exists(target) {
		if old, err := source.ReadBytes(target); err == nil && bytes.Equal(old, data) {
			return "Kept " + target + ", which is up to date", nil
		}
	}
	return "Kept " + target + ", which differs from the bundled one; remove it to get that", nil
}
