package bpel

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/source"
	"github.com/troth-verify/troth/internal/xmldoc"
)

const (
	anyElement = "name suppressJoinFailure joinCondition expressionLanguage queryLanguage opaque "
	anyMessage = "partnerLink partner portType operation messageExchange "
)

// attributes lists what the dialects allow on the elements where a misspelt
// attribute would change the runs and cause no error.
var attributes = map[string]string{
	"receive":     anyMessage + "variable createInstance",
	"onMessage":   anyMessage + "variable",
	"onEvent":     anyMessage + "variable messageType element",
	"reply":       anyMessage + "variable faultName",
	"invoke":      anyMessage + "inputVariable outputVariable",
	"pick":        "createInstance",
	"scope":       "isolated variableAccessSerializable exitOnStandardFault",
	"catch":       "faultName faultVariable faultMessageType faultElement",
	"throw":       "faultName faultVariable",
	"forEach":     "counterName parallel",
	"branches":    "successfulBranchesOnly",
	"correlation": "set initiate initiation pattern",
	"source":      "linkName transitionCondition",
	"flow":        "",
	"sequence":    "",
	"from":        "variable part property query header expression partnerLink endpointReference",
	"to":          "variable part property query header expression partnerLink",
}

// checkAttributes warns of each attribute in no namespace that is not read.
func (r *reader) checkAttributes(e *xmldoc.Element) {
	if known, ok := attributes[e.Local]; ok && r.own(e) {
		for _, a := range e.Attributes {
			if a.Space == "" && !hasWord(known, a.Local) && !hasWord(anyElement, a.Local) {
				r.warnf(e.Pos, "the attribute %s of <%s> is unknown, and is ignored%s", a.Local, e.Local,
					source.Suggest(a.Local, strings.Fields(anyElement+known)))
			}
		}
	}
	if !slices.Contains([]string{"from", "documentation"}, e.Local) {
		for _, child := range e.Children {
			r.checkAttributes(child)
		}
	}
}

func hasWord(words, wanted string) bool {
	for word := range strings.FieldsSeq(words) {
		if strings.EqualFold(word, wanted) {
			return true
		}
	}
	return false
}
