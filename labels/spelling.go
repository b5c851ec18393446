package labels

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/compiler/ast"
)

// namespace is Troth's own. Labels are known in any namespace, but in this one
// nothing else is expected.
const namespace = "urn:troth:labels"

var kinds = map[string]Kind{
	"tracelabel":       Trace,
	"commitmentlabel":  Commitment,
	"commlabel":        Commitment,
	"fulfillmentlabel": Fulfillment,
	"fulfilmentlabel":  Fulfillment,
	"fullabel":         Fulfillment,
	"recoverylabel":    Recovery,
	"reclabel":         Recovery,
	"strlabel":         Start,
	"startlabel":       Start,
	"endlabel":         End,
}

var kindNames = []string{string(Trace), string(Commitment), string(Fulfillment), string(Recovery), string(Start), string(End)}

// attribute is an attribute of a label, in its usual spelling.
type attribute string

const (
	nameAttribute      attribute = "name"
	serviceAttribute   attribute = "service-name"
	behaviourAttribute attribute = "behavior-type"
	idAttribute        attribute = "commitment-ID"
	debtorAttribute    attribute = "debtor"
	creditorAttribute  attribute = "creditor"
	operationAttribute attribute = "operation"
	// Designer tools write this standard attribute on every activity.
	suppressAttribute attribute = "suppressJoinFailure"
)

var attributes = map[string]attribute{
	"name":                nameAttribute,
	"servicename":         serviceAttribute,
	"behaviortype":        behaviourAttribute,
	"behaviourtype":       behaviourAttribute,
	"commitmentid":        idAttribute,
	"commid":              idAttribute,
	"debtor":              debtorAttribute,
	"creditor":            creditorAttribute,
	"operation":           operationAttribute,
	"suppressjoinfailure": suppressAttribute,
}

var required = map[Kind][]attribute{
	Trace:       {serviceAttribute, behaviourAttribute},
	Commitment:  {idAttribute, debtorAttribute, creditorAttribute},
	Fulfillment: {idAttribute},
	Recovery:    {idAttribute},
}

var separators = strings.NewReplacer("-", "", "_", "")

func plain(name string) string { return separators.Replace(strings.ToLower(name)) }

// misspelt reports whether an element that is no label was meant to be one. To
// pass over it as a vendor's extension would drop a part of the contract.
func misspelt(element *ast.Extension) bool {
	var ours, foreign bool
	for _, a := range element.Attributes {
		switch attributes[plain(a.Name.Local)] {
		case idAttribute, behaviourAttribute:
			return true
		case serviceAttribute, debtorAttribute, creditorAttribute:
			ours = true
		case "":
			foreign = true
		default:
		}
	}
	// A vendor's printLabel has attributes of its own.
	return element.Space == namespace || strings.HasSuffix(plain(element.Element), "label") && (ours || !foreign)
}

// values returns a label's attributes, or false if one that it needs is missing.
func (r *reader) values(element *ast.Extension, kind Kind) (map[attribute]string, bool) {
	expected := []string{string(nameAttribute)}
	for _, a := range required[kind] {
		expected = append(expected, string(a))
	}
	if kind == Commitment {
		expected = append(expected, string(operationAttribute))
	}

	values, whole := map[attribute]string{}, true
	for _, a := range element.Attributes {
		known := attributes[plain(a.Name.Local)]
		_, repeated := values[known]
		allowed := known == suppressAttribute || slices.Contains(expected, string(known))
		switch {
		case allowed && repeated:
			r.errorf(element.Pos, "this %s has the attribute %s twice", kind, known)
		case allowed:
			values[known] = strings.TrimSpace(a.Value)
		case a.Name.Space == "" || a.Name.Space == element.Space:
			r.errorf(element.Pos, "a %s has no attribute %q%s", kind, a.Name.Local, r.errors.Suggest(a.Name.Local, expected))
			whole = false
		}
	}
	if !whole {
		return nil, false
	}
	for _, a := range required[kind] {
		if values[a] == "" {
			r.errorf(element.Pos, "this %s needs the attribute %s", kind, a)
			whole = false
		}
	}
	return values, whole
}
