package main

import (
	"strings"
	"testing"
	"time"
)

func TestMeter(t *testing.T) {
	var screen strings.Builder
	m := newMeter(&screen)
	m.next = time.Time{}
	m.searched(5)
	if m.erase(); screen.Len() > 0 {
		t.Errorf("wrote %q to what is no terminal", screen.String())
	}
	m.terminal, m.next = &screen, time.Now().Add(time.Hour)
	if m.finished(2, 30); screen.Len() > 0 {
		t.Errorf("wrote %q too soon", screen.String())
	}
	m.next = time.Time{}
	m.searched(5)
	m.erase()
	line, blank, _ := strings.Cut(strings.Trim(screen.String(), "\r"), "\r\r")
	if !strings.HasPrefix(line, "2 of 30 files, 5 states after ") || blank != strings.Repeat(" ", len(line)) {
		t.Errorf("wrote %q", screen.String())
	}
}
