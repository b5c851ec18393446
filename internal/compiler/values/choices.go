package values

import (
	"math"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// isValidChoice tells whether a schema allows what a combination says of the
// children of one node. Of choice(air, car, hotel), it allows air with neither of the others,
// which no comparison of two fields at a time could tell.
func (c *combination) isValidChoice(parent net.AccessPath) domain.Truth {
	if _, known := c.choices[parent]; !known {
		if c.choices == nil {
			c.choices = map[net.AccessPath]domain.Truth{}
		}
		c.choices[parent] = c.checkChoice(parent)
	}
	return c.choices[parent]
}

func (c *combination) checkChoice(parent net.AccessPath) domain.Truth {
	var present, absent []string
	list := parent.List()
	for i, f := range c.fields {
		child := f.nodes()
		for child.Depth() > parent.Depth()+1 {
			child = child.Parent()
		}
		switch there := f.presence(c.values[i]); {
		case child.Parent() != parent && !list.IsZero() && !itemOf(list, f.path).IsZero():
			return domain.Undecided // it may limit the number of items
		case child.Parent() != parent || !child.Cardinality().Tied || there == domain.Undecided:
		case child != f.nodes() || child.Last().Skip > 0 || there == domain.True && !f.needsOneNode(c.values[i]):
			return domain.Undecided
		case there == domain.True:
			present = append(present, child.Last().Name)
		default:
			absent = append(absent, child.Last().Name)
		}
	}
	if slices.ContainsFunc(present, func(name string) bool { return slices.Contains(absent, name) }) {
		return domain.Undecided
	}
	if optional := innermostOptional(parent.First()); present == nil && !optional.IsZero() && !c.hasNodeIn(optional) {
		return domain.True
	}
	several := !list.IsZero() && math.IsInf(list.Cardinality().Most, 1)
	return domain.TruthOf(parent.AllowsChildren(slices.Compact(slices.Sorted(slices.Values(present))), absent, several))
}

// needsOneNode reports whether a single node can give a field a value.
func (f *field) needsOneNode(value domain.Value) bool {
	if f.path.Last().Kind == net.CountStep {
		return value.HasWhole(1) && f.path.List().Cardinality().Least <= 1
	}
	return !f.path.IsDerived() || !slices.ContainsFunc(f.tests, func(t domain.Test) bool { return t != isPresent })
}
