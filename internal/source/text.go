package source

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// MaxFileSize is 200 times the largest public process. It keeps a wrong path,
// such as a device or a disk image, from filling the memory.
const MaxFileSize = 64 << 20

// ReadBytes reads a whole input file, and words a failure as a diagnostic.
func ReadBytes(path string) ([]byte, error) { return ReadUpTo(path, MaxFileSize) }

// ReadUpTo is ReadBytes for a kind of file with a limit of its own.
func ReadUpTo(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, Unreadable(path, err)
	}
	defer func() { _ = file.Close() }()
	data, err := io.ReadAll(io.LimitReader(file, limit+1))
	if err != nil {
		return nil, Unreadable(path, err)
	}
	if int64(len(data)) > limit {
		return nil, Errorf(path, Pos{}, "the file is larger than the limit of %d MiB", limit>>20)
	}
	return data, nil
}

// Unreadable words the failure to open or read a file.
func Unreadable(path string, err error) error {
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return Errorf(path, Pos{}, "cannot read the file: %v", err)
}

// ReadText reads a whole input file and decodes it.
func ReadText(path string) (string, error) {
	data, err := ReadBytes(path)
	return Decode(data), err
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// Decode turns UTF-8, UTF-16 or windows-1252 into UTF-8 with no byte-order
// mark, and with "\n" at the end of each line.
func Decode(data []byte) string {
	if from := detect(data); from != nil {
		// These decoders replace what they cannot read; they do not fail.
		data, _ = from.NewDecoder().Bytes(data)
	}
	return lineEnds.Replace(strings.TrimPrefix(string(data), "\ufeff"))
}

// detect returns nil for UTF-8. Every format read here starts with an ASCII
// character, so a zero byte beside it means UTF-16.
func detect(data []byte) encoding.Encoding {
	switch {
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}), len(data) > 1 && data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}), len(data) > 1 && data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(data, []byte("\ufeff")), utf8.Valid(data):
		return nil
	}
	return charmap.Windows1252
}
