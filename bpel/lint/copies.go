package lint

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/scopes"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/wsdl"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// checkCopies has the rules about copies and their two ends.
func (c *checker) checkCopies() {
	for e := range c.all("from", "to") {
		if mismatch := c.variantMismatch(e); mismatch != "" {
			c.report(32, e, "this <%s> is none of the standard's variants: %s", e.Local, mismatch)
		}
		c.checkSelection(e)
		c.checkEndpoint(e)
	}
	for literal := range c.all("literal") {
		if n := len(literal.Children); n > 1 || n == 1 && hasText(literal) {
			c.report(38, literal, "a literal must be one element, or text alone")
		}
	}
	for e := range c.all("copy") {
		if from, to := e.Child("from"), e.Child("to"); from != nil && to != nil {
			c.checkCopy(e, from, to)
		}
	}
	for e := range c.all("throw") {
		c.useVariable(e, value(e, "faultVariable"))
	}
	for e := range c.all("validate") {
		for name := range strings.FieldsSeq(value(e, "variables")) {
			c.useVariable(e, name)
		}
	}
}

func hasText(e *element) bool { return strings.TrimSpace(e.Text()) != "" }

// variant returns what marks the variant of a from or a to, and all that the
// variant may have. Children are in angle brackets.
func variant(e *element) (mark string, allowed []string) {
	switch {
	case e.Has("variable") && e.Has("property"):
		return "property", []string{"variable", "property"}
	case e.Has("variable"):
		return "variable", []string{"variable", "part", "<query>"}
	case e.Has("partnerLink") && e.Local == "from":
		return "partnerLink", []string{"partnerLink", "endpointReference"}
	case e.Has("partnerLink"):
		return "partnerLink", []string{"partnerLink"}
	case e.Local == "from" && e.Child("literal") != nil:
		return "<literal>", []string{"<literal>"}
	case hasText(e) || len(e.Children) > 0:
		return "an expression", []string{"expressionLanguage", "an expression"}
	}
	return "no content", nil
}

// variantMismatch says what keeps a from or a to from being one variant, or returns "".
func (c *checker) variantMismatch(e *element) string {
	var has []string
	for _, a := range e.Attributes {
		if a.Space == "" && (a.Local != "header" || ast.Lacks(c.Engine, ast.SelectsHeaders)) {
			has = append(has, a.Local)
		}
	}
	for _, child := range e.Children {
		if c.own(child) && child.Local != "documentation" && (child.Local == "query" || child.Local == "literal" || dialect.LanguageOf(e, c.root) == dialect.XPath1) {
			has = append(has, "<"+child.Local+">")
		}
	}
	if hasText(e) {
		has = append(has, "an expression")
	}
	mark, allowed := variant(e)
	for _, item := range has {
		i := slices.Index(allowed, item)
		if i < 0 {
			return item + " does not go with " + mark
		}
		allowed = slices.Delete(allowed, i, i+1)
	}
	if slices.Contains(allowed, "endpointReference") {
		return "partnerLink needs an endpointReference"
	}
	return ""
}

func (c *checker) checkSelection(e *element) {
	name := value(e, "variable")
	of := c.useVariable(e, name)
	c.needProperty(e, e.QName("property"), of)
	c.checkPart(e, name, value(e, "part"), of)
}

func (c *checker) checkPart(at *element, variable, part string, of wsdl.DataType) {
	if part == "" || of == (wsdl.DataType{}) {
		return
	}
	if of.Message.Local == "" {
		c.report(34, at, "the variable %s holds %s and not a message, so it has no part %s", variable, describeType(of), part)
	} else if message := c.Imported.Find(wsdl.Message, of.Message); message != nil && c.Imported.Member(message.Element, "part", part) == nil {
		c.report(10, at, "the variable %s holds %s, which has no part %s", variable, describeType(of), part)
	}
}

func (c *checker) checkEndpoint(e *element) {
	link := c.usePartnerLink(e)
	role, r := e.Get("endpointReference"), rule(35)
	switch {
	case link == nil:
		return
	case e.Local == "to":
		role, r = "partnerRole", 37
	case role == "partnerRole":
		r = 36
	case role != "myRole":
		return
	}
	if !link.Has(role) && !isREST(link) {
		c.report(r, e, "the partner link %s has no %s to copy %s", link.Get("name"), role, e.Local)
	}
}

// selected returns the type of an end that is a whole variable or a whole
// part, and else the zero type.
func (c *checker) selected(e *element) wsdl.DataType {
	name, part := e.Get("variable"), e.Get("part")
	if v, ok := c.parse(e).(*xpath.Variable); ok && name == "" {
		name, part = v.Name, v.Part
	}
	of := c.Scopes.Lookup(e, scopes.Variable, name).Type()
	switch message := c.Imported.Find(wsdl.Message, of.Message); {
	case e.Child("query") != nil || count(e, "property", "header", "query") > 0:
	case part == "":
		return of
	case message != nil:
		if declared := c.Imported.Member(message.Element, "part", part); declared != nil {
			return wsdl.TypeOf(declared)
		}
	}
	return wsdl.DataType{}
}

func (c *checker) checkCopy(e, from, to *element) {
	source, target := c.selected(from), c.selected(to)
	notMessage := func(end *element, of wsdl.DataType) bool {
		return of != wsdl.DataType{} || count(end, "part", "property", "partnerLink") > 0
	}
	switch {
	case source.Message == target.Message:
	case source.Message.Local != "" && target.Message.Local != "":
		a, b := contrast(source, target)
		c.report(43, e, "%s cannot be copied to %s", a, b)
	case source.Message.Local != "" && notMessage(to, target), target.Message.Local != "" && notMessage(from, source):
		c.report(43, e, "a whole message can be copied only to or from another whole message; name its part")
	}
	if e.Get("keepSrcElementName") == "yes" {
		c.checkKeptName(e, from, source, target)
	}
}

func (c *checker) checkKeptName(e, from *element, source, target wsdl.DataType) {
	literal := from.Child("literal")
	if literal != nil && len(literal.Children) == 1 {
		source.Element = literal.Children[0].Name
	}
	notElement := func(of wsdl.DataType) bool {
		return of.Message.Local != "" || wsdl.IsBuiltIn(of.Type) && of.Type.Local != "anyType"
	}
	switch {
	case notElement(source) || notElement(target) || literal != nil && len(literal.Children) == 0:
		c.report(42, e, "keepSrcElementName applies only to a copy from an element to an element")
	case source.Element.Local != "" && target.Element.Local != "" && !c.substitutes(e, source.Element, target.Element):
		c.report(94, e, "the element %s keeps its name, but cannot stand for %s", apart(source.Element, target.Element), apart(target.Element, source.Element))
	}
}

// substitutes reports whether an element is in the substitution group of another. An element
// whose definition is not found is taken to be.
func (c *checker) substitutes(at *element, name, head xmldoc.Name) bool {
	for seen := map[xmldoc.Name]bool{}; name.Local != "" && !seen[name]; {
		seen[name] = true
		if name == head {
			return true
		}
		definition := c.Imported.Find(wsdl.Element, name)
		if definition == nil {
			c.skip(at, "the element "+name.Local+" has no definition", 94)
			return true
		}
		name = definition.QName("substitutionGroup")
	}
	return false
}
