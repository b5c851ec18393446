package contractfile

import (
	"iter"
	"slices"
	"sort"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

type element = xmldoc.Element

// A path names one element. Each step looks inside what the one before it found.
type path []step

// A step is the name of an activity, or an element with words that narrow it down.
type step struct {
	pos     source.Pos
	element string // empty for a name alone, which is then the only word
	words   []string
	number  int // which of the matches, from 1; 0 for all
}

func (p path) String() string {
	texts := make([]string, len(p))
	for i, s := range p {
		texts[i] = s.String()
	}
	return strings.Join(texts, "/")
}

func (s step) String() string {
	if s.element == "" {
		return Quote(s.words[0])
	}
	texts := []string{s.element}
	for _, w := range s.words {
		texts = append(texts, Quote(w))
	}
	if s.number > 0 {
		texts = append(texts, strconv.Itoa(s.number))
	}
	return "<" + strings.Join(texts, " ") + ">"
}

var (
	branches = []string{
		"then", "elseif", "else", "case", "otherwise", "onMessage", "onAlarm", "onEvent",
		"catch", "catchAll", "compensationHandler", "terminationHandler",
	}
	// wrappers only group other elements, so a path leaves them out.
	wrappers = []string{
		"faultHandlers", "eventHandlers", "extensionActivity",
		"variables", "partnerLinks", "links", "correlationSets", "messageExchanges",
	}
	// declarations have names, which activities often share.
	declarations = []string{
		"process", "variable", "partnerLink", "partner", "container", "link", "correlationSet", "messageExchange",
		"property", "param",
	}
	// contents hold data or remarks, in which anything may look like an activity.
	contents = []string{"from", "literal", "documentation", "annotation"}
)

func isBranch(name string) bool {
	return slices.ContainsFunc(branches, func(branch string) bool { return strings.EqualFold(branch, name) })
}

// activityName is empty for an element that is no activity.
func activityName(e *element) string {
	if slices.Contains(declarations, e.Local) {
		return ""
	}
	return composed(e.Get("name"))
}

// composed lets a path match whichever way an editor has saved its accents.
func composed(word string) string { return norm.NFC.String(word) }

// wordsOf lists the words that distinguish an element from others of its kind, the most
// specific first.
func wordsOf(e *element) []string {
	fault := e.Get("faultName")
	words := []string{e.Get("name"), e.Get("operation"), fault[strings.IndexByte(fault, ':')+1:], e.Get("partnerLink")}
	for i, word := range words {
		words[i] = composed(word)
	}
	return slices.DeleteFunc(words, func(w string) bool { return w == "" })
}

func (s step) fits(e *element) bool {
	if s.element == "" {
		return activityName(e) == s.words[0]
	}
	return strings.EqualFold(e.Local, s.element) && !slices.ContainsFunc(s.words, func(w string) bool { return !slices.Contains(wordsOf(e), w) })
}

// direct reports whether a step looks only at children, and not at all descendants. Otherwise a
// step with no word could match the branch or the sequence of an inner activity.
func (s step) direct() bool { return isBranch(s.element) || s.words == nil }

// An Outline is the XML of a process, as paths see it.
type Outline struct {
	document *xmldoc.Document
	children map[*element][]*element
	all      []*element            // in the order of the file
	worded   map[string][]*element // those of all that have a word
	paths    map[*element]path
	ranks    map[*element]rank
	starting map[source.Pos]*element // those that are written in the file
}

// A rank has an element's index in all, the index after those inside it, and its
// number among the siblings of its kind.
type rank struct{ index, end, number int }

// NewOutline prepares a process for paths.
func NewOutline(document *xmldoc.Document) *Outline {
	o := &Outline{
		document: document, children: map[*element][]*element{}, worded: map[string][]*element{}, paths: map[*element]path{},
		ranks: map[*element]rank{}, starting: map[source.Pos]*element{},
	}
	o.add(document.Root, 1)
	return o
}

func (o *Outline) add(e *element, number int) {
	index := len(o.all)
	if o.all = append(o.all, e); isWritten(e) {
		o.starting[e.Pos] = e
	}
	for _, word := range slices.Compact(slices.Sorted(slices.Values(wordsOf(e)))) {
		o.worded[word] = append(o.worded[word], e)
	}
	if !slices.Contains(contents, e.Local) {
		o.children[e] = slices.Concat(impliedThen(e), unwrapped(e), impliedElse(e))
	}
	kinds := map[string]int{}
	for _, child := range o.children[e] {
		kind := strings.ToLower(child.Local)
		kinds[kind]++
		o.add(child, kinds[kind])
	}
	o.ranks[e] = rank{index, len(o.all), number}
}

func isWritten(e *element) bool {
	return e.Parent == nil || e.Pos != e.Parent.Pos && e.Pos != e.Parent.End
}

func unwrapped(e *element) []*element {
	var list []*element
	for _, child := range e.Children {
		if slices.Contains(wrappers, child.Local) {
			list = append(list, unwrapped(child)...)
		} else {
			list = append(list, child)
		}
	}
	return list
}

// impliedThen gives the first branch of an if the element that it lacks.
func impliedThen(e *element) []*element {
	if e.Local != "if" || e.Child("then") != nil {
		return nil
	}
	then := &element{Name: xmldoc.Name{Local: "then"}, Parent: e, Pos: e.Pos, End: e.End}
	if next := slices.IndexFunc(e.Children, func(child *element) bool { return isBranch(child.Local) }); next > 0 {
		then.End = e.Children[next-1].End
	}
	return []*element{then}
}

// impliedElse gives an if or a switch with no else the element for the case that no condition
// holds.
func impliedElse(e *element) []*element {
	name := map[string]string{"if": "else", "switch": "otherwise"}[e.Local]
	if name == "" || e.Child(name) != nil {
		return nil
	}
	return []*element{{Name: xmldoc.Name{Local: name}, Parent: e, Pos: e.End, End: e.End}}
}

// fitting yields the elements inside outer that a step fits, ignoring the step's number. It
// looks only at the elements that have the step's rarest word.
func (o *Outline) fitting(s step, outer *element) iter.Seq[*element] {
	candidates := o.all
	if outer != nil {
		candidates = o.children[outer]
	}
	for i, word := range s.words {
		if having := o.between(o.worded[word], outer); i == 0 || len(having) < len(candidates) {
			candidates = having
		}
	}
	return func(yield func(*element) bool) {
		for _, e := range candidates {
			if s.fits(e) && (outer == nil || !s.direct() || o.parent(e) == outer) && !yield(e) {
				return
			}
		}
	}
}

// between cuts a list, which is in the order of the file, to what is inside an
// element. Nil stands for the whole file.
func (o *Outline) between(list []*element, outer *element) []*element {
	if outer == nil {
		return list
	}
	from := func(index int) int {
		return sort.Search(len(list), func(i int) bool { return o.ranks[list[i]].index >= index })
	}
	return list[from(o.ranks[outer].index+1):from(o.ranks[outer].end)]
}

func (o *Outline) take(s step, from []*element) []*element {
	var found []*element
	seen := map[*element]bool{}
	for _, outer := range from {
		n := 0
		for e := range o.fitting(s, outer) {
			if n++; (s.number == 0 || s.number == n) && !seen[e] {
				seen[e], found = true, append(found, e)
			}
			if n == s.number {
				break
			}
		}
	}
	return found
}

// find returns all that a path names. If that is nothing, it returns what the
// path named before the step that failed, and that step's index.
func (o *Outline) find(p path) (found []*element, taken int) {
	found = []*element{nil}
	for i, s := range p {
		next := o.take(s, found)
		if next == nil {
			return found, i
		}
		found = next
	}
	return found, len(p)
}
