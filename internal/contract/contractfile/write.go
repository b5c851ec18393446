package contractfile

import (
	"fmt"
	"strings"
)

// ClauseLine returns the statement that opens a clause at a place such as "before Ask".
// The operation may be empty.
func ClauseLine(place, id, debtor, creditor, operation string) string {
	text := fmt.Sprintf("%s: clause %s from %s to %s", place, Quote(id), Quote(debtor), Quote(creditor))
	if operation != "" {
		text += " on " + Quote(operation)
	}
	return text
}

// PartyLine returns the statement that joins some partner links.
func PartyLine(name string, links []string) string {
	quoted := make([]string, len(links))
	for i, link := range links {
		quoted[i] = Quote(link)
	}
	return "party " + Quote(name) + " = " + strings.Join(quoted, ", ")
}
