package eventlog

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
)

// A role is one of the three things that every event has.
type role int

const (
	caseRole role = iota
	activityRole
	timeRole
	roles
)

// String is also the name of the role's flag.
func (r role) String() string { return [...]string{"case", "activity", "time"}[r] }

// usualNames has the names of each role as Loosely writes them, in ranks from the surest
// down. Of two columns in one rank, such as a start and an end time, the user must choose.
var usualNames = [roles][]string{
	caseRole: {
		"caseconceptname", "caseid", "case casename casenumber caseno casenr casekey caseidentifier caseref",
		"traceid trace processinstanceid processinstance processinstancekey procinstid instanceid instance flowid correlationid conversationid",
	},
	activityRole: {
		"conceptname", "activity activityname", "event eventname", "eventtype task taskname action operation step activityid actname",
	},
	timeRole: {
		"timetimestamp", "timestamp eventtimestamp", "time datetime eventtime eventdatetime ts timeutc timestamputc",
		"date eventdate createdat occurredat loggedat starttimestamp starttime startdate start completetimestamp completetime complete completedat endtimestamp endtime enddate end",
	},
}

// Loosely reduces a name to its letters and digits, in lower case: "Case ID" and "case_id" become "caseid".
func Loosely(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKC.String(name))
}

// A keyUse is what a column or a key means to the reader.
type keyUse struct {
	roles [roles]bool
	day   bool // it may have the date of a time that is only a time of day
	// transition says that it tells which stage of its activity a row is, such as "start" or "complete".
	transition bool
	// fields and caseFields are those of the options that it gives the event, and its case.
	fields, caseFields []int
}

func (u *keyUse) isNeeded() bool {
	return u.roles != [roles]bool{} || u.day || u.transition || len(u.fields)+len(u.caseFields) > 0
}

func (f *File) columnOf(r role) *string { return [...]*string{&f.Case, &f.Activity, &f.Time}[r] }

func (o *Options) columnOf(r role) string { return Clean([...]string{o.Case, o.Activity, o.Time}[r]) }

// candidates returns the columns that fit a role best.
func (o *Options) candidates(r role, columns []string) []string {
	if named := o.columnOf(r); named != "" {
		return spelled(named, columns)
	}
	loose := lists.Map(columns, Loosely)
	for _, rank := range usualNames[r] {
		var found []string
		usual := strings.Fields(rank)
		for i, name := range loose {
			if slices.Contains(usual, name) {
				found = append(found, columns[i])
			}
		}
		if found != nil {
			return found
		}
	}
	return nil
}

// spelled returns the columns of some name, or else those that differ from it in letter case alone.
func spelled(name string, columns []string) []string {
	if exact := lists.Filter(columns, func(c string) bool { return asPath(c) == asPath(name) }); exact != nil {
		return exact
	}
	return lists.Filter(columns, func(c string) bool { return strings.EqualFold(asPath(c), asPath(name)) })
}

// asPath makes "order.price" and "order/price" the same name.
func asPath(name string) string { return strings.ReplaceAll(name, ".", "/") }

// chooseColumns gives each role its column, or says what the user must name.
func (r *reader) chooseColumns(columns []string, noun string, line int) error {
	var complaints, unnamed []string
	for role := range roles {
		switch found, named := r.options.candidates(role, columns), r.options.columnOf(role); {
		case len(found) == 1 && role != caseRole && found[0] == r.Case:
			complaints = append(complaints, fmt.Sprintf("the %s %q cannot have both the case and the %s", noun, found[0], role))
		case len(found) == 1:
			*r.columnOf(role) = found[0]
		case len(found) > 1 && found[0] == found[1]:
			complaints = append(complaints, fmt.Sprintf("the %s %q comes twice", noun, found[0]))
		case len(found) > 1:
			complaints = append(complaints, fmt.Sprintf("the %s could be in %s, so choose with --%[1]s", role, quoted(found, "or")))
		case named != "":
			complaints = append(complaints, fmt.Sprintf("there is no %s %q for --%s", noun, named, role))
		default:
			unnamed = append(unnamed, role.String())
		}
	}
	if len(unnamed) > 0 {
		flags := lists.Map(unnamed, func(role string) string { return "--" + role })
		complaints = append(complaints, fmt.Sprintf("no %s has a usual name for the %s, so name one with %s", noun, phrase.Listed(unnamed, "or"), phrase.Listed(flags, "and")))
	}
	if complaints != nil {
		return r.fatal(source.Pos{Line: line, Column: 1}, "%s; this line has %s", strings.Join(complaints, "; "), quoted(columns, "and"))
	}
	r.dayColumn = dayColumn(r.Time, columns)
	return nil
}

// dayColumn returns the column that holds the date when the time column holds only a time of
// day: "Start Date" for "Start Time", or else a column named like "Date". It returns "" if
// there is none.
func dayColumn(timeColumn string, columns []string) string {
	for _, name := range []string{strings.Replace(Loosely(timeColumn), "time", "date", 1), "date", "eventdate", "datum", "day"} {
		if column, found := lists.Find(columns, func(c string) bool { return c != timeColumn && Loosely(c) == name }); found {
			return column
		}
	}
	return ""
}

// IsTransition reports whether a column or a field has the stage of an activity, as "lifecycle:transition" does in XES.
func IsTransition(name string) bool {
	return slices.Contains([]string{"lifecycletransition", "lifecycle", "transition"}, Loosely(name))
}

func quoted(names []string, conjunction string) string {
	const most = 20
	shown := lists.Map(names[:min(most, len(names))], func(name string) string { return fmt.Sprintf("%.60q", name) })
	if len(names) > most {
		shown = append(shown, strconv.Itoa(len(names)-most)+" more")
	}
	if len(shown) == 0 {
		return "none"
	}
	return phrase.Listed(shown, conjunction)
}

// ofCase returns the name of a case's attribute without the mark that exports give it:
// "case:channel" and "(case) channel" are the channel.
func ofCase(name string) (string, bool) {
	for _, prefix := range []string{"case:", "(case) ", "case/"} {
		if len(name) > len(prefix) && strings.EqualFold(name[:len(prefix)], prefix) {
			return name[len(prefix):], true
		}
	}
	return name, false
}

// useOf returns the meaning of a column or a key. Where all columns are known, a field
// that is spelled as none of them takes one in another letter case.
func (r *reader) useOf(key string, columns []string) *keyUse {
	u := &keyUse{}
	for role := range roles {
		u.roles[role] = key == *r.columnOf(role) && key != ""
	}
	if u.day, u.transition = key == r.dayColumn && key != "", IsTransition(key); u.transition {
		r.TransitionField = key
	}
	bare, describesCase := ofCase(asPath(key))
	for i, field := range r.options.Fields {
		wanted, onlyOfCase := ofCase(asPath(field))
		fits := wanted == bare || columns != nil && strings.EqualFold(wanted, bare) &&
			!slices.ContainsFunc(columns, func(c string) bool { c, _ = ofCase(asPath(c)); return c == wanted })
		switch {
		case onlyOfCase && !describesCase:
		case fits && describesCase:
			u.caseFields, r.hasField[i] = append(u.caseFields, i), true
		case fits:
			u.fields, r.hasField[i] = append(u.fields, i), true
		case columns == nil && strings.EqualFold(wanted, bare) && !r.keys[key] && len(r.keys) < maxKeys && !slices.ContainsFunc(r.options.Fields, func(f string) bool { f, _ = ofCase(asPath(f)); return f == bare }):
			r.Problems.Warnf(r.Name, source.Pos{Line: max(r.line, 1), Column: 1}, "the key %q is not taken for the contract's field %q, from which it differs in letter case", key, field)
		}
	}
	if len(r.keys) < maxKeys {
		r.keys[key] = true
	}
	return u
}

// maxKeys bounds the tables of keys, for a log that has data in its keys.
const maxKeys = 10_000

// Keys lists the names of the attributes in the log.
func (l *Log) Keys() []string { return slices.Sorted(maps.Keys(l.keys)) }

// keyUses remembers the meaning of each key, as the file spells it.
type keyUses map[string]*keyUse

func (u keyUses) of(r *reader, key []byte) *keyUse {
	known := u[string(key)]
	if known == nil {
		if known = r.useOf(string(r.clean(key)), nil); len(u) < maxKeys && len(key) < lookahead {
			u[string(key)] = known
		}
	}
	return known
}
