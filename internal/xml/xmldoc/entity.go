package xmldoc

import (
	"cmp"
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// Entities in real files abbreviate a namespace or an address.
const (
	maxDoctype      = 256 << 10
	maxEntityLength = 4 << 10
	maxExpansion    = 16 << 20
)

var (
	entityPattern  = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`<!ENTITY\s+([^\s%]+)\s+("[^"]*"|'[^']*'|\w+)`) })
	defaultPattern = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`<!ATTLIST\s[^>]*["']`) })
)

var predefined = map[string]string{"lt": "<", "gt": ">", "amp": "&", "apos": "'", "quot": `"`}

// readDoctype gives the decoder the entities that are plain text.
func (s *prepass) readDoctype(doctype string) error {
	if len(doctype) > maxDoctype {
		return s.pastLimit("the document type is longer than the limit of %d KiB", maxDoctype>>10)
	}
	if defaultPattern().MatchString(doctype) {
		s.warnings.Warnf(s.file, s.cursor.pos, "the default values of attributes in the document type are ignored")
	}
	s.unread = map[string]string{}
	declarations := entityPattern().FindAllStringSubmatch(doctype, -1)
	declared := map[string]string{}
	for _, d := range slices.Backward(declarations) { // the first one counts
		declared[d[1]] = d[2]
	}
	size := 0
	for _, d := range declarations {
		if !s.expand(d[1], declared) {
			return s.pastLimit("the entity %.40s expands past the limit of %d KiB", d[1], maxEntityLength>>10)
		}
		size += len(s.decoder.Entity[d[1]])
	}
	for _, name := range references(s.cursor.text.content[s.decoder.InputOffset():]) {
		size += len(s.decoder.Entity[name])
	}
	if size > maxExpansion {
		return s.pastLimit("the entities expand past the limit of %d MiB", maxExpansion>>20)
	}
	return nil
}

// expand gives an entity a value, or a reason for having none. It reports false
// if the value is too long.
func (s *prepass) expand(name string, declared map[string]string) bool {
	if _, done := s.decoder.Entity[name]; done || s.unread[name] != "" {
		return true
	}
	text := declared[name]
	switch {
	case text == "":
		s.unread[name] = "it uses an entity that is not declared"
	case text[0] != '"' && text[0] != '\'':
		s.unread[name] = "it refers to another file, and external entities are never read"
	case strings.Contains(text, "<"):
		s.unread[name] = "it holds markup, and only plain text is expanded"
	}
	if s.unread[name] != "" {
		return true
	}
	s.unread[name] = "it refers to itself"
	var value strings.Builder
	for before, inner := range references(text[1 : len(text)-1]) {
		part, known := character(inner)
		if !known && !s.expand(inner, declared) {
			return false
		}
		if why := s.unread[inner]; !known && why != "" {
			s.unread[name] = why
			return true
		}
		value.WriteString(before + cmp.Or(part, s.decoder.Entity[inner]))
		if value.Len() > maxEntityLength {
			return false
		}
	}
	delete(s.unread, name)
	s.decoder.Entity[name] = value.String()
	return true
}

// references yields each name between & and ; with the text before it, and then
// the rest with no name.
func references(text string) iter.Seq2[string, string] {
	return func(yield func(before, name string) bool) {
		for more := true; more; {
			var before, name string
			if before, text, more = strings.Cut(text, "&"); more {
				end := strings.IndexAny(text, ";&")
				if end < 0 || text[end] == '&' {
					before += "&"
				} else {
					name, text = text[:end], text[end+1:]
				}
			}
			if !yield(before, name) {
				return
			}
		}
	}
}

// character returns what a reference stands for, if that needs no declaration.
func character(name string) (text string, known bool) {
	digits, isNumber := strings.CutPrefix(name, "#")
	if !isNumber {
		text, known = predefined[name]
		return text, known || name == ""
	}
	base := 10
	if hexadecimal, ok := strings.CutPrefix(digits, "x"); ok {
		digits, base = hexadecimal, 16
	}
	code, err := strconv.ParseInt(digits, base, 32)
	return string(rune(code)), err == nil
}
