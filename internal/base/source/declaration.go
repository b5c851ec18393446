package source

import (
	"regexp"
	"strings"
	"sync"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
)

// XMLDeclaration returns where the XML declaration starts and ends, or two
// zeros. XML allows nothing before it, but people put blank lines and licences there.
func XMLDeclaration(text string) (start, end int) {
	rest := text
	for {
		if rest = strings.TrimLeft(rest, " \t\r\n"+byteOrderMark); !strings.HasPrefix(rest, "<!--") {
			break
		}
		_, rest, _ = strings.Cut(rest, "-->")
	}
	inside, _, closed := strings.Cut(rest, "?>")
	const opening = "<?xml"
	if !closed || len(inside) <= len(opening) || !strings.EqualFold(inside[:len(opening)], opening) ||
		inside[len(opening)] > ' ' || strings.Contains(inside[1:], "<") {
		return 0, 0
	}
	start = len(text) - len(rest)
	return start, start + len(inside) + len("?>")
}

var encodingPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)encoding\s*=\s*["']?\s*([\w.:-]+)`)
})

// javaNames turns the names that only Java has for encodings into registered ones.
var javaNames = strings.NewReplacer("ms936", "gbk", "cp936", "gbk", "ms949", "euc-kr", "cp949", "euc-kr", "ms950", "big5", "cp950", "big5",
	"cp932", "shift_jis", "euc_", "euc-", "iso8859_", "iso-8859-")

// dosPages are not among the web's encodings.
var dosPages = map[string]encoding.Encoding{
	"437": charmap.CodePage437, "850": charmap.CodePage850, "852": charmap.CodePage852, "858": charmap.CodePage858,
}

// declaredEncoding returns the encoding that XML declares, or nil if its label
// is unknown. It leaves out Unicode and windows-1252, which the bytes tell apart.
func declaredEncoding(data []byte) (declared encoding.Encoding, label string) {
	start, end := XMLDeclaration(string(data))
	match := encodingPattern().FindSubmatch(data[start:end])
	if match == nil {
		return nil, ""
	}
	label = string(match[1])
	name := javaNames.Replace(strings.ToLower(label))
	if strings.Contains(name, "utf") || strings.Contains(name, "ucs") || strings.Contains(name, "unicode") {
		return nil, ""
	}
	// The web's names take ISO-8859-1 for windows-1252, as editors do.
	switch declared, err := htmlindex.Get(name); {
	case err != nil || declared == encoding.Replacement:
		return dosPages[strings.TrimLeft(name, "ibmcp-")], label
	case declared == charmap.Windows1252:
		return nil, ""
	default:
		return declared, label
	}
}
