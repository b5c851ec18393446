package monitor

import (
	"slices"

	"github.com/troth-verify/troth/internal/contract/contractfile"
	"github.com/troth-verify/troth/internal/contract/terms"
	"github.com/troth-verify/troth/internal/eventlog"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// A matcher tells which of a contract's events a row of a log is.
type matcher struct {
	*contractfile.File
	log      *eventlog.Log
	forms    []*form
	fields   []*field
	detailed map[string]bool // the activities whose fields are needed
	// compared has, for each term with "equals", its field of E and its field of T.
	compared   map[*terms.Term]*[2]operand
	byActivity [][]*form // by the log's number
}

// A form is one way in which an event shows in a log.
type form struct {
	terms.Form
	event    int
	activity string
	implied  bool // the event has no logged form, so this is the activity of its own name
	tests    []*test
	// rows counts the rows with its activity, and matches those that pass its tests too.
	rows, matches int
}

// A field is an attribute that the contract names.
type field struct {
	name  string
	index int // in the options of the log
	// words and malformed have the values that had to be numbers and are not: those with no digits,
	// and the others.
	words, malformed oddValues
}

type oddValues struct {
	count int
	first eventlog.Value
	why   error
}

// An operand is one side of "equals", with how many rows were asked for it and how many had it.
type operand struct {
	*field
	rows, present int
}

func (m *matcher) valueOf(o *operand, c *eventlog.Case, row eventlog.Event) eventlog.Value {
	v := m.log.Value(c, row, o.index)
	if o.rows++; len(v.Text) > 0 {
		o.present++
	}
	return v
}

// A test is a comparison after "where".
type test struct {
	terms.Comparison
	field   *field
	against xpath.Value
	// present counts the rows that have the field, and samples has some of its values.
	present, passed int
	samples         []string
	// lacking is the first row whose file does not have the field at all.
	lacking *eventlog.Event
}

func newMatcher(contract *contractfile.File) *matcher {
	m := &matcher{File: contract, detailed: map[string]bool{}, compared: map[*terms.Term]*[2]operand{}}
	for i, event := range contract.Events {
		before := len(m.forms)
		for _, f := range event.Forms {
			if f.Kind == terms.Logged {
				m.addForm(&form{Form: f, event: i})
			}
		}
		if len(m.forms) == before {
			m.addForm(&form{Form: terms.Form{Operation: event.Name, Pos: event.Pos}, event: i, implied: true})
		}
	}
	for i := range contract.Terms {
		if t := &contract.Terms[i]; t.Kind == terms.Equals {
			m.compared[t] = &[2]operand{{field: m.field(t.Field.Path)}, {field: m.field(t.From.Path)}}
			for _, f := range m.forms {
				m.detailed[f.activity] = m.detailed[f.activity] || slices.Contains(t.E, f.event) || slices.Contains(t.T, f.event)
			}
		}
	}
	return m
}

func (m *matcher) addForm(f *form) {
	f.activity = eventlog.Clean(f.Operation)
	for _, c := range f.Where {
		t := &test{Comparison: c, field: m.field(c.Field.Path)}
		switch value := c.Value.(type) {
		case *xpath.Number:
			t.against = xpath.NumberValue(value.Value)
		case *xpath.Literal:
			if t.against = xpath.StringValue(eventlog.Clean(value.Value)); c.Operator != xpath.Eq && c.Operator != xpath.Ne {
				t.against = xpath.NumberValue(t.against.AsNumber())
			}
		}
		f.tests, m.detailed[f.activity] = append(f.tests, t), true
	}
	m.forms = append(m.forms, f)
}

func (m *matcher) field(path string) *field {
	name := eventlog.Clean(path)
	if i := slices.IndexFunc(m.fields, func(f *field) bool { return f.name == name }); i >= 0 {
		return m.fields[i]
	}
	m.fields = append(m.fields, &field{name: name, index: len(m.fields)})
	return m.fields[len(m.fields)-1]
}

func (m *matcher) fieldNames() (names []string) {
	for _, f := range m.fields {
		names = append(names, f.name)
	}
	return names
}

// bind finds the forms of each activity of a log that has been read.
func (m *matcher) bind(log *eventlog.Log) {
	named := map[string][]*form{}
	for _, f := range m.forms {
		named[f.activity] = append(named[f.activity], f)
	}
	m.log, m.byActivity = log, make([][]*form, log.Activities())
	for i := range m.byActivity {
		m.byActivity[i] = named[log.Activity(i)]
	}
}

// appendEvents appends the events that a row matches, each once.
func (m *matcher) appendEvents(events []int, c *eventlog.Case, row eventlog.Event) []int {
	for _, f := range m.byActivity[row.Activity] {
		fits := true
		for _, t := range f.tests {
			v := m.log.Value(c, row, t.field.index)
			if fits = t.passes(v) && fits; len(v.Text) == 0 && t.lacking == nil && !m.log.Files[row.File].HasField(t.field.index) {
				t.lacking = new(row)
			}
		}
		if f.rows++; fits {
			if f.matches++; len(events) == 0 || events[len(events)-1] != f.event {
				events = append(events, f.event)
			}
		}
	}
	return events
}

func (t *test) passes(v eventlog.Value) (holds bool) {
	if len(v.Text) == 0 {
		return false
	}
	const maxSamples = 50
	if t.present++; t.against.Kind == xpath.StringKind && len(t.samples) < maxSamples && !slices.Contains(t.samples, string(v.Text)) {
		t.samples = append(t.samples, string(v.Text))
	}
	if t.against.Kind == xpath.StringKind {
		holds = (string(v.Text) == t.against.Text) == (t.Operator == xpath.Eq)
	} else if n, err := v.Number(); err == nil {
		holds = xpath.Compare(t.Operator, xpath.NumberValue(n), t.against)
	} else {
		t.field.noteOdd(v, err)
	}
	if holds {
		t.passed++
	}
	return holds
}
