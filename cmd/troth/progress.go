package main

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"github.com/troth-verify/troth/internal/base/phrase"
)

// A meter shows on one line of a terminal how far a long command has come.
type meter struct {
	sync.Mutex
	terminal    io.Writer // nil if there is none
	start       time.Time
	next        time.Time // before which the line stays as it is
	done, total int       // files
	states      int       // of the search that spoke last
	onLogs      string    // how far a monitor is
	width       int       // of the line on the screen
}

func newMeter(w io.Writer) *meter {
	const patience = time.Second // a quicker command shows no line
	m := &meter{start: time.Now(), next: time.Now().Add(patience)}
	if isTerminal(w) {
		m.terminal = w
	}
	return m
}

func (m *meter) searched(states int) {
	m.Lock()
	defer m.Unlock()
	m.states = states
	m.show()
}

func (m *meter) finished(done, total int) {
	m.Lock()
	defer m.Unlock()
	m.done, m.total, m.states = max(m.done, done), total, 0
	m.show()
}

func (m *meter) read(events int) { m.monitored(phrase.Counted(events, "event") + " read") }

func (m *meter) judged(done, total int) {
	m.monitored(phrase.Number(done) + " of " + phrase.Counted(total, "case") + " checked")
}

func (m *meter) monitored(text string) {
	m.Lock()
	defer m.Unlock()
	m.onLogs = text
	m.show()
}

func (m *meter) show() {
	const interval = 200 * time.Millisecond
	if m.terminal == nil || time.Now().Before(m.next) {
		return
	}
	var parts []string
	if m.total > 1 {
		parts = append(parts, fmt.Sprintf("%d of %d files", m.done, m.total))
	}
	if m.states > 0 {
		parts = append(parts, fmt.Sprintf("%d states", m.states))
	}
	if m.onLogs != "" {
		parts = append(parts, m.onLogs)
	}
	if parts != nil {
		m.next = time.Now().Add(interval)
		m.write(fmt.Sprintf("%s after %d s", strings.Join(parts, ", "), int(time.Since(m.start).Seconds())))
	}
}

// erase leaves the terminal as it was.
func (m *meter) erase() {
	m.Lock()
	defer m.Unlock()
	if m.width > 0 {
		m.write("")
	}
}

// write starts with a return too, since an echoed ^C moves the cursor.
func (m *meter) write(line string) {
	fmt.Fprintf(m.terminal, "\r%-*s\r", m.width, line)
	m.width = len(line)
}
