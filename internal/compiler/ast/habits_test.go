package ast

import (
	"os"
	"regexp"
	"testing"
)

func TestDocsHaveTheSameHabits(t *testing.T) {
	page, err := os.ReadFile("../../../docs/reference/engines.md")
	if err != nil {
		t.Fatal(err)
	}
	rows := regexp.MustCompile(`(?m)^\| (.+?) \| (yes|no|maybe) \| (\w+) \| (\w+) \| (\w+) \| \S.* \|$`).FindAllStringSubmatch(string(page), -1)
	if len(rows) != int(habitCount) {
		t.Fatalf("the docs have %d habits with a source, and the code has %d", len(rows), habitCount)
	}
	words := [...]string{no: "no", maybe: "maybe", yes: "yes"}
	for h, row := range rows {
		for i, engine := range []Engine{UnknownEngine, Oracle, ODE, OpenESB} {
			if got := words[engine.answer(Habit(h))]; got != row[i+2] {
				t.Errorf("%q %s: the docs say %s, and the code %s", engine, row[1], row[i+2], got)
			}
		}
	}
}
