package source

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	byteOrderMark = "\ufeff"
	// padding is what copying and old editors leave after the end: NUL and Ctrl-Z.
	padding = "\x00\x1a"
)

// Decode turns UTF-8, UTF-16, UTF-32, windows-1252, or XML in the encoding that
// it declares, into UTF-8 with no byte-order mark, no padding, and "\n" at the
// end of each line.
func Decode(data []byte) string {
	text, _ := DecodeWithWarning(data)
	return text
}

// DecodeWithWarning is Decode, and also says why some characters may be wrong, if so.
func DecodeWithWarning(data []byte) (text, warning string) {
	if wide, unit := wideEncoding(data); wide != nil {
		// A tool that knows only bytes may have added a line end.
		if whole := len(data) / unit * unit; len(bytes.Trim(data[whole:], padding+"\r\n")) == 0 {
			data = data[:whole]
		}
		text = recode(data, wide)
	} else {
		text, warning = decodeNarrow(data)
	}
	text = strings.TrimLeft(text, byteOrderMark)
	if body := strings.TrimRight(text, padding+"\r\n"); strings.ContainsAny(text[len(body):], padding) {
		text = text[:len(body)+strings.IndexAny(text[len(body):], padding)]
	}
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n"), warning
}

// recode cannot fail: the decoders replace what they cannot read.
func recode(data []byte, from encoding.Encoding) string {
	data, _ = from.NewDecoder().Bytes(data)
	return string(data)
}

// wideEncoding returns UTF-16 or UTF-32 with the size of its unit, or else nil.
func wideEncoding(data []byte) (wide encoding.Encoding, unit int) {
	switch {
	case len(data) >= 4 && data[0]|data[1] != 0 && data[2]|data[3] == 0:
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), 4
	case len(data) >= 4 && data[0]|data[1] == 0 && data[2]|data[3] != 0:
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), 4
	}
	little, big := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	switch {
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}):
		return little, 2
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}):
		return big, 2
	}
	// In any script, the separators and line ends are ASCII, and have a zero byte.
	const sampleSize, unitsPerASCII = 512, 16
	sample := bytes.TrimRight(data[:min(len(data), sampleSize)], padding)
	var ascii [2]int
	for i := 0; i+1 < len(sample); i += 2 {
		for half := range 2 {
			if c := sample[i+half]; sample[i+1-half] == 0 && c != 0 && c < utf8.RuneSelf {
				ascii[half]++
			}
		}
	}
	switch most := max(ascii[0], ascii[1]); {
	case most < 2 || most*unitsPerASCII < len(sample)/2:
		return nil, 0
	case most == ascii[0]:
		return little, 2
	}
	return big, 2
}

// decodeNarrow trusts a declaration only where the bytes are not UTF-8, since
// editors recode a file and leave its declaration.
func decodeNarrow(data []byte) (text, warning string) {
	data, marked := bytes.CutPrefix(data, []byte(byteOrderMark))
	const escape = 0x1b // with which ISO 2022 puts any script into ASCII's bytes
	if utf8.Valid(data) && bytes.IndexByte(data, escape) < 0 {
		return string(data), ""
	}
	declared, label := declaredEncoding(data)
	switch {
	case declared != nil:
		if text = recode(data, declared); strings.ContainsRune(text, utf8.RuneError) {
			warning = Shortf("the file declares the encoding %s, but some of its bytes are in another, and are read as %c", label, utf8.RuneError)
		}
		return text, warning
	case label != "" && !utf8.Valid(data):
		warning = Shortf("the encoding %s is unknown, so the file is read as windows-1252; save it as UTF-8", label)
	}
	mixed := marked || isMostlyUTF8(data)
	if warning == "" && !mixed && hasNonWesternWord(data) {
		warning = "the file is not UTF-8, and is read as windows-1252, which its words do not seem to be in; save it as UTF-8"
	}
	return decodeWestern(data, mixed), warning
}

// hasNonWesternWord looks for a longer run of non-ASCII bytes than a Western word
// has. A repeated byte counts once, since it is usually a line of dashes or dots.
func hasNonWesternWord(data []byte) bool {
	const longestWesternRun = 3
	run := 0
	for i, b := range data {
		if b < utf8.RuneSelf {
			run = 0
		} else if run == 0 || b != data[i-1] {
			if run++; run > longestWesternRun {
				return true
			}
		}
	}
	return false
}

// isMostlyUTF8 reports whether the data is UTF-8 with a few windows-1252 bytes
// pasted in. Pure windows-1252 can also have valid UTF-8 sequences by chance, such
// as an accented capital followed by a quotation mark.
func isMostlyUTF8(data []byte) bool {
	lead := 0
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if data = data[size:]; r < utf8.RuneSelf {
			continue
		}
		if size == 1 {
			lead--
		} else if _, western := charmap.Windows1252.EncodeRune(r); western {
			return true
		} else {
			lead++
		}
	}
	return lead > 0
}

// decodeWestern reads windows-1252, except for the UTF-8 sequences of a mixed file.
func decodeWestern(data []byte, mixed bool) string {
	var text strings.Builder
	text.Grow(len(data))
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if size == 1 || !mixed {
			// The five undefined bytes keep their values, so that distinct names stay distinct.
			if r, size = charmap.Windows1252.DecodeByte(data[0]), 1; r == utf8.RuneError {
				r = rune(data[0])
			}
		}
		text.WriteRune(r)
		data = data[size:]
	}
	return text.String()
}
