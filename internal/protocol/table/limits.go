package table

// The largest published table has 2 roles, 13 messages, 16 states in a role and
// some 300 transitions, in 5 KB.
const (
	// maxText bounds a text file, the unpacked parts of a workbook together, and
	// the text of all its cells, which shared strings and merges multiply.
	maxText = 16 << 20
	// maxFields bounds the rows times the columns that are not empty.
	maxFields = 1 << 20
	maxSheets = 1000

	// Suggesting a name takes time in the square of the longest, and in their number.
	maxName     = 200
	maxRoles    = 100
	maxStates   = 1000 // of one role
	maxMessages = 1000
	// maxCells bounds the transitions of all roles, which columns for several states multiply.
	maxCells = 50_000
)
