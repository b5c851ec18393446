package source

import (
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func encode(t *testing.T, text string, to encoding.Encoding) []byte {
	t.Helper()
	data, err := to.NewEncoder().Bytes([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestUnicodeInEveryForm(t *testing.T) {
	encodings := append(append([]encoding.Encoding{unicode.UTF8BOM}, unicode.All...), utf32.All...)
	for _, want := range []string{"aé\nb\n", "Состояние;Заказ\nа;б\n", "一覧,注文\n状態,終了\n", "\n\n<a>𝒳</a>\n"} {
		for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
			for _, after := range []string{"", "\x00", "\x00\x00\x00", "\x1a", "\x1a\r\n"} {
				for _, to := range encodings {
					if got := Decode(encode(t, strings.ReplaceAll(want, "\n", lineEnd)+after, to)); got != want {
						t.Errorf("%q as %v, with %q and %q: got %q", want, to, lineEnd, after, got)
					}
				}
			}
		}
	}
}

func TestMixedEncodings(t *testing.T) {
	for data, want := range map[string]string{
		"a\xe9\rb":                "aé\nb",
		"\x84Gru\xdf\x93":         "„Gruß“", // the last two bytes are UTF-8 by chance
		"Société -- caf\xe9":      "Société -- café",
		"Заказ -- caf\xe9":        "Заказ -- café",
		"\ufeffcaf\xe9":           "café",
		"\ufeff\ufeffa":           "a",
		"\x81 \x8d":               "\u0081 \u008d",
		"\xff\xfea\x00\xe9\x00\n": "aé",
		"a stray \x00 byte":       "a stray \x00 byte",
	} {
		if got := Decode([]byte(data)); got != want {
			t.Errorf("%q: got %q, want %q", data, got, want)
		}
	}
}

func TestDeclaredEncodings(t *testing.T) {
	for _, c := range []struct {
		label, name string
		to          encoding.Encoding
	}{
		{"ISO-8859-2", "Łódź", charmap.ISO8859_2},
		{"ISO8859_15", "œ€", charmap.ISO8859_15},
		{"ISO-8859-1", "é€", charmap.Windows1252},
		{"IBM850", "Société", charmap.CodePage850},
		{"Shift_JIS", "注文", japanese.ShiftJIS},
		{"ISO-2022-JP", "注文", japanese.ISO2022JP},
		{"MS936", "订单", simplifiedchinese.GBK},
		// An editor has recoded these.
		{"UTF-8", "Société", charmap.Windows1252},
		{"UTF-16", "Société", unicode.UTF8},
		{"Shift_JIS", "注文", unicode.UTF8},
		{"ISO-8859-2", "Łódź", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
	} {
		for _, before := range []string{"", "\n \n", "<!-- a licence -->\n"} {
			want := before + `<?xml version="1.0" encoding="` + c.label + `"?><a name="` + c.name + `"/>`
			if got, warning := DecodeWithWarning(encode(t, want, c.to)); got != want || warning != "" {
				t.Errorf("%s as %v: got %q, %s", want, c.to, got, warning)
			}
		}
	}
}

func TestOtherCodePagesAreDoubted(t *testing.T) {
	for text, to := range map[string]encoding.Encoding{"IN;заказ": charmap.Windows1251, "IN;完了": japanese.ShiftJIS, "IN;订单": simplifiedchinese.GBK} {
		if _, warning := DecodeWithWarning(encode(t, text, to)); !strings.Contains(warning, "read as windows-1252") {
			t.Errorf("%s as %v: got %q", text, to, warning)
		}
	}
	if _, warning := DecodeWithWarning(encode(t, "„Größe“ —————— «été» hääyö", charmap.Windows1252)); warning != "" {
		t.Error(warning)
	}
}

func TestDoubtsNameTheirCause(t *testing.T) {
	for label, want := range map[string]string{"x-own": "the encoding x-own is unknown", "Shift_JIS": "declares the encoding Shift_JIS, but"} {
		if _, warning := DecodeWithWarning([]byte(`<?xml version="1.0" encoding="` + label + "\"?><a n='caf\xe9'/>")); !strings.Contains(warning, want) {
			t.Errorf("%s: got %q", label, warning)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte("<?xml version='1.0' encoding='GBK'?>\r\n\xb6\xa9\x1a"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if text := Decode(data); !utf8.ValidString(text) || strings.Contains(text, "\r") {
			t.Errorf("got %q", text)
		}
	})
}
