package table

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
)

// A grid is a sheet without its empty rows and columns.
type grid []row

// A row has a field for each column of its grid.
type row []field

var errTooLarge = errors.New("it is too large for a state table")

func tooManyFields() error {
	return fmt.Errorf("%w: the limit is %d cells, counting each row and column that is in use", errTooLarge, maxFields)
}

// layOut puts fields that have text into a grid of at most so many.
func layOut(filled []field, room int) (grid, error) {
	rows, columns := map[int]row{}, map[int]int{}
	for _, f := range filled {
		rows[f.cell.row], columns[f.cell.column] = nil, 0
	}
	if len(rows) > room/max(len(columns), 1) {
		return nil, tooManyFields()
	}
	numbers := slices.Sorted(maps.Keys(columns))
	for i, number := range numbers {
		columns[number] = i
	}
	for _, f := range filled {
		fields := rows[f.cell.row]
		if fields == nil {
			fields = lists.Map(numbers, func(number int) field {
				return field{pos: source.Pos{Line: f.pos.Line, Column: 1}, cell: address{f.cell.sheet, f.cell.row, number}}
			})
			rows[f.cell.row] = fields
		}
		if fields[columns[f.cell.column]].text != "" {
			return nil, fmt.Errorf("it has the cell %s twice", f.cell)
		}
		fields[columns[f.cell.column]] = f
	}
	return lists.Map(slices.Sorted(maps.Keys(rows)), func(number int) row { return rows[number] }), nil
}

// at returns an empty field beyond the end of the row.
func (r row) at(column int) field {
	if column < len(r) {
		return r[column]
	}
	return r[len(r)-1].with("")
}

// from returns the fields from a column on.
func (r row) from(column int) row { return r[min(column, len(r)):] }

// lead returns the first column that has text, or else the last.
func (r row) lead() int {
	if i := slices.IndexFunc(r, func(f field) bool { return f.text != "" }); i >= 0 {
		return i
	}
	return len(r) - 1
}

// filled returns the fields that are not blank.
func (r row) filled() row {
	return lists.Filter(r, func(f field) bool { return !isBlank(f.text) })
}
