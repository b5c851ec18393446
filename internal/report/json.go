package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"unicode/utf16"

	"github.com/troth-verify/troth/internal/base/source"
)

// EncodeJSON writes a value as indented JSON that is safe to show on a terminal.
func EncodeJSON[T any](value T) ([]byte, error) {
	var plain, safe bytes.Buffer
	encoder := json.NewEncoder(&plain)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(value); err != nil {
		return nil, err
	}
	// The encoder escapes only the control characters of ASCII.
	for _, r := range plain.String() {
		if r == '\n' || !source.IsTerminalControl(r) {
			safe.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&safe, `\u%04x`, unit)
		}
	}
	return safe.Bytes(), nil
}
