package cause

import (
	"fmt"
	"path"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// longestQuote is the most characters of an expression that a sentence repeats.
const longestQuote = 70

func isQuotable(text string) bool { return text != "" && utf8.RuneCountInString(text) <= longestQuote }

// line names the file too, unless that is the finding's.
func (r *run) line(pos source.Pos) string {
	switch {
	case pos.Composed == r.finding.Composed && r.finding.File == "":
		return fmt.Sprintf("line %d", pos.Line)
	case pos.Composed == "":
		return fmt.Sprintf("line %d of the process %s", pos.Line, r.Elements[0].Name)
	}
	return fmt.Sprintf("line %d of %s", pos.Line, path.Base(pos.Composed))
}

// name gives "the <reply> Answer on line 24", or "the copy on line 36".
func (r *run) name(element int) string {
	e := r.Elements[element]
	switch {
	case e.Kind == annotation.Copy:
		return "the copy on " + r.line(e.Pos)
	case e.Kind == annotation.Variable:
		return "the initial value on " + r.line(e.Pos)
	case e.Name == "" || e.Kind == annotation.Process:
		return fmt.Sprintf("the <%s> on %s", e.Tag, r.line(e.Pos))
	}
	return fmt.Sprintf("the <%s> %s on %s", e.Tag, e.Name, r.line(e.Pos))
}

// isSkipCondition tells the case that the reader makes of Oracle's skipCondition X. Its text is not(X).
func (r *run) isSkipCondition(element int) bool { return r.Elements[element].Tag == "skipCondition" }

// conditionText returns a condition as the author wrote it.
func (r *run) conditionText(element int) string {
	text := r.Elements[element].Text
	if r.isSkipCondition(element) {
		return strings.TrimSuffix(strings.TrimPrefix(text, "not("), ")")
	}
	return text
}

// truth words the outcome of a test for the condition as the author wrote it.
func (r *run) truth(element int, outcome bool) string {
	return strconv.FormatBool(outcome != r.isSkipCondition(element))
}

// condition gives "$order.rush = 'yes'", or "the condition on line 30" for a long one.
func (r *run) condition(element int) string {
	if text := r.conditionText(element); isQuotable(text) {
		return text
	}
	return r.conditionWithLine(element)
}

// conditionWithLine gives "the condition $order.rush = 'yes' on line 30".
func (r *run) conditionWithLine(element int) string {
	words := "the condition "
	if r.isSkipCondition(element) {
		words = "the skipCondition "
	}
	if text := r.conditionText(element); isQuotable(text) {
		words += text + " "
	}
	return words + "on " + r.line(r.textPos(element))
}

// textPos returns the position of an element's condition or timer, or else its own.
func (r *run) textPos(element int) source.Pos {
	e := r.Elements[element]
	if e.TextPos.Line > 0 {
		e.Pos.Line, e.Pos.Column = e.TextPos.Line, e.TextPos.Column
	}
	return e.Pos
}

// when tells what leads into a branch of an if: "$order.rush = 'yes' is false".
func (r *run) when(branch int) string {
	cases := r.children(r.parent(branch), annotation.Case)
	switch {
	case r.is(branch, annotation.Case):
		return r.condition(branch) + " is " + r.truth(branch, true)
	case len(cases) == 1:
		return r.condition(cases[0]) + " is false"
	}
	return "no condition of " + r.name(r.parent(branch)) + " is true"
}

// branchName gives "the <else> on line 34, which runs when $ready is false,".
func (r *run) branchName(branch int) string {
	if r.isSkipCondition(branch) {
		return r.conditionWithLine(branch) + " can be false, which"
	}
	name := r.name(branch)
	if r.Elements[branch].Pos == r.Elements[r.parent(branch)].Pos {
		name = "the first branch of " + name
	}
	if r.is(branch, annotation.Case) && !isQuotable(r.Elements[branch].Text) {
		return name
	}
	return name + ", which runs when " + r.when(branch) + ","
}

// guarded is name, with the condition of the nearest branch around the element.
func (r *run) guarded(element int) string {
	if branch := r.branchAround(element); r.is(branch, annotation.Case, annotation.Else) {
		return r.name(element) + ", which runs when " + r.when(branch) + ","
	} else if branch != none && r.Elements[branch].Pos != r.Elements[element].Pos {
		return r.name(element) + ", in " + r.name(branch) + ","
	}
	return r.name(element)
}

// display gives a path as XPath would have it, without the marks that tell variables of one name apart.
func display(p annotation.AccessPath) string {
	_, rest, inside := strings.Cut(string(p), "/")
	if inside {
		rest = "/" + rest
	}
	return "$" + variableOf(p) + rest
}

// variableOf returns the name of a path's variable, which is empty for the engine's own data.
func variableOf(p annotation.AccessPath) string {
	name, _, _ := strings.Cut(string(p.Root()), "#")
	return name
}

// target names what an assignment writes, as its copy spells that if it can.
func (r *run) target(w *annotation.Assignment) string {
	if e := r.Elements[w.Element]; e.Kind == annotation.Copy && isQuotable(e.Name) {
		return e.Name
	}
	return display(w.To)
}

// sets tells what an assignment does: "sets $offer.price from $order.budget + 5".
func (r *run) sets(w *annotation.Assignment) string {
	e := r.Elements[w.Element]
	switch {
	case r.is(w.Element, annotation.Receive, annotation.OnMessage, annotation.Invoke):
		return "overwrites " + r.target(w) + " with another message"
	case e.Kind != annotation.Copy:
		return "sets " + r.target(w)
	case e.Text == "":
		return "sets " + r.target(w) + " to a literal"
	case !isQuotable(e.Text):
		return "sets " + r.target(w) + " to another value"
	case !strings.ContainsAny(e.Text, "$("):
		return "sets " + r.target(w) + " to " + e.Text
	}
	return "sets " + r.target(w) + " from " + e.Text
}
