// Package peer runs a user's own MCMAS, for a second opinion. It writes the model
// to a temporary folder, runs the program there, and scrapes its output: the line
// "Formula number 1: (EF p), is TRUE in the model" gives one verdict.
package peer

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// An Answer is what MCMAS printed about a model.
type Answer struct {
	States   float64 // to six digits
	Verdicts []bool
}

// Counts reports whether a number of states is the answer's, as far as it was printed.
func (a Answer) Counts(states int) bool {
	return math.Abs(a.States-float64(states)) < 0.5 || states >= 1e6 && math.Abs(a.States/float64(states)-1) < 1e-5
}

// A Refusal is the output of an MCMAS that ran, and gave no full answer.
type Refusal struct {
	Output string
}

// Error quotes the end of the output, which is where MCMAS says why.
func (r *Refusal) Error() string {
	const shown = 160
	text := strings.Join(strings.Fields(r.Output), " ")
	if len(text) > shown {
		text = "..." + strings.ToValidUTF8(text[len(text)-shown:], "")
	}
	return fmt.Sprintf("MCMAS gave no full answer; its output ends: %q", text)
}

// Syntax reports whether MCMAS could not parse the model.
func (r *Refusal) Syntax() bool { return strings.Contains(r.Output, "has syntax error") }

// Find returns the absolute path of a program, given by its path or its name.
func Find(program string) (string, error) {
	path, err := exec.LookPath(program)
	if err != nil {
		for errors.Unwrap(err) != nil {
			err = errors.Unwrap(err)
		}
		return "", fmt.Errorf("cannot run %s: %w", program, err)
	}
	return filepath.Abs(path)
}

// MCMAS checks a model with a number of formulas, in a temporary folder. The flags
// are passed on.
func MCMAS(ctx context.Context, program, model string, formulas int, flags ...string) (Answer, error) {
	program, err := Find(program)
	if err != nil {
		return Answer{}, err
	}
	dir, err := os.MkdirTemp("", "troth-")
	if err != nil {
		return Answer{}, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	const name = "model.ispl"
	if err := os.WriteFile(filepath.Join(dir, name), []byte(model), 0o600); err != nil {
		return Answer{}, err
	}
	command := exec.CommandContext(ctx, program, append(slices.Clip(flags), name)...)
	command.Dir, command.WaitDelay = dir, time.Second
	endWithChildren(command)
	output, err := command.CombinedOutput()
	if ctx.Err() != nil {
		return Answer{}, ctx.Err()
	}
	// The exit status says nothing: MCMAS may crash after its last line.
	if _, ran := errors.AsType[*exec.ExitError](err); err != nil && !ran {
		return Answer{}, err
	}
	answer, err := parse(string(output), formulas)
	if err != nil {
		// An interrupt that is sent to both programs may reach MCMAS first.
		select {
		case <-ctx.Done():
			return Answer{}, ctx.Err()
		case <-time.After(50 * time.Millisecond):
		}
	}
	return answer, err
}

func parse(output string, formulas int) (Answer, error) {
	var answer Answer
	for _, match := range regexp.MustCompile(`Formula number \d+: .*is (TRUE|FALSE) in the model`).FindAllStringSubmatch(output, -1) {
		answer.Verdicts = append(answer.Verdicts, match[1] == "TRUE")
	}
	count := regexp.MustCompile(`number of reachable states = (\S+)`).FindStringSubmatch(output)
	if count != nil && len(answer.Verdicts) == formulas {
		var err error
		if answer.States, err = strconv.ParseFloat(count[1], 64); err == nil {
			return answer, nil
		}
	}
	return Answer{}, &Refusal{output}
}
