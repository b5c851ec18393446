package main

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"iter"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// A writer is a command that writes files, with the folder before and after it.
type writer struct {
	line          string
	before, after files
	status        int
}

// eachWriter runs a test on every command that writes a file.
func eachWriter(t *testing.T, test func(*testing.T, writer)) {
	v1 := filesOf(t, filepath.Join("testdata", "v1"))
	inputs := files{"hire.bpel": v1["hire.bpel"], "count.ispl": counter("99", "AG !full;")}.folder(t)
	start(t, inputs, "exec troth verify hire.bpel --shard 1/1 --format json -o shard.json").want(1)
	report, both := files{"out": "old"}, files{"out": "old", "out.db": v1["hire.db"]}
	for arguments, before := range map[string]files{
		"verify IN/hire.bpel -o out --db out.db":       both,
		"compile IN/hire.bpel -o new --db new.db":      {},
		"compile IN/hire.bpel -o out --db out.db":      both,
		"lint IN/hire.bpel -o out --format sarif":      report,
		"suggest IN/hire.bpel -o out":                  report,
		"simulate IN/hire.bpel --send charge=5 -o out": report,
		"merge IN/shard.json -o out --format html":     report,
		"mcmas -exportmodel IN/count.ispl":             {"model.dot": "old", "model.info": "old"},
		"example wsba":                                 {"wsba/notes": "mine"},
	} {
		t.Run(arguments, func(t *testing.T) {
			t.Parallel()
			w := writer{line: "exec troth " + strings.ReplaceAll(arguments, "IN", "'"+inputs+"'"), before: before}
			folder := before.folder(t)
			c := start(t, folder, w.line)
			if w.status, w.after = c.status(), filesOf(t, folder); w.status > 1 || maps.Equal(w.before, w.after) {
				t.Fatalf("it ends with status %d, and may have written nothing: %s", w.status, &c.stderr)
			}
			test(t, w)
		})
	}
}

// wantWhole checks that each file is the old one or the new one.
func (w writer) wantWhole(t *testing.T, found files) {
	t.Helper()
	for path := range w.before {
		if _, kept := found[path]; !kept {
			t.Errorf("%s is gone", path)
		}
	}
	for path, text := range found {
		old, was := w.before[path]
		next, is := w.after[path]
		if (!was || text != old) && (!is || text != next) {
			t.Errorf("%s has %d bytes, and is neither the old file nor the new one", path, len(text))
		}
	}
}

func TestFullDiskLeavesWholeFiles(t *testing.T) {
	eachWriter(t, func(t *testing.T, w writer) {
		const block = 512
		longest := 0
		for text := range maps.Values(w.after) {
			longest = max(longest, len(text))
		}
		// Some shells count blocks of twice the size.
		for _, blocks := range []int{0, (longest - 1) / block / 2} {
			folder := w.before.folder(t)
			c := start(t, folder, fmt.Sprintf("ulimit -f %d; %s", blocks, w.line))
			if status := c.status(); status <= 0 || !strings.Contains(c.stdout.String()+c.stderr.String(), "cannot write the file: file too large") {
				t.Errorf("with %d blocks the status is %d: %s", blocks, status, &c.stderr)
			}
			w.wantWhole(t, filesOf(t, folder))
		}
	})
}

func TestFullDeviceIsAnError(t *testing.T) {
	for _, arguments := range []string{
		"verify hire.bpel -o /dev/full", "verify hire.bpel > /dev/full", "verify hire.bpel --db /dev/full",
		"compile hire.db -o /dev/full", "compile hire.db > /dev/full", "compile hire.db --db /dev/full", "explain > /dev/full",
	} {
		start(t, filepath.Join("testdata", "v1"), "exec troth "+arguments).want(2, "no space left on device")
	}
}

func TestRunsAtOnceLeaveWholeFiles(t *testing.T) {
	eachWriter(t, func(t *testing.T, w writer) {
		folder := w.before.folder(t)
		for _, c := range []*child{start(t, folder, w.line), start(t, folder, w.line), start(t, folder, w.line)} {
			c.want(w.status)
		}
		if found := filesOf(t, folder); !maps.Equal(found, w.after) {
			t.Errorf("%v differ from what one run leaves", slices.Sorted(maps.Keys(found)))
		}
	})
}

// A change is what inotify tells of a file.
type change struct {
	name string
	mask uint32
}

// watch starts a writer in a new folder, and yields each change below it at once.
func (w writer) watch(t *testing.T) (*child, iter.Seq[change]) {
	folder := w.before.folder(t)
	fd, err := unix.InotifyInit1(unix.IN_CLOEXEC | unix.IN_NONBLOCK)
	if err != nil {
		t.Skip(err)
	}
	events := os.NewFile(uintptr(fd), "inotify")
	for _, path := range append(slices.Collect(maps.Keys(w.before)), ".") {
		_, err := unix.InotifyAddWatch(fd, filepath.Join(folder, filepath.Dir(path)), unix.IN_CREATE|unix.IN_MODIFY|unix.IN_MOVE|unix.IN_DELETE)
		must(t, err)
	}
	c := start(t, folder, w.line)
	go func() {
		<-c.ended
		_ = events.SetReadDeadline(time.Now())
	}()
	return c, func(yield func(change) bool) {
		defer func() { _ = events.Close() }()
		for buffer := make([]byte, 1<<16); ; {
			n, err := events.Read(buffer)
			if err != nil {
				n, _ = unix.Read(fd, buffer) // what came before the end
			}
			if n <= 0 {
				return
			}
			for rest := buffer[:n]; len(rest) > 0; {
				end := unix.SizeofInotifyEvent + binary.NativeEndian.Uint32(rest[12:])
				if !yield(change{string(bytes.TrimRight(rest[unix.SizeofInotifyEvent:end], "\x00")), binary.NativeEndian.Uint32(rest[4:])}) {
					return
				}
				rest = rest[end:]
			}
		}
	}
}

// A kill can only leave the folder as it was at some moment. So the history of one
// run speaks for every moment, and the kills show that it is the whole history.
func TestKillLeavesWholeFiles(t *testing.T) {
	isDraft := func(path string) bool { return strings.HasPrefix(filepath.Base(path), ".troth-") }
	eachWriter(t, func(t *testing.T, w writer) {
		_, changes := w.watch(t)
		history := slices.Collect(changes)
		// The kernel calls a file that has no name "#" and its number.
		unnamed := slices.ContainsFunc(history, func(c change) bool { return strings.HasPrefix(c.name, "#") })
		for _, c := range history {
			if c.mask&(unix.IN_CREATE|unix.IN_MOVED_TO) == 0 && !isDraft(c.name) && !strings.HasPrefix(c.name, "#") {
				t.Errorf("%s is written in place, or removed", c.name)
			}
			if unnamed && isDraft(c.name) && (c.mask&(unix.IN_MODIFY|unix.IN_DELETE) != 0 || len(w.before) == 0) {
				t.Errorf("the draft %s has a name too early, or needs none", c.name)
			}
		}
		if len(history) == 0 {
			t.Error("no change was seen")
		}
		for moment := range min(len(history), 8) {
			c, changes := w.watch(t)
			for range changes {
				if moment--; moment < 0 {
					_ = c.Process.Kill()
				}
			}
			found := filesOf(t, c.Dir)
			// No call of the system puts a file without a name in the place of another.
			maps.DeleteFunc(found, func(path, text string) bool {
				return isDraft(path) && (!unnamed || slices.Contains(slices.Collect(maps.Values(w.after)), text))
			})
			w.wantWhole(t, found)
		}
	})
}
