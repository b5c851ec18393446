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
	text, _ := DecodeDoubting(data)
	return text
}

// DecodeDoubting is Decode, and also says why some characters may be wrong, if so.
func DecodeDoubting(data []byte) (text, doubt string) {
	if wide, unit := wideEncoding(data); wide != nil {
		// A tool that knows only bytes may have added a line end.
		if whole := len(data) / unit * unit; len(bytes.Trim(data[whole:], padding+"\r\n")) == 0 {
			data = data[:whole]
		}
		text = recode(data, wide)
	} else {
		text, doubt = decodeNarrow(data)
	}
	text = strings.TrimLeft(text, byteOrderMark)
	if body := strings.TrimRight(text, padding+"\r\n"); strings.ContainsAny(text[len(body):], padding) {
		text = text[:len(body)+strings.IndexAny(text[len(body):], padding)]
	}
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n"), doubt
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

// decodeNarrow believes a declaration only where the bytes are not UTF-8, since
// editors recode a file and leave its declaration.
func decodeNarrow(data []byte) (text, doubt string) {
	data, marked := bytes.CutPrefix(data, []byte(byteOrderMark))
	const escape = 0x1b // with which ISO 2022 puts any script into ASCII's bytes
	if utf8.Valid(data) && bytes.IndexByte(data, escape) < 0 {
		return string(data), ""
	}
	declared, label := declaredEncoding(data)
	switch {
	case declared != nil:
		if text = recode(data, declared); strings.ContainsRune(text, utf8.RuneError) {
			doubt = Shortf("the file declares the encoding %s, but some of its bytes are in another, and are read as %c", label, utf8.RuneError)
		}
		return text, doubt
	case label != "" && !utf8.Valid(data):
		doubt = Shortf("the encoding %s is unknown, so the file is read as windows-1252; save it as UTF-8", label)
	}
	mixed := marked || isMostlyUTF8(data)
	if doubt == "" && !mixed && hasForeignWord(data) {
		doubt = "the file is not UTF-8, and is read as windows-1252, which its words do not seem to be in; save it as UTF-8"
	}
	return decodeWestern(data, mixed), doubt
}

// hasForeignWord looks for more bytes beyond ASCII in a row than a Western word
// has. A row of one byte is a rule of dashes or dots.
func hasForeignWord(data []byte) bool {
	const mostInWestern = 3
	run := 0
	for i, b := range data {
		if b < utf8.RuneSelf {
			run = 0
		} else if run == 0 || b != data[i-1] {
			if run++; run > mostInWestern {
				return true
			}
		}
	}
	return false
}

// isMostlyUTF8 tells UTF-8 with some bytes pasted in from windows-1252, in which
// a capital and a quotation mark may be UTF-8 by chance.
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

// decodeWestern reads windows-1252, but for what is UTF-8 in a mixed file.
func decodeWestern(data []byte, mixed bool) string {
	var text strings.Builder
	text.Grow(len(data))
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if size == 1 || !mixed {
			// The five bytes with no character stay apart, so that names do.
			if r, size = charmap.Windows1252.DecodeByte(data[0]), 1; r == utf8.RuneError {
				r = rune(data[0])
			}
		}
		text.WriteRune(r)
		data = data[size:]
	}
	return text.String()
}
