// Package bpeltest writes marked processes in a few lines, draws random ones,
// and runs them on concrete values, for tests.
//
// The notation has one statement a line, or several with "; " between them.
// What is indented belongs to the line above. Each statement keeps its line in
// the XML, and may end with a name, "@Pay". Partner links and variables need no
// declaration, and "-" stands for no variable.
//
//	receive PARTY OPERATION VARIABLE        commit ID DEBTOR CREDITOR [OPERATION]
//	reply PARTY OPERATION VARIABLE          fulfil ID
//	invoke PARTY OPERATION INPUT [OUTPUT]   recover ID
//	set TARGET = XPATH [& TARGET = XPATH]   red PARTY, green PARTY
//	if XPATH, elseif XPATH, else            start, end
//	while XPATH, until XPATH                wait, empty, exit, scope
//	pick: on PARTY OPERATION VARIABLE, alarm
//	flow [LINK...]: branch                  var NAME SCHEMATYPE
//	source LINK [XPATH], target LINK        throw, compensate
//	foreach ROUNDS, parallel ROUNDS         <any XML/>
//
// A scope may be followed by one handler: catch, which takes what throw raises,
// catchAll, compensation, deadline, or event PARTY OPERATION VARIABLE. A wait,
// an alarm and a deadline last a day, unless a duration such as PT1H follows.
//
// For example, "receive Buyer order x; reply Buyer order x" is a process that
// echoes its request.
package bpeltest

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// A Statement is an activity, a label, or a branch of an activity.
type Statement struct {
	Word string
	Rest string // what follows the word
	Name string
	Line int
	Body []*Statement
	// Else is the next branch of an if, or the handler of a scope.
	Else *Statement

	args []string
}

// Arg returns one of the words of Rest, or "".
func (s *Statement) Arg(i int) string {
	if i < len(s.args) && s.args[i] != "-" {
		return s.args[i]
	}
	return ""
}

// isLabel reports whether the statement is a mark of the contract's clauses.
func (s *Statement) isLabel() bool {
	return slices.Contains([]string{"commit", "fulfil", "recover", "red", "green"}, s.Word)
}

// copies lists the target and the source of each copy of a set.
func (s *Statement) copies() [][2]string {
	var copies [][2]string
	for text := range strings.SplitSeq(s.Rest, " & ") {
		to, from, _ := strings.Cut(text, " = ")
		copies = append(copies, [2]string{to, from})
	}
	return copies
}

// Parse reads the notation. An empty first line does not count.
func Parse(text string) []*Statement {
	type level struct {
		indent int
		owner  *Statement
	}
	root := &Statement{}
	open := []level{{-1, root}}
	for i, line := range strings.Split(strings.TrimPrefix(text, "\n"), "\n") {
		code := strings.TrimLeft(line, "\t ")
		if code == "" {
			continue
		}
		indent := len(line) - len(code)
		for open[len(open)-1].indent >= indent {
			open = open[:len(open)-1]
		}
		var s *Statement
		for piece := range strings.SplitSeq(strings.TrimSuffix(code, "; "), "; ") {
			s = statement(piece, i+1)
			open[len(open)-1].owner.add(s)
		}
		open = append(open, level{indent, s})
	}
	return root.Body
}

func statement(text string, line int) *Statement {
	s := &Statement{Line: line}
	if strings.HasPrefix(text, "<") {
		s.Word, s.Rest = "xml", text
		return s
	}
	text, s.Name, _ = strings.Cut(text, " @")
	s.Word, s.Rest, _ = strings.Cut(text, " ")
	s.args = strings.Fields(s.Rest)
	return s
}

func (s *Statement) add(inner *Statement) {
	if !slices.Contains([]string{"else", "elseif", "catch", "catchAll", "compensation", "deadline", "event"}, inner.Word) {
		s.Body = append(s.Body, inner)
		return
	}
	last := s.Body[len(s.Body)-1]
	for last.Else != nil {
		last = last.Else
	}
	last.Else = inner
}

// Walk visits statements in the order of their lines.
func Walk(statements []*Statement, visit func(*Statement)) {
	for _, s := range statements {
		for ; s != nil; s = s.Else {
			visit(s)
			Walk(s.Body, visit)
		}
	}
}

var label = regexp.MustCompile(`(?m)\b(commit|fulfil|recover|red|green) [^;\n]*(; |$)`)

// Unmarked returns a process without its labels, on the same lines.
func Unmarked(text string) string { return label.ReplaceAllString(text, "") }

// Numbered returns a process with the number of each line, for a failure.
func Numbered(text string) string {
	var numbered strings.Builder
	for i, line := range strings.Split(strings.TrimPrefix(text, "\n"), "\n") {
		if strings.TrimSpace(line) != "" {
			fmt.Fprintf(&numbered, "%3d %s\n", i+1, line)
		}
	}
	return numbered.String()
}
