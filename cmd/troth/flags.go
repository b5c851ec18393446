package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/troth-verify/troth/internal/bpel/translate"
	"github.com/troth-verify/troth/internal/pipeline"
)

// searchFlags adds the flags that concern every kind of model.
func searchFlags(flags *pflag.FlagSet, options *pipeline.Options) {
	options.Commitments = pipeline.StandardReading
	flags.StringSliceVar(&options.Only, "only", nil, "check just these properties: `NAME,...`")
	flags.Var(oneOf(&options.Commitments, pipeline.StandardReading, pipeline.MCMASReading),
		"commitments", "read C and Fu as their definitions say, or as MCMAS does")
	flags.BoolVar(&options.StopEarly, "stop-early", false, "end the search of a model once every property is decided")
	flags.Var(positive(&options.Threads), "threads", "threads for the search (default: one for each core)")
	flags.Var(positive(&options.MaxStates), "max-states", "give up on a model with more states")
	flags.Var(parsed[int64]{&options.MaxMemory, "SIZE", parseSize}, "max-memory", "give up on a search that needs more, such as 500M or 2GiB")
	flags.Var(parsed[time.Duration]{&options.Timeout, "D", parseDuration}, "timeout", "give up on a file after this long, such as 30s or 5m")
}

func processFlags(flags *pflag.FlagSet, options *pipeline.ProcessOptions) {
	contractFlag(flags, options)
	flags.StringVar(&options.Properties, "properties", "", "a `FILE` with your own properties of a process")
	flags.StringVar(&options.Database, "db", "", "save the compiled process as a SQLite store in `FILE`")
	partnerFaultsFlag(flags, options)
}

func contractFlag(flags *pflag.FlagSet, options *pipeline.ProcessOptions) {
	flags.StringVar(&options.Contract, "contract", "", "a contract `FILE` with labels and accepted findings (default: NAME.contract beside the process)")
}

func partnerFaultsFlag(flags *pflag.FlagSet, options *pipeline.ProcessOptions) {
	flags.Var(oneOf(&options.PartnerFaults, translate.ExpectedFaults, translate.AllFaults, translate.NoFaults),
		"partner-faults", "which faults an invoke may get; by default those that its WSDL declares or a handler catches")
}

func composeFlag(flags *pflag.FlagSet, options *pipeline.Options) {
	flags.StringArrayVar(&options.Compose, "compose", nil, "another process, in `FILE`, that plays a partner; may be repeated")
}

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
