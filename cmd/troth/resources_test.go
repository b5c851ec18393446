package main

import (
	"strings"
	"testing"
	"time"
)

func TestMeter(t *testing.T) {
	var screen strings.Builder
	m := newMeter(&screen)
	m.start = time.Now().Add(-time.Hour)
	m.show(5)
	if m.erase(); screen.Len() > 0 {
		t.Errorf("wrote %q to what is no terminal", screen.String())
	}
	m.terminal = &screen
	m.show(5)
	m.erase()
	line, blank, _ := strings.Cut(screen.String(), "\r")
	if !strings.HasPrefix(line, "5 states after 36") || blank != strings.Repeat(" ", len(line))+"\r" {
		t.Errorf("wrote %q", screen.String())
	}
}
