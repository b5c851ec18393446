package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strings"
)

// A transfer moves a system into the tables or out of them. Each table is
// described once, for both ways. After an error it does nothing.
type transfer struct {
	store   *Store
	writing bool
	pool    pool
	err     error
}

// A row has a pointer to a field, or a cell, for each column after the keys.
type row []any

// list transfers a slice to or from a table whose key is the index.
func list[T any](t *transfer, table string, items *[]T, fields func(*T) row) {
	if t.writing {
		t.insert(table, len(*items), func(id int) row { return append(row{id}, fields(&(*items)[id])...) })
		return
	}
	t.scan(table, func(rows *sql.Rows) error {
		var item T
		err := rows.Scan(append(row{exactly(len(*items))}, fields(&item)...)...)
		*items = append(*items, item)
		return err
	})
}

// parts transfers a slice from each of some wholes.
func parts[W, T any](t *transfer, table string, wholes []*W, of func(*W) *[]T, fields func(*T) row) {
	if t.writing {
		var all []row
		for i, whole := range wholes {
			items := *of(whole)
			for position := range items {
				all = append(all, append(row{len(all), i, position}, fields(&items[position])...))
			}
		}
		t.insert(table, len(all), func(id int) row { return all[id] })
		return
	}
	id := 0
	t.scan(table, func(rows *sql.Rows) error {
		var item T
		var whole, position int
		if err := rows.Scan(append(row{exactly(id), index(&whole, len(wholes)), &position}, fields(&item)...)...); err != nil {
			return err
		}
		items := of(wholes[whole])
		if position != len(*items) {
			return errors.New("an earlier part is missing")
		}
		*items = append(*items, item)
		id++
		return nil
	})
}

func pointers[T any](items []T) []*T {
	all := make([]*T, len(items))
	for i := range items {
		all[i] = &items[i]
	}
	return all
}

func (t *transfer) insert(table string, count int, rowAt func(id int) row) {
	if t.err != nil || count == 0 {
		return
	}
	places := strings.Repeat(", ?", len(rowAt(0)))[2:]
	statement, err := t.store.conn.PrepareContext(context.Background(), "INSERT INTO "+table+" VALUES ("+places+")")
	if err != nil {
		t.fail(table, err)
		return
	}
	for id := 0; id < count && err == nil; id++ {
		_, err = statement.Exec(rowAt(id)...)
	}
	t.fail(table, errors.Join(err, statement.Close()))
}

func (t *transfer) scan(table string, each func(*sql.Rows) error) {
	if t.err == nil {
		t.fail(table, t.store.query("SELECT * FROM "+table+" ORDER BY id", each))
	}
}

// fail keeps the first error, without what package sql wraps around it.
func (t *transfer) fail(table string, err error) {
	if t.err != nil || err == nil {
		return
	}
	if strings.HasPrefix(err.Error(), "sql: ") {
		cause, ok := errors.AsType[cellError](err)
		if !ok {
			cause = "a column is missing or has the wrong type"
		}
		err = cause
	}
	t.err = fmt.Errorf("table %s: %w", table, err)
}
