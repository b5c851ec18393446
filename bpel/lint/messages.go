package lint

import (
	"slices"

	"github.com/troth-verify/troth/internal/xml/wsdl"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

var (
	inboundActivities = []string{"receive", "onMessage", "onEvent"}
	messageActivities = append([]string{"invoke", "reply"}, inboundActivities...)
)

// A side is how one kind of activity holds one message, and the rules for it.
type side struct {
	direction string // in the operation
	variable  string // the attribute
	part      string // "toPart" or "fromPart"
	notBoth   rule
	typed     rule
}

var sides = map[string][]side{
	"invoke":    {{"input", "inputVariable", "toPart", 51, 48}, {"output", "outputVariable", "fromPart", 52, 48}},
	"receive":   {{"input", "variable", "fromPart", 55, 58}},
	"reply":     {{"output", "variable", "toPart", 59, 58}},
	"onMessage": {{"input", "variable", "fromPart", 63, 58}},
	"onEvent":   {{"input", "variable", "fromPart", 85, 87}},
}

// rulesFor lists the rules that need the definition of an activity's operation.
func rulesFor(e *element) []rule {
	rules := []rule{47}
	if e.Has("portType") {
		rules = append(rules, 5)
	}
	if e.Child("correlations") != nil {
		rules = append(rules, 21)
		if e.Local == "invoke" {
			rules = append(rules, 46)
		}
	}
	for _, s := range sides[e.Local] {
		if e.Has(s.variable) {
			rules = append(rules, s.typed)
		}
	}
	if e.Child("toParts") != nil {
		rules = append(rules, 50, 54)
	}
	if e.Child("fromParts") != nil {
		rules = append(rules, 53)
	}
	return rules
}

// checkMessages has the rules about the activities that send and receive.
func (c *checker) checkMessages() {
	used := map[*element]*wsdl.Definition{}
	for e := range c.all(messageActivities...) {
		operation, portType := c.operation(e)
		if operation != nil {
			used[operation] = portType
			c.checkPatterns(e, operation)
		}
		for _, s := range sides[e.Local] {
			c.checkSide(e, s, operation)
		}
	}
	c.checkDuplicateOperations(used)
}

// operation follows an activity's partner link and role to its operation, or returns nil.
func (c *checker) operation(e *element) (*element, *wsdl.Definition) {
	link := c.usePartnerLink(e)
	if link == nil {
		return nil, nil
	}
	role := "myRole"
	if e.Local == "invoke" {
		role = "partnerRole"
	}
	if !link.Has(role) {
		if !c.Abstract && count(link, "myRole", "partnerRole") > 0 {
			c.report(eventRule(e, 84, 10), e, "%s needs a %s, which the partner link %s of line %d lacks", describe(e), role, link.Get("name"), link.Pos.Line)
		}
		return nil, nil
	}
	// What is undefined on the way is reported at the partner link.
	linkType := link.QName("partnerLinkType")
	name := c.Imported.RolePortType(linkType, link.Get(role))
	if name.Local == "" {
		c.need(link, wsdl.PartnerLinkType, linkType, rulesFor(e)...)
		return nil, nil
	}
	if stated := e.QName("portType"); value(e, "portType") != "" && stated != name {
		c.report(5, e, "the %s of %s has the port type %s, not %s", role, link.Get("name"), apart(name, stated), apart(stated, name))
	}
	portType := c.need(link, wsdl.PortType, name, rulesFor(e)...)
	if portType == nil || value(e, "operation") == "" {
		return nil, nil
	}
	found := c.Imported.Operations(name, e.Get("operation"))
	if found == nil {
		c.report(10, e, "the port type %s has no operation %s%s", name.Local, e.Get("operation"), c.suggest(e.Get("operation"), portType.Named("operation")))
		return nil, nil
	}
	return found[0].Element, portType
}

// apart formats a name for comparison with another. It adds the namespace only if the local
// names are the same.
func apart(name, other xmldoc.Name) string {
	if name.Local != other.Local {
		return name.Local
	}
	return "{" + name.Space + "}" + name.Local
}

// checkSide checks where an activity keeps one message. The operation may be nil.
func (c *checker) checkSide(e *element, s side, operation *element) {
	hasParts := e.Child(s.part+"s") != nil
	if hasParts && (e.Has(s.variable) || e.Local == "onEvent" && count(e, "messageType", "element") > 0) {
		c.report(s.notBoth, e, "%s has <%ss>, so it must not also name or type its %s", describe(e), s.part, s.variable)
	}
	of := c.useVariable(e, value(e, s.variable))
	for _, part := range items(e, s.part) {
		c.useVariable(part, value(part, "toVariable")+value(part, "fromVariable"))
	}
	if operation == nil {
		return
	}
	if e.Local == "invoke" && s.direction == "output" && operation.Child("output") == nil && (hasParts || e.Has(s.variable)) {
		c.report(47, e, "the operation %s is one-way, so %s can have no output", e.Get("operation"), describe(e))
	}
	message := c.need(e, wsdl.Message, c.messageOf(e, s, operation), rulesFor(e)...)
	if message == nil {
		return
	}
	parts := slices.Collect(message.Named("part"))
	switch {
	case hasParts && len(parts) == 0:
		c.report(47, e, "the message %s has no parts, so %s must not have <%ss>", message.Name.Local, describe(e), s.part)
	case hasParts:
		c.checkParts(e, s, message)
	case !e.Has(s.variable) && len(parts) > 0:
		c.report(47, e, "%s needs its %s or <%ss> for the message %s", describe(e), s.variable, s.part, message.Name.Local)
	}
	if of != (wsdl.DataType{}) && !holds(of, message.Name, parts) {
		has, wanted := contrast(of, wsdl.DataType{Message: message.Name})
		c.report(s.typed, e, "the variable %s holds %s, but the operation %s has %s here", e.Get(s.variable), has, e.Get("operation"), wanted)
	}
}

// holds reports whether a variable can stand for a message with these parts.
func holds(of wsdl.DataType, message xmldoc.Name, parts []*element) bool {
	return of.Message == message || of.Element.Local != "" && len(parts) == 1 && parts[0].QName("element") == of.Element
}

// messageOf returns the zero Name for a message that the operation does not have.
func (c *checker) messageOf(e *element, s side, operation *element) xmldoc.Name {
	if e.Local != "reply" || !e.Has("faultName") {
		return wsdl.MessageOf(operation, s.direction)
	}
	if fault := c.Imported.Member(operation, "fault", e.QName("faultName").Local); fault != nil {
		return fault.QName("message")
	}
	return xmldoc.Name{}
}

func (c *checker) checkParts(e *element, s side, message *wsdl.Definition) {
	unknown, given := rule(53), map[string]bool{}
	if s.part == "toPart" {
		unknown = 54
	}
	for _, part := range items(e, s.part) {
		name := value(part, "part")
		given[name] = true
		if name != "" && c.Imported.Member(message.Element, "part", name) == nil {
			c.report(unknown, part, "the message %s has no part %s", message.Name.Local, name)
		}
	}
	for part := range message.Named("part") {
		if s.part == "toPart" && !given[part.Get("name")] {
			c.report(50, e, "%s has no <toPart> for the part %s of the message %s", describe(e), part.Get("name"), message.Name.Local)
		}
	}
}
