package source

// A Point is a line and a column. It is an alias of an unnamed struct, so that a
// public package's position type is assignable to it without naming this one.
type Point = struct{ Line, Column int }

// At returns the position of a point in the file at hand.
func At(p Point) Pos { return Pos{Line: p.Line, Column: p.Column} }

// PointOf returns the line and the column.
func PointOf(p Pos) Point { return Point{p.Line, p.Column} }
