package lint

import (
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/compiler/scopes"
	"github.com/troth-verify/troth/internal/xml/wsdl"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// checkCorrelations has the rules about correlation sets and their properties.
func (c *checker) checkCorrelations() {
	for set := range c.all("correlationSet") {
		for _, name := range properties(set) {
			if property := c.need(set, wsdl.Property, name, 45); property != nil && !c.isSimple(set, property.QName("type")) {
				c.report(45, set, "the property %s of the correlation set %s must have a simple type", name.Local, set.Get("name"))
			}
		}
	}
	for e := range c.all(messageActivities...) {
		for _, correlation := range items(e, "correlation") {
			if name := value(correlation, "set"); name != "" && c.Scopes.Lookup(e, scopes.CorrelationSet, name).Element == nil {
				c.report(eventRule(e, 88, undeclared), correlation, "no scope around this declares the correlation set %s", name)
			}
		}
	}
}

// eventRule returns the rule own for an onEvent, and otherwise the rule for other activities.
func eventRule(e *element, own, otherwise rule) rule {
	if e.Local == "onEvent" {
		return own
	}
	return otherwise
}

func properties(set *element) (names []xmldoc.Name) {
	for text := range strings.FieldsSeq(value(set, "properties")) {
		name, _ := set.Resolve(text)
		names = append(names, name)
	}
	return names
}

// isSimple reports whether a type is simple. A type whose definition is not found is taken to
// be.
func (c *checker) isSimple(at *element, name xmldoc.Name) bool {
	if wsdl.IsBuiltIn(name) || name.Local == "" {
		return name.Local != "" && name.Local != "anyType"
	}
	definition := c.need(at, wsdl.Type, name, 45)
	return definition == nil || definition.Local == "simpleType"
}

// checkPatterns checks an activity's correlations against its operation.
func (c *checker) checkPatterns(e, operation *element) {
	twoWay := operation.Child("output") != nil
	for _, correlation := range items(e, "correlation") {
		pattern := correlation.Get("pattern")
		switch {
		case e.Local != "invoke":
		case twoWay && pattern == "":
			c.report(46, correlation, "the operation %s is two-way, so the correlation needs a pattern", e.Get("operation"))
		case !twoWay && pattern != "":
			c.report(46, correlation, "the operation %s is one-way, so the correlation must have no pattern", e.Get("operation"))
		}
		set := c.Scopes.Lookup(e, scopes.CorrelationSet, correlation.Get("set")).Element
		for _, s := range sides[e.Local] {
			if set != nil && (e.Local != "invoke" || covers(pattern, s.direction)) {
				c.checkSetOn(correlation, set, c.messageOf(e, s, operation))
			}
		}
	}
}

func covers(pattern, direction string) bool {
	if direction == "input" {
		return pattern != "response"
	}
	return strings.HasSuffix(pattern, "response")
}

func (c *checker) checkSetOn(correlation, set *element, name xmldoc.Name) {
	message := c.Imported.Find(wsdl.Message, name)
	if message == nil {
		return
	}
	parts := slices.Collect(message.Named("part"))
	for _, property := range properties(set) {
		if len(parts) != 1 || c.Imported.Alias(property, wsdl.TypeOf(parts[0])) == nil {
			c.needAlias(correlation, eventRule(correlation.Parent.Parent, 88, 21), property, wsdl.DataType{Message: name})
		}
	}
}

func (c *checker) needAlias(at *element, r rule, property xmldoc.Name, of wsdl.DataType) {
	switch {
	case c.Imported.Find(wsdl.Property, property) == nil, of == wsdl.DataType{}, c.Imported.Alias(property, of) != nil:
	case c.Imported.AllRead():
		c.report(r, at, "no import has an alias of the property %s for %s", property.Local, describeType(of))
	default:
		c.skip(at, "a property alias may be in an import that cannot be read", r)
	}
}

// needProperty checks that a property is defined, and has an alias for a type.
func (c *checker) needProperty(at *element, property xmldoc.Name, of wsdl.DataType) {
	if c.need(at, wsdl.Property, property, 21) != nil {
		c.needAlias(at, 21, property, of)
	}
}
