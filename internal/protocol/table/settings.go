package table

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/protocol"
)

// misplaced holds the first cells that seem to set the medium or the capacity in a
// position where neither is read. A default would silently be used instead.
type misplaced struct{ medium, capacity *field }

// notice looks through cells that are free text.
func (s *misplaced) notice(filled row) {
	for i, f := range filled {
		if s.medium == nil && namesMedium(f.text) {
			s.medium = new(f)
		}
		value, labelled := strings.CutPrefix(key(f.text), "capacity")
		if value = strings.Trim(value, ":="); value == "" && i+1 < len(filled) {
			value = filled[i+1].text
		}
		if _, whole := wholeNumber(value); s.capacity == nil && labelled && whole {
			s.capacity = new(f)
		}
	}
}

// namesMedium reports whether a text is a medium's name, or has one in capitals.
// Within a sentence, "bag" and "set" in lower case are ordinary words.
func namesMedium(text string) bool {
	inCapitals := func(word string) bool { return word == strings.ToUpper(word) && isMedium(word) }
	return isMedium(text) || slices.ContainsFunc(strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(" ,.:=()", r) }), inCapitals)
}

// header reads the PROTOCOL row.
func (s *rowParser) header(fields row) {
	if s.named {
		s.errorf(fields[0], "a second PROTOCOL row; a file holds one protocol")
	}
	s.named = true
	s.raw.name, s.raw.medium, s.raw.capacity = fields.at(1), fields.at(2), fields.at(3)
	remarks := fields.from(4).filled()
	s.misplaced.notice(append(row{s.raw.name}, remarks...))
	if len(remarks) > 0 {
		if _, whole := wholeNumber(remarks[0].text); whole {
			s.misplaced.capacity = &remarks[0]
		}
	}
}

// checkSettings runs when all rows have been read.
func (s *rowParser) checkSettings() {
	if f := s.misplaced.medium; f != nil && isBlank(s.raw.medium.text) {
		s.warnf(*f, "this does not choose the medium, which is %s unless the third cell of a PROTOCOL row or --medium names one", protocol.Set.Title())
	}
	if f := s.misplaced.capacity; f != nil && isBlank(s.raw.capacity.text) {
		s.warnf(*f, "this does not set the capacity, which belongs in the fourth cell of a PROTOCOL row")
	}
}
