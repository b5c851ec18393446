package eventlog

import (
	"bytes"
	"errors"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// A decimalMark is a set of the characters that stand before the decimals of a number.
type decimalMark uint8

const (
	point decimalMark = 1 << iota
	comma
)

// The reasons why a value is no number.
var (
	// ErrNoDigits is that of a word such as "unknown".
	ErrNoDigits      = errors.New("it has no digits")
	errNotNumber     = errors.New("write it like 1234.5, with no unit")
	errAmbiguousMark = errors.New("its mark could group thousands or begin decimals, and no other value of the field tells which; write it like 1234.5")
)

// Number reads a value such as 1234.5, 1.2345e3, 1,234.5 or 1.234,5. Whether 1,234 is
// more than a thousand is decided by the other values of its field in its file. So is
// 1.234, if one of those has a decimal comma, or if its file is written as in the countries that use one.
func (v Value) Number() (float64, error) {
	withPoint, pointFits := parseNumber(v.Text, '.', ',')
	if pointFits && bytes.IndexByte(v.Text, ',') < 0 && v.decimals&comma == 0 && !v.commaLikely {
		return withPoint, nil
	}
	switch withComma, commaFits := parseNumber(v.Text, ',', '.'); {
	case pointFits && (!commaFits || withPoint == withComma || v.decimals == point):
		return withPoint, nil
	case commaFits && (!pointFits || v.decimals == comma):
		return withComma, nil
	case commaFits:
		return 0, errAmbiguousMark
	case !bytes.ContainsFunc(v.Text, unicode.IsDigit):
		return 0, ErrNoDigits
	}
	return 0, errNotNumber
}

// provenMark returns the mark of a number that can be read in only one way.
func provenMark(text []byte) decimalMark {
	if len(text) == 0 || !isDigit(text[len(text)-1]) || !slices.ContainsFunc(text, func(c byte) bool { return c == '.' || c == ',' }) {
		return 0
	}
	_, pointFits := parseNumber(text, '.', ',')
	switch _, commaFits := parseNumber(text, ',', '.'); {
	case pointFits == commaFits:
		return 0
	case pointFits:
		return point
	}
	return comma
}

// parseNumber reads a number with one decimal mark. Thousands may be grouped by the other mark, a space or an apostrophe.
func parseNumber(text []byte, decimal, group rune) (float64, bool) {
	const longest = 400
	if len(text) > longest {
		return 0, false
	}
	plain := make([]byte, 0, 32)
	run, grouped, whole := 0, false, true // run counts the digits since the last mark
	for _, c := range string(text) {
		switch {
		case '0' <= c && c <= '9':
			run++
		case c == '+' || c == '-':
		case c == '−':
			c = '-'
		case c == decimal || c == 'e' || c == 'E':
			if whole && grouped && run != 3 {
				return 0, false
			}
			if whole = false; c == decimal {
				c = '.'
			}
		case whole && (c == group || strings.ContainsRune(" \u00a0\u202f'’", c)) &&
			(run == 3 && grouped || !grouped && 0 < run && run <= 3 && plain[len(plain)-run] != '0'):
			run, grouped = 0, true
			continue
		default:
			return 0, false
		}
		plain = append(plain, byte(c))
	}
	if whole && grouped && run != 3 {
		return 0, false
	}
	n, err := strconv.ParseFloat(string(plain), 64)
	return n, err == nil
}

// Equals reports whether two fields are there and have the same text, or are the same
// number, as 12 and 12.0 are. Digits that look like an identifier count as text: 007 is not 7.
func (v Value) Equals(w Value) bool {
	if len(v.Text) == 0 || len(w.Text) == 0 {
		return false
	}
	if bytes.Equal(v.Text, w.Text) {
		return true
	}
	x, errX := v.Number()
	y, errY := w.Number()
	return errX == nil && errY == nil && x == y && !isIdentifier(v.Text) && !isIdentifier(w.Text)
}

// hasLostDigits reports whether a text is like 1.23457E+15, which is how a spreadsheet saves a number of 12 digits or more.
func hasLostDigits(text []byte) bool {
	if len(text) < 2 || !isDigit(text[0]) || text[1] != '.' && text[1] != ',' && text[1] != 'E' {
		return false
	}
	mantissa, exponent, _ := bytes.Cut(bytes.ToUpper(text), []byte("E+"))
	decimals, err := strconv.Atoi(string(exponent))
	return err == nil && (timeParser{mantissa[1:]}).isFraction() && decimals > max(10, len(mantissa)-len("1."))
}

// isIdentifier reports whether a number has a leading zero, or more digits than a float64 tells apart.
func isIdentifier(text []byte) bool {
	const exactDigits = 15
	digits := 0
	for _, c := range bytes.Trim(text, "0.,") {
		if isDigit(c) {
			digits++
		}
	}
	return digits > exactDigits || len(text) > 1 && text[0] == '0' && isDigit(text[1])
}
