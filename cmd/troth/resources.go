package main

import (
	"fmt"
	"io"
	"runtime/debug"
	"sync"
	"time"

	"github.com/troth-verify/troth/internal/memory"
)

// boundHeap makes the collector keep garbage from taking the process far beyond
// the memory that a search may use. A limit of 0 stands for the default.
func boundHeap(limit int64) {
	const besideSearch = 16 << 20 // the runtime, the model and the report
	if limit == 0 {
		limit = memory.Default()
	}
	debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1)-besideSearch, limit) + besideSearch)
}

// A meter shows on one line of a terminal how far a long search has come.
type meter struct {
	sync.Mutex
	terminal io.Writer // nil if there is none
	start    time.Time
	seconds  int // when the line was last written
	width    int
}

func newMeter(w io.Writer) *meter {
	m := &meter{start: time.Now()}
	if isTerminal(w) {
		m.terminal = w
	}
	return m
}

// show rewrites the line, once a second at most.
func (m *meter) show(states int) {
	m.Lock()
	defer m.Unlock()
	if seconds := int(time.Since(m.start).Seconds()); m.terminal != nil && seconds > m.seconds {
		m.seconds = seconds
		m.write(fmt.Sprintf("%d states after %d s", states, seconds))
	}
}

// erase leaves the terminal as it was.
func (m *meter) erase() {
	if m.width > 0 {
		m.write("")
	}
}

func (m *meter) write(line string) {
	fmt.Fprintf(m.terminal, "%-*s\r", m.width, line)
	m.width = len(line)
}
