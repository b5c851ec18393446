package pipeline

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/output"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/contract/contractfile"
	"github.com/troth-verify/troth/internal/monitor"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/baseline"
)

// MonitorOptions are those of a check of logs, with where its two outputs go.
type MonitorOptions struct {
	monitor.Options
	Output string // of the report, which the caller writes
	Cases  string // of the verdicts of every case
	FailOn source.Severity
}

// logExtensions are the extensions that only logs have. A CSV file needs no entry, since it is
// protected as a source file.
var logExtensions = []string{".xes", ".gz", ".jsonl", ".ndjson"}

// Monitor checks logs against the terms of a contract, and writes the file of cases.
func Monitor(contract string, logs []string, options MonitorOptions) (*report.Report, error) {
	if err := checkMonitorPaths(contract, logs); err != nil {
		return nil, err
	}
	if err := options.protect(append([]string{contract}, logs...)); err != nil {
		return nil, err
	}
	file, err := contractfile.Read(contract)
	if err != nil {
		result := report.Result{File: contract}
		result.AddDiagnostics(source.DiagnosticsOf(err))
		return report.New([]report.Result{result}), nil
	}
	options.Verdicts = options.Cases != ""
	result, verdicts := monitor.Check(file, logs, options.Options)
	for i, f := range result.Findings {
		if f.File == "" { // a log is too large to be read again
			baseline.Fingerprint([]report.Result{{File: contract, Findings: result.Findings[i : i+1]}})
		}
	}
	if result.FailOn = source.Severity(unless(options.FailOn, source.Error)); verdicts != nil {
		err = output.Write(options.Cases, verdicts)
	}
	return report.New([]report.Result{result}), err
}

func checkMonitorPaths(contract string, logs []string) error {
	if kind := extension(contract); slices.Contains(logExtensions, kind) || kind == ".csv" || kind == ".tsv" || kind == ".bpel" {
		return fmt.Errorf("name the contract file first, and then the logs; %s is no contract file", contract)
	}
	for i, path := range logs {
		if slices.ContainsFunc(logs[:i], func(earlier string) bool {
			return earlier == path || source.IsRegular(path) && output.Same(earlier, path)
		}) {
			return fmt.Errorf("the log %s is named twice, so its events would count twice", path)
		}
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			return fmt.Errorf("%s is a folder; name the logs in it, as in %s/*.csv", path, strings.TrimRight(path, `/\`))
		}
	}
	return nil
}

// protect lets --cases replace only what it has written before, since any other CSV may be a log.
func (o *MonitorOptions) protect(paths []string) error {
	var inputs []input
	for _, path := range paths {
		if path == monitor.StandardInput {
			path = os.Stdin.Name()
		}
		inputs = append(inputs, input{path: path})
	}
	if o.Output != "" && output.Exists(o.Output) && slices.Contains(logExtensions, extension(o.Output)) {
		return refusal(o.Output, "it may be a log")
	}
	switch err := (&Options{Output: o.Output}).protect(inputs); {
	case err != nil || o.Cases == "":
		return err
	case o.Cases == "-" || o.Output == "" && output.Same(o.Cases, os.Stdout.Name()) && o.Cases != os.DevNull:
		return errors.New("--cases names the standard output, which gets the report; name a file, or use --cases /dev/stdout with -o FILE")
	case o.Output != "" && o.Cases != os.DevNull && output.Same(o.Cases, o.Output):
		return errors.New("--cases and -o name the same file")
	case output.Exists(o.Cases) && slices.ContainsFunc(inputs, func(in input) bool { return output.Same(in.path, o.Cases) }):
		return refusal(o.Cases, "it is an input of this command")
	case output.Exists(o.Cases) && len(startOf(o.Cases)) > 0 && !monitor.IsVerdictTable(startOf(o.Cases)):
		return refusal(o.Cases, "--cases did not write it")
	}
	return output.CanWrite(o.Cases)
}
