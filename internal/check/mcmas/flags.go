package mcmas

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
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
  -atlk 0|1      ATL without fairness, or with it (the default)
  -q             print verdicts as bare TRUE and FALSE
  -v 0..5        print progress and timings
  -h             print this text

Accepted, with no effect: -e, -o, -g, -d, -u and -nobddcache, which tune BDDs.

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
	fairATL      int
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
	"-s":       "interactive simulation",
	"-f":       "the detail of ATL strategies",
	"-l":       "the detail of ATL counterexamples",
	"-w":       "the choice of states in ATL strategies",
	"-n":       "strict comparison of enumerations",
	"-uniform": "uniform protocols",
	"-ufgroup": "uniform protocols",
	"-uc":      "uniform protocols",
	"-newpo":   "uniform strategies",
	"-debug":   "the debugging of MCMAS",
}

// A numeric flag takes a number within bounds.
type numeric struct {
	target      *int
	least, most int
}

func parseFlags(args []string) (*options, error) {
	o := &options{fairATL: 1}
	switches := map[string]*bool{
		"-q": &o.quiet, "-k": &o.deadlock, "-a": &o.overflow, "-exportmodel": &o.export, "-h": &o.help,
		"-u": new(bool), "-nobddcache": new(bool),
	}
	numbers := map[string]numeric{
		"-c": {&o.traces, 0, 3}, "-v": {&o.verbosity, 0, 5}, "-atlk": {&o.fairATL, 0, 3},
		"-e": {new(int), 1, 3}, "-o": {new(int), 1, 4}, "-g": {new(int), 0, 3}, "-d": {new(int), 0, 3},
	}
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
		case (isNumeric || flag == "-p") && len(args) == 0:
			return nil, fmt.Errorf("the option %s needs a value", given)
		case flag == "-p":
			o.folder, args = args[0], args[1:]
		case isNumeric:
			n, err := strconv.Atoi(args[0])
			if err != nil || n < number.least || n > number.most {
				return nil, fmt.Errorf("parameter %s is not allowed in %s option; it takes %d to %d", args[0], given, number.least, number.most)
			}
			*number.target, args = n, args[1:]
		case strings.HasPrefix(flag, "-"):
			return nil, fmt.Errorf("invalid option: %s", given)
		case o.file != "":
			return nil, fmt.Errorf("one file at a time: there are both %s and %s", o.file, given)
		default:
			o.file = given
		}
	}
	return o, o.check()
}

func (o *options) check() error {
	switch {
	case o.fairATL > 1:
		return fmt.Errorf("the option -atlk %d (uniform strategies) is not supported", o.fairATL)
	case o.file == "" && !o.help:
		return errors.New("name an ISPL file")
	}
	return nil
}
