package values

import (
	"fmt"
	"math"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/domain"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// The fields of a message are not independent. If count(item) is 1, item/kind cannot be both
// 'book' and something else. If address is missing, so is address/city. This file drops the
// combinations of classes that no message has. Where it cannot tell, it keeps the combination
// with a caveat, which becomes an assumption of the runs that use it.

// A combination is one class of a message: a value for each field that is split.
type combination struct {
	fields []*field
	values []domain.Value
	// caveats has, for each value, why no real message may have it, or "".
	caveats []string
	// present has the nodes that surely exist, and missing those that surely do not.
	present, missing []net.AccessPath
	choices          map[net.AccessPath]domain.Truth // the answers of isValidChoice
}

// combine lists the classes of a message, with the last field varying fastest.
func (a *Arrival) combine(lenient bool) {
	var all []*combination
	for class := range a.product() {
		c := &combination{fields: a.split, values: make([]domain.Value, len(a.split)), caveats: make([]string, len(a.split))}
		for i, f := range slices.Backward(a.split) {
			c.values[i], class = f.classes[class%len(f.classes)], class/len(f.classes)
		}
		if all = append(all, c); lenient || c.isPossible() {
			a.combinations = append(a.combinations, c)
		}
	}
	if a.combinations == nil {
		a.combinations = all // the schema allows no message at all
	}
	for _, f := range a.split {
		f.narrowed = f.narrowed || len(a.combinations) < len(all) && f.isRelated()
	}
}

func (c *combination) isPossible() bool {
	for i, f := range c.fields {
		if c.caveats[i] = f.caveat(c.values[i]); len(c.fields) == 1 && !f.path.IsDerived() {
			return true
		}
		switch f.presence(c.values[i]) {
		case domain.True:
			c.present = append(c.present, f.anchor())
		case domain.False:
			if least, _ := nodesBetween(f.anchor(), f.nodes()); least > 0 {
				c.missing = append(c.missing, innermostOptional(f.anchor()))
			}
		default:
		}
	}
	if slices.ContainsFunc(c.missing, c.hasNodeIn) {
		return false
	}
	for i, f := range c.fields {
		if list := f.path.List(); !list.IsZero() && !c.hasSomeSize(list) {
			return false
		}
		for j := range c.fields {
			if i != j && !c.fitTogether(i, j) {
				return false
			}
		}
	}
	return true
}

// nodes returns the path of the nodes that a field is about: its own path, without a final
// count() or length().
func (f *field) nodes() net.AccessPath {
	if f.path.IsMeasure() {
		return f.path.Parent()
	}
	return f.path
}

// anchor returns the one node that must exist for a field to have any nodes. For a list, that
// is its first item.
func (f *field) anchor() net.AccessPath {
	if list := f.path.List(); !list.IsZero() {
		return list.First()
	}
	return f.nodes()
}

// presence tells whether a value means that the field has a node.
func (f *field) presence(value domain.Value) domain.Truth {
	switch {
	case value.Kind == domain.Absent, f.path.Last().Kind == net.CountStep && value.Wholes(1, 1) == nil:
		return domain.False
	case f.path.IsMeasure() && value.HasWhole(0):
	case f.path.IsMeasure(), f.classes.HasKind(domain.Absent), !value.Agrees(absent, f.tests):
		return domain.True
	}
	return domain.Undecided // the class stands for a missing node too
}

// innermostOptional returns the innermost node on a path that its schema lets be missing, or
// zero. If the path selects nothing, that node is missing.
func innermostOptional(p net.AccessPath) net.AccessPath {
	for q := range p.Outwards() {
		if float64(q.Last().Skip) >= q.Cardinality().Least {
			return q
		}
	}
	return net.AccessPath{}
}

// hasNodeIn reports whether a node that surely exists lies inside outer, or inside a later
// sibling with the same name. Either way, outer exists.
func (c *combination) hasNodeIn(outer net.AccessPath) bool {
	return !outer.IsZero() && slices.ContainsFunc(c.present, func(p net.AccessPath) bool {
		return outer.Contains(p) || itemOf(outer, p).Last().Skip > outer.Last().Skip
	})
}

// itemOf returns the prefix of p that selects a sibling of child with the same name, or zero.
// For order/item and order/item[2]/kind, that is order/item[2].
func itemOf(child, p net.AccessPath) net.AccessPath {
	for q := range p.Outwards() {
		if q.Parent() == child.Parent() && q.Depth() > 0 && q.Last().Name == child.Last().Name && (q.Last().Kind == net.ChildStep || q.Last().Kind == net.EveryStep) {
			return q
		}
	}
	return net.AccessPath{}
}

// fewItems is more than the tests of one list can ask for.
const fewItems = 16

// hasSomeSize reports whether some number of items fits all that is said of a list.
func (c *combination) hasSomeSize(list net.AccessPath) bool {
	bounds := list.Cardinality()
	sizes := append(unknown.Wholes(0, fewItems), bounds.Least, bounds.Most)
	for i, f := range c.fields {
		sizes = append(sizes, float64(itemOf(list, f.path).Last().Skip+fewItems))
		if f.path.List() == list && f.path.IsMeasure() {
			_, most := nodesBetween(list, f.nodes())
			for _, count := range c.values[i].Wholes(bounds.Least, fewItems) {
				sizes = append(sizes, math.Ceil(count/max(most, 1)))
			}
		}
	}
	parent := innermostOptional(list.Parent())
	return slices.ContainsFunc(sizes, func(n float64) bool {
		allowed := bounds.Least <= n && n <= bounds.Most || n == 0 && !parent.IsZero() && !c.hasNodeIn(parent)
		return allowed && !math.IsInf(n, 0) && c.hasSize(list, n)
	})
}

func (c *combination) hasSize(list net.AccessPath, n float64) bool {
	for _, p := range c.present {
		if item := itemOf(list, p); !item.IsZero() && n <= float64(item.Last().Skip) {
			return false
		}
	}
	for _, p := range c.missing {
		if !p.IsZero() && (p.Contains(list) && n > 0 || itemOf(list, p) == p && n > float64(p.Last().Skip)) {
			return false
		}
	}
	for i, f := range c.fields {
		if f.path.List() != list {
			continue
		}
		least, most := nodesBetween(list, f.nodes())
		switch value := c.values[i]; {
		case f.path.IsMeasure():
			if !slices.ContainsFunc(value.Wholes(least*n, 1), func(count float64) bool { return count <= times(most, n) }) {
				return false
			}
		case value.Kind != domain.Absent && (n > 0 || f.presence(value) == domain.True):
			has := c.itemsOf(f)
			if further, ok := value.FurtherItems(has, f.items, f.tests); !ok || float64(len(has)+further) > times(most, n) {
				return false
			}
		}
	}
	return true
}

// itemsOf returns the values of the fields that are single items of a list.
func (c *combination) itemsOf(list *field) (items domain.Set) {
	for i, f := range c.fields {
		if f.isItemOf(list) && !list.variesPerItem(list.path.List()) && c.values[i].Kind != domain.Absent {
			items = append(items, c.values[i])
		}
	}
	return items
}

// isItemOf reports whether a field is one node of a list, as item[2]/kind is of item[*]/kind.
func (f *field) isItemOf(list *field) bool {
	item := itemOf(list.path.List(), f.path)
	return isList(list.path) && !f.path.IsDerived() && !item.IsZero() && f.path.Rebase(item, list.path.List()) == list.path
}

// variesPerItem reports whether an item of a list may have no node of a field, or several.
func (f *field) variesPerItem(list net.AccessPath) bool {
	least, most := nodesBetween(list, f.nodes())
	return least != 1 || most != 1
}

// isRelated reports whether a field is about the same nodes as another, and one of them is derived.
func (f *field) isRelated() bool {
	concerns := func(derived, other *field) bool {
		list := derived.path.List()
		return derived.path.IsMeasure() && derived.path.Parent() == other.path || !list.IsZero() && !itemOf(list, other.path).IsZero()
	}
	return slices.ContainsFunc(f.arrival.fields, func(other *field) bool {
		return other != f && (other.tests != nil || other.comparedWith != nil) && (concerns(f, other) || concerns(other, f))
	})
}

// fitTogether reports whether the values of two fields can occur in one message. If that is not
// certain, the first value gets a caveat.
func (c *combination) fitTogether(i, j int) bool {
	f, other := c.fields[i], c.fields[j]
	both := f.presence(c.values[i]) != domain.Undecided && other.presence(c.values[j]) != domain.Undecided
	caveat := func(format string) { c.caveats[i] = fmt.Sprintf(format, other.path.Phrase()) }
	switch {
	case f.path == other.path.Length():
		fits := f.valid.HasLength(c.values[j], c.values[i])
		if fits == domain.Undecided {
			caveat("may have any value, whatever %s is")
		}
		return fits != domain.False
	case f.path.First().MayAlias(other.path.First()):
		caveat("may have any value, although it may be the same node as %s")
	case both && f.isTiedTo(other) && c.isValidChoice(f.nodes().Parent()) == domain.True:
	case both && f.isTiedTo(other) && c.isValidChoice(f.nodes().Parent()) == domain.False,
		f.isAlternativeTo(other) && (c.values[i].Kind == domain.Absent) == (c.values[j].Kind == domain.Absent):
		if i < j {
			caveat("and %s are taken to be present or missing in any combination, although the schema has them in a choice or a group")
		}
	case both && (f.path.IsDerived() || other.path.IsDerived()) && f.anchor() != other.anchor() && isTied(f.anchor()) && isTied(other.anchor()):
		caveat("may have any value beside %s, although a schema puts them in a choice or a group")
	case f.sharesInnerNodes(other) || other.sharesInnerNodes(f):
		caveat("may have any value, although it may be about the same nodes as %s")
	}
	return true
}

func isTied(p net.AccessPath) bool {
	for q := range p.Outwards() {
		if q.Cardinality().Tied {
			return true
		}
	}
	return false
}

// sharesInnerNodes reports whether two fields depend on the same optional or repeated
// nodes inside the items of a list.
func (f *field) sharesInnerNodes(other *field) bool {
	list := f.path.List()
	if list.IsZero() || itemOf(list, other.path).IsZero() || !f.variesPerItem(list) || !other.variesPerItem(list) {
		return false
	}
	return f.path.Steps()[list.Depth()].Name == other.path.Steps()[list.Depth()].Name || isTied(f.nodes()) && isTied(other.nodes())
}

// isTiedTo reports whether two fields are about different children of one node that lie in a choice or a group.
func (f *field) isTiedTo(other *field) bool {
	p, q := f.nodes(), other.nodes()
	return p.Parent() == q.Parent() && p.Last().Name != q.Last().Name && p.Cardinality().Tied && q.Cardinality().Tied
}

// isAlternativeTo reports whether conditions ask for the presence of two fields that lie
// side by side in a choice.
func (f *field) isAlternativeTo(other *field) bool {
	asked := func(f *field) bool { return f.occurs.Alternative && slices.Contains(f.tests, isPresent) }
	return asked(f) && asked(other) && f.path.Parent() == other.path.Parent()
}
