package main

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/protocol"
)

// tableFlags adds the flags that concern state tables.
func tableFlags(flags *pflag.FlagSet, options *pipeline.TableOptions) {
	flags.Var(parsed[protocol.Medium]{&options.Medium, "MEDIUM", parseMedium}, "medium",
		"for a state table: set, bag, fifo, lossy-fifo, stutt-fifo, or all to compare them (default: what the table names)")
	flags.Var(parsed[int]{&options.Capacity, "N", between(1, protocol.MaxCapacity)}, "capacity",
		"the length of each queue, or the copies of each message in a bag")
	flags.Var(parsed[protocol.Channels]{&options.Channels, "single|multiple|unordered", protocol.ParseChannels}, "channels",
		"one queue (the default); one for each set of receivers; that, with starred messages in a set")
	flags.Var(clock(&options.MinDelay), "min-delay", "the least time between a role's retransmissions (default 1)")
	flags.Var(clock(&options.TireOut), "tire-out", "how long after its last progress a role may retransmit (default 3)")
}

func parseMedium(text string) (protocol.Medium, error) {
	if strings.EqualFold(text, string(pipeline.AllMedia)) {
		return pipeline.AllMedia, nil
	}
	return protocol.ParseMedium(text)
}

// clock is a flag for a time, where 0 is not the same as the default.
func clock(target **int) pflag.Value {
	const longest = 30000 // within the 16 bits of UPPAAL's integers
	return parsed[*int]{target, "N", func(text string) (*int, error) {
		n, err := between(0, longest)(text)
		return &n, err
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
