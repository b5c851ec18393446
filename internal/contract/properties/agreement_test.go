package properties_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/contract/summary"
	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
)

func mismatches(r report.Result) (messages string) {
	for _, f := range r.Findings {
		if f.Rule == summary.ModelMismatch {
			messages += f.Message
		}
	}
	return messages
}

func crossChecked(t *testing.T, path string, options pipeline.Options) report.Result {
	t.Helper()
	options.Second.CrossCheck = true
	r := verify(t, path, options)
	if r.CrossCheck == nil || r.CrossCheck.Agrees == nil || !*r.CrossCheck.Agrees {
		t.Fatalf("%+v %+v", r.CrossCheck, r.Findings)
	}
	return r
}

// In each process cancel must lead to the red label, and nothing restores the client.
func TestAnUndesiredMessageGetsTheTemplatesOfOne(t *testing.T) {
	const start, end = "receive Shop order; commit pay Client Shop\n", "\ninvoke Shop credit money"
	for _, c := range []struct {
		name, process string
		needsSearch   bool
	}{
		{"a link", `receive Client pay money; flow bad
	source bad $money = 'cancel'
		empty
	target bad
		red Client; wait`, false},
		{"a chain of links", `receive Client pay money; flow worse bad
	target worse
		red Client; wait
	target bad
		source worse
			wait
	source bad $money = 'cancel'
		empty`, false},
		{"a variable that another branch sets", `set verdict = 'fine'; receive Client pay money; flow done
	source done
		set verdict = $money
	target done
		if $verdict = 'cancel'
			red Client; wait`, true},
		{"a fault behind a link", `receive Client pay money; scope
	flow bad
		source bad $money = 'cancel'
			empty
		target bad
			throw
catch
	red Client; wait`, true},
		{"a link from the receive itself", `flow bad
	source bad $money = 'cancel'
		receive Client pay money
	target bad
		red Client; wait`, true},
		{"two conditions that exclude each other", `receive Bank rate v; receive Client pay money
if $v = 'high' and $money = 'cancel'
	red Client; wait
elseif $v != 'high'
	if $money = 'cancel'
		red Client; wait`, false},
		{"related values", `receive Bank rate v; set w = $v; receive Client pay money
if $money = 'cancel'
	if $v = 'high'
		red Client; wait
	elseif $w != 'high'
		red Client; wait`, true},
		{"a compensation handler", `scope
	scope
		receive Client pay money
	compensation
		red Client; wait
	if $money = 'cancel'
		throw
catch
	compensate`, true},
	} {
		t.Run(c.name, func(t *testing.T) {
			path, store := bpeltest.File(t, start+c.process+end), filepath.Join(t.TempDir(), "saved.db")
			r := crossChecked(t, path, pipeline.Options{Process: pipeline.ProcessOptions{Database: store}})
			if !slices.Contains(r.Clauses[0].Behaviours, report.Behaviour{Message: "cancel", Operation: "pay", Condition: "$money = 'cancel'"}) {
				t.Errorf("the summary has %v", r.Clauses[0].Behaviours)
			}
			for _, from := range []report.Result{r, crossChecked(t, store, pipeline.Options{})} {
				var got []string
				for _, p := range from.Properties {
					if strings.Contains(p.Text, "= 'cancel'") {
						got = append(got, map[bool]string{false: "!"}[*p.Holds]+strings.Split(p.Name, "/")[1])
					}
				}
				equal(t, "the templates of cancel", strings.Join(got, " "), "1 3 11 !12")
			}
			text, _, err := pipeline.Compile(t.Context(), path, pipeline.ISPL, &pipeline.Options{})
			if compiled := strings.Contains(string(text), "pay/12"); err != nil || compiled != (mismatches(r) == "") || !compiled && !c.needsSearch {
				t.Errorf("the ISPL has the template: %t, with the note %q, %v", compiled, mismatches(r), err)
			}
			if only := crossChecked(t, path, pipeline.Options{Only: []string{"pay/12"}}).Properties; len(only) != 1 || *only[0].Holds {
				t.Errorf("--only gives %+v", only)
			}
		})
	}
}

func TestABufferThatDiffersFromTheSummaryIsReported(t *testing.T) {
	for want, process := range map[string]string{
		"a property can miss a delivery": `
commit first Client Shop; receive Client deposit a
commit second Client Shop; receive Client rest b
set all/tns:a = $a & all/tns:b = $b; invoke Shop credit all`,
		"a property can count a delivery": `
receive Shop order; commit first Client Shop; commit second Client Shop
receive Client pay money; fulfil second; invoke Shop credit`,
		"": plain,
	} {
		if got := mismatches(crossChecked(t, bpeltest.File(t, process), pipeline.Options{})); !strings.Contains(got, want) || (got == "") != (want == "") {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAModelThatIsTooLargeForTheCrossCheckIsUndecided(t *testing.T) {
	path := bpeltest.File(t, bpeltest.Unmarked(bpeltest.Shape{Debtors: true, Variables: true}.Flow(4)))
	for bytes := int64(1 << 16); bytes < 1<<26; bytes += bytes / 4 {
		r := verify(t, path, pipeline.Options{MaxMemory: bytes, Threads: 1, Second: pipeline.SecondOpinions{CrossCheck: true}})
		if strings.Contains(r.Limit, "too large for the evaluator of --cross-check") {
			if r.CrossCheck.Agrees != nil || r.Status == report.Passed {
				t.Errorf("%s, with %+v", r.Status, r.CrossCheck)
			}
			return
		}
	}
	t.Error("no limit stopped the cross-check alone")
}
