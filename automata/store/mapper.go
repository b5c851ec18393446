package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strings"
)

// A mapper moves a system into the tables or out of them. Each table is
// described once, for both ways. After an error it does nothing.
type mapper struct {
	store   *Store
	writing bool
	pool    pool
	err     error
}

// A row has a pointer to a field, or a cell, for each column after the keys.
type row []any

// list moves a slice to or from a table whose key is the index.
func list[T any](m *mapper, table string, items *[]T, fields func(*T) row) {
	if m.writing {
		m.insert(table, len(*items), func(id int) row { return append(row{id}, fields(&(*items)[id])...) })
		return
	}
	m.scan(table, func(rows *sql.Rows) error {
		var item T
		err := rows.Scan(append(row{exactly(len(*items))}, fields(&item)...)...)
		*items = append(*items, item)
		return err
	})
}

// parts moves a child table: the slice that of returns for each parent row.
func parts[W, T any](m *mapper, table string, parents []*W, of func(*W) *[]T, fields func(*T) row) {
	if m.writing {
		var all []row
		for i, parent := range parents {
			items := *of(parent)
			for position := range items {
				all = append(all, append(row{len(all), i, position}, fields(&items[position])...))
			}
		}
		m.insert(table, len(all), func(id int) row { return all[id] })
		return
	}
	id := 0
	m.scan(table, func(rows *sql.Rows) error {
		var item T
		var parent, position int
		if err := rows.Scan(append(row{exactly(id), index(&parent, len(parents)), &position}, fields(&item)...)...); err != nil {
			return err
		}
		items := of(parents[parent])
		if position != len(*items) {
			return errors.New("an earlier part is missing")
		}
		*items = append(*items, item)
		id++
		return nil
	})
}

// sparse moves one field of each parent row, in a child table that has no row for a zero value.
func sparse[W any, T comparable](m *mapper, table string, parents []*W, of func(*W) *T, fields func(*T) row) {
	var zero T
	rows := make([][]T, len(parents))
	for i, parent := range parents {
		if *of(parent) != zero {
			rows[i] = []T{*of(parent)}
		}
	}
	parts(m, table, pointers(rows), func(r *[]T) *[]T { return r }, fields)
	for i, parent := range parents {
		if !m.writing && rows[i] != nil {
			*of(parent) = rows[i][0]
		}
	}
}

func pointers[T any](items []T) []*T {
	all := make([]*T, len(items))
	for i := range items {
		all[i] = &items[i]
	}
	return all
}

func (m *mapper) insert(table string, count int, rowAt func(id int) row) {
	if m.err != nil || count == 0 {
		return
	}
	placeholders := strings.Repeat(", ?", len(rowAt(0)))[2:]
	statement, err := m.store.conn.PrepareContext(context.Background(), "INSERT INTO "+table+" VALUES ("+placeholders+")")
	if err != nil {
		m.fail(table, err)
		return
	}
	for id := 0; id < count && err == nil; id++ {
		_, err = statement.Exec(rowAt(id)...)
	}
	m.fail(table, errors.Join(err, statement.Close()))
}

func (m *mapper) scan(table string, each func(*sql.Rows) error) {
	if m.err == nil {
		m.fail(table, m.store.query("SELECT * FROM "+table+" ORDER BY id", each))
	}
}

// fail keeps the first error, without what package sql wraps around it.
func (m *mapper) fail(table string, err error) {
	if m.err != nil || err == nil {
		return
	}
	if strings.HasPrefix(err.Error(), "sql: ") {
		cause, ok := errors.AsType[cellError](err)
		if !ok {
			cause = "a column is missing or has the wrong type"
		}
		err = cause
	}
	m.err = fmt.Errorf("table %s: %w", table, err)
}
