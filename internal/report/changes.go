package report

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
)

// A Novelty says how something compares with the baseline. The words are SARIF's.
type Novelty string

// The novelties. Without a baseline there is none.
const (
	Added     Novelty = "new"
	Unchanged Novelty = "unchanged"
	Absent    Novelty = "absent"
)

// InBaseline is the reason with which a baseline accepts a finding.
const InBaseline = "in the baseline"

// The rules under which a list of findings has what is no finding in a Result.
const (
	UnmetRule     source.Rule = "unmet-property"
	UndecidedRule source.Rule = "undecided"
)

// Changes is how a report differs from its baseline. A property that is not as
// expected counts as a finding here, and so does a result that is undecided.
type Changes struct {
	File      string `json:"file"`
	New       int    `json:"new"`
	Unchanged int    `json:"unchanged"`
	// Fixed has the findings that are gone, each with its file and its line in the baseline.
	Fixed []Finding `json:"fixed"`
}

// Excused reports whether the result is unusable or undecided as it was in the baseline, and has no new fault.
func (r *Result) Excused() bool { return r.Baseline == Unchanged && !r.hasFault() }

// InBaseline reports whether it is the baseline that accepts the finding.
func (f Finding) InBaseline() bool { return f.Baseline == Unchanged && f.Accepted == InBaseline }

// IsNew reports whether the baseline lacks the finding, and nothing else accepts it.
func (f Finding) IsNew() bool { return f.Baseline == Added && f.Accepted == "" }

// Headline is the message without the advice and the remarks after it.
func (f Finding) Headline() string {
	headline, _, _ := strings.Cut(f.Message, "; ")
	headline, _, _ = strings.Cut(headline, ". ")
	if f.Rule != source.Input { // which never has a cause, and may have a "because" of its own
		headline, _, _ = strings.Cut(headline, because)
	}
	return headline
}

// AsFinding describes a property that is not as expected.
func (p Property) AsFinding() Finding {
	message := fmt.Sprintf("the property %s is %t, but expected to be %t", p.Name, *p.Holds, *p.Expect)
	return Finding{Rule: UnmetRule, Severity: source.Error, Message: message, Fingerprint: p.Fingerprint, Baseline: p.Baseline}
}

// SetChanges records a comparison whose outcome the results already have.
func (r *Report) SetChanges(baseline string, fixed []Finding) {
	fixed = append([]Finding{}, fixed...)
	slices.SortStableFunc(fixed, func(a, b Finding) int { return cmp.Compare(a.File, b.File) })
	all := r.compared()
	r.Baseline = &Changes{
		File: baseline, Fixed: fixed, New: countFunc(all, Finding.IsNew),
		Unchanged: countFunc(all, func(f Finding) bool { return f.Baseline == Unchanged }),
	}
}

// compared lists all that a baseline is asked about, each with its file.
func (r *Report) compared() (all []Finding) {
	for _, result := range r.Results {
		first := len(all)
		all = append(all, result.Findings...)
		for _, p := range result.Properties {
			if p.Unmet() {
				all = append(all, p.AsFinding())
			}
		}
		if result.Status != Error && result.Incomplete() {
			why := cmp.Or(result.Limit, "not everything was decided")
			all = append(all, Finding{Rule: UndecidedRule, Severity: source.Warning, Message: why, Baseline: result.Baseline})
		}
		for i := first; i < len(all); i++ {
			all[i].File = cmp.Or(all[i].File, result.File)
		}
	}
	return all
}

// NewFindings lists what the baseline lacks, the gravest first, each with its file.
func (r *Report) NewFindings() []Finding {
	return GravestFirst(slices.DeleteFunc(r.compared(), func(f Finding) bool { return !f.IsNew() }))
}

// Comparison says in one sentence how the report differs from the baseline that it has.
func (r *Report) Comparison() string {
	c := r.Baseline
	return fmt.Sprintf("against the baseline %s, %s new, %s fixed and %s unchanged.", c.File, phrase.Number(c.New), phrase.Number(len(c.Fixed)), phrase.Number(c.Unchanged))
}

// Exclusions says how many files were left out. It is empty if none was.
func (r *Report) Exclusions() string {
	if len(r.Excluded) == 0 {
		return ""
	}
	return phrase.Counted(len(r.Excluded), "file") + " excluded."
}

// furtherLines matches the end of the message of a finding with further places.
var furtherLines = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\. The same cause shows on lines? ([\d, and]+?)( and \d+ more)?$`)
})

// Unfolded returns one finding for each place of this one. Where a report has
// no list of the places, they are taken from the message.
func (f Finding) Unfolded() []Finding {
	places := f.Also
	if found := furtherLines().FindStringSubmatch(f.Message); found != nil {
		f.Message = strings.TrimSuffix(f.Message, found[0])
		for word := range strings.FieldsSeq(found[1]) {
			if line, err := strconv.Atoi(strings.TrimSuffix(word, ",")); err == nil && f.Also == nil {
				places = append(places, Place{Severity: f.Severity, Line: line, Message: f.Message})
			}
		}
	}
	f.Also = nil
	all := []Finding{f}
	for _, p := range places {
		f.Severity, f.Line, f.Column, f.Message, f.Fingerprint = p.Severity, p.Line, p.Column, p.Message, p.Fingerprint
		f.Cause, f.Trace = p.Cause, p.Trace
		all = append(all, f)
	}
	return all
}

// numberFingerprints tells like findings apart by their order in the report: "…:1", "…:2".
func numberFingerprints(results []Result) {
	seen := map[string]int{}
	number := func(fingerprint *string) {
		if digest, _, _ := strings.Cut(*fingerprint, ":"); digest != "" {
			seen[digest]++
			*fingerprint = digest + ":" + strconv.Itoa(seen[digest])
		}
	}
	for _, r := range results {
		for i, f := range r.Findings {
			number(&r.Findings[i].Fingerprint)
			for j := range f.Also {
				number(&f.Also[j].Fingerprint)
			}
		}
		for i := range r.Properties {
			number(&r.Properties[i].Fingerprint)
		}
	}
}
