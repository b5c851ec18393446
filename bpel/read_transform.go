package bpel

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/dialect"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
	"github.com/troth-verify/troth/internal/xml/xpath"
	"github.com/troth-verify/troth/internal/xml/xslt"
)

// A transformFunction takes a stylesheet and a source, and then parameters.
type transformFunction struct {
	// documents says that each argument is wrapped in a document, so that $p/order is the element that is passed.
	documents bool
	// properties says that the parameters come in one document, and not as names and values in turn.
	properties bool
}

// transformFunctions has the functions that run a stylesheet, by their names in lower case. See
// Oracle's guide, "BPEL XPath Extension Functions".
var transformFunctions = map[string]transformFunction{
	"doxsltransform":       {},
	"doxsltransformfordoc": {documents: true},
	"processxslt":          {documents: true, properties: true},
}

// stylesheets caches the stylesheets that have been read, by their location.
type stylesheets map[string]loadedStylesheet

type loadedStylesheet struct {
	*xslt.Stylesheet
	err error
}

// transform returns what an expression makes if it is the call of a stylesheet, and else nil.
func (r *reader) transform(holder *xmldoc.Element, e *ast.Expression) *xslt.Result {
	var made *xslt.Result
	for node := range xpath.Preorder(e.XPath) {
		call, ok := node.(*xpath.Call)
		if !ok || len(call.Args) < 2 {
			continue
		}
		function, known := transformFunctions[strings.ToLower(call.Name)]
		if space, _ := holder.Namespace(call.Prefix); !known || call.Prefix == "" || dialect.Of(space) == dialect.Other && !dialect.IsVendor(space) {
			continue
		}
		result := r.runStylesheet(holder, e.Pos, call, function)
		if node == e.XPath {
			made = result
		} else {
			// The expression around it passes on whatever the stylesheet does.
			made = cmp.Or(made, &xslt.Result{})
			made.Content = made.With(result.Content)
		}
	}
	if made != nil && !isTransformCall(e.XPath) {
		made.Content = made.With(xslt.Passing(otherOperands(e.XPath)))
	}
	return made
}

func isTransformCall(e xpath.Expr) bool {
	call, ok := e.(*xpath.Call)
	if ok {
		_, ok = transformFunctions[strings.ToLower(call.Name)]
	}
	return ok
}

// otherOperands lists the parts of an expression that lie in no call of a stylesheet.
func otherOperands(e xpath.Expr) (operands []xpath.Expr) {
	call, isCall := e.(*xpath.Call)
	if !isCall {
		return []xpath.Expr{e}
	}
	if !isTransformCall(e) {
		for _, arg := range call.Args {
			operands = append(operands, otherOperands(arg)...)
		}
	}
	return operands
}

func (r *reader) runStylesheet(holder *xmldoc.Element, pos source.Pos, c *xpath.Call, function transformFunction) *xslt.Result {
	call, err := r.stylesheetCall(holder, c.Args[1:], function)
	name := c.Args[0].String()
	var sheet *xslt.Stylesheet
	if location, ok := c.Args[0].(*xpath.Literal); !ok {
		err = errors.New("its name is computed")
	} else if name = location.Value; err == nil {
		sheet, err = r.stylesheet(strings.TrimSpace(name))
	}
	// Oracle's guide says that this function cannot match "/", but not what it then does.
	if space, _ := holder.Namespace(c.Prefix); err == nil && !function.documents && dialect.IsVendor(space) && sheet.MatchesDocument {
		err = fmt.Errorf(`it matches "/", which %s does not provide for`, c.Name)
	}
	var result *xslt.Result
	if err == nil {
		result, err = sheet.Run(call)
	}
	if err != nil {
		r.assumef(pos, "the stylesheet %s is not followed (%v), so it may make any nodes, and pass on any of its input or none", name, err)
		return xslt.Unread(call)
	}
	if approximations := result.Approximations; approximations != nil {
		r.assumef(pos, "the stylesheet %s is followed only in part (%s%s), so there it may make any nodes, and pass on any of its input or none",
			name, r.remark(approximations[0]), andMore(len(approximations)-1, "place"))
	}
	if misses := result.Misses; misses != nil {
		r.warnOfPath(pos, "%s%s; fix the stylesheet, or what it is given", r.remark(misses[0]), andMore(len(misses)-1, "path"))
	}
	return result
}

func (r *reader) remark(remark xslt.Remark) string {
	if remark.File == "" {
		return remark.Text
	}
	return fmt.Sprintf("on %s, %s", source.LineOf(source.Pos{Line: remark.Pos.Line, Composed: filepath.Base(remark.File)}), remark.Text)
}

func andMore(n int, noun string) string {
	if n == 0 {
		return ""
	}
	return ", and likewise " + phrase.Counted(n, "more "+noun)
}

// stylesheetCall describes the source and the parameters of a call. The call is complete even
// if there is an error, since xslt.Unread needs all its inputs.
func (r *reader) stylesheetCall(holder *xmldoc.Element, args []xpath.Expr, function transformFunction) (call xslt.Call, err error) {
	input := func(e xpath.Expr) xslt.Input {
		in, cause := r.stylesheetInput(holder, e, function)
		err = cmp.Or(err, cause)
		return in
	}
	call = xslt.Call{Source: input(args[0]), Params: map[string]xslt.Input{}, Schemas: r.contents, SourceIsRoot: ast.Has(r.process.Engine, ast.RootsStylesheetsAtSource)}
	if _, isVariable := args[0].(*xpath.Variable); !isVariable && call.Source.Name.Local == "" {
		err = errors.New("its source is computed")
	}
	rest := args[1:]
	if function.properties && len(rest) == 1 {
		call.Properties = new(input(rest[0]))
		return call, err
	}
	for i := 0; i < len(rest); i += 2 {
		name, isName := rest[i].(*xpath.Literal)
		if !isName || i+1 == len(rest) {
			err = errors.New("its parameters are not pairs of a name and a value")
			for j, arg := range rest {
				call.Params[fmt.Sprint(j)] = input(arg)
			}
			break
		}
		call.Params[strings.TrimSpace(name.Value[strings.LastIndexAny(name.Value, ":}")+1:])] = input(rest[i+1])
	}
	return call, err
}

func (r *reader) stylesheetInput(holder *xmldoc.Element, e xpath.Expr, function transformFunction) (xslt.Input, error) {
	in := xslt.Input{Expr: e, Document: function.documents}
	if call, ok := e.(*xpath.Call); ok && call.Name == "getOwnerDocument" && len(call.Args) == 1 {
		in.Expr, in.Document = call.Args[0], true
	}
	start, steps := in.Expr, []xpath.Step(nil)
	if path, ok := start.(*xpath.Path); ok {
		start, steps = path.Start, path.Steps
	}
	v, _ := start.(*xpath.Variable)
	variable := r.process.Info.References[start]
	if v == nil || variable == nil {
		return in, nil
	}
	if v.Part == "" && variable.MessageType != (ast.QName{}) {
		return in, fmt.Errorf("it is given the whole message %s, and not a part", v)
	}
	of, named := r.process.TypeOfPart(variable, v.Part), r.namedSteps(holder, steps)
	switch {
	case steps == nil:
		in.Name, in.Type = of.Element, of
	case len(named) == len(steps) && steps[len(steps)-1].Axis == xpath.Child:
		last := steps[len(steps)-1]
		in.Name.Local, in.Type, in.Steps = last.Name, of, named
		if last.Prefix != "" {
			in.Name.Space, _ = holder.Namespace(last.Prefix)
		}
	}
	return in, nil
}

func (r *reader) stylesheet(location string) (*xslt.Stylesheet, error) {
	if _, tried := r.stylesheets[location]; !tried {
		var loaded loadedStylesheet
		document, err := r.openStylesheet(r.process.File, location)
		if loaded.err = err; err == nil {
			loaded.Stylesheet, loaded.err = xslt.Load(document, r.openStylesheet)
		}
		if r.stylesheets == nil {
			r.stylesheets = stylesheets{}
		}
		r.stylesheets[location] = loaded
	}
	return r.stylesheets[location].Stylesheet, r.stylesheets[location].err
}

func (r *reader) openStylesheet(from, location string) (*xmldoc.Document, error) {
	path, err := r.process.Definitions.Stylesheet(from, location)
	if err != nil {
		return nil, err
	}
	if !source.IsRegular(path) {
		return nil, errors.New("it is not a file")
	}
	document, err := xmldoc.Read(path)
	if faults := source.DiagnosticsOf(err); faults != nil {
		faults[0].File = filepath.Base(path)
		return nil, errors.New(faults[0].String())
	}
	return document, nil
}
