package netbuild

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/unicode/norm"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/contract/terms"
)

// A vocabulary has the names that occur in a process. Without a schema, it is all that a field of
// the contract can be checked against: a misspelt "quantty" would otherwise be a field that
// the process never copies, and its term would be reported as broken.
type vocabulary struct {
	words map[string]bool
	// fields are the words that name a part or a step of a path, in order.
	fields []string
}

var (
	wordPattern  = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`[\pL\pN\pM_.-]+`) })
	fieldPattern = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(?:\$[\pL\pN_-]+\.|/@?(?:[\pL\pN_.-]+:)?)([\pL_][\pL\pN_.-]*)`)
	})
)

func vocabularyOf(process *ast.Process) *vocabulary {
	v := &vocabulary{words: map[string]bool{}}
	for e := range process.Document.Root.Preorder() {
		texts := []string{e.Local, e.Text()}
		for _, a := range e.Attributes {
			texts = append(texts, a.Local, a.Value)
		}
		for _, word := range wordPattern().FindAllString(norm.NFC.String(strings.Join(texts, " ")), -1) {
			_, part, _ := strings.Cut(word, ".")
			v.words[word], v.words[part] = true, true
		}
		if e.Has("part") {
			v.fields = append(v.fields, e.Get("part"))
		}
		paths := strings.Join([]string{e.Text(), e.Get("query"), e.Get("expression"), e.Get("condition")}, " ")
		for _, match := range fieldPattern().FindAllStringSubmatch(paths, -1) {
			v.fields = append(v.fields, match[1])
		}
	}
	v.fields = lists.Distinct(v.fields)
	return v
}

// warnOfUnknownNames warns of the first name in a field that neither the process nor a definition has.
func (em *eventMarker) warnOfUnknownNames(f terms.Field) {
	if em.checked[f.Pos] {
		return
	}
	if em.checked[f.Pos] = true; em.vocabulary == nil {
		em.vocabulary = vocabularyOf(em.process)
	}
	for step := range strings.SplitSeq(f.Path, "/") {
		name := strings.TrimPrefix(localName(step), "@")
		if name == "" || em.vocabulary.words[name] || em.isDefined(name) {
			continue
		}
		message := fmt.Sprintf("the field %q occurs nowhere in the process, and no schema that was found has it; check its spelling", name)
		if near := source.Nearest(name, em.vocabulary.fields); near != "" {
			message += fmt.Sprintf(": the nearest field that does occur is %q", near)
		}
		warning := source.Diagnostic{File: em.marks.ContractFile, Pos: f.Pos, Severity: source.Warning, Rule: source.Input, Message: message}
		em.Net.Warnings = append(slices.Clip(em.Net.Warnings), warning)
		return
	}
}

// isDefined reports whether a WSDL file or a schema declares something of a name.
func (em *eventMarker) isDefined(name string) bool {
	for _, definition := range em.process.Definitions.All {
		for e := range definition.Preorder() {
			if norm.NFC.String(e.Get("name")) == name || e.QName("ref").Local == name {
				return true
			}
		}
	}
	return false
}
