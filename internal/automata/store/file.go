package store

import (
	"crypto/sha256"
	"database/sql"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/troth-verify/troth/internal/output"
	"github.com/troth-verify/troth/internal/source"
)

// The header of a database, from SQLite's "Database File Format".
const (
	magic         = "SQLite format 3\x00"
	headerSize    = 100
	journalModeAt = 18 // two bytes: 1 for a rollback journal, 2 for a write-ahead log
	versionAt     = 60
	applicationAt = 68
)

// An imager is the driver's connection.
type imager interface {
	Serialize() ([]byte, error)
	Deserialize([]byte) error
}

// Save writes the store to a file, whole or not at all. It replaces only
// another store, or an empty file.
func (s *Store) Save(path string) error {
	if err := CanReplace(path); err != nil {
		return err
	}
	if err := s.seal(); err != nil {
		return err
	}
	image, err := s.image()
	if err != nil {
		return err
	}
	return output.Write(path, image)
}

// CanReplace returns the error with which Save would refuse a path, if any.
func CanReplace(path string) error {
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && info.Size() > 0 && !IsStore(path) {
		return source.Errorf(path, source.Pos{}, "will not write over this file: it is not a Troth store")
	}
	return nil
}

func (s *Store) image() (image []byte, err error) {
	err = s.conn.Raw(func(conn any) error {
		image, err = conn.(imager).Serialize()
		return err
	})
	return image, err
}

// IsStore reports whether a file begins as a store of any version does.
func IsStore(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	header := make([]byte, headerSize)
	_, err = io.ReadFull(file, header)
	return err == nil && checkOwner(header) == nil
}

// Open reads a saved store, and checks all of it.
func Open(path string) (*Store, error) {
	image, err := source.ReadBytes(path)
	if err != nil {
		return nil, err
	}
	s, err := load(image)
	if err != nil {
		return nil, source.Errorf(path, source.Pos{}, "%v", err)
	}
	return s, nil
}

func load(image []byte) (*Store, error) {
	if err := checkOwner(image); err != nil {
		return nil, err
	}
	if version := binary.BigEndian.Uint32(image[versionAt:]); version > formatVersion {
		return nil, fmt.Errorf("the store has format version %d, and this Troth reads only up to version %d; "+
			"use a newer Troth, or compile the process again", version, formatVersion)
	}
	s, err := connect()
	if err != nil {
		return nil, err
	}
	if err := s.restore(image); err != nil {
		_ = s.Close()
		return nil, fmt.Errorf("the store is damaged (%w); compile the process again", err)
	}
	return s, nil
}

func checkOwner(image []byte) error {
	switch {
	case len(image) < headerSize || string(image[:len(magic)]) != magic:
		return errors.New("this is not a Troth store, nor any SQLite database")
	case binary.BigEndian.Uint32(image[applicationAt:]) != applicationID:
		return errors.New("this is not a Troth store, but the SQLite database of another program")
	}
	return nil
}

func (s *Store) restore(image []byte) error {
	// A browser may have switched to a log, which an image cannot have.
	image[journalModeAt], image[journalModeAt+1] = 1, 1
	if err := s.conn.Raw(func(conn any) error { return conn.(imager).Deserialize(image) }); err != nil {
		return err
	}
	if err := s.checkStructure(); err != nil {
		return err
	}
	if err := s.read(); err != nil {
		return err
	}
	sealed, err := scalar[string](s, "SELECT sha256 FROM seal")
	if err != nil {
		return err
	}
	digest, err := s.digest()
	if err == nil && digest != sealed {
		return errors.New("its rows have changed since it was written")
	}
	return err
}

// checkStructure makes sure that reading the tables will end: a view in a
// table's place could have endless rows.
func (s *Store) checkStructure() error {
	for _, table := range tables() {
		kind, err := scalar[string](s, "SELECT type FROM pragma_table_list WHERE name = ?", table)
		if errors.Is(err, sql.ErrNoRows) || err == nil && kind != "table" {
			return fmt.Errorf("it has no table %s", table)
		}
		if err != nil {
			return err
		}
	}
	verdict, err := scalar[string](s, "PRAGMA integrity_check(1)")
	if err == nil && verdict != "ok" {
		return errors.New(strings.Join(strings.Fields(verdict), " "))
	}
	return err
}

func tables() []string {
	var names []string
	for _, definition := range strings.Split(schema, "CREATE TABLE ")[1:] {
		name, _, _ := strings.Cut(definition, " ")
		names = append(names, name)
	}
	return names
}

// seal records a digest of the rows. SQLite has no checksums, and one changed
// constant would give a verdict on a model that nobody wrote.
func (s *Store) seal() error {
	digest, err := s.digest()
	if err != nil {
		return err
	}
	return s.exec("REPLACE INTO seal (rowid, sha256) VALUES (1, ?)", digest)
}

func (s *Store) digest() (string, error) {
	hash := sha256.New()
	for _, table := range tables() {
		if table == "seal" {
			continue
		}
		var cells []sql.NullString
		var targets []any
		err := s.query("SELECT * FROM "+table+" ORDER BY id", func(rows *sql.Rows) error {
			if cells == nil {
				columns, _ := rows.Columns() // fails only on closed rows
				cells = make([]sql.NullString, len(columns))
				for i := range cells {
					targets = append(targets, &cells[i])
				}
			}
			err := rows.Scan(targets...)
			fmt.Fprint(hash, table)
			for _, cell := range cells {
				fmt.Fprintf(hash, " %t %d %s", cell.Valid, len(cell.String), cell.String)
			}
			return err
		})
		if err != nil {
			return "", err
		}
	}
	return hex.EncodeToString(hash.Sum(nil)), nil
}
