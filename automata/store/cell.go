package store

import (
	"database/sql/driver"
	"fmt"
	"slices"

	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A cell converts a field to a column's value and back, and refuses a value
// that the field must not have.
type cell struct {
	value func() driver.Value
	scan  func(driver.Value) error
}

func (c cell) Value() (driver.Value, error) { return c.value(), nil }
func (c cell) Scan(value any) error         { return c.scan(value) }

type cellError string

func (e cellError) Error() string { return string(e) }

func wrong(value driver.Value, what string) error {
	if value == nil {
		value = "NULL"
	}
	return cellError(fmt.Sprintf("%.40s is not %s", fmt.Sprint(value), what))
}

// exactly is the key of a row that is being read.
func exactly(id int) cell {
	return cell{scan: func(value driver.Value) error {
		if n, ok := value.(int64); !ok || n != int64(id) {
			return cellError(fmt.Sprintf("row %d is missing", id))
		}
		return nil
	}}
}

// index refers to one of count things.
func index[T ~int](field *T, count int) cell {
	return cell{
		func() driver.Value { return int64(*field) },
		func(value driver.Value) error {
			n, ok := value.(int64)
			if !ok || n < 0 || n >= int64(count) {
				return wrong(value, "the id of a row that it may refer to")
			}
			*field = T(n)
			return nil
		},
	}
}

// optional is an index that may be annotation.None, which is NULL.
func optional[T ~int](field *T, count int) cell {
	present := index(field, count)
	return cell{
		func() driver.Value {
			if *field == annotation.None {
				return nil
			}
			return present.value()
		},
		func(value driver.Value) error {
			if value == nil {
				*field = annotation.None
				return nil
			}
			return present.scan(value)
		},
	}
}

// spelled stores a constant as a word, so that the format does not depend on
// the order of constants in the code.
func spelled[T comparable](field *T, words map[T]string) cell {
	return cell{
		func() driver.Value { return words[*field] },
		func(value driver.Value) error {
			for constant, word := range words {
				if text, ok := value.(string); ok && text == word {
					*field = constant
					return nil
				}
			}
			return wrong(value, "a word of this format")
		},
	}
}

// oneOf is a word from a list.
func oneOf[T ~string](field *T, words ...T) cell {
	return cell{
		func() driver.Value { return string(*field) },
		func(value driver.Value) error {
			word, ok := value.(string)
			if !ok || !slices.Contains(words, T(word)) {
				return wrong(value, "a word of this format")
			}
			*field = T(word)
			return nil
		},
	}
}

func formulaText(field **formula.Formula) cell {
	return cell{
		func() driver.Value { return (*field).String() },
		func(value driver.Value) (err error) {
			text, _ := value.(string)
			if *field, err = formula.Parse(text); err != nil {
				return wrong(value, "a formula")
			}
			return nil
		},
	}
}
