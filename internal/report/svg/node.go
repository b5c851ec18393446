package svg

import (
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
)

const nodeWidth = 208

// An icon is a path in a square of 16 pixels.
type icon string

const (
	takeIcon   icon = "M1 8h10m-4-4l4 4-4 4M11 2h4v12h-4"
	sendIcon   icon = "M5 8h10m-4-4l4 4-4 4M5 2H1v12h4"
	callIcon   icon = "M2 5h12m-3-3l3 3-3 3M14 11H2m3-3l-3 3 3 3"
	assignIcon icon = "M3 6h10M3 10h10"
	clockIcon  icon = "M8 1.5a6.5 6.5 0 100 13 6.5 6.5 0 000-13M8 4v4l3 2"
	choiceIcon icon = "M8 1l7 7-7 7-7-7z"
	flowIcon   icon = "M8 1l7 7-7 7-7-7zM8 5v6M5 8h6"
	pickIcon   icon = "M8 1l7 7-7 7-7-7zM8 6a2 2 0 100 4 2 2 0 000-4"
	loopIcon   icon = "M13 5a5.5 5.5 0 10 .5 5M13 1v4H9"
	faultIcon  icon = "M9 1L3 9h5l-1 6 6-8H8z"
	stopIcon   icon = "M3 3l10 10M13 3L3 13"
	undoIcon   icon = "M8 3L2 8l6 5zM14 3L8 8l6 5z"
	checkIcon  icon = "M2 9l4 4 8-10"
	flagIcon   icon = "M3 15V2h10l-3 3.5 3 3.5H3"
	plainIcon  icon = "M4 4h8v8H4z"
)

// A node is the box of an activity, a label, or a branch of a choice.
type node struct {
	class         string
	icon          icon
	title, detail string
	pos           source.Pos
}

// A box is a rectangle in a drawing.
type box struct{ x, y, width, height int }

// node returns a block of one box.
func (d *drawer) node(n node) block {
	const textRoom, leading = nodeWidth - 38, 13
	titles, details := wrap(n.title, 12.6, textRoom, 2), wrap(n.detail, 10.5, textRoom, 3)
	b := block{width: nodeWidth, height: 13 + leading*max(1, len(titles)+len(details)), axis: nodeWidth / 2}
	b.draw = func(x, y int) {
		d.open(n.class, n.pos, box{x, y, b.width, b.height}, strings.TrimSuffix(n.title+": "+n.detail, ": "))
		radius := 5
		if strings.HasPrefix(n.class, "mark") || strings.HasPrefix(n.class, "arm") {
			radius = 13
		}
		d.add(`<rect x="%d" y="%d" width="%d" height="%d" rx="%d"/><path class="icon" transform="translate(%d %d)" d="%s"/>`,
			x, y, b.width, b.height, radius, x+9, y+b.height/2-8, n.icon)
		for i, line := range titles {
			d.add(`<text class="name" x="%d" y="%d">%s</text>`, x+32, y+17+leading*i, line)
		}
		for i, line := range details {
			d.add(`<text class="detail" x="%d" y="%d">%s</text>`, x+32, y+18+leading*(len(titles)+i), line)
		}
		d.add(`</g>`)
	}
	return b
}

// open starts the group of an element, which says where it is in the source and in the drawing.
func (d *drawer) open(class string, pos source.Pos, b box, tip string) {
	if pos.Line == 0 {
		d.add(`<g class="%s"><title>%s</title>`, class, tip)
		return
	}
	d.anchor(class, pos, b)
	d.add(`<g class="%s" data-at="%d %d" data-box="%d %d %d %d"><title>%s, line %d</title>`,
		class, pos.Line, pos.Column, b.x, b.y, b.width, b.height, tip, pos.Line)
}

// frame draws a titled border around a block. A handler is not entered by a line.
func (d *drawer) frame(class, title string, pos source.Pos, inner block, entered bool) block {
	all := d.pad(inner, titleRoom+6, nodeWidth, entered)
	room := all.width - 2*padding
	if entered {
		// The title keeps clear of the line, on its wider side.
		room = max(all.axis, all.width-all.axis) - padding - 4
	}
	content := all.draw
	all.draw = func(x, y int) {
		left := x + 8
		if entered && all.width-all.axis > all.axis && textWidth(title)*11 > float64(all.axis-padding-4) {
			left = x + all.axis + 8
		}
		d.open("frame "+class, pos, box{x, y, all.width, titleRoom}, title)
		d.add(`<rect x="%d" y="%d" width="%d" height="%d" rx="8"/><text class="caption" x="%d" y="%d">%s</text></g>`,
			x, y, all.width, all.height, left, y+15, fit(title, 11, room))
		content(x, y)
	}
	return all
}

// terminal is the circle at which the process starts or ends.
func (d *drawer) terminal(class string) block {
	return block{width: 20, height: 20, axis: 10, draw: func(x, y int) {
		d.add(`<circle class="%s" cx="%d" cy="%d" r="9"/>`, class, x+10, y+10)
	}}
}
