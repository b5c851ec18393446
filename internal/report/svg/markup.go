package svg

import (
	"fmt"
	"html"
	"strings"
	"unicode"

	"github.com/troth-verify/troth/internal/base/source"
)

// markup is SVG. Text becomes markup only through markupf.
type markup string

// markupf formats markup. Every argument but a number or markup is text, and is
// escaped for an element's content and for a quoted attribute alike.
func markupf(format string, args ...any) markup {
	safe := make([]any, len(args))
	for i, arg := range args {
		switch arg.(type) {
		case markup, int, float64:
			safe[i] = arg
		default:
			safe[i] = html.EscapeString(visible(fmt.Sprint(arg)))
		}
	}
	return markup(fmt.Sprintf(format, safe...))
}

// visible spells out the characters that XML forbids, that a terminal obeys,
// or that reorder the text around them.
func visible(text string) string { return source.EscapeControls(text, 0xFFFE, 0xFFFF) }

// textWidth estimates the width of a text in a sans-serif font, in ems.
func textWidth(text string) float64 {
	ems := 0.0
	for _, r := range text {
		switch {
		case strings.ContainsRune("iljtfrI.,:;'|!()/[] ", r):
			ems += 0.33
		case r >= 0x2E80:
			ems += 1
		case strings.ContainsRune("mwMW@%", r):
			ems += 0.87
		case unicode.IsUpper(r):
			ems += 0.7
		default:
			ems += 0.57
		}
	}
	return ems
}

// wrap breaks a text into a few lines, at a space, at punctuation, or in camel case.
func wrap(text string, size float64, width, most int) []string {
	var lines []string
	rest := []rune(visible(text))
	for len(rest) > 0 && len(lines) < most-1 {
		n, used := 0, 0.0
		for ; n < len(rest); n++ {
			if used += textWidth(string(rest[n])) * size; used > float64(width) {
				break
			}
		}
		line := string(rest[:n])
		if n < len(rest) {
			if i := strings.LastIndex(line, " "); i > len(line)/4 {
				line = line[:i+1]
			} else if i := strings.LastIndexAny(line, "/.,:(_-"); i > len(line)/2 {
				line = line[:i+1]
			} else if i := strings.LastIndexFunc(line, unicode.IsUpper); i > len(line)/3 {
				line = line[:i]
			}
		}
		lines, rest = append(lines, line), rest[len([]rune(line)):]
	}
	if len(rest) > 0 {
		lines = append(lines, fit(string(rest), size, width))
	}
	return lines
}

// fit shortens a text to a width in pixels. It keeps the end too, where the
// names that tools generate differ.
func fit(text string, size float64, width int) string {
	runes := []rune(visible(text))
	text = string(runes)
	const mostKept = 500 // a frame may be a million pixels wide
	for keep := min(len(runes), width, mostKept) - 1; keep > 0 && textWidth(text)*size > float64(width); keep-- {
		text = string(runes[:keep-keep/3]) + "…" + string(runes[len(runes)-keep/3:])
	}
	return text
}
