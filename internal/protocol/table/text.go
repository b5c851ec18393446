package table

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/troth-verify/troth/internal/protocol"
)

// normalise undoes the invisible changes that editors make to text: line breaks within a
// cell, odd spaces, control codes, typographic signs, and other encodings of
// the same letters.
func normalise(text string) string {
	if !isASCII(text) {
		text = unstyled(text)
	}
	return strings.Join(strings.Fields(norm.NFC.String(strings.Map(plain, text))), " ")
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
}

// unstyled spells out Latin ligatures, and wide, narrow and mathematical letters.
// NFKC as a whole would make one name of m² and m2, and 18 characters of one.
func unstyled(text string) string {
	var spelt strings.Builder
	for _, r := range text {
		if 0xFB00 <= r && r <= 0xFB06 || 0xFF00 <= r && r <= 0xFFEF || 0x1D400 <= r && r <= 0x1D7FF {
			spelt.WriteString(norm.NFKD.String(string(r)))
		} else {
			spelt.WriteRune(r)
		}
	}
	return spelt.String()
}

func plain(r rune) rune {
	switch {
	case ' ' <= r && r <= '~', unicode.IsSpace(r):
		return r
	case unicode.In(r, unicode.Cf, unicode.Cc, unicode.Variation_Selector, unicode.Noncharacter_Code_Point):
		return -1
	case '‐' <= r && r <= '―', r == '−':
		return '-'
	case r == '‘', r == '’':
		return '\''
	case r == '∗':
		return '*'
	}
	return r
}

// normaliseCell also drops the apostrophe by which a spreadsheet is told that
// "-> Done" is no formula, and single quotes around a whole cell.
func normaliseCell(text string) string {
	text, marked := strings.CutPrefix(normalise(text), "'")
	if marked {
		text = strings.TrimSuffix(text, "'")
	}
	return strings.TrimSpace(text)
}

// key is the form in which names are compared: in any letter case, however a
// narrow column has wrapped them, and with WS-BA's "Failing (Active)" for
// "Failing-Active". Going through capitals joins the two small sigmas.
func key(name string) string { return strings.ToLower(strings.ToUpper(spelling.Replace(name))) }

var spelling = strings.NewReplacer(" ", "", "(", "-", ")", "")

// isInvalid reports whether a name is that of the state of violations.
func isInvalid(name string) bool {
	return strings.TrimSuffix(key(name), "state") == strings.ToLower(protocol.Invalid)
}

// isBlank reports whether a cell holds nothing but a sign for nothing.
func isBlank(text string) bool {
	return strings.Trim(text, "-") == "" || strings.EqualFold(text, "n/a")
}
