package net

// A Transform is the call of a stylesheet. The net has it as one copy of an unknown value to
// the target, and after that a copy for each piece of the result that has data. So
//
//	<receipt><id><xsl:value-of select="/order/id"/></id><text>taken</text></receipt>
//
// is $out := ?; $out/id := $in/id; $out/text := 'taken'. The analyses of values and of
// messages see only those copies. Package datacheck sees the transform as one write instead.
type Transform struct {
	// Reads are the arguments, all of which the stylesheet may test.
	Reads []AccessPath
	// Root is the name of the result's root element, and Shape what is in that.
	Root  string
	Shape *Shape
}

// A Shape tells which nodes a transform makes at one place of its result.
type Shape struct {
	Step               Step // from its parent
	Optional, Repeated bool
	// Like, unless nil, is a path in an input whose nodes decide how many of these there are.
	Like *Expression
	// Unsure says that Optional and Repeated are only upper bounds: the node may in fact occur
	// exactly once.
	Unsure bool
	// Open says that it may have other children too.
	Open     bool
	Children []*Shape
}

// A Passing says how a piece of a transform's result is derived from the paths that its copy
// reads.
type Passing uint8

// The ways of passing data on. Any other copy has none.
const (
	Computed  Passing = iota + 1 // as a function of them all
	SameText                     // as the unchanged text of the one path
	SameNodes                    // as an unchanged copy of it
	SomePart                     // as some unknown part of them, or none
)
