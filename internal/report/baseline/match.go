package baseline

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/report"
)

// An entry is a finding with each place where its cause shows. Places are matched one
// by one, or a second read of an unset variable would hide behind the first.
type entry struct {
	report.Finding
	places []*place
}

type place struct {
	report.Finding
	file, wording string
	partner       *place // in the other report
}

func newEntry(f report.Finding, file string) entry {
	return entry{f, lists.Map(f.Unfolded(), func(one report.Finding) *place {
		return &place{Finding: one, file: path.Base(slashed(file)), wording: wording(one)}
	})}
}

// met reports whether the other report has the finding, in any of its places.
func (e entry) met() bool {
	return slices.ContainsFunc(e.places, func(p *place) bool { return p.partner != nil })
}

// known reports whether the baseline accepts a place. A warning that has become an error
// is new, unless the baseline is from a release that graded findings in its own way.
func (p *place) known() bool {
	grade := func(p *place) int {
		return slices.Index([]source.Severity{source.Note, source.Warning, source.Error}, p.Severity)
	}
	return p.partner != nil && (p.partner.Fingerprint == "" || grade(p) <= grade(p.partner))
}

// A key is equal for two places that are the same finding. Each list of keys goes
// from the surest to the loosest, and a key pairs only what those before it have left.
type key func(*place) string

var (
	byFingerprint = []key{
		func(p *place) string { return upTo(p.Fingerprint, ":") + p.wording },
		func(p *place) string { return upTo(p.Fingerprint, ":") },
		func(p *place) string { return upTo(p.Fingerprint, "-") }, // it has moved into another scope or branch
	}
	byMessage = []key{
		func(p *place) string { return fmt.Sprint(p.wording, p.Line) },
		func(p *place) string { return fmt.Sprint(p.wording, p.Column) },
		func(p *place) string { return p.wording },
		func(p *place) string { return fmt.Sprint(p.Line, p.Column, names(p.Finding)) }, // a later release words it differently
		lasting,
	}
)

// lasting is what stays of a finding when a release comes to know more. The one transport-fault
// note may list fewer calls, and an engine may turn out to tolerate what was reported as a fault.
func lasting(p *place) string {
	if p.Rule == annotation.TransportFault {
		return ""
	}
	return upTo(p.wording, ", and nothing catches the correlationViolation")
}

func upTo(text, separator string) string {
	before, _, _ := strings.Cut(text, separator)
	return before
}

// match returns the findings of a result, each marked as new or unchanged.
func match(r *report.Result, earlier []entry, excused func(report.Finding) bool) []report.Finding {
	entries := lists.Map(r.Findings, func(f report.Finding) entry { return newEntry(f, cmp.Or(f.File, r.File)) })
	placesOf := func(e entry) []*place { return e.places }
	before, now := lists.FlatMap(earlier, placesOf), lists.FlatMap(entries, placesOf)
	keys := byFingerprint
	if slices.ContainsFunc(slices.Concat(before, now), func(p *place) bool { return p.Fingerprint == "" }) {
		keys = byMessage
	}
	for _, k := range keys {
		pair(before, now, k)
	}

	marked := r.Findings[:0:0]
	for _, e := range entries {
		known := len(lists.Filter(e.places, (*place).known))
		if excused(e.Finding) || known == 0 || known == len(e.places) {
			marked = append(marked, mark(e.Finding, excused(e.Finding) || known > 0))
			continue
		}
		for _, p := range e.places {
			marked = append(marked, mark(p.Finding, p.known()))
		}
	}
	return marked
}

func pair(before, now []*place, k key) {
	type group struct {
		rule      source.Rule
		file, key string
	}
	waiting := map[group][]*place{}
	for _, p := range before {
		if g := (group{p.Rule, p.file, k(p)}); p.partner == nil {
			waiting[g] = append(waiting[g], p)
		}
	}
	for _, p := range now {
		if g := (group{p.Rule, p.file, k(p)}); p.partner == nil && len(waiting[g]) > 0 {
			p.partner, waiting[g] = waiting[g][0], waiting[g][1:]
			p.partner.partner = p
		}
	}
}

func mark(f report.Finding, known bool) report.Finding {
	if f.InBaseline() { // by another one, in a report that is merged
		f.Accepted = ""
	}
	if f.Baseline = report.Added; known {
		f.Baseline, f.Accepted = report.Unchanged, cmp.Or(f.Accepted, report.InBaseline)
	}
	return f
}
