package source

// A Point is a line and a column. It has no type of its own, so that the
// position of a public package can stand for it.
type Point = struct{ Line, Column int }

// At returns the position of a point in the file at hand.
func At(p Point) Pos { return Pos{Line: p.Line, Column: p.Column} }

// Point returns the line and the column.
func (p Pos) Point() Point { return Point{p.Line, p.Column} }
