package table

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/protocol"
)

// strays are the first cells that seem to set the medium or the capacity where
// neither is read. A default would then stand in for what the author meant.
type strays struct{ medium, capacity *field }

// notice looks through cells that are free text.
func (s *strays) notice(filled row) {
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

// namesMedium wants capitals within a sentence, where a bag is just a bag.
func namesMedium(text string) bool {
	inCapitals := func(word string) bool { return word == strings.ToUpper(word) && isMedium(word) }
	return isMedium(text) || slices.ContainsFunc(strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(" ,.:=()", r) }), inCapitals)
}

// header reads the PROTOCOL row.
func (s *scan) header(fields row) {
	if s.named {
		s.errorf(fields[0], "a second PROTOCOL row; a file holds one protocol")
	}
	s.named = true
	s.draft.name, s.draft.medium, s.draft.capacity = fields.at(1), fields.at(2), fields.at(3)
	remarks := fields.from(4).filled()
	s.strays.notice(append(row{s.draft.name}, remarks...))
	if len(remarks) > 0 {
		if _, whole := wholeNumber(remarks[0].text); whole {
			s.strays.capacity = &remarks[0]
		}
	}
}

// checkSettings runs when all rows have been read.
func (s *scan) checkSettings() {
	if f := s.strays.medium; f != nil && isBlank(s.draft.medium.text) {
		s.warnf(*f, "this does not choose the medium, which is %s unless the third cell of a PROTOCOL row or --medium names one", protocol.Set.Title())
	}
	if f := s.strays.capacity; f != nil && isBlank(s.draft.capacity.text) {
		s.warnf(*f, "this does not set the capacity, which belongs in the fourth cell of a PROTOCOL row")
	}
}
