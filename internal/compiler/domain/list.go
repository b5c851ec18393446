package domain

import (
	"slices"
	"strings"
)

// XPath compares a list of nodes with a value by asking whether the comparison holds for some
// node. So for the list 'book', 'pen', both "= 'book'" and "!= 'book'" hold. A class of lists
// is therefore identified by the set of tests that some item passes.

// maxListTests bounds the tests that tell lists apart. Further ones stay undecided.
const maxListTests = 6

// A testSet is a bit set of tests, by their indexes.
type testSet uint

func passedBy(item Value, tests []Test) testSet {
	var passed testSet
	for i, t := range tests[:min(len(tests), maxListTests)] {
		if item.Decide(t) == True {
			passed |= 1 << i
		}
	}
	return passed
}

// Lists returns the classes of the lists that have from one to most items. The classes of a
// single item are given, and must decide the tests.
func (c Classes) Lists(items Set, tests []Test, most float64) Set {
	var lists Set
	for _, shortest := range shortestLists(items, tests, 0, most) {
		made, names := class{present: true, items: shortest.items}, []string{}
		for i, t := range tests[:min(len(tests), maxListTests)] {
			made.answers = append(made.answers, answer{t, shortest.passed>>i&1 == 1})
		}
		for _, item := range shortest.items {
			names = append(names, item.Name())
			made.unlikely, made.doubtful = made.unlikely || item.Unlikely(), made.doubtful || item.Doubtful()
		}
		lists = append(lists, c.value(strings.Join(names, "_and_"), made))
	}
	return lists
}

// ListOf returns the list that has just some texts.
func (c Classes) ListOf(texts []string) Value {
	made := class{present: true, complete: true}
	for _, text := range texts {
		made.items = append(made.items, Of(text))
	}
	return c.value(strings.Join(texts, "_and_"), made)
}

type list struct {
	items  Set
	passed testSet
}

// shortestLists searches breadth first for a list for each set of tests that can be
// passed, given some that are passed already. It prefers items that need no assumption.
func shortestLists(items Set, tests []Test, already testSet, most float64) []list {
	lists, seen := []list{{passed: already}}, map[testSet]bool{}
	sure := items.Filter(func(one Set) bool { return !one[0].Unlikely() && !one[0].Doubtful() })
	for _, usable := range []Set{sure, items} {
		for i := 0; i < len(lists); i++ {
			for _, item := range usable {
				if passed := lists[i].passed | passedBy(item, tests); !seen[passed] && float64(len(lists[i].items)) < most {
					seen[passed], lists = true, append(lists, list{append(slices.Clip(lists[i].items), item), passed})
				}
			}
		}
	}
	return lists[1:]
}

// FurtherItems returns how many items a list needs, beside those that it has, to be in a class.
// It returns false if no list with those items is in the class.
func (v Value) FurtherItems(has, items Set, tests []Test) (int, bool) {
	var already testSet
	for _, item := range has {
		already |= passedBy(item, tests)
	}
	wanted := passedBy(v, tests)
	if len(has) > 0 && already == wanted {
		return 0, true
	}
	for _, l := range shortestLists(items, tests, already, maxListTests) {
		if l.passed == wanted {
			return len(l.items), true
		}
	}
	return 0, false
}

// Sole returns the item of a list that needs only one, and else the value itself.
func (v Value) Sole() Value {
	if v.Kind == Classed && len(v.class.items) == 1 {
		return v.class.items[0]
	}
	return v
}
