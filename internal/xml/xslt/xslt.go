// Package xslt finds what a stylesheet makes of its inputs, without any data. It is an abstract
// interpreter: it runs the templates on paths of the input documents instead of on nodes, takes
// both sides of each condition, and joins the results. For example,
//
//	<xsl:template match="/">
//	  <receipt>
//	    <id><xsl:value-of select="/order/id"/></id>
//	    <xsl:if test="/order/total > 100"><gift><xsl:value-of select="/order/name"/></gift></xsl:if>
//	  </receipt>
//	</xsl:template>
//
// gives a receipt that always has one id, which is the unchanged text of order/id. The receipt
// sometimes has a gift, so order/name is a conditional read. It never has any other child.
//
// [Load] indexes a stylesheet, and [Stylesheet.Run] interprets one call of it. The abstract
// domain of results is [Content], which package netbuild turns into copies. A construct that
// the interpreter cannot follow gives a Content that is Open and may hold any input, and a
// remark in Result.Approximations that says why.
package xslt

import (
	"errors"
	"fmt"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/xml/wsdl"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// An Input is the source document or a parameter.
type Input struct {
	Expr xpath.Expr // as the process has it
	// Name is that of the element which Expr selects, or zero if it is not known.
	Name xmldoc.Name
	// Type and Steps say where a schema describes that element.
	Type  wsdl.DataType
	Steps []wsdl.Step
	// Document says that the stylesheet gets a document around the element, and not the element itself.
	Document bool
}

// A Call is one use of a stylesheet.
type Call struct {
	Source Input
	Params map[string]Input // by local name
	// Properties, unless nil, is a document in which the engine looks up the other parameters.
	Properties *Input
	// SourceIsRoot says that an absolute path starts in the source even where the context is in a parameter.
	SourceIsRoot bool
	Schemas      *wsdl.Contents // may be nil
}

// A Remark is a message about a position in a stylesheet.
type Remark struct {
	File string
	Pos  source.Pos
	Text string
}

// A Result is what a call makes.
type Result struct {
	// Content is that of the result's root element, or the text that comes instead of one.
	Content
	// Root is the local name of that element.
	Root string
	// Approximations has the constructs that could not be followed. Misses has the paths that the
	// schema of their input does not allow.
	Approximations, Misses []Remark
}

// maxSteps bounds the work of one call, in instructions and paths. Templates that call
// each other twice double it at each level. The largest public stylesheet takes about 5,000.
const maxSteps = 100_000

// errTooLarge is the error of a call that takes more than the limit.
var errTooLarge = fmt.Errorf("it takes more than %d steps to follow", maxSteps)

// Run follows a call.
func (s *Stylesheet) Run(call Call) (*Result, error) {
	r := newRunner(s, call)
	made := r.apply(r.source, frame{}, "", nil)
	if r.steps > maxSteps {
		return nil, errTooLarge
	}
	result := &Result{Content: made, Approximations: r.approximations, Misses: r.misses}
	switch {
	case s.writesText || len(made.Children) > 1 || len(made.Children) == 1 && made.Open:
		result.Content = made.flattened()
	case len(made.Children) == 1:
		// A copy of no root, or of several, is a fault. So there is one, but it may be any round of a loop.
		root := made.Children[0]
		if result.Content, result.Root = root.Content, root.Name; root.Optional || root.Repeated {
			result.Content = root.withoutValues()
		}
	case len(made.Reads) == 0 && !made.hasText && !made.Open:
		return nil, errors.New("no template of it makes anything of this source")
	default:
		result.Open = true
	}
	return result, nil
}

// Unread is the result of a call whose stylesheet cannot be read.
func Unread(call Call) *Result {
	return &Result{Content: newRunner(&Stylesheet{}, call).anything()}
}

// Passing returns the content of a function that may pass on the data of some expressions of
// the process.
func Passing(operands []xpath.Expr) (c Content) {
	for _, e := range operands {
		c.Reads = append(c.Reads, Read{InputPath: newDocument(&Input{Expr: e}).holder()})
	}
	return c
}

// With returns some unknown nodes that are made from two contents.
func (c Content) With(other Content) Content {
	return Content{Reads: mergeReads(c.allReads(), other.allReads())}.flattened()
}
