package formula

import "slices"

// Expand rewrites the short forms Committed(i, j, f) and A(f W g) into plain
// CTLC. Parts that have neither are shared with f.
func Expand(f *Formula) *Formula {
	args := make([]*Formula, len(f.Args))
	for i, arg := range f.Args {
		args[i] = Expand(arg)
	}
	node := func(op Op, args ...*Formula) *Formula {
		return &Formula{Op: op, Args: args, Pos: f.Pos}
	}
	with := func(op Op, args ...*Formula) *Formula {
		changed := *f
		changed.Op, changed.Args = op, args
		return &changed
	}
	switch {
	case f.Op == OpCommitted:
		return node(OpAnd, with(OpC, args[0]), node(OpNot, with(OpC, node(OpNot, args[0]))))
	case f.Op == OpAW:
		pending := node(OpNot, args[1])
		return node(OpNot, node(OpEU, pending, node(OpAnd, node(OpNot, args[0]), pending)))
	case slices.Equal(args, f.Args):
		return f
	default:
		return with(f.Op, args...)
	}
}
