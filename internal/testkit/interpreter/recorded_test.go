package interpreter_test

import (
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/testkit/filetest"
	"github.com/troth-verify/troth/internal/testkit/interpreter"
)

var engineFolder = flag.String("engine", "", "a folder in which to write each process as SEED.bpel, and to find an engine's runs of it as SEED.runs")

// A recording is one run of a process on a real engine. A file has any number, with a
// line for each step that can be seen and one for the end. Tabs separate the fields:
//
//	takes  LINE  FAULT  .n=1  .s=yes  .r/f=0.5  .r/g=no
//	sends  LINE         .n=1  .s=yes  .r/f=0.5  .r/g=no
//	does   LINE
//	ends   0     completed, exited, stuck, running, or faulted and the fault
//
// A line that starts with # is a comment.
type recording struct {
	line   int // on which it ends
	script []sight
	end    string
}

func readRecordings(text string) []recording {
	var all []recording
	var script []sight
	for i, line := range strings.Split(text, "\n") {
		fields := append(strings.Split(line, "\t"), "", "")
		switch {
		case line == "" || line[0] == '#':
		case fields[0] == "ends":
			all, script = append(all, recording{i + 1, script, strings.TrimSpace(fields[2] + " " + fields[3])}), nil
		default:
			s := sight{kind: interpreter.EventKind(fields[0]), fault: fields[2], values: interpreter.Data{}}
			s.line, _ = strconv.Atoi(fields[1])
			for _, pair := range fields[3:] {
				if field, value, ok := strings.Cut(pair, "="); ok {
					s.values[field] = canonical(field, value)
				}
			}
			script = append(script, s)
		}
	}
	return all
}

// canonical writes a number as the interpreter does: 1 for 1.0.
func canonical(field, value string) string {
	if x, err := strconv.ParseFloat(value, 64); err == nil && !isText(field) {
		return strconv.FormatFloat(x+0, 'f', -1, 64)
	}
	return value
}

// outcome says how an instance stands, in the words of a recording.
func outcome(in *interpreter.Instance) string {
	for _, e := range in.Events {
		if e.Kind == interpreter.Escapes {
			return "faulted " + local(e.Fault)
		} else if e.Kind == interpreter.Begins && e.Activity.Kind == interpreter.Exit {
			return "exited"
		}
	}
	switch {
	case in.Ended():
		return "completed"
	case in.Moves() == nil:
		return "stuck"
	}
	return "running"
}

// check finds the recording among the interpreter's runs, and follows that run in the model.
func (r recording) check(m *model, process *interpreter.Activity, counts tally) error {
	s := &search{script: r.script, seen: map[string]bool{}}
	if r.end != "running" {
		s.end = func(in *interpreter.Instance) bool { return outcome(in) == r.end }
	}
	switch {
	case s.from(interpreter.Start(process), 0):
		counts["recorded runs of the interpreter"]++
	case len(s.seen) >= mostTries:
		counts["recorded runs given up"]++
		return nil
	default:
		return fmt.Errorf("the interpreter gets past %d of the %d steps, which end %s", s.furthest, len(r.script), r.end)
	}
	if m == nil {
		return nil
	}
	f := &follower{model: m, states: m.silently([]ctlc.ID{0})}
	for _, step := range slices.Backward(s.found) {
		for _, e := range step.Events {
			if over, err := f.step(e, step.answer, tally{}); over {
				counts["recorded runs that the model follows in part"]++
				return err
			}
		}
	}
	counts["recorded runs of the model"]++
	if r.end == "running" {
		return nil
	}
	return f.end(s.found[0].Instance, tally{})
}

func TestARecordingMustBeARunOfTheProcess(t *testing.T) {
	// All that is left of the process takes a request on line 3, and echoes it on line 4.
	process := interpreter.Shrink(3, func(smaller *interpreter.Activity) bool {
		text := interpreter.XML(smaller)
		return strings.Contains(text, "createInstance") && strings.Contains(text, `<reply partnerLink="P" operation="ask0"`)
	})
	m, _ := verify(t, folder(t), process, mostStates)
	const takes = "takes\t3\t\t.n=1\t.s=yes\t.r/f=2\t.r/g=\n"
	for _, c := range []struct {
		rest string
		real bool
	}{
		{"sends\t4\t\t.n=1\t.s=yes\t.r/f=2.0\t.r/g=\n# a comment\nends\t0\tcompleted", true},
		{"ends\t0\trunning", true},
		{"sends\t4\t\t.n=1\t.s=no\t.r/f=2\t.r/g=\nends\t0\tcompleted", false},
		{"sends\t4\nends\t0\tfaulted\tmissingReply", false},
		{"ends\t0\tcompleted", false},
		{"ends\t0\tstuck", false},
	} {
		if err := readRecordings(takes + c.rest)[0].check(m, process, tally{}); (err == nil) != c.real {
			t.Errorf("%q: got %v\n%s", c.rest, err, numbered(process))
		}
	}
}

func TestARealEngineAgrees(t *testing.T) {
	if *engineFolder == "" {
		t.Skip("needs -engine")
	}
	dir, counts := folder(t), tally{}
	filetest.Write(t, filepath.Join(*engineFolder, "definitions.wsdl"), interpreter.Definitions)
	for seed := *first; seed < *first+*seeds; seed++ {
		process, path := interpreter.Random(seed), filepath.Join(*engineFolder, fmt.Sprint(seed))
		text, err := os.ReadFile(path + ".runs")
		if errors.Is(err, fs.ErrNotExist) {
			filetest.Write(t, path+".bpel", interpreter.XML(process))
			counts["processes written"]++
			continue
		} else if err != nil {
			t.Fatal(err)
		}
		m, why := verify(t, dir, process, mostStates)
		if m == nil && why != tooManyStates {
			counts["processes left out, which "+why]++
			continue
		} else if m != nil {
			counts["processes with a model"]++
		}
		counts["processes"]++
		for _, r := range readRecordings(string(text)) {
			counts["recorded runs"]++
			if err := r.check(m, process, counts); err != nil {
				t.Errorf("%s.runs:%d: %v", path, r.line, err)
			}
		}
	}
	counts.log(t)
}
