package output

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantFiles(t *testing.T, path, content string, count int) {
	t.Helper()
	if data, _ := os.ReadFile(path); string(data) != content {
		t.Errorf("the file holds %q, want %q", data, content)
	}
	if entries, _ := os.ReadDir(filepath.Dir(path)); len(entries) != count {
		t.Errorf("the folder holds %v, want %d files", entries, count)
	}
}

func TestCanWriteLeavesNothing(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	must(t, Write(path, []byte("old")))
	must(t, CanWrite(path))
	wantFiles(t, path, "old", 1)
}

func TestWriteKeepsLinkAndMode(t *testing.T) {
	dir := t.TempDir()
	path, link := filepath.Join(dir, "out"), filepath.Join(dir, "link")
	must(t, os.WriteFile(path, []byte("old"), 0o600))
	if err := os.Symlink(path, link); err != nil {
		t.Skip(err)
	}
	must(t, Write(link, []byte("new")))
	wantFiles(t, path, "new", 2)
	if info, _ := os.Stat(path); info.Mode().Perm() != 0o600 {
		t.Errorf("the mode is %v", info.Mode())
	}
	if !Same(path, link) {
		t.Error("a link is not the same file as its target")
	}
}

func TestWritersAtOnceLeaveOneWholeFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	var writers sync.WaitGroup
	for _, letter := range []byte("abcd") {
		writers.Go(func() {
			if err := Write(path, bytes.Repeat([]byte{letter}, 1<<16)); err != nil {
				t.Error(err)
			}
		})
	}
	writers.Wait()
	data, err := os.ReadFile(path)
	must(t, err)
	wantFiles(t, path, strings.Repeat(string(data[:1]), 1<<16), 1)
}

// This is the way of the systems that have no files without a name.
func TestFailedDraftIsRemoved(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	must(t, Write(path, []byte("old")))
	full := errors.New("full")
	if err := create(path+".draft", func(*os.File) error { return full }); !errors.Is(err, full) {
		t.Errorf("create = %v", err)
	}
	wantFiles(t, path, "old", 1)
}

func TestFailureNamesTheFile(t *testing.T) {
	dir := t.TempDir()
	for _, path := range []string{dir, filepath.Join(dir, "missing", "out")} {
		err := Write(path, nil)
		if err == nil || !strings.HasPrefix(err.Error(), path+": cannot write") || strings.Contains(err.Error(), ".troth-") {
			t.Errorf("Write(%s) = %v", path, err)
		}
	}
}

func TestSameBeforeTheFileExists(t *testing.T) {
	dir := t.TempDir()
	if !Same(dir+"/a", dir+"/./a") || Same(dir+"/a", dir+"/b") {
		t.Error("paths are compared wrongly")
	}
}
