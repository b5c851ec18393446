package bpel

import (
	"regexp"
	"slices"
	"sync"

	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

var (
	xpathString  = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`'[^']*'|"[^"]*"`) })
	xpath2Syntax = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(?s)\bif\s*\(.*\)\s*then\b.*\belse\b|\b(for|some|every|let)\s+\$|` +
			`\*:\pL|/\(|\(:|\b\d+[eE][+-]?\d|=\s*\([^()]*,|` +
			`\s(eq|ne|lt|le|gt|ge|idiv|is|to|union|intersect|except|instance\s+of|(cast|castable|treat)\s+as)\s+\S`)
	})
)

// isXPath2 recognises the syntax that engines with XPath 2.0 accept although
// the process does not declare that language.
func isXPath2(text string) bool {
	return xpath2Syntax().MatchString(xpathString().ReplaceAllLiteralString(text, "''"))
}

// noteXPath2 records, once, the assumption that comparisons in XPath 2.0 follow the rules of
// XPath 1.0. The two differ on a pair of texts, and on a text and a boolean.
func (r *reader) noteXPath2(e *xmldoc.Element, language dialect.Language, tree xpath.Expr) {
	if language != dialect.XPath2 || r.metXPath2 {
		return
	}
	comparisons := []xpath.Op{xpath.Eq, xpath.Ne, xpath.Lt, xpath.Le, xpath.Gt, xpath.Ge}
	for node := range xpath.Preorder(tree) {
		if binary, ok := node.(*xpath.Binary); ok && slices.Contains(comparisons, binary.Op) {
			r.assumef(e.Pos, "comparisons in XPath 2.0 and XQuery are taken to convert their operands as those of XPath 1.0 do")
			r.metXPath2 = true
			return
		}
	}
}

// comparingBooleans rewrites "path = true()" in XPath 2.0 to "path = 'true'". That version
// compares the value of the node, whereas XPath 1.0 asks only whether the node exists.
func comparingBooleans(language dialect.Language, tree xpath.Expr) xpath.Expr {
	if language != dialect.XPath2 {
		return tree
	}
	asText := func(e, other xpath.Expr) xpath.Expr {
		call, isCall := e.(*xpath.Call)
		if _, isPath := other.(*xpath.Path); isPath && isCall && (call.Name == "true" || call.Name == "false") {
			return &xpath.Literal{Value: call.Name}
		}
		return e
	}
	return xpath.Rewrite(tree, func(e xpath.Expr) xpath.Expr {
		if b, ok := e.(*xpath.Binary); ok && (b.Op == xpath.Eq || b.Op == xpath.Ne) {
			b.X, b.Y = asText(b.X, b.Y), asText(b.Y, b.X)
		}
		return e
	})
}
