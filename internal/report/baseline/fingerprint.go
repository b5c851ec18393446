package baseline

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/contract/summary"
	"github.com/troth-verify/troth/internal/contract/terms"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/report/excerpt"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// Fingerprint gives one to each finding and to each property that is not as
// expected. It reads the sources again.
//
// A fingerprint such as 9f2c41d07a6be513-07c1d2aa:1 has three parts:
//
//   - the identity: a digest of the rule, the file's name without its folder, the
//     element or line of the finding as it is written, and the names in the message;
//   - the context: a digest of the elements around that one;
//   - a number that report.New adds, which counts the findings alike in both.
//
// No line number, trace or wording goes into it. Saved baselines depend on all of
// this, so TestFingerprintsAreKept pins some values.
func Fingerprint(results []report.Result) {
	files := map[string]*sourceFile{}
	for _, r := range results {
		of := func(f report.Finding) string {
			file := cmp.Or(f.File, r.File)
			if files[file] == nil {
				files[file] = &sourceFile{path: file}
			}
			return files[file].fingerprint(f, r.Medium)
		}
		for i, f := range r.Findings {
			places := f.Unfolded()
			r.Findings[i].Fingerprint = of(places[0])
			for j := range f.Also {
				f.Also[j].Fingerprint = of(places[j+1])
			}
		}
		for i, p := range r.Properties {
			if p.Unmet() {
				r.Properties[i].Fingerprint = join([]string{filepath.Base(r.File), r.Medium, question(p)}, nil)
			}
		}
	}
}

// question identifies a property. Those of an ISPL file are named by their order, which changes.
func question(p report.Property) string { return fmt.Sprint(cmp.Or(p.Formula, p.Name), *p.Expect) }

func join(identity, context []string) string {
	digest := func(parts []string) [sha256.Size]byte { return sha256.Sum256([]byte(strings.Join(parts, "\x00"))) }
	own, around := digest(identity), digest(context)
	return fmt.Sprintf("%x-%x", own[:8], around[:4])
}

// placeless has the rules that give one finding for each subject, at whichever place the
// search meets it first. The pattern finds the subject in the message.
var placeless = sync.OnceValue(func() map[source.Rule]*regexp.Regexp {
	termName := regexp.MustCompile(`the term \S+`)
	return map[source.Rule]*regexp.Regexp{
		terms.TermBroken:              termName,
		terms.DeadlineMismatch:        termName,
		terms.IdleTerm:                termName,
		annotation.DataRace:           regexp.MustCompile(`^\S+`),
		annotation.ConflictingReceive: regexp.MustCompile(`\S+ from \S+`),
		annotation.TransportFault:     regexp.MustCompile(`^`),
	}
})

// A sourceFile is read when a finding first needs it.
type sourceFile struct {
	path     string
	loaded   bool
	elements []*xmldoc.Element // in document order; nil if the file is not XML
	lines    excerpt.File
}

func (s *sourceFile) fingerprint(f report.Finding, medium string) string {
	identity := []string{string(f.Rule), filepath.Base(s.path), medium}
	if subject := placeless()[f.Rule]; subject != nil {
		return join(append(identity, subject.FindString(withoutQuotes(f))), nil)
	}
	own, context := s.at(source.Pos{Line: f.Line, Column: f.Column})
	if own == nil {
		return join(append(identity, wording(f)), nil)
	}
	return join(slices.Concat(identity, own, names(f)), context)
}

// at describes what stands at a position, and what stands around it.
func (s *sourceFile) at(pos source.Pos) (own, context []string) {
	if pos.Line == 0 {
		return nil, nil
	}
	s.load()
	e := s.elementAt(pos)
	if e == nil {
		if line, ok := s.lines.Line(pos.Line); ok {
			return []string{collapsed(string(line))}, nil
		}
		return nil, nil
	}
	own = content(e)
	// An element without a name is known by the nearest one around it that has one.
	named := e.Has("name")
	for outer := e.Parent; outer != nil; outer = outer.Parent {
		label := outer.Local + " " + outer.Get("name")
		if !named && outer.Has("name") {
			own, named = append(own, label), true
		}
		if label != "sequence " {
			context = append(context, label)
		}
	}
	return own, context
}

func (s *sourceFile) load() {
	if s.loaded || !source.IsRegular(s.path) {
		return
	}
	s.loaded, s.lines = true, excerpt.Read(s.path)
	if document, err := xmldoc.Read(s.path); err == nil {
		s.elements = slices.Collect(document.Root.Preorder())
	}
}

// elementAt returns the innermost element around a position, or nil.
func (s *sourceFile) elementAt(pos source.Pos) *xmldoc.Element {
	i, found := slices.BinarySearchFunc(s.elements, pos, func(e *xmldoc.Element, pos source.Pos) int { return e.Pos.Compare(pos) })
	switch {
	case found, pos.Column == 0 && i < len(s.elements) && s.elements[i].Pos.Line == pos.Line:
		return s.elements[i]
	case i == 0:
		return nil
	}
	e := s.elements[i-1]
	for e != nil && e.End.Compare(pos) < 0 {
		e = e.Parent
	}
	return e
}

// content is the start tag and the text of an element. The activities inside it are
// not part of it, but the two sides of a copy are.
func content(e *xmldoc.Element) []string {
	if e.Parent == nil {
		return []string{e.Local}
	}
	var parts []string
	for _, a := range e.Attributes {
		if a.Space == "" { // others are mostly a designer's notes
			parts = append(parts, a.Local+"="+collapsed(a.Value))
		}
	}
	slices.Sort(parts)
	parts = append(parts, e.Local, collapsed(e.Text()))
	for _, child := range e.Children {
		if child.Local == "from" || child.Local == "to" || child.Local == "query" {
			parts = append(parts, content(child)...)
		}
	}
	return parts
}

func collapsed(text string) string { return strings.Join(strings.Fields(text), " ") }

var lineNumbers = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\b(?:lines?|columns?|rows?) \d+(?:(?:, | and )\d+)*`)
})

// reworded turns each phrase of a headline that has been reworded into its first form, which
// is the one that old baselines have.
var reworded = strings.NewReplacer(
	"cannot be followed through another partner or a transform", "is lost from sight in another partner or a transform",
	" without passing it on", "",
	"reaching a recovery-label of the clause or a green label for", "passing one of its recovery-labels or restoring",
	"is sent as required by the clause", "keeps the promise",
)

// debtorsMessage finds what a finding about a clause calls the debtor's message. That was once
// a class of values, "Tester's test_true", and is now "Tester's test (with $report.passed = true)".
var debtorsMessage = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`'s \S+(?: \(with .*?\))? (under "|keeps the promise|is undesired under|in the buffer)`)
})

// namedPartner finds a party with its partner link, "Agency (on PartnerLink1)", in the findings
// that once named only the link.
var namedPartner = sync.OnceValue(func() map[source.Rule]*regexp.Regexp {
	return map[source.Rule]*regexp.Regexp{
		annotation.UncaughtFault:       regexp.MustCompile(`^().* \(on (\S+)\)( may fail )`),
		annotation.UncorrelatedReceive: regexp.MustCompile(`( from ).* \(on (\S+)\)( is for)`),
	}
})

// quotedOperation finds `the "pay" message from`, which was once `pay from`.
var quotedOperation = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?:\bthe )?"([^"\s]+)" message( from | and another )`)
})

// withoutQuotes returns a message without the quotes that were added later around its names.
func withoutQuotes(f report.Finding) string {
	if slices.Contains(terms.Rules, f.Rule) {
		return strings.ReplaceAll(f.Message, `"`, "")
	}
	return quotedOperation().ReplaceAllString(f.Message, "$1$2")
}

// wording is the headline of a finding without what changes when lines or folders move, or
// from one release to the next.
func wording(f report.Finding) string {
	f.Message = reworded.Replace(withoutQuotes(f))
	if f.Rule == summary.NotDelivered || f.Rule == summary.ModelMismatch {
		f.Message = debtorsMessage().ReplaceAllString(f.Message, "'s message $1")
	}
	if partner := namedPartner()[f.Rule]; partner != nil {
		f.Message = partner.ReplaceAllString(f.Message, "$1$2$3")
	}
	words := strings.Fields(lineNumbers().ReplaceAllString(f.Headline(), "line"))
	for i, word := range words {
		if !strings.Contains(word, "$") {
			words[i] = path.Base(slashed(word))
		}
	}
	return strings.Join(words, " ")
}

// names picks from a headline the words that are not plain English, such as $order, "pay"
// and selectionFailure. They tell apart the findings of one rule at one element.
func names(f report.Finding) (found []string) {
	if strings.HasSuffix(f.Message, "are not listed") { // it stands for a number of findings
		return []string{f.Message}
	}
	previous := ""
	for word := range strings.FieldsSeq(wording(f)) {
		word = strings.Trim(word, ",:()")
		if strings.Trim(word, "abcdefghijklmnopqrstuvwxyz0123456789<>'-,") != "" || previous == "catches" && word != "the" && word != "that" {
			found = append(found, word)
		}
		previous = word
	}
	return found
}
