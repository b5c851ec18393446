package syntax

// maxHeight bounds the height of a tree, which a long chain of operators that
// group to the left builds up without any nesting in the text.
const maxHeight = 10 * maxDepth

// Grouping is the associativity of the operators of one level.
type Grouping uint8

// The ways to group a + b + c.
const (
	Left  Grouping = iota // (a + b) + c
	Right                 // a + (b + c)
	Flat                  // one node with three operands
)

// An Infix is an operator between its operands. A higher level binds tighter;
// levels start at 1.
type Infix struct {
	Level    int
	Grouping Grouping
}

// Operators is the grammar of one kind of expression, whose trees have type T.
type Operators[T any] struct {
	// Infix has the operators by their spelling.
	Infix map[string]Infix
	// Operand parses all that does not start with an operand: names, brackets
	// and prefix operators. It calls Parse or ParseLevel for what they enclose.
	Operand func(c *Cursor) T
	// Apply builds the node of an infix operator. There are two operands unless
	// the operator is Flat. It is not called after an error.
	Apply func(operator *Token, operands []T) T
	// Right, unless nil, reads the right operand of an infix operator in place of
	// ParseLevel, for a language that levels alone do not describe.
	Right func(c *Cursor, operator *Token, left T, level int) T
}

// Parse reads an expression. After an error, the result means nothing.
func (o *Operators[T]) Parse(c *Cursor) T { return o.ParseLevel(c, 0) }

// ParseLevel reads an expression whose operators have at least this level.
func (o *Operators[T]) ParseLevel(c *Cursor, level int) T { return o.ParseFrom(c, level, o.Operand) }

// ParseFrom is ParseLevel with another parser for the first operand.
func (o *Operators[T]) ParseFrom(c *Cursor, level int, first func(*Cursor) T) (tree T) {
	if c.depth >= maxDepth {
		c.Failf(c.Peek(), "%s", tooDeep)
	}
	if c.err != nil {
		return tree
	}
	siblings := c.height
	c.depth, c.height = c.depth+1, 0
	tree = o.climb(c, first(c), level)
	c.depth, c.height = c.depth-1, max(siblings, c.height+1)
	return tree
}

func (o *Operators[T]) climb(c *Cursor, left T, level int) T {
	for {
		operator := c.Peek()
		infix, ok := o.Infix[operator.Value]
		if !ok || infix.Level < level {
			return left
		}
		c.Next()
		inner := infix.Level + 1
		if infix.Grouping == Right {
			inner = infix.Level
		}
		operands := []T{left, o.right(c, operator, left, inner)}
		for infix.Grouping == Flat && c.Accept(operator.Value) {
			operands = append(operands, o.ParseLevel(c, inner))
		}
		if c.height++; c.height > maxHeight {
			c.Failf(operator, "this expression has more than %d operators in a row", maxHeight)
		}
		if c.err != nil {
			return left
		}
		left = o.Apply(operator, operands)
	}
}

func (o *Operators[T]) right(c *Cursor, operator *Token, left T, level int) T {
	if o.Right != nil {
		return o.Right(c, operator, left, level)
	}
	return o.ParseLevel(c, level)
}
