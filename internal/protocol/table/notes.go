package table

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/protocol"
)

// errorValue matches #REF!, #NAME? and their like, in any language.
var errorValue = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^#([\p{Lu}\d/¡¿.]+[!?]|N/[AD]|NV)$`) })

func isErrorValue(text string) bool {
	return strings.HasPrefix(text, "#") && errorValue().MatchString(text)
}

func isComment(text string) bool { return strings.HasPrefix(text, "#") && !isErrorValue(text) }

func isMedium(text string) bool {
	_, known := protocol.MediumNamed(text)
	return known
}

// checkValues refuses what a formula has left in place of a cell's text.
func (s *rowParser) checkValues(fields row) (ok bool) {
	before := s.errors
	for _, f := range fields {
		if f.text == uncalculated {
			s.errorf(f, "the formula was saved without its result; open the workbook in a spreadsheet, and save it again")
		} else if isErrorValue(f.text) {
			s.errorf(f, "a formula has failed with %s; text that starts with = or - needs an apostrophe before it", f.text)
		}
	}
	return s.errors == before
}

// note skips a row with no keyword: a title, a remark or a legend. To drop
// a row of the table could change a verdict, so one that looks like it is refused.
func (s *rowParser) note(whole row, keywordColumn int) {
	const orComment = `, or start the row with "#" to leave it out`
	const moved = "the other keywords stand in the column of cell %s; move this row there" + orComment
	filled := whole.filled()
	if len(filled) == 0 {
		return
	}
	s.misplaced.notice(filled)
	fields, lead, kind := whole[keywordColumn:], filled[0], keywordOf(filled[0].text)
	hasMedium := slices.ContainsFunc(filled[1:], func(f field) bool { return isMedium(f.text) })
	_, hasCapacity := wholeNumber(fields.at(3).text)
	switch first := fields[0]; {
	case kind == protocolRow && hasMedium, kind > roleRow && len(filled) > firstState && lead.cell != first.cell:
		s.errorf(lead, moved, first.cell)
	case len(filled) > firstState+1 && keywordOf(filled[1].text).isMessage() && s.isStep(filled[len(filled)-1].text) && !s.isMessage(lead.text):
		s.errorf(filled[1], moved, first.cell) // after a running number
	case s.isMessage(lead.text) && len(filled) > 1 && s.isStep(filled[1].text) && lead.cell == first.cell:
		s.errorf(lead, "the row has transitions but no keyword; write IN or OUT before the message"+orComment)
	case s.isUnsplit(lead.text):
		s.errorf(lead, "this cell holds a whole row; separate its cells as those of the other rows"+orComment)
	case first.text == "" && s.hasSteps(fields):
		s.errorf(first, "the row has transitions but no keyword; write IN or OUT here"+orComment)
	case first.text == "":
		if kind == roleRow {
			s.caption = &lead
		}
	case s.hasSteps(fields), !s.named && hasMedium, source.IsTypo(first.text, "PROTOCOL") && hasCapacity,
		s.columns != nil && len(filled) > firstState && s.isMessage(fields.at(1).text) && nearKeyword(first.text) != "":
		s.unknownKeyword(first)
	default:
		s.caption = &first
	}
}

func (s *rowParser) unknownKeyword(f field) {
	switch {
	case !s.checkValues(row{f}):
	case keywordOf(f.text) == roleRow:
		s.errorf(f, "ROLE must stand in the column of the other keywords")
	case nearKeyword(f.text) != "":
		s.errorf(f, `unknown keyword %q; did you mean %q? (a comment starts with "#")`, f.text, nearKeyword(f.text))
	default:
		s.errorf(f, `unknown keyword %q; a row starts with PROTOCOL, ROLE, STATES, IN or OUT, and a comment with "#"`, f.text)
	}
}

// isUnsplit reports whether a text is a row with another separator than the file's.
// A sentence may start with "In" too, but not with "IN" or "In;".
func (s *rowParser) isUnsplit(text string) bool {
	pieces := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(separators+`" `, r) })
	if len(pieces) <= firstState || pieces[0] != strings.ToUpper(pieces[0]) && strings.HasPrefix(text, pieces[0]+" ") {
		return false
	}
	known := s.isMessage(strings.TrimSuffix(pieces[1], "*"))
	kind := keywordOf(pieces[0])
	return kind == protocolRow && slices.ContainsFunc(pieces, isMedium) || kind.isMessage() && (known || s.isState(pieces[len(pieces)-1]))
}

// hasSteps reports whether a row's cells read as transitions. If no known message comes
// before them, every cell must, since a legend may quote one transition.
func (s *rowParser) hasSteps(fields row) bool {
	known := s.isMessage(strings.TrimSuffix(fields.at(1).text, "*"))
	steps, others := 0, 0
	for column, cell := range fields.from(firstState) {
		repeatsHead := column < len(s.columns) && len(s.columns[column]) > 0 && key(strings.TrimSuffix(cell.text, "*")) == key(s.columns[column][0].text)
		switch {
		case isBlank(cell.text), repeatsHead && !known:
		case s.isStep(cell.text), known && s.endsInState(cell.text):
			steps++
		default:
			others++
		}
	}
	return steps > 0 && (known || others == 0)
}

// endsInState reports whether a text is a state after one word, which may be a misspelt verb.
func (s *rowParser) endsInState(text string) bool {
	_, rest, _ := strings.Cut(text, " ")
	return s.isState(rest)
}

// isStep reports whether a text has the form of a cell, whatever its names.
func (s *rowParser) isStep(text string) bool {
	if len(text) > longestCell {
		return false
	}
	if message, _, ok := s.pair(text); ok {
		return message == "" || s.isMessage(message)
	}
	list := s.clauses(text)
	const maxWords = 2 // as in "resend Fail Ended"; prose has more
	return s.isState(strings.TrimSuffix(text, "*")) || len(list) > 0 && list[0].verb != noVerb &&
		(len(list[len(list)-1].words) <= maxWords || list[len(list)-1].verb == gotoVerb && s.declares(list[len(list)-1].name()))
}
