package xmldoc

import (
	"bytes"
	"encoding/xml"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
)

// RootAttribute returns an attribute of the root element, given only the start of
// a file. It reports false if that does not include the root's whole start tag.
func RootAttribute(head []byte, name string) (value string, known bool) {
	root, _ := firstElement(newDecoder(blankDeclaration(source.Decode(head))))
	for _, a := range root.Attr {
		if a.Name == (xml.Name{Local: name}) {
			value = strings.TrimSpace(a.Value)
		}
	}
	return value, root.Name.Local != ""
}

// RootName returns the local name of the first element in a text that need not be
// well-formed, or "". afterText says that other text precedes that element.
func RootName(text string) (local string, afterText bool) {
	decoder := newDecoder(blankDeclaration(text))
	decoder.Strict = false
	root, afterText := firstElement(decoder)
	return root.Name.Local, afterText
}

func firstElement(decoder *xml.Decoder) (first xml.StartElement, afterText bool) {
	for {
		token, err := decoder.RawToken()
		if err != nil {
			return first, afterText
		}
		switch token := token.(type) {
		case xml.StartElement:
			return token, afterText
		case xml.CharData:
			afterText = afterText || len(bytes.TrimSpace(token)) > 0
		}
	}
}
