// Package filetest reads and writes the files of tests. A failure ends the test.
// Alone(t, "a.csv", text) is the path of a temporary file with that text.
package filetest

import (
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/text/encoding"
)

// Read returns the bytes of a file as they are.
func Read(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// Write writes a file, with any folders that it needs, and returns its path.
func Write(t testing.TB, path, text string) string {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// Alone writes a file in a temporary folder of its own, and returns its path.
func Alone(t testing.TB, name, text string) string {
	t.Helper()
	return Write(t, filepath.Join(t.TempDir(), name), text)
}

// SaveAs returns a function that puts text into an encoding.
func SaveAs(t testing.TB, e encoding.Encoding) func(string) string {
	return func(text string) string {
		t.Helper()
		saved, err := e.NewEncoder().String(text)
		if err != nil {
			t.Fatal(err)
		}
		return saved
	}
}
