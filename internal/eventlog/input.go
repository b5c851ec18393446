package eventlog

import (
	"bufio"
	"bytes"
	"compress/flate"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
)

// The limits of a file.
const (
	// MaxLine bounds a row, and in XES a tag with the text after it. It leaves room for a whole message in a row.
	MaxLine = 16 << 20
	// MaxDepth bounds the nesting of XES elements and of JSON values.
	MaxDepth = 100
	// MaxUnpacked is some hundred million events of XES.
	MaxUnpacked = 64 << 30
	// MaxRatio bounds how many times its own size a gzipped file unpacks to, once that is
	// more than smallFile. Real logs reach about 30, and gzip itself about 1,000.
	MaxRatio  = 500
	smallFile = 64 << 20
)

// Read adds the events of a file, whose content tells its format. What is wrong with
// it goes to Problems. The only error is ErrMemory.
func (l *Log) Read(name string, data io.Reader) error {
	fields := len(l.options.Fields)
	l.Files = append(l.Files, File{Name: name, first: l.events, decimals: make([]decimalMark, fields), hasField: make([]bool, fields)})
	r := &reader{Log: l, File: &l.Files[len(l.Files)-1], fields: make([][]byte, fields), lastCase: -1}
	err := r.read(data)
	if r.File.Events = l.events - r.first; errors.Is(err, ErrMemory) {
		return err
	}
	if err == nil {
		r.finish()
	}
	l.Problems = append(l.Problems, source.DiagnosticsOf(err)...)
	return nil
}

// lookahead is how much of a file tells its encoding and its format.
const lookahead = 1 << 12

func (r *reader) read(data io.Reader) error {
	packed := &counter{Reader: data}
	raw := bufio.NewReaderSize(packed, lookahead)
	if start, _ := raw.Peek(2); string(start) == "\x1f\x8b" {
		unpacked, err := gzip.NewReader(bufio.NewReaderSize(raw, 1<<16))
		if err != nil {
			return r.unreadable(err)
		}
		raw = bufio.NewReaderSize(&counter{Reader: unpacked, packed: packed}, lookahead)
	}
	start, _ := raw.Peek(lookahead)
	if kind := foreignKind(start); kind != "" {
		return r.fatal(source.Pos{}, "this is %s; a log must be XES, CSV or JSON Lines, plain or gzipped", kind)
	}
	text := bufio.NewReaderSize(source.DecodeStream(raw), lookahead)
	start, _ = text.Peek(lookahead)
	r.Format = formatOf(r.Name, start)

	r.scanner = bufio.NewScanner(text)
	r.scanner.Buffer(make([]byte, 1<<16), MaxLine)
	r.scanner.Split(r.splitAtLines)
	switch r.Format {
	case XES:
		return r.readXES()
	case JSONLines:
		return r.readJSONLines()
	default:
		return r.readCSV()
	}
}

// foreignKind names a kind of file that people may take for a log.
func foreignKind(start []byte) string {
	for magic, kind := range map[string]string{
		"PK\x03\x04": "a zip archive or a workbook", "\xd0\xcf\x11\xe0": "an Excel workbook", "BZh91AY": "packed with bzip2", "\xfd7zXZ": "packed with xz",
		"\x28\xb5\x2f\xfd": "packed with zstd", "\x1f\x8b": "gzipped twice", "SQLite format": "a database", "PAR1\x15": "a Parquet file",
	} {
		if bytes.HasPrefix(start, []byte(magic)) {
			return kind
		}
	}
	const tarMagicAt = 257
	if len(start) > tarMagicAt && bytes.HasPrefix(start[tarMagicAt:], []byte("ustar")) && bytes.IndexByte(start[:tarMagicAt], 0) >= 0 {
		return "a tar archive"
	}
	return ""
}

// formatOf goes by the first character, and by the extension only where that may be a title's.
func formatOf(name string, start []byte) Format {
	extension := filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz"))
	start = bytes.TrimLeft(start, " \t\n"+byteOrderMark)
	inList, isList := bytes.CutPrefix(start, []byte("["))
	switch {
	case bytes.HasPrefix(start, []byte("<")):
		return XES
	case bytes.HasPrefix(start, []byte("{")), isList && bytes.HasPrefix(bytes.TrimSpace(inList), []byte("{")),
		extension == ".jsonl", extension == ".ndjson":
		return JSONLines
	}
	return CSV
}

const byteOrderMark = "\ufeff"

// A counter counts the bytes that it reads. One that reads unpacked bytes keeps their
// limits. It repeats its error, which a look ahead would otherwise swallow.
type counter struct {
	io.Reader
	bytes  int64
	packed *counter
	err    error
}

var errUnpacked = fmt.Errorf("it unpacks to more than the limit of %d GiB, or of %d times its size", MaxUnpacked>>30, MaxRatio)

func (c *counter) Read(p []byte) (n int, err error) {
	if c.err == nil {
		n, c.err = c.Reader.Read(p)
	}
	if c.bytes += int64(n); c.packed != nil && c.bytes > min(MaxUnpacked, max(smallFile, MaxRatio*c.packed.bytes)) {
		c.err = errUnpacked
	}
	return n, c.err
}

// scan reads the next piece of the text. At an error it leaves out what is still in the
// buffer, whose last row may be cut off.
func (r *reader) scan() bool { return r.scanner.Scan() && r.scanner.Err() == nil }

func (r *reader) splitAtLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	advance, line, err = bufio.ScanLines(data, atEOF)
	r.unended = advance == len(line)
	return advance, line, err
}

// nextLine returns a line without its end.
func (r *reader) nextLine() ([]byte, bool) {
	if r.line == math.MaxInt32 || !r.scan() {
		return nil, false
	}
	r.line++
	return bytes.TrimPrefix(r.scanner.Bytes(), []byte(byteOrderMark)), true // files that were joined have several
}

// end says why there is no more text, unless that is the end of the file.
func (r *reader) end() error {
	switch err := r.scanner.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return r.tooLong(r.line + 1)
	case err != nil:
		return r.unreadable(err)
	case r.line >= math.MaxInt32:
		return r.fatal(source.Pos{}, "the file has more than the limit of %d lines", math.MaxInt32)
	}
	return nil
}

func (r *reader) tooLong(line int) error {
	what := "row"
	if r.Format == XES {
		what = "tag or text"
	}
	return r.fatal(source.Pos{Line: line, Column: 1}, "this %s is longer than the limit of %d MiB", what, MaxLine>>20)
}

func (r *reader) unreadable(err error) error {
	_, corrupt := errors.AsType[flate.CorruptInputError](err)
	if corrupt || errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, gzip.ErrChecksum) || errors.Is(err, gzip.ErrHeader) {
		err = errors.New("its gzip data is cut off or damaged")
	}
	return source.Unreadable(r.Name, err)
}
