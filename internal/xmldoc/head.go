package xmldoc

import (
	"encoding/xml"
	"strings"

	"github.com/troth-verify/troth/internal/source"
)

// RootAttribute is Get on the root of a file, of which only the start is at
// hand. It reports false if that does not tell.
func RootAttribute(head []byte, name string) (value string, known bool) {
	decoder := newDecoder(blankDeclaration(source.Decode(head)))
	for {
		token, err := decoder.RawToken()
		if err != nil {
			return "", false
		}
		if root, ok := token.(xml.StartElement); ok {
			for _, a := range root.Attr {
				if a.Name == (xml.Name{Local: name}) {
					value = strings.TrimSpace(a.Value)
				}
			}
			return value, true
		}
	}
}
