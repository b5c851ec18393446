package summary

// A sparse table has a number for each index, zero until it is set. Most
// monitor states live for a few steps of a long process, so pages are made on first use.
type sparse []*[pageSize]int32

const (
	pageSize    = 128
	pointerSize = 8
)

// at returns the place of an entry, and adds what it allocates to a count.
func (s *sparse) at(index, length int, bytes *int64) *int32 {
	if *s == nil {
		*s = make(sparse, length/pageSize+1)
		*bytes += pointerSize * int64(len(*s))
	}
	page := &(*s)[index/pageSize]
	if *page == nil {
		*page = new([pageSize]int32)
		*bytes += 4 * pageSize
	}
	return &(*page)[index%pageSize]
}
