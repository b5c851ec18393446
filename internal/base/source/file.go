package source

import (
	"errors"
	"io"
	"io/fs"
	"os"
)

// MaxFileSize is 200 times the largest public process. It keeps a wrong path,
// such as a device or a disk image, from filling the memory.
const MaxFileSize = 64 << 20

// ReadBytes reads a whole input file, and reports a failure as a diagnostic.
func ReadBytes(path string) ([]byte, error) { return ReadUpTo(path, MaxFileSize) }

// ReadUpTo is ReadBytes for a kind of file with a limit of its own.
func ReadUpTo(path string, limit int64) ([]byte, error) {
	data, err := ReadStart(path, limit+1)
	if err != nil {
		return nil, Unreadable(path, err)
	}
	if int64(len(data)) > limit {
		return nil, PastLimit(path, Pos{}, "the file is larger than the limit of %d MiB", limit>>20)
	}
	return data, nil
}

// ReadStart reads at most the first n bytes of a file. Its error is the system's own.
func ReadStart(path string, n int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return io.ReadAll(io.LimitReader(file, n))
}

// Unreadable returns the diagnostic for a failure to open or read a file.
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

// IsRegular tells a file from a pipe or a device, which may block and cannot be read again.
func IsRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}
