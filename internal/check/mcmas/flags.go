package mcmas

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/check/strategy"
)

// Usage lists the flags.
const Usage = `Usage: troth mcmas [OPTIONS] FILE

Checks an ISPL model, with the flags, result lines and exit statuses of MCMAS 1.3.

Options:
  -c 1|2|3       show witnesses and counterexamples: printed, in files, or both
  -p PATH        the folder for those files, and for -exportmodel
  -k             look for a state with no successor
  -a             look for an assignment that overflows
  -exportmodel   write the state graph to model.dot and model.info
  -atlk 0|1|2    ATL without fairness; with it (the default); with uniform strategies
  -uniform       a formula is true if it holds when each agent keeps to some
                 uniform strategy: one action for each of its local states
  -ufgroup NAME  with -uniform, only the members of this group do
  -q             print verdicts as bare TRUE and FALSE
  -v 0..5        print progress and timings
  -h             print this text

Accepted, with no effect: -e, -o, -g, -d, -u and -nobddcache, which tune BDDs, and -uc.

Examples:
  troth mcmas model.ispl
  troth mcmas -c 1 -k model.ispl
`

// options are the flags of one run.
type options struct {
	file         string
	traces       int // the bits printTraces and writeTraces
	folder       string
	verbosity    int
	atlk         int
	atlkGiven    bool
	uniform      bool
	group        string // of -ufgroup
	quiet        bool
	deadlock     bool
	overflow     bool
	export, help bool
}

const (
	printTraces = 1 << iota
	writeTraces
)

// longNames are MCMAS's other spellings of some flags.
var longNames = map[string]string{
	"--help": "-h", "-cex_prefix": "-p", "-bdd_stats": "-u", "-dao": "-d", "-bddgroup": "-g",
	"-fullatl": "-f", "-atlcex": "-l", "-atlnewstate": "-w", "-nosubset": "-n",
}

var unsupported = map[string]string{
	"-s":     "interactive simulation",
	"-f":     "the detail of ATL strategies",
	"-l":     "the detail of ATL counterexamples",
	"-w":     "the choice of states in ATL strategies",
	"-n":     "strict comparison of enumerations",
	"-debug": "the debugging of MCMAS",
}

// A numeric flag takes a number within bounds.
type numeric struct {
	target      *int
	least, most int
}

func parseFlags(args []string) (*options, error) {
	o := &options{atlk: 1}
	switches := map[string]*bool{
		"-q": &o.quiet, "-k": &o.deadlock, "-a": &o.overflow, "-exportmodel": &o.export, "-h": &o.help,
		"-uniform": &o.uniform, "-u": new(bool), "-newpo": new(bool), "-nobddcache": new(bool),
	}
	numbers := map[string]numeric{
		"-c": {&o.traces, 0, 3}, "-v": {&o.verbosity, 0, 5}, "-atlk": {&o.atlk, 0, 2}, "-uc": {new(int), 0, math.MaxInt32},
		"-e": {new(int), 1, 3}, "-o": {new(int), 1, 4}, "-g": {new(int), 0, 3}, "-d": {new(int), 0, 3},
	}
	texts := map[string]*string{"-p": &o.folder, "-ufgroup": &o.group}
	for len(args) > 0 {
		given, flag := args[0], args[0]
		if short, ok := longNames[given]; ok {
			flag = short
		}
		args = args[1:]
		number, isNumeric := numbers[flag]
		switch {
		case switches[flag] != nil:
			*switches[flag] = true
		case unsupported[flag] != "":
			return nil, fmt.Errorf("the option %s (%s) is not supported", given, unsupported[flag])
		case (isNumeric || texts[flag] != nil) && len(args) == 0:
			return nil, fmt.Errorf("the option %s needs a value", given)
		case texts[flag] != nil:
			*texts[flag], args = args[0], args[1:]
		case isNumeric:
			n, err := strconv.Atoi(args[0])
			if err != nil || n < number.least || n > number.most {
				return nil, fmt.Errorf("parameter %s is not allowed in %s option; it takes %d to %d", args[0], given, number.least, number.most)
			}
			*number.target, args = n, args[1:]
			o.atlkGiven = o.atlkGiven || flag == "-atlk"
		case strings.HasPrefix(flag, "-"):
			return nil, fmt.Errorf("invalid option: %s", given)
		case o.file != "":
			return nil, fmt.Errorf("one file at a time: there are both %s and %s", o.file, given)
		default:
			o.file = given
		}
	}
	if o.file == "" && !o.help {
		return nil, errors.New("name an ISPL file")
	}
	return o, nil
}

func (o *options) reading() ctlc.Reading {
	return []ctlc.Reading{ctlc.MCMASPlain, ctlc.MCMAS, ctlc.MCMAS | strategy.PartialObservation}[o.atlk]
}
