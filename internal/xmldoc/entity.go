package xmldoc

import (
	"fmt"
	"html"
	"regexp"
	"strings"
	"sync"
)

// Entities in real files abbreviate a namespace or an address.
const (
	maxEntityLength = 4 << 10
	maxExpansion    = 16 << 20
)

var (
	entityPattern = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`<!ENTITY\s+([^\s%]+)\s+(?:"([^"<]*)"|'([^'<]*)')`)
	})
	referencePattern = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`&[^\s&;]+;`) })
)

// declareEntities adds the entities of a document type that are plain text.
// External ones are never read, so a reference to one is an error.
func declareEntities(doctype string, references int, entities map[string]string) error {
	for _, match := range entityPattern().FindAllStringSubmatch(doctype, -1) {
		name, length := match[1], 0
		value := referencePattern().ReplaceAllStringFunc(match[2]+match[3], func(reference string) string {
			inner, ok := entities[strings.Trim(reference, "&;")]
			if length += len(inner); !ok || length > maxEntityLength {
				return html.UnescapeString(reference)
			}
			return inner
		})
		if max(length, len(value)) > maxEntityLength {
			return fmt.Errorf("the entity %s expands past the limit of %d KiB", name, maxEntityLength>>10)
		}
		if len(value) > maxExpansion/max(references, 1) {
			return fmt.Errorf("the entities may expand past the limit of %d MiB", maxExpansion>>20)
		}
		if _, ok := entities[name]; !ok {
			entities[name] = value
		}
	}
	return nil
}
