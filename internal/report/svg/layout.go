package svg

import (
	"slices"
	"strings"
)

// Distances, in pixels.
const (
	rowGap    = 18
	columnGap = 16
	padding   = 12
	titleRoom = 22
)

// A block is a part of a drawing whose size is known before its place. Control
// enters at the top and leaves at the bottom, both on its axis.
type block struct {
	width, height, axis int
	// ends says that control never leaves, as after an exit.
	ends bool
	// bare says that the block starts with a line, which needs no arrowhead.
	bare bool
	draw func(x, y int)
}

// A canvas collects the elements of a drawing.
type canvas struct{ out strings.Builder }

func (c *canvas) add(format string, args ...any) {
	c.out.WriteString(string(markupf(format, args...)))
	c.out.WriteByte('\n')
}

// into draws a line down to the top of a block.
func (c *canvas) into(b block, x, from, to int) {
	if b.bare {
		c.add(`<path class="wire" d="M%d %dV%d"/>`, x, from, to)
	} else {
		c.add(`<path class="wire" d="M%d %dV%dm-4-6l4 6 4-6"/>`, x, from, to)
	}
}

// gap is the block of a branch that does nothing.
func gap() block {
	return block{width: 2 * padding, axis: padding, bare: true, draw: func(int, int) {}}
}

// stack puts blocks one below the other, joined by arrows.
func (c *canvas) stack(blocks ...block) block {
	if len(blocks) == 0 {
		return gap()
	}
	all := column(blocks, rowGap, func(i, axis, y int) {
		if !blocks[i-1].ends {
			c.into(blocks[i], axis, y-rowGap, y)
		}
	})
	all.bare, all.ends = blocks[0].bare, blocks[len(blocks)-1].ends
	return all
}

// column aligns the axes of blocks, with some space between them. It has connect
// draw what leads to the top of each block but the first.
func column(blocks []block, space int, connect func(i, axis, y int)) block {
	all := block{height: -space, bare: true}
	right := 0
	for _, b := range blocks {
		all.axis, right = max(all.axis, b.axis), max(right, b.width-b.axis)
		all.height += b.height + space
	}
	all.width = all.axis + right
	all.draw = func(x, y int) {
		for i, b := range blocks {
			if i > 0 {
				connect(i, x+all.axis, y)
			}
			b.draw(x+all.axis-b.axis, y)
			y += b.height + space
		}
	}
	return all
}

// beside puts blocks side by side, and returns where the axis of each lies. The
// axis of the whole is that of the first.
func beside(blocks ...block) (all block, axes []int) {
	all = block{width: -columnGap, axis: blocks[0].axis, ends: blocks[0].ends, bare: blocks[0].bare}
	for _, b := range blocks {
		axes = append(axes, all.width+columnGap+b.axis)
		all.width, all.height = all.width+columnGap+b.width, max(all.height, b.height)
	}
	all.draw = func(x, y int) {
		for i, b := range blocks {
			b.draw(x+axes[i]-b.axis, y)
		}
	}
	return all, axes
}

// fork puts blocks side by side between two rails of a class. Either rail
// may be left out.
func (c *canvas) fork(class string, above, below bool, branches []block) block {
	if len(branches) == 0 {
		return gap()
	}
	row, axes := beside(branches...)
	all := block{
		width: row.width, height: row.height + 2*rowGap, axis: (axes[0] + axes[len(axes)-1]) / 2, bare: true,
		ends: !slices.ContainsFunc(branches, func(branch block) bool { return !branch.ends }),
	}
	if len(branches)%2 == 1 {
		all.axis = axes[len(branches)/2]
	}
	all.draw = func(x, y int) {
		leaving := []int{all.axis}
		for i, branch := range branches {
			if above {
				c.into(branch, x+axes[i], y, y+rowGap)
			}
			if below && !branch.ends {
				leaving = append(leaving, axes[i])
				c.add(`<path class="wire" d="M%d %dV%d"/>`, x+axes[i], y+rowGap+branch.height, y+all.height)
			}
		}
		if above && len(branches) > 1 {
			c.add(`<path class="%s" d="M%d %dH%d"/>`, class, x+axes[0], y, x+axes[len(axes)-1])
		}
		if slices.Min(leaving) < slices.Max(leaving) {
			c.add(`<path class="%s" d="M%d %dH%d"/>`, class, x+slices.Min(leaving), y+all.height, x+slices.Max(leaving))
		}
		row.draw(x, y+rowGap)
	}
	return all
}

// loop leads from the end of a body back up on the left, to a height below its
// top. A loop that tests first is left there, by a line on the right.
func (c *canvas) loop(body block, entry int, testsFirst bool) block {
	const lane = 16
	all := block{width: body.width + 2*lane, height: body.height + rowGap, axis: body.axis + lane, bare: body.bare}
	all.draw = func(x, y int) {
		axis, turn := x+all.axis, y+body.height+rowGap/2
		switch {
		case !testsFirst:
			c.add(`<path class="wire" d="M%d %dV%dM%d %dH%dV%dH%dm-6-4l6 4-6 4"/>`,
				axis, y+body.height, y+all.height, axis-nodeWidth/2, y+body.height-entry, x+2, y-rowGap*2/3, axis)
		case !body.ends:
			c.add(`<path class="wire" d="M%d %dV%dH%dV%dH%dm-6-4l6 4-6 4"/>`, axis, y+body.height, turn, x+2, y+entry, axis-nodeWidth/2)
		}
		if testsFirst {
			c.add(`<path class="wire" d="M%d %dH%dV%dH%d"/>`, axis+nodeWidth/2, y+entry, x+all.width-2, y+all.height, axis)
		}
		body.draw(x+lane, y)
	}
	return all
}

// pad adds a margin around a block, and continues its lines through it.
func (c *canvas) pad(inner block, top, least int, entered bool) block {
	all := inner
	all.width, all.axis, all.height, all.bare = max(inner.width+2*padding, least), inner.axis+padding, inner.height+top+padding, true
	all.draw = func(x, y int) {
		if entered {
			c.into(inner, x+all.axis, y, y+top)
		}
		if entered && !inner.ends {
			c.add(`<path class="wire" d="M%d %dv%d"/>`, x+all.axis, y+top+inner.height, padding)
		}
		inner.draw(x+padding, y+top)
	}
	return all
}
