package procurement_test

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"reflect"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

// A fate is how a user learns of a mutant's fault. The first that applies counts.
type fate int

const (
	refused       fate = iota // as input, with exit status 2
	fails                     // with no property file
	failsFormulas             // a formula of the thesis flips, or names what is gone
	differs                   // it passes, with a warning, another summary or another verdict
	survives
	fates
)

func (m mutant) write(t *testing.T, dir string) string {
	for file, content := range map[string]string{process: m.process, interfaces: m.interfaces} {
		filetest.Write(t, filepath.Join(dir, file), content)
	}
	return filepath.Join(dir, process)
}

// A study judges mutants by the result of the original.
type study struct {
	*testing.T
	dir      string
	original report.Result
}

func (s study) verify(file string, options *pipeline.Options) report.Result {
	options.Threads = 1
	found, err := pipeline.Verify(s.Context(), []string{file}, options)
	if err != nil || found.Results[0].Status == report.Undecided {
		s.Fatal(err, found)
	}
	return found.Results[0]
}

// judge returns a mutant's fate, and the first sign of it.
func (s study) judge(m mutant) (fate, string) {
	file := m.write(s.T, s.dir)
	// The generated properties cannot fail a run, and take most of its time.
	options := withFormulas()
	options.Only = named(s.original, func(report.Property) bool { return true })
	result := s.verify(file, options)
	alone := result
	if result.Status == report.Error {
		alone = s.verify(file, &pipeline.Options{})
	}
	switch {
	case alone.Status == report.Error:
		return refused, firstError(alone)
	case firstError(alone) != "":
		return fails, firstError(alone)
	case result.Status != report.Passed:
		return failsFormulas, firstError(result) + strings.Join(named(result, report.Property.Unmet), " ")
	}
	sign := s.difference(result)
	if sign == "" {
		sign = s.difference(s.verify(file, withFormulas()))
	}
	if sign != "" {
		return differs, sign
	}
	return survives, ""
}

// keeps reports whether a process has one of the properties that the contract leaves unstated.
func (s study) keeps(m mutant, property string) bool {
	options := &pipeline.Options{Process: pipeline.ProcessOptions{Properties: "testdata/unstated.ctlc"}, Only: []string{property}}
	return s.verify(m.write(s.T, s.dir), options).Status == report.Passed
}

func firstError(result report.Result) string {
	for _, f := range result.Findings {
		if f.Severity == source.Error {
			return fmt.Sprintf("%s: %s", f.Rule, f.Message)
		}
	}
	return ""
}

// newFinding returns the first finding of a rule that the original does not have.
func (s study) newFinding(result report.Result) (report.Finding, bool) {
	return lists.Find(result.Findings, func(f report.Finding) bool {
		return !slices.ContainsFunc(s.original.Findings, func(own report.Finding) bool { return own.Rule == f.Rule })
	})
}

// answers leaves out of a clause what only describes it, such as the length of a deadline.
// A user would have to compare that with the contract by eye.
func answers(c report.Clause) report.Clause {
	c.Line, c.Text, c.Breaches, c.NoRedLabel = 0, "", nil, false
	c.Behaviours = lists.Map(c.Behaviours, func(b report.Behaviour) report.Behaviour {
		return report.Behaviour{Message: b.Message, Desired: b.Desired}
	})
	return c
}

// difference leaves out what tells a user of no fault: lines, counts and traces.
func (s study) difference(result report.Result) string {
	if f, found := s.newFinding(result); found {
		return string(f.Rule)
	}
	for _, want := range s.original.Clauses {
		if !slices.ContainsFunc(result.Clauses, func(got report.Clause) bool { return reflect.DeepEqual(answers(got), answers(want)) }) {
			return "clause " + want.ID
		}
	}
	for _, want := range s.original.Properties {
		i := slices.IndexFunc(result.Properties, func(got report.Property) bool { return got.Name == want.Name })
		if i >= 0 && (*result.Properties[i].Holds != *want.Holds || result.Properties[i].Vacuous != want.Vacuous) {
			return "property " + want.Name
		}
	}
	return ""
}

// A termFate is what the terms make of a mutant that passes without them.
type termFate int

const (
	breaksTerm termFate = iota
	lacksEvent          // the contract file is refused, since it names what is gone
	warns
	keepsTerms
)

func (s study) judgeByTerms(m mutant) (termFate, string) {
	options := withTerms()
	options.Only = []string{"completion"} // the terms are checked without their properties
	result := s.verify(m.write(s.T, s.dir), options)
	switch {
	case result.Status == report.Error:
		if !strings.Contains(firstError(result), "the process has no step at which") {
			s.Errorf("%s is refused, and not for want of an event: %s", m.name, firstError(result))
		}
		return lacksEvent, firstError(result)
	case result.Status != report.Passed:
		return breaksTerm, firstError(result)
	}
	if f, found := s.newFinding(result); found {
		return warns, f.Message
	}
	return keepsTerms, ""
}

// A termTally counts the mutants of an operator in the table for the terms.
type termTally struct {
	all, notPassed, differ, survive int
	stopped                         [warns]int
}

func (n *termTally) add(before fate, after termFate) {
	switch n.all++; {
	case before < differs:
		n.notPassed++
	case after < warns:
		n.stopped[after]++
	case before == differs || after == warns:
		n.differ++
	default:
		n.survive++
	}
}

func (n *termTally) row(name string) string {
	return fmt.Sprintf("| %s | %d | %d | %d | %d | %d | %d | %d%% | %d%% |", name, n.all, n.notPassed, n.stopped[breaksTerm], n.stopped[lacksEvent], n.differ, n.survive,
		percent(n.all-n.survive, n.all), percent(n.all-n.survive-n.differ, n.all))
}

func percent(count, all int) int { return (200*count + all) / (2 * all) }

type tally [fates]int

// row is a line of the table in docs/case-studies/procurement.md.
func (n tally) row(name string) string {
	all := 0
	for _, count := range n {
		all += count
	}
	return fmt.Sprintf("| %s | %d | %d | %d | %d | %d | %d | %d%% | %d%% |", name, all, n[refused], n[fails], n[failsFormulas], n[differs], n[survives],
		percent(all-n[survives], all), percent(all-n[survives]-n[differs], all))
}

// explained has the mutants of survivors.txt, each with its property or "".
func explained(t *testing.T) map[string]string {
	properties := map[string]string{}
	for line := range strings.Lines(filetest.Read(t, "testdata/survivors.txt")) {
		if name, property, _ := strings.Cut(strings.Trim(line, "\t\r\n]"), " ["); strings.HasPrefix(line, "\t") {
			properties[name] = property
		}
	}
	return properties
}

// With -v, the test tells how each mutant is caught.
func TestMutants(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(1000)) // hundreds of small runs keep little
	o := &original{readDocument(t, process), readDocument(t, interfaces)}
	s := study{t, t.TempDir(), verify(t, process, withFormulas())}
	same, unseen := mutant{"none", o.process.text, o.interfaces.text}, explained(t)
	if got, sign := s.judge(same); got != survives {
		t.Fatalf("the original itself is caught: %s", sign)
	}
	if got, sign := s.judgeByTerms(same); got != keepsTerms {
		t.Fatalf("the original itself is caught by the terms: %s", sign)
	}
	for _, property := range slices.Compact(slices.Sorted(maps.Values(unseen))) {
		if property != "" && !s.keeps(same, property) {
			t.Errorf("the original lacks the property %s", property)
		}
	}

	docs := filetest.Read(t, "../../docs/case-studies/procurement.md")
	var total tally
	var termTotal termTally
	var table, termTable []string
	for _, op := range operators {
		var n tally
		var termCount termTally
		for e := range o.process.root.Preorder() {
			for _, m := range op.mutate(o, e) {
				name := op.name + ": " + m.name
				got, sign := s.judge(m)
				byTerms, termSign := keepsTerms, ""
				if got >= differs { // terms make no mutant pass that has failed
					byTerms, termSign = s.judgeByTerms(m)
					termSign = "; with the terms: " + cmp.Or(termSign, "the same")
					if byTerms >= warns && !strings.Contains(docs, "`"+m.name+"`") {
						t.Errorf("passes with the terms, and docs/case-studies/procurement.md does not say why: %s", name)
					}
				}
				t.Logf("%s: %s%s", name, cmp.Or(sign, "survives"), termSign)
				termCount.add(got, byTerms)
				termTotal.add(got, byTerms)
				n[got]++
				total[got]++
				if got != survives {
					continue
				}
				if property, known := unseen[name]; !known {
					t.Errorf("survives, and survivors.txt does not say why: %s", name)
				} else if property != "" && s.keeps(m, property) {
					t.Errorf("survives the property %s too: %s", property, name)
				}
				delete(unseen, name)
			}
		}
		table, termTable = append(table, n.row(op.name)), append(termTable, termCount.row(op.name))
	}
	if len(unseen) > 0 {
		t.Errorf("survivors.txt lists mutants that are caught or gone: %q", slices.Sorted(maps.Keys(unseen)))
	}
	for _, rows := range [][]string{append(table, total.row("all")), append(termTable, termTotal.row("all"))} {
		if want := strings.Join(rows, "\n"); !strings.Contains(docs, want) {
			t.Errorf("docs/case-studies/procurement.md should have these rows:\n%s", want)
		}
	}
}
