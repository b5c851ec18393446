package store

import (
	"cmp"
	"database/sql"
	"errors"
	"fmt"
	"strings"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/internal/base/storefile"
)

// journalModeAt is where a database's header has two bytes that are 1 for a
// rollback journal, and 2 for a write-ahead log.
const journalModeAt = 18

// A serializer is the driver's connection.
type serializer interface {
	Serialize() ([]byte, error)
	Deserialize([]byte) error
}

// image returns the bytes of the database's file.
func (s *Store) image() (image []byte, err error) {
	err = s.conn.Raw(func(conn any) error {
		image, err = conn.(serializer).Serialize()
		return err
	})
	if err == nil && len(image) == 0 { // how the driver tells of a failed allocation
		err = errors.New("there is no memory for the store's image")
	}
	return image, err
}

// load reads an image, which it may change.
func load(image []byte) (*Store, error) {
	if err := storefile.CheckHeader(image); err != nil {
		return nil, err
	}
	s, err := connect()
	if err != nil {
		return nil, err
	}
	s.version = storefile.VersionOf(image)
	if err := s.restore(image); err != nil {
		_ = s.Close()
		return nil, storefile.Damaged(err)
	}
	return s, nil
}

// restore checks the seal before it reads a row as part of a system. So a later
// format can check an earlier one as it is, and then change its tables in memory.
func (s *Store) restore(image []byte) error {
	// A browser may have switched to a log, which an image cannot have.
	image[journalModeAt], image[journalModeAt+1] = 1, 1
	if err := s.conn.Raw(func(conn any) error { return conn.(serializer).Deserialize(image) }); err != nil {
		return err
	}
	// SQLite advises the first two for a file of unknown origin. Without the third,
	// a check of a table would run the expressions in its definition.
	if err := s.exec("PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON; PRAGMA ignore_check_constraints = ON"); err != nil {
		return err
	}
	for _, table := range s.tables() {
		if err := s.checkTable(table); err != nil {
			return err
		}
	}
	if err := s.checkSeal(); err != nil {
		return err
	}
	if err := s.read(); err != nil {
		return err
	}
	return automata.Validate(s.system)
}

// checkTable makes sure that reading a table takes time in step with its size. A
// view, a computed column, a default or a page that is linked twice could make
// any amount of data. What a user has added beside the tables is never run.
func (s *Store) checkTable(table string) error {
	// Only a table that is neither a view nor virtual has a page of its own.
	plain, err := scalar[bool](s, `SELECT count(*) = 1 AND min(rootpage > 0 AND sql LIKE 'CREATE TABLE %') FROM sqlite_schema
		WHERE name = ? COLLATE NOCASE AND type <> 'trigger'`, table)
	if err != nil || !plain {
		return cmp.Or(err, fmt.Errorf("it has no table %s", table))
	}
	err = s.query("PRAGMA table_xinfo("+table+")", func(rows *sql.Rows) error {
		var fallback sql.NullString
		var hidden int
		var skipped any
		err := rows.Scan(&skipped, &skipped, &skipped, &skipped, &fallback, &skipped, &hidden)
		if fallback.Valid || hidden != 0 {
			return fmt.Errorf("table %s has a computed column", table)
		}
		return err
	})
	if err != nil {
		return err
	}
	verdict, err := scalar[string](s, "PRAGMA quick_check("+table+")")
	if err == nil && verdict != "ok" {
		first, _, _ := strings.Cut(strings.TrimPrefix(verdict, "*** in database main ***\n"), "\n")
		return errors.New(first)
	}
	return err
}

// tables lists those of the store's version, in the order of the schema.
func (s *Store) tables() []string {
	own, _, _ := strings.Cut(schema, fmt.Sprintf("-- Version %d adds", s.version+1))
	var names []string
	for _, definition := range strings.Split(own, "CREATE TABLE ")[1:] {
		name, _, _ := strings.Cut(definition, " ")
		names = append(names, name)
	}
	return names
}
