package bpel

import (
	"cmp"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

const (
	anyElement = "name suppressJoinFailure joinCondition expressionLanguage queryLanguage opaque "
	anyMessage = "partnerLink partner portType operation messageExchange "
	// others stands for more attributes, in some dialect or tool.
	others = "..."
)

// attributes lists the attributes that the dialects allow on each element. The list is complete
// for the elements on which a misspelt attribute would silently change the runs. The other
// lists end with others.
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

	"process":         "targetNamespace abstractProcess exitOnStandardFault " + others,
	"import":          "namespace location importType " + others,
	"extension":       "namespace mustUnderstand " + others,
	"partnerLink":     "partnerLinkType myRole partnerRole initializePartnerRole " + others,
	"partner":         "serviceLinkType myRole partnerRole " + others,
	"variable":        "messageType type element " + others,
	"correlationSet":  "properties " + others,
	"assign":          "validate " + others,
	"copy":            "keepSrcElementName ignoreMissingFromData " + others,
	"validate":        "variables " + others,
	"compensate":      "scope " + others,
	"compensateScope": "target " + others,
	"target":          "linkName " + others,
	"fromPart":        "part toVariable " + others,
	"toPart":          "part fromVariable " + others,
	"wait":            "for until " + others,
	"onAlarm":         "for until repeatEvery " + others,
	"while":           "condition " + others,
	"repeatUntil":     "condition " + others,
	"if":              "condition " + others,
	"elseif":          "condition " + others,
	"case":            "condition " + others,
}

// keyworded are the attributes whose values are words of the language.
var keyworded = strings.Fields(`suppressJoinFailure opaque createInstance isolated variableAccessSerializable exitOnStandardFault parallel
	successfulBranchesOnly initiate initiation pattern abstractProcess mustUnderstand initializePartnerRole validate keepSrcElementName ignoreMissingFromData`)

// respell gives attributes and keywords the standard's spelling, so that the static rules and
// the tree read them alike. It warns of each attribute that is ignored.
func respell(document *xmldoc.Document, e *xmldoc.Element, space string) {
	if e.Space == space {
		e.Attributes = slices.DeleteFunc(e.Attributes, func(a xmldoc.Attribute) bool { return isLeftBlank(e, a) })
		for i := range e.Attributes {
			if e.Attributes[i].Space == "" {
				respellAttribute(document, e, &e.Attributes[i])
			}
		}
	}
	if e.Local != "from" && e.Local != "documentation" {
		for _, child := range e.Children {
			respell(document, child, space)
		}
	}
}

// isLeftBlank reports whether an attribute such as outputVariable="" names nothing. The
// Eclipse designer leaves those on the activities that send and receive.
func isLeftBlank(e *xmldoc.Element, a xmldoc.Attribute) bool {
	return a.Space == "" && strings.TrimSpace(a.Value) == "" && strings.HasPrefix(attributes[e.Local], anyMessage) &&
		slices.Contains([]string{"variable", "inputVariable", "outputVariable", "faultName", "portType", "messageExchange"}, a.Local)
}

func respellAttribute(document *xmldoc.Document, e *xmldoc.Element, a *xmldoc.Attribute) {
	own, listed := attributes[e.Local]
	switch name := cmp.Or(wordLike(a.Local, own), wordLike(a.Local, anyElement)); {
	case name == a.Local:
	case name != "" && !e.Has(name):
		if e.Parent == nil || e.Parent.Local != "extensionActivity" { // a label may be in any letter case
			document.Warnings.Warnf(document.File, e.Pos, "the attribute %s is read as %s", a.Local, name)
		}
		a.Local = name
	case listed && !strings.HasSuffix(own, others):
		suggestion := document.Warnings.Suggest(a.Local, strings.Fields(anyElement+own))
		document.Warnings.Warnf(document.File, e.Pos, "the attribute %s of <%s> is unknown, and is ignored%s", a.Local, e.Local, suggestion)
	}
	if slices.Contains(keyworded, a.Local) {
		switch a.Value = strings.ToLower(strings.TrimSpace(a.Value)); a.Value {
		case "true":
			a.Value = "yes"
		case "false":
			a.Value = "no"
		}
	}
}

// wordLike returns the word that differs from a name at most in letter case, or "".
func wordLike(name, words string) string {
	for word := range strings.FieldsSeq(words) {
		if strings.EqualFold(word, name) {
			return word
		}
	}
	return ""
}
