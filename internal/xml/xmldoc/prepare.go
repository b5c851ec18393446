package xmldoc

import (
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
)

// blankDeclaration hides the XML declaration, so that the parser neither
// decodes the text again nor refuses version 1.1.
func blankDeclaration(content string) string {
	start, end := source.XMLDeclaration(content)
	blank := func(r rune) rune {
		if r == '\n' {
			return r
		}
		return ' '
	}
	return content[:start] + strings.Map(blank, content[start:end]) + content[end:]
}

// quoteBareValues puts quotes around attribute values that have none. The
// parser's own lenient mode would also forgive missing end tags.
func quoteBareValues(content string) *text {
	var out strings.Builder
	var added []int
	for {
		before, rest, found := strings.Cut(content, "<")
		out.WriteString(before)
		if !found {
			return &text{out.String(), added}
		}
		out.WriteByte('<')
		if length := notATag(rest); length > 0 {
			out.WriteString(rest[:length])
			content = rest[length:]
		} else {
			content = quoteInTag(rest, &out, &added)
		}
	}
}

// notATag returns the length of the comment, CDATA section or processing
// instruction that s continues after its "<".
func notATag(s string) int {
	for _, marks := range [][2]string{{"!--", "-->"}, {"![CDATA[", "]]>"}, {"?", "?>"}, {"!", ">"}} {
		if strings.HasPrefix(s, marks[0]) {
			inside, _, _ := strings.Cut(s, marks[1])
			return len(inside)
		}
	}
	return 0
}

// quoteInTag copies a tag, and returns what follows it.
func quoteInTag(s string, out *strings.Builder, added *[]int) string {
	for {
		i := strings.IndexAny(s, "=<>")
		if i < 0 || s[i] != '=' {
			return s
		}
		value := strings.TrimLeft(s[i+1:], " \t\n")
		out.WriteString(s[:len(s)-len(value)])
		if value == "" {
			return ""
		}
		if quote := value[0]; quote == '"' || quote == '\'' {
			end := strings.IndexByte(value[1:], quote)
			if end < 0 {
				return value
			}
			out.WriteString(value[:end+2])
			s = value[end+2:]
			continue
		}
		end := strings.IndexAny(value, " \t\n<>\"'=")
		if end > 0 && strings.HasPrefix(value[end-1:], "/>") {
			end--
		}
		if end <= 0 || strings.ContainsAny(value[end:end+1], `<"'=`) || strings.ContainsFunc(value[:end], source.IsTypographic) {
			return value // a forgotten value, or a lost or wrong quote, which is an error
		}
		*added = append(*added, out.Len(), out.Len()+end+1)
		out.WriteString(`"` + value[:end] + `"`)
		s = value[end:]
	}
}
