package catalogue

import (
	"fmt"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
)

// readGroup reads one file of rules. Each field is "name: value", and the value
// goes on in the lines that are indented by two spaces.
func readGroup(text string) (Group, error) {
	var group Group
	fields := map[string]*string{"group": &group.Title, "page": &group.Page} // those that may come next
	var value *string                                                        // of the last field
	separator := " "
	for i, line := range strings.Split(text, "\n") {
		line = strings.TrimRight(line, " \r")
		name, start, _ := strings.Cut(line, ":")
		start = strings.TrimSpace(start)
		switch rest, indented := strings.CutPrefix(line, "  "); {
		case line == "":
		case indented && value != nil:
			*value = strings.TrimPrefix(*value+separator+rest, separator)
		case name == "rule":
			group.Entries = append(group.Entries, Entry{Rule: source.Rule(start)})
			e := &group.Entries[len(group.Entries)-1]
			fields, value = map[string]*string{"summary": &e.Summary, "detail": &e.Detail, "remedy": &e.Remedy, "example": &e.Example, "contract": &e.Contract, "composite": &e.Composite}, nil
		case fields[name] != nil:
			value, separator = fields[name], " "
			if name == "example" || name == "contract" || name == "composite" {
				separator = "\n"
			}
			*value = start
			delete(fields, name)
		default:
			return group, fmt.Errorf("line %d: the field %q is unknown, repeated or out of place", i+1, name)
		}
	}
	return group, nil
}
