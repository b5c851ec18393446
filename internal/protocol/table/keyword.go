package table

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
)

// A keyword is what the first column of a row says that the row holds.
type keyword int

const (
	noKeyword keyword = iota
	protocolRow
	roleRow
	statesRow
	inboundRow
	outboundRow
)

var keywords = map[string]keyword{
	"protocol": protocolRow, "role": roleRow, "states": statesRow,
	"in": inboundRow, "inbound": inboundRow, "out": outboundRow, "outbound": outboundRow,
}

func keywordOf(text string) keyword { return keywords[strings.TrimRight(key(text), "*:")] }

// nearKeyword returns the keyword for which a text may be a typo, if any.
func nearKeyword(text string) string {
	near := source.Nearest(text, []string{"PROTOCOL", "ROLE", "STATES", "IN", "OUT", "INBOUND", "OUTBOUND"})
	// Padding gives the short keywords room for one typo.
	if source.IsTypo("::"+text, "::"+near) || strings.HasPrefix(key(text), key(near)) && len(text) <= 2*len(near) {
		return near
	}
	return ""
}

func (k keyword) isHeading() bool { return k == protocolRow || k == roleRow || k == statesRow }
func (k keyword) isMessage() bool { return k == inboundRow || k == outboundRow }

// looksLikeTable reports whether rows with these keywords are meant as a table. A
// list of people may have the heading "Role", and a log the words "in" and "out".
func looksLikeTable(found []keyword) bool {
	return slices.ContainsFunc(found, keyword.isHeading) && slices.Min(found) != slices.Max(found)
}

// corner matches the label that the papers put where the messages meet the states.
var corner = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)^(messages?|events?) ?[\\/] ?states?$`)
})

// keyword returns that of the row's first text.
func (r row) keyword() keyword { return keywordOf(r[r.lead()].text) }

func (g grid) keywords() []keyword {
	return lists.Filter(lists.Map(g, row.keyword), func(k keyword) bool { return k != noKeyword })
}

// keywordColumn returns the column that has the most keywords, since people do not
// always start in the corner of a sheet.
func (g grid) keywordColumn() int {
	if len(g) == 0 {
		return 0
	}
	counts := make([]int, len(g[0]))
	for _, r := range g {
		if i := slices.IndexFunc(r, func(f field) bool { return keywordOf(f.text) != noKeyword }); i >= 0 {
			counts[i]++
		}
	}
	return slices.Index(counts, slices.Max(counts))
}
