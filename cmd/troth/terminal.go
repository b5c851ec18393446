package main

import (
	"io"
	"os"
	"runtime"

	"github.com/mattn/go-isatty"
)

// isTerminal reports whether a person watches what is written.
func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && (isatty.IsTerminal(file.Fd()) || isatty.IsCygwinTerminal(file.Fd()))
}

// wantsColour follows no-color.org and force-color.org.
func wantsColour(w io.Writer) bool {
	force, term := os.Getenv("FORCE_COLOR"), os.Getenv("TERM")
	switch {
	case os.Getenv("NO_COLOR") != "":
		return false
	case force != "":
		return force != "0"
	case runtime.GOOS == "windows" && term == "" && os.Getenv("WT_SESSION") == "":
		return false // the old console prints escapes as they are
	}
	return term != "dumb" && isTerminal(w)
}
