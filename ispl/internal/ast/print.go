package ast

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/lists"
)

// String writes the file as ISPL, with long lines broken.
func (f *File) String() string {
	var p printer
	if f.Comment != "" {
		p.comment(f.Comment)
		p.line("")
	}
	if f.SingleAssignment {
		p.line("Semantics = SingleAssignment;\n")
	}
	for _, a := range f.Agents {
		p.agent(a)
		p.line("")
	}
	p.section("Evaluation", "", func() {
		for _, atom := range f.Evaluation {
			p.comment(atom.Comment)
			p.conditional([]string{atom.Name}, atom.Condition)
		}
	})
	p.line("")
	p.section("InitStates", "", func() { p.fill(0, enclose("", operands(f.InitStates), ";")) })
	if len(f.Groups) > 0 {
		p.line("")
		p.section("Groups", "", func() {
			for _, g := range f.Groups {
				p.set(g.Name+" = ", g.Agents)
			}
		})
	}
	if len(f.Fairness) > 0 {
		p.formulas("Fairness", f.Fairness)
	}
	p.formulas("Formulae", f.Formulae)
	return p.text.String()
}

// lineWidth is where lines are broken, if they can be.
const lineWidth = 100

const indentStep = 2

type printer struct {
	text   strings.Builder
	indent int
}

func (p *printer) agent(a *Agent) {
	p.comment(a.Comment)
	p.section("Agent", " "+a.Name, func() {
		if len(a.Obsvars) > 0 {
			p.variables("Obsvars", a.Obsvars)
		}
		if len(a.Lobsvars) > 0 {
			p.set("Lobsvars = ", a.Lobsvars)
		}
		p.variables("Vars", a.Vars)
		if a.RedStates != nil {
			p.section("RedStates", ":", func() { p.fill(0, enclose("", operands(a.RedStates), ";")) })
		}
		p.set("Actions = ", a.Actions)
		p.section("Protocol", ":", func() {
			for _, line := range a.Protocol {
				p.protocolLine(line)
			}
		})
		p.section("Evolution", ":", func() {
			for _, line := range a.Evolution {
				p.evolutionLine(line)
			}
		})
	})
}

func (p *printer) variables(heading string, variables []Variable) {
	p.section(heading, ":", func() {
		for _, v := range variables {
			p.comment(v.Comment)
			switch v.Kind {
			case expr.Boolean:
				p.line(v.Name + " : boolean;")
			case expr.Integer:
				p.line(fmt.Sprintf("%s : %d .. %d;", v.Name, v.Min, v.Max))
			case expr.Enumeration:
				p.set(v.Name+" : ", v.Values)
			}
		}
	})
}

func (p *printer) protocolLine(line ProtocolLine) {
	condition := []string{"Other"}
	if line.Condition != nil {
		condition = operands(line.Condition)
	}
	p.fill(indentStep, append(condition, enclose(": {", commas(line.Actions), "};")...))
}

func (p *printer) evolutionLine(line EvolutionLine) {
	p.comment(line.Comment)
	assignments := make([]string, len(line.Assignments))
	for i, a := range line.Assignments {
		assignments[i] = a.Variable.Name + " = " + a.Value.within(levelBitOr)
		if i > 0 {
			assignments[i] = "and " + assignments[i]
		}
	}
	p.conditional(assignments, line.Condition)
}

// conditional writes "head if condition;", and breaks it before the "if" first.
func (p *printer) conditional(head []string, condition *Expr) {
	tail := enclose("if ", operands(condition), ";")
	if whole := strings.Join(head, " ") + " " + strings.Join(tail, " "); p.indent+len(whole) <= lineWidth {
		p.line(whole)
		return
	}
	p.fill(2*indentStep, head)
	p.indent += indentStep
	p.fill(indentStep, tail)
	p.indent -= indentStep
}

func (p *printer) formulas(heading string, lines []Formula) {
	p.line("")
	p.section(heading, "", func() {
		for _, line := range lines {
			p.comment(line.Comment)
			p.line(line.Formula.String() + ";")
		}
	})
}

// set writes "head{a, b};", with further lines aligned under the first name.
func (p *printer) set(head string, names []Ident) {
	p.fill(min(len(head)+1, lineWidth/3), enclose(head+"{", commas(names), "};"))
}

func (p *printer) section(keyword, rest string, body func()) {
	p.line(keyword + rest)
	p.indent += indentStep
	body()
	p.indent -= indentStep
	p.line("end " + keyword)
}

func (p *printer) comment(text string) {
	for line := range strings.Lines(strings.ReplaceAll(text, "\r", "\n")) {
		p.line(strings.TrimSpace("-- " + line))
	}
}

func (p *printer) line(text string) {
	if text != "" {
		p.text.WriteString(strings.Repeat(" ", p.indent))
	}
	p.text.WriteString(text)
	p.text.WriteByte('\n')
}

// fill puts as many pieces on a line as fit, and indents further lines by hang.
func (p *printer) fill(hang int, pieces []string) {
	gap, column := p.indent, 0
	for i, piece := range pieces {
		if i > 0 && column+gap+len(piece) > lineWidth {
			p.text.WriteByte('\n')
			gap, column = p.indent+hang, 0
		}
		p.text.WriteString(strings.Repeat(" ", gap))
		p.text.WriteString(piece)
		gap, column = 1, column+gap+len(piece)
	}
	p.text.WriteByte('\n')
}

// enclose attaches text to the first and the last piece.
func enclose(before string, pieces []string, after string) []string {
	if len(pieces) == 0 {
		return []string{before + after}
	}
	pieces[0] = before + pieces[0]
	pieces[len(pieces)-1] += after
	return pieces
}

func commas(names []Ident) []string {
	pieces := lists.Map(names, func(name Ident) string { return name.Name })
	for i := range len(pieces) - 1 {
		pieces[i] += ","
	}
	return pieces
}

// The levels of the operators, from the loosest.
const (
	levelOr = iota + 1
	levelAnd
	levelNot
	levelComparison
	levelBitOr
	levelBitAnd
	levelBitNot
	levelSum
	levelProduct
	levelOperand
)

var operators = [...]struct {
	symbol string
	level  int
}{
	OpName: {"", levelOperand}, OpAction: {"Action", levelOperand}, OpNumber: {"", levelOperand},
	OpTrue: {"true", levelOperand}, OpFalse: {"false", levelOperand},
	OpOr: {"or", levelOr}, OpAnd: {"and", levelAnd}, OpNot: {"!", levelNot},
	OpEq: {"=", levelComparison}, OpNe: {"<>", levelComparison},
	OpLt: {"<", levelComparison}, OpLe: {"<=", levelComparison},
	OpGt: {">", levelComparison}, OpGe: {">=", levelComparison},
	OpBitOr: {"|", levelBitOr}, OpBitXor: {"^", levelBitOr},
	OpBitAnd: {"&", levelBitAnd}, OpBitNot: {"~", levelBitNot},
	OpAdd: {"+", levelSum}, OpSub: {"-", levelSum}, OpMul: {"*", levelProduct}, OpDiv: {"/", levelProduct},
}

// String returns the operator's symbol.
func (op Op) String() string { return operators[op].symbol }

// String writes the expression on one line.
func (e *Expr) String() string { return e.within(0) }

// within writes an expression where operators below a level need brackets.
func (e *Expr) within(level int) string {
	var text strings.Builder
	e.write(&text, level)
	return text.String()
}

func (e *Expr) write(text *strings.Builder, level int) {
	op := operators[e.Op]
	if op.level < level {
		text.WriteByte('(')
		defer text.WriteByte(')')
	}
	switch len(e.Args) {
	case 0:
		if e.Agent != "" {
			text.WriteString(e.Agent + ".")
		}
		if e.Op == OpNumber {
			text.WriteString(strconv.Itoa(e.Value))
		}
		text.WriteString(e.Name + op.symbol)
	case 1:
		text.WriteString(op.symbol)
		e.Args[0].write(text, levelOperand)
	default:
		for i, arg := range e.Args {
			if i > 0 {
				text.WriteString(" " + op.symbol + " ")
			}
			arg.write(text, e.operandLevel(i))
		}
	}
}

// operandLevel is the least level that needs no brackets in an operand.
func (e *Expr) operandLevel(i int) int {
	switch level := operators[e.Op].level; {
	case level <= levelAnd:
		return levelNot // brackets around "and" within "or" are for the reader
	case i == 0 && level > levelComparison:
		return level
	default:
		return level + 1
	}
}

// operands cuts a condition before each "and" and "or", where a line may break.
func operands(e *Expr) []string {
	if e.Op != OpAnd && e.Op != OpOr {
		return []string{e.String()}
	}
	var pieces []string
	for i, arg := range e.Args {
		part := []string{arg.within(levelNot)}
		if len(part[0]) > lineWidth/2 && operators[arg.Op].level < levelNot {
			part = enclose("(", operands(arg), ")")
		}
		if i > 0 {
			part[0] = operators[e.Op].symbol + " " + part[0]
		}
		pieces = append(pieces, part...)
	}
	return pieces
}
