package lint

import (
	"strings"

	"github.com/troth-verify/troth/internal/compiler/scopes"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/wsdl"
)

// checkDeclarations has the rules about what a process, a scope or a flow declares.
func (c *checker) checkDeclarations() {
	c.checkUnique(18, scopes.PartnerLink, "partner link")
	c.checkUnique(23, scopes.Variable, "variable")
	c.checkUnique(44, scopes.CorrelationSet, "correlation set")
	c.checkUnique(64, scopes.Link, "link")
	for link := range c.all("partnerLink") {
		c.checkPartnerLink(link)
	}
	for v := range c.all("variable") {
		if strings.Contains(v.Get("name"), ".") {
			c.report(24, v, "the name of the variable %s has a dot, which would start a part in an expression", v.Get("name"))
		}
		if count(v, "messageType", "type", "element") != 1 && dialect.OracleAttribute(v, "json") == "" {
			c.report(25, v, "the variable %s must have exactly one of messageType, type and element", v.Get("name"))
		}
		c.needType(v, wsdl.TypeOf(v))
	}
	for loop := range c.all("forEach") {
		if v := c.Scopes.In(loop.Child("scope"), scopes.Variable, loop.Get("counterName")); v != nil {
			c.report(76, v, "the variable %s has the name of the counter of its <forEach>", v.Get("name"))
		}
	}
	for e := range c.all("extension") {
		if space := e.Get("namespace"); e.Get("mustUnderstand") == "yes" && !dialect.IsVendor(space) && !dialect.IsPeople(space) {
			c.report(9, e, "an engine that does not know the extension %q must reject the process", space)
		}
	}
}

func (c *checker) checkUnique(r rule, kind scopes.Kind, words string) {
	for e := range c.all(string(kind)) {
		if first := c.Scopes.In(scopes.Owner(e), kind, e.Get("name")); first != nil && first != e {
			c.report(r, e, "the %s %s is already declared here, at line %d", words, e.Get("name"), first.Pos.Line)
		}
	}
}

func (c *checker) checkPartnerLink(link *element) {
	if scopes.Owner(link) == nil || link.Parent.Parent.Local == "partner" || isREST(link) {
		return
	}
	name := link.Get("name")
	if count(link, "myRole", "partnerRole") == 0 {
		c.report(16, link, "the partner link %s needs a myRole, a partnerRole or both", name)
	}
	if link.Has("initializePartnerRole") && !link.Has("partnerRole") {
		c.report(17, link, "the partner link %s has initializePartnerRole but no partnerRole", name)
	}
	linkType := c.need(link, wsdl.PartnerLinkType, link.QName("partnerLinkType"), 1, 2)
	if linkType == nil {
		return
	}
	for _, attribute := range []string{"myRole", "partnerRole"} {
		role := value(link, attribute)
		if portType := c.Imported.RolePortType(linkType.Name, role); portType.Local != "" {
			c.need(link, wsdl.PortType, portType, 1, 2)
		} else if role != "" {
			c.report(10, link, "the partner link type %s has no role %s", linkType.Name.Local, role)
		}
	}
}

// isREST reports whether a link is one of Oracle's that has a WADL in place of a type and roles.
func isREST(link *element) bool { return dialect.OracleAttribute(link, "wadl") != "" }
