// Package lists has the operations on slices that package slices lacks. All keep
// the order, and leave their argument as it is: Group([]int{1, 2, 3}, isOdd) is
// [[1 3] [2]].
package lists

import "slices"

// Map returns the result of a function for each item. It is never nil.
func Map[A, B any](list []A, f func(A) B) []B {
	result := make([]B, len(list))
	for i, a := range list {
		result[i] = f(a)
	}
	return result
}

// FlatMap concatenates the results of a function for each item.
func FlatMap[A, B any](list []A, f func(A) []B) (result []B) {
	for _, a := range list {
		result = append(result, f(a)...)
	}
	return result
}

// Filter returns the items that pass a test, or nil if none does.
func Filter[T any](list []T, test func(T) bool) (passed []T) {
	for _, item := range list {
		if test(item) {
			passed = append(passed, item)
		}
	}
	return passed
}

// Find returns the first item that passes a test, or the zero value and false.
func Find[T any](list []T, test func(T) bool) (item T, found bool) {
	if i := slices.IndexFunc(list, test); i >= 0 {
		return list[i], true
	}
	return item, false
}

// Below returns the numbers from 0 to n-1.
func Below[T ~int | ~int32](n T) []T {
	numbers := make([]T, n)
	for i := range numbers {
		numbers[i] = T(i)
	}
	return numbers
}

// Distinct drops repeats.
func Distinct[T comparable](list []T) []T {
	seen := make(Numbering[T], len(list))
	return Filter(list, func(item T) bool {
		_, isNew := seen.Number(item)
		return isNew
	})
}

// Group divides a list into the items that have the same key.
func Group[T any, K comparable](list []T, key func(T) K) (groups [][]T) {
	keys := Numbering[K]{}
	for _, item := range list {
		i, isNew := keys.Number(key(item))
		if isNew {
			groups = append(groups, nil)
		}
		groups[i] = append(groups[i], item)
	}
	return groups
}

// A Numbering numbers keys from 0, in the order in which it first sees them.
type Numbering[K comparable] map[K]int

// Number returns the number of a key, and whether it was given just now.
func (n Numbering[K]) Number(key K) (number int, isNew bool) {
	number, known := n[key]
	if !known {
		number = len(n)
		n[key] = number
	}
	return number, !known
}
