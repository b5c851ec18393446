package eventlog

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
)

// An xesReader reads the elements of IEEE 1849:
//
//	<log>
//	  <trace>
//	    <string key="concept:name" value="A7"/>
//	    <event>
//	      <string key="concept:name" value="ordered"/>
//	      <date key="time:timestamp" value="2026-03-15T09:00:00Z"/>
//
// The values under <global> are not used. They are placeholders, such as the year 1970,
// which would hide an event that has no time.
type xesReader struct {
	xmlScanner
	meanings keyUses
	path     []byte    // the key of the attribute at hand, after those around it
	held     []byte    // the values of the event at hand
	seen     []*keyUse // the keys of those
	caseName []byte
	traces   int
}

// casePrefix makes the key of a trace's attribute what it would be in a CSV.
const casePrefix = "case:"

func (r *reader) readXES() error {
	r.scanner.Split(splitAtTags)
	name, _ := ofCase(cmp.Or(r.options.columnOf(caseRole), "concept:name"))
	r.Case, r.File.Activity, r.Time = casePrefix+name, cmp.Or(r.options.columnOf(activityRole), "concept:name"), cmp.Or(r.options.columnOf(timeRole), "time:timestamp")
	x := &xesReader{xmlScanner: xmlScanner{reader: r}, meanings: keyUses{}}
	for logs := 0; ; logs++ {
		switch more, err := x.next(); {
		case err != nil:
			return err
		case !more && logs == 0:
			return r.fatal(source.Pos{}, "this XML has no <log> element, so it is not XES")
		case !more:
			return nil
		case string(x.name) != "log":
			return r.fatal(x.pos(), "expected the <log> of XES, not <%.40s>", x.name)
		}
		if err := x.children(x.inLog); err != nil {
			return err
		}
	}
}

// children calls a function at the start of each child of the element at hand. The function must read the whole child.
func (x *xesReader) children(read func() error) error {
	for empty := x.ends; !empty; {
		if _, err := x.next(); err != nil || !x.opens {
			return err
		}
		if err := read(); err != nil {
			return err
		}
	}
	return nil
}

// skip passes over an element, unless it is or holds events that would then be lost.
func (x *xesReader) skip() error {
	switch string(x.name) {
	case "trace":
		return x.fatal(x.pos(), "a <trace> must stand directly in the <log>")
	case "event":
		return x.fatal(x.pos(), "this event has no case: it must stand directly in a <trace>")
	}
	return x.children(x.skip)
}

func (x *xesReader) inLog() error {
	if string(x.name) != "trace" {
		return x.skip()
	}
	x.traces++
	x.caseName = x.caseName[:0]
	if err := x.children(x.inTrace); err != nil {
		return err
	}
	if len(x.caseName) == 0 {
		if x.Remarks == nil {
			x.remark("A trace with no %q is named by its number.", strings.TrimPrefix(x.Case, casePrefix))
		}
		x.caseName = strconv.AppendInt(append(x.caseName, "trace "...), int64(x.traces), 10)
	}
	x.cases.add(x.caseName)
	return x.checkSize()
}

func (x *xesReader) inTrace() error {
	number, line := int32(x.Cases()), x.tagLine // the case gets its name at its end
	x.begin(line, x.tagColumn)
	x.held, x.seen, x.path = x.held[:0], x.seen[:0], x.path[:0]
	if string(x.name) == "event" {
		if err := x.children(x.attribute); err != nil {
			return err
		}
		return x.addEvent(number, line)
	}
	x.path = append(x.path, casePrefix...)
	if err := x.attribute(); err != nil {
		return err
	}
	if name := x.cells[caseRole].text; name != nil {
		x.caseName = append(x.caseName[:0], name...)
	}
	for _, v := range x.ofCase {
		x.describeCase(number, v.field, v.text, line)
	}
	return nil
}

// attribute reads one of a trace or an event, with those nested in it, whose paths are like "order/price".
func (x *xesReader) attribute() (err error) {
	if x.key == nil || string(x.name) == "event" || string(x.name) == "trace" {
		return x.skip()
	}
	outer := len(x.path)
	if x.path, err = x.appendValue(x.path, x.key); err != nil {
		return err
	}
	if u := x.meanings.of(x.reader, x.path); u.isNeeded() {
		if slices.Contains(x.seen, u) {
			return x.fatal(x.pos(), "the attribute %q comes twice in this event", x.path)
		}
		from := len(x.held)
		if x.held, err = x.appendValue(x.held, x.value); err != nil {
			return err
		}
		x.seen = append(x.seen, u)
		x.set(u, &cell{text: x.held[from:], line: x.tagLine, column: x.tagColumn})
	}
	if !x.ends {
		if x.path = append(x.path, '/'); len(x.path) > MaxLine {
			return x.tooLong(x.tagLine)
		}
		err = x.children(x.attribute)
	}
	x.path = x.path[:outer]
	return err
}
