package store

import (
	"database/sql"
	"errors"
	"slices"
)

// Columns lists the columns of each table of the model, but for its key.
func Columns() (columns [][2]string, err error) {
	s, err := connect()
	if err != nil {
		return nil, err
	}
	if err = s.exec(schema); err == nil {
		err = s.query(`SELECT t.name, c.name FROM sqlite_schema AS t, pragma_table_info(t.name) AS c
			WHERE t.type = 'table' AND t.name <> 'seal' AND c.name <> 'id'`, func(rows *sql.Rows) error {
			var table, column string
			err := rows.Scan(&table, &column)
			columns = append(columns, [2]string{table, column})
			return err
		})
	}
	return columns, errors.Join(err, s.Close())
}

// Forge returns an image with the changes of some statements, and a seal that
// fits them. A statement that SQLite refuses changes nothing.
func Forge(image []byte, statements []string) (forged []byte, err error) {
	s, err := connect()
	if err != nil {
		return nil, err
	}
	err = s.conn.Raw(func(conn any) error { return conn.(serializer).Deserialize(slices.Clone(image)) })
	for _, statement := range statements {
		_ = s.exec(statement)
	}
	if err == nil {
		err = s.seal()
	}
	if err == nil {
		forged, err = s.image()
	}
	return forged, errors.Join(err, s.Close())
}
