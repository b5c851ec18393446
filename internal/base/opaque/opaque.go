// Package opaque lets a public type carry a value that only this module can reach.
// The public type embeds a Handle under an unexported name:
//
//	type tree = opaque.Handle[ast.Process]
//	type Process struct{ tree }
//
// Any package of the module then gets the *ast.Process from opaque.Value(process).
// Other modules cannot import this package, so the tree is no part of the API.
//
// Methods are hidden in the same way. They are declared on an unexported type that the
// Handle holds, and are called as opaque.Value(checker).Strategies(f).
package opaque

// A Handle holds the hidden value.
type Handle[T any] struct{ hidden *T }

// New hides a value.
func New[T any](value *T) Handle[T] { return Handle[T]{value} }

func (h Handle[T]) value() *T { return h.hidden } //nolint:unused // Value calls it through an interface

func (h *Handle[T]) set(value *T) { h.hidden = value } //nolint:unused // Set calls it through an interface

func (h Handle[T]) dynamic() any { return h.hidden }

// Set hides a value in a type that another package declares.
func Set[T any](pointer interface{ set(*T) }, value *T) { pointer.set(value) }

// A Holder is a pointer to a type that embeds a Handle.
type Holder[T any] interface {
	comparable
	value() *T
}

// Value returns what is hidden, or nil if the pointer is nil or points to a zero value.
func Value[T any, H Holder[T]](pointer H) *T {
	var none H
	if pointer == none {
		return nil
	}
	return pointer.value()
}

// As is a type assertion to an interface that also looks behind a Handle: it returns
// the value itself if that implements I, or else the hidden value if that does.
func As[I, V any](v V) (I, bool) {
	if found, ok := any(v).(I); ok {
		return found, true
	}
	if holder, ok := any(v).(interface{ dynamic() any }); ok {
		found, ok := holder.dynamic().(I)
		return found, ok
	}
	var none I
	return none, false
}
