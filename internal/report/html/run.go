package html

import (
	"cmp"
	"encoding/json"
	"html/template"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/protocol"
	"github.com/troth-verify/troth/internal/report"
)

// The lifelines that are no party's. No partner link has a space in its name.
const (
	processLane = "the process"
	mediumLane  = "the medium"
)

// mostRows bounds the steps in one diagram. The JSON has them all.
const mostRows = 2000

// A run is a trace as a sequence diagram. It is made of rows of text, so that it
// wraps on a phone and reads without a script.
type run struct {
	Steps     int
	LoopStart int // the first step that repeats for ever, counted from 1; or 0
	Opening   int // the step that is shown first, counted from 1; or 0
	Unfolded  bool
	Start     *row      // the values with which a rule file starts, or nil
	Faulty    *cellLink // the cell of a state table that leads to Invalid, or nil
	Lanes     []string  // the lifelines, from left to right
	Rows      []row
	ofProcess bool
	rendered  map[string]template.HTML // the rows of the whole article
}

// A row is one step of a run.
type row struct {
	Action, Changes, Transit string
	Repeats, Jump, Cause     bool
	Arrows                   []arrow
	Actions, Values          []chip
	Lane                     int  // at which its sentence stands
	Leftward                 bool // the sentence runs to the left, where there is more room
	Illustrated              bool // arrows or chips say the same as the sentence

	// By these the script finds the step's source and values.
	Spot       *spot
	CellID     string
	ValuesJSON string
}

// An arrow is a message between two lifelines, of which Lane is the left one.
type arrow struct {
	Message    string
	Lane, Span int
	Leftward   bool
}

// A chip is a word on a lifeline.
type chip struct {
	Word   string
	Tone   tone
	Column int // counted from 1
}

// Run lays out a trace.
func (a *article) Run(steps []report.Step, unfolded bool) *run {
	r := &run{
		Steps: len(steps), Unfolded: unfolded, ofProcess: a.Automaton != nil, rendered: a.rendered,
		LoopStart: slices.IndexFunc(steps, func(step report.Step) bool { return step.Loop }) + 1,
		Opening:   report.CauseStep(steps) + 1,
	}
	if a.Start != "" {
		r.Start = new(r.row(report.Step{Action: "At the start", Changes: a.Start}))
	}
	cells := a.cellsTaken(steps)
	steps = steps[:min(len(steps), mostRows)]
	for _, step := range steps {
		for _, name := range append([]string{r.actor(step), step.Sender, step.Receiver}, slices.Sorted(maps.Keys(step.Actions))...) {
			if name != "" && !slices.Contains(r.Lanes, name) {
				r.Lanes = append(r.Lanes, name)
			}
		}
	}
	if a.Medium != "" && len(r.Lanes) > 0 {
		r.Lanes = slices.Insert(r.Lanes, 1, mediumLane)
	}
	r.Rows = make([]row, len(steps))
	for i, step := range steps {
		r.Rows[i] = r.row(step)
		r.Rows[i].Repeats = r.LoopStart > 0 && i+1 >= r.LoopStart
		r.Rows[i].Spot = a.Spot(step.File, step.Line, step.Column)
		if cells != nil {
			r.Rows[i].CellID = a.cellID(cells[i])
			if isViolation(step) {
				r.Faulty, r.Opening = a.linkTo(cells[i]), i+1
			}
		}
	}
	return r
}

// Markup executes the template "row" once for all equal rows. The runs of one
// model share most of their steps, and a template is slow beside a look-up.
func (r *run) Markup(w row) (template.HTML, error) {
	key, err := json.Marshal(w)
	if err == nil && r.rendered[string(key)] == "" {
		var text strings.Builder
		err = templates().ExecuteTemplate(&text, "row", w)
		r.rendered[string(key)] = template.HTML(text.String())
	}
	return r.rendered[string(key)], err
}

// LaneClass is the CSS class of a lifeline's head.
func (*run) LaneClass(lane string) string {
	return map[string]string{processLane: "own", mediumLane: "medium"}[lane]
}

// actor is the lifeline on which a step happens, if it has just one.
func (r *run) actor(step report.Step) string {
	switch {
	case !r.ofProcess:
		return step.Role
	case step.File != "":
		return filepath.Base(step.File)
	}
	return processLane
}

func (r *run) row(step report.Step) row {
	actor := r.actor(step)
	w := row{
		Action: step.Action, Changes: step.Changes, Transit: step.Transit, Jump: step.Jump, Cause: step.Cause,
		Actions: r.chips(step.Actions), Values: r.chips(step.Values), ValuesJSON: valuesJSON(step),
		Lane: max(0, slices.Index(r.Lanes, actor)),
	}
	if step.Takes != "" {
		w.Arrows = append(w.Arrows, r.arrow(cmp.Or(step.Sender, mediumLane), actor, step.Taken()))
	}
	if step.Sends != "" {
		w.Arrows = append(w.Arrows, r.arrow(actor, cmp.Or(step.Receiver, mediumLane), step.Sends))
	}
	overflows := step.Role != "" && step.Values == nil // a table's step with no new state
	w.Illustrated = len(w.Arrows)+len(w.Actions) > 0 && !overflows
	w.Leftward = 2*w.Lane >= len(r.Lanes) && w.Lane > 0
	return w
}

func (r *run) arrow(from, to, message string) arrow {
	i, j := slices.Index(r.Lanes, from), slices.Index(r.Lanes, to)
	return arrow{message, min(i, j), max(i-j, j-i), j < i}
}

// chips keeps the words that belong to a lifeline.
func (r *run) chips(words map[string]string) (chips []chip) {
	for i, lane := range r.Lanes {
		c := chip{Word: words[lane], Column: i + 1}
		switch {
		case c.Word == "":
			continue
		case c.Word == protocol.Invalid, r.ofProcess && c.Word == "red":
			c.Tone = bad
		case r.ofProcess && c.Word == "green":
			c.Tone = good
		}
		chips = append(chips, c)
	}
	return chips
}

// valuesJSON lists the names and values that a step changes, if there are any.
func valuesJSON(step report.Step) string {
	var values [][2]string
	for _, name := range slices.Sorted(maps.Keys(step.Values)) {
		values = append(values, [2]string{source.EscapeControls(name), source.EscapeControls(step.Values[name])})
	}
	for change := range strings.SplitSeq(step.Changes, "; ") {
		if name, value, ok := strings.Cut(source.EscapeControls(change), " = "); ok {
			values = append(values, [2]string{name, value})
		}
	}
	if values == nil {
		return ""
	}
	encoded, _ := json.Marshal(values) // strings cannot fail
	return string(encoded)
}

// camelWords splits a name where it may wrap: "payRent" into "pay" and "Rent".
func camelWords(name string) (words []string) {
	start, previous := 0, ' '
	for i, r := range name {
		if unicode.IsUpper(r) && unicode.IsLower(previous) || previous == '_' {
			words, start = append(words, name[start:i]), i
		}
		previous = r
	}
	return append(words, name[start:])
}
