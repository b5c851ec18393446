// Package store keeps a system in SQLite as relational tables, and projects it
// onto its agents with SQL queries.
//
// A transition in which Buyer sends an order, with the guard "channel = start and
// turn = true" and the assignment "channel := taken", has a row in the table
// transitions, two in guards and one in assignments. Each conjunct is stored with
// the agent whose variable it reads. If turn is the Buyer's and channel is the
// Environment's, [Store.Project] gives the Buyer a move with the condition on
// turn, and the Environment one with the other condition and the assignment.
//
// A Store is always in memory. Save writes an image of it, and Open reads one,
// so SQLite never holds a file, and no journal is left beside one. A file has a
// format version, and a later release that adds tables still opens it.
package store

import (
	"context"
	"database/sql"
	_ "embed"
	"errors"
	"fmt"

	_ "modernc.org/sqlite" // the driver

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/internal/base/storefile"
)

//go:embed schema.sql
var schema string

// A Store is a database that holds one system. It is for one goroutine at a time.
type Store struct {
	db *sql.DB
	// Each connection to ":memory:" has a database of its own, so keep one.
	conn *sql.Conn

	version     int // of the format; a store that was opened keeps its own
	system      *automata.System
	expressions []*expr.Expr // by id
}

// New stores a system. It fails if [automata.Validate] does.
func New(system *automata.System) (*Store, error) {
	if err := automata.Validate(system); err != nil {
		return nil, fmt.Errorf("cannot store the model: %w", err)
	}
	s, err := connect()
	if err != nil {
		return nil, err
	}
	if err = s.write(system); err == nil {
		err = s.read()
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("cannot store the model: %w", err), s.Close())
	}
	return s, nil
}

// System returns the system as it was read from the tables. Changing it does
// not change the store.
func (s *Store) System() *automata.System { return s.system }

// Close frees the database, unless that is done already. The system stays valid.
func (s *Store) Close() error {
	if !s.isOpen() {
		return nil
	}
	err := errors.Join(s.conn.Close(), s.db.Close())
	s.conn = nil
	return err
}

var errNotOpen = errors.New("the store is not open")

func (s *Store) isOpen() bool { return s != nil && s.conn != nil }

func connect() (*Store, error) {
	db, err := sql.Open("sqlite", ":memory:")
	if err != nil {
		return nil, err
	}
	conn, err := db.Conn(context.Background())
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return &Store{db: db, conn: conn, version: storefile.Version}, nil
}

func (s *Store) write(system *automata.System) error {
	err := s.exec(fmt.Sprintf("PRAGMA application_id = %d; PRAGMA user_version = %d; BEGIN; %s",
		storefile.ApplicationID, storefile.Version, schema))
	if err != nil {
		return err
	}
	m := &mapper{store: s, writing: true}
	if m.system(system); m.err != nil {
		return m.err
	}
	return s.exec("COMMIT")
}

func (s *Store) read() error {
	s.system = new(automata.System)
	m := &mapper{store: s}
	m.system(s.system)
	return m.err
}

func (s *Store) exec(statement string, args ...any) error {
	_, err := s.conn.ExecContext(context.Background(), statement, args...)
	return err
}

// query calls a function on each row of a result.
func (s *Store) query(query string, each func(*sql.Rows) error) error {
	rows, err := s.conn.QueryContext(context.Background(), query)
	if err != nil {
		return err
	}
	defer func() { _ = rows.Close() }()
	for rows.Next() {
		if err := each(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}

// scalar reads the first value of a result.
func scalar[T any](s *Store, query string, args ...any) (value T, err error) {
	err = s.conn.QueryRowContext(context.Background(), query, args...).Scan(&value)
	return value, err
}
