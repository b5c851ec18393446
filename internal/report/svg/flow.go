package svg

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/ast"
)

// flow puts its branches between two bars. One that waits for a link from
// another goes into a row below it.
func (d *drawer) flow(a *ast.Flow, s colouring) block {
	d.links = append(d.links, a.Links...)
	var levels [][]block
	// Beside each branch run those before it and those after it.
	outer, after := d.concurrent, make([]colouring, len(a.Activities)+1)
	for i, branch := range slices.Backward(a.Activities) {
		after[i] = after[i+1].or(d.partial(branch))
	}
	before := outer
	for i, level := range levelsOf(a.Activities) {
		for level >= len(levels) {
			levels = append(levels, nil)
		}
		d.concurrent = before.or(after[i+1])
		levels[level] = append(levels[level], d.activity(a.Activities[i], s))
		before = before.or(d.partial(a.Activities[i]))
	}
	d.concurrent = outer
	levels = slices.DeleteFunc(levels, func(row []block) bool { return row == nil })
	var all []block
	for i, row := range levels {
		all = append(all, d.fork("bar", i == 0, i == len(levels)-1, row))
	}
	inner := column(all, 0, func(int, int, int) {}) // only links join the rows
	if len(all) > 1 {
		inner = d.frame("scope", "", a.Pos, inner, true)
	}
	return d.stack(d.control(&a.Standard, flowIcon, ""), inner)
}

// levelsOf gives each branch the length of the longest chain of links that ends at it.
func levelsOf(branches []ast.Activity) []int {
	origin := map[*ast.Link]int{}
	for i, branch := range branches {
		for a := range ast.Preorder(branch) {
			for _, s := range a.Head().Sources {
				origin[s.Link] = i
			}
		}
	}
	levels, seen := make([]int, len(branches)), make([]bool, len(branches))
	var level func(i int) int
	level = func(i int) int {
		if !seen[i] && branches[i] != nil {
			seen[i] = true
			for _, t := range branches[i].Head().Targets {
				if from, ok := origin[t.Link]; ok && from != i {
					levels[i] = max(levels[i], level(from)+1)
				}
			}
		}
		return levels[i]
	}
	for i := range branches {
		level(i)
	}
	return levels
}

// linked notes where the links of an activity start and end.
func (d *drawer) linked(head *ast.Standard, b block) block {
	draw := b.draw
	b.draw = func(x, y int) {
		for _, s := range head.Sources {
			d.sources[s.Link] = box{x: x + b.axis, y: y + b.height}
			if s.TransitionCondition != nil {
				d.conditions[s.Link] = ", if " + s.TransitionCondition.Text
			}
		}
		for _, t := range head.Targets {
			d.targets[t.Link] = box{x: x + b.axis, y: y}
		}
		draw(x, y)
	}
	return b
}

func (d *drawer) drawLinks() {
	for _, link := range d.links {
		from, starts := d.sources[link]
		to, ends := d.targets[link]
		if !starts || !ends {
			continue
		}
		// Each end moves towards the other, off the line that is on the axis.
		shift := max(-24, min(24, (to.x-from.x)/4))
		from.x, to.x = from.x+shift, to.x-shift
		const bend = 28
		d.anchor("link", link.Pos, box{min(from.x, to.x) - 6, min(from.y, to.y), max(from.x-to.x, to.x-from.x) + 12, max(from.y-to.y, to.y-from.y)})
		d.add(`<g class="link"><title>link %s</title><path d="M%d %dC%d %d %d %d %d %d"/><path class="tip" d="M%d %dl-4-7h8z"/>`,
			link.Name+d.conditions[link], from.x, from.y, from.x, from.y+bend, to.x, to.y-bend, to.x, to.y, to.x, to.y)
		if d.conditions[link] != "" {
			d.add(`<path class="tip" d="M%d %dl5 6-5 6-5-6z"/>`, from.x, from.y)
		}
		d.add(`</g>`)
	}
}
