package domain

import (
	"slices"
	"strings"
)

// XPath compares a list of nodes with a value by asking whether some node compares
// so. Of the list 'book', 'pen', both "= 'book'" and "!= 'book'" hold. A class of
// lists is thus known by the tests that some item passes.

// mostListTests bounds the tests that tell lists apart. Further ones stay undecided.
const mostListTests = 6

// A passing is a set of tests, by their indexes.
type passing uint

func passedBy(item Value, tests []Test) passing {
	var passed passing
	for i, t := range tests[:min(len(tests), mostListTests)] {
		if item.Decide(t) == True {
			passed |= 1 << i
		}
	}
	return passed
}

// Lists returns the classes of the lists that have from one to some most items. It
// takes the classes of one item, which must decide the tests.
func (c Classes) Lists(items Set, tests []Test, most float64) Set {
	var lists Set
	for _, shortest := range shortestLists(items, tests, 0, most) {
		made, names := class{present: true, items: shortest.items}, []string{}
		for i, t := range tests[:min(len(tests), mostListTests)] {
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
	passed passing
}

// shortestLists searches breadth first for a list for each set of tests that can be
// passed, given some that are passed already. It prefers items that need no assumption.
func shortestLists(items Set, tests []Test, already passing, most float64) []list {
	lists, seen := []list{{passed: already}}, map[passing]bool{}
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

// FurtherItems returns how many items a list of a class needs beside some that it
// has, or false if it cannot have those.
func (d Value) FurtherItems(has, items Set, tests []Test) (int, bool) {
	var already passing
	for _, item := range has {
		already |= passedBy(item, tests)
	}
	wanted := passedBy(d, tests)
	if len(has) > 0 && already == wanted {
		return 0, true
	}
	for _, l := range shortestLists(items, tests, already, mostListTests) {
		if l.passed == wanted {
			return len(l.items), true
		}
	}
	return 0, false
}

// Sole returns the item of a list that needs only one, and else the value itself.
func (d Value) Sole() Value {
	if d.Kind == Classed && len(d.class.items) == 1 {
		return d.class.items[0]
	}
	return d
}
