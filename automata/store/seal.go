package store

import (
	"crypto/sha256"
	"database/sql"
	"encoding/hex"
	"errors"
	"strconv"
)

// seal records a digest of the rows. SQLite has no checksums, and one changed
// constant would give a verdict on a model that nobody wrote.
func (s *Store) seal() error {
	digest, err := s.digest()
	if err != nil {
		return err
	}
	return s.exec("REPLACE INTO seal (rowid, sha256) VALUES (1, ?)", digest)
}

func (s *Store) checkSeal() error {
	digest, err := s.digest()
	if err != nil {
		return err
	}
	sealed, err := scalar[string](s, "SELECT sha256 FROM seal")
	if errors.Is(err, sql.ErrNoRows) || err == nil && digest != sealed {
		return errors.New("its rows have changed since it was written")
	}
	return err
}

// digest hashes each row as its table's name and then its cells, each a space
// and either "-" for NULL, or its length in bytes, a colon and its text.
func (s *Store) digest() (string, error) {
	hash := sha256.New()
	var text []byte
	for _, table := range s.tables() {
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
			text = append(text[:0], table...)
			for _, cell := range cells {
				if text = append(text, ' '); cell.Valid {
					text = append(append(strconv.AppendInt(text, int64(len(cell.String)), 10), ':'), cell.String...)
				} else {
					text = append(text, '-')
				}
			}
			hash.Write(text)
			return err
		})
		if err != nil {
			return "", err
		}
	}
	return hex.EncodeToString(hash.Sum(nil)), nil
}
