package source

import (
	"bufio"
	"bytes"
	"io"
	"unicode/utf8"
)

// DecodeStream is Decode for a file that is too large to hold. It tells the encoding
// from the start of the file, and ends each line in "\n". It leaves byte-order marks,
// padding and windows-1252 as they are, for the caller to Decode in the values that it uses.
func DecodeStream(r *bufio.Reader) io.Reader {
	start, _ := r.Peek(r.Size()) // an error comes again when the text is read
	from, _ := wideEncoding(start)
	if whole := start[:bytes.LastIndexByte(start, '>')+1]; from == nil && (!utf8.Valid(whole) || utf8.RuneCount(whole) == len(whole)) {
		from, _ = declaredEncoding(start)
	}
	if from != nil {
		return &lineFeeds{Reader: from.NewDecoder().Reader(r)}
	}
	return &lineFeeds{Reader: r}
}

// lineFeeds reads "\r\n" and "\r" as "\n".
type lineFeeds struct {
	io.Reader
	afterReturn bool
}

func (l *lineFeeds) Read(p []byte) (int, error) {
	n, err := l.Reader.Read(p)
	if !l.afterReturn && bytes.IndexByte(p[:n], '\r') < 0 {
		return n, err
	}
	kept := 0
	for rest := p[:n]; len(rest) > 0; {
		if l.afterReturn && rest[0] == '\n' {
			rest = rest[1:]
		}
		var line []byte
		line, rest, l.afterReturn = bytes.Cut(rest, []byte{'\r'})
		if kept += copy(p[kept:], line); l.afterReturn {
			p[kept] = '\n'
			kept++
		}
	}
	return kept, err
}
