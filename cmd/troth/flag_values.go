package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/protocol"
)

// A parsed flag sets its target to what a function makes of the argument.
type parsed[T comparable] struct {
	target      *T
	placeholder string
	parse       func(string) (T, error)
}

func (p parsed[T]) Type() string { return p.placeholder }

// String is empty for the zero value, so that the help shows no default.
func (p parsed[T]) String() string {
	if *p.target == *new(T) {
		return ""
	}
	return fmt.Sprint(*p.target)
}

func (p parsed[T]) Set(text string) error {
	value, err := p.parse(text)
	if err == nil {
		*p.target = value
	}
	return err
}

// oneOf is a flag that takes one of some words, in any letter case.
func oneOf[T ~string](target *T, choices ...T) pflag.Value {
	words := make([]string, len(choices))
	for i, choice := range choices {
		words[i] = string(choice)
	}
	return parsed[T]{target, strings.Join(words, "|"), func(text string) (T, error) {
		i := slices.IndexFunc(words, func(word string) bool { return strings.EqualFold(word, text) })
		if i < 0 {
			return "", fmt.Errorf("it must be one of %s", strings.Join(words, ", "))
		}
		return choices[i], nil
	}}
}

// oneFile is a flag that names an input. An empty name, as from an unset variable
// of a script, or a second one would leave a file unchecked in a run that passes.
func oneFile(target *string) pflag.Value {
	return parsed[string]{target, "FILE", func(path string) (string, error) {
		if path == "" {
			return "", errors.New("it must name a file")
		}
		if *target != "" && *target != path {
			return "", fmt.Errorf("it takes one file, and already has %s", *target)
		}
		return path, nil
	}}
}

// outputFile is a flag that leaves its target empty for "-", the standard output.
func outputFile(target *string) pflag.Value {
	return parsed[string]{target, "FILE", func(path string) (string, error) {
		if path == "-" {
			return "", nil
		}
		return path, nil
	}}
}

// positive is a flag that takes a whole number from 1.
func positive(target *int) pflag.Value {
	return parsed[int]{target, "N", func(text string) (int, error) {
		n, err := strconv.Atoi(text)
		if err != nil || n < 1 {
			return 0, errors.New("it must be a whole number, 1 or more")
		}
		return n, nil
	}}
}

func between(least, most int) func(string) (int, error) {
	return func(text string) (int, error) {
		n, err := strconv.Atoi(text)
		if err != nil || n < least || n > most {
			return 0, fmt.Errorf("it must be a whole number from %d to %d", least, most)
		}
		return n, nil
	}
}

// clock is a flag for a time, where 0 is not the same as the default.
func clock(target **int) pflag.Value {
	const longest = 30000 // within the 16 bits of UPPAAL's integers
	return parsed[*int]{target, "N", func(text string) (*int, error) {
		n, err := between(0, longest)(text)
		return &n, err
	}}
}

func parseDuration(text string) (time.Duration, error) {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	d, err := time.ParseDuration(text)
	if err != nil || d <= 0 {
		return 0, errors.New("it must be a time such as 30s, 5m or 2h")
	}
	return d, nil
}

// parseSize takes K, KB and KiB alike as 1024 bytes, as limits on memory usually do.
func parseSize(text string) (int64, error) {
	digits := strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(text), "IB"), "B")
	unit := 1.0
	for i, prefix := range []string{"K", "M", "G", "T"} {
		if rest, ok := strings.CutSuffix(digits, prefix); ok {
			digits, unit = rest, math.Pow(1024, float64(i+1))
			break
		}
	}
	n, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if size := n * unit; err == nil && size >= 1 && size < math.MaxInt64 {
		return int64(size), nil
	}
	return 0, errors.New("it must be a size such as 500M or 2GiB")
}

// A folderMap is a flag that adds one prefix each time it is given.
type folderMap map[string]string

func (folderMap) Type() string   { return "PREFIX=DIR" }
func (folderMap) String() string { return "" }

func (m folderMap) Set(text string) error {
	prefix, dir, _ := strings.Cut(text, "=")
	if prefix == "" || dir == "" {
		return errors.New("it must be a prefix and a folder, such as oramds:=mds")
	}
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		return errors.New("there is no folder " + dir)
	}
	m[prefix] = dir
	return nil
}

func parseMedium(text string) (protocol.Medium, error) {
	if strings.EqualFold(text, string(pipeline.AllMedia)) {
		return pipeline.AllMedia, nil
	}
	return protocol.ParseMedium(text)
}
