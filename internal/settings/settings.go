// Package settings reads troth.toml, in which a team keeps the choices of its runs:
//
//	engine = "oracle"
//	exclude = ["SCA-INF", "attic/**"]
//	baseline = "troth-baseline.json"
//
//	[map]
//	"oramds:/apps" = "mds/apps"
//
//	[severity]
//	transport-fault = "off"
//
// A misspelt key would silently change what fails a run, so every key and value
// is checked, and a fault is reported with its line and column.
package settings

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/report/catalogue"
)

// Engines lists those that a user may name.
var Engines = []ast.Engine{ast.StandardEngine, ast.Oracle, ast.OpenESB, ast.ODE}

// Off is the severity of a rule whose findings are dropped.
const Off source.Severity = "off"

// A File is what a settings file says. Its paths lead from the current folder.
type File struct {
	Path     string
	Engine   ast.Engine
	Map      map[string]string
	Exclude  []Pattern
	FailOn   source.Severity
	Baseline string
	Severity map[source.Rule]source.Severity
}

var keys = []string{"engine", "map", "exclude", "fail-on", "baseline", "severity"}

// Read reads a settings file. Its error is a source.Diagnostics.
func Read(path string) (File, error) {
	const largest = 256 << 10 // which also bounds the parser's recursion
	data, err := source.ReadUpTo(path, largest)
	if err != nil {
		return File{}, err
	}
	r := reader{File: File{Path: path, Map: map[string]string{}, Severity: map[source.Rule]source.Severity{}}, text: source.Decode(data)}
	// The decoder checks the syntax and finds repeated keys, and the parser then gives the position of each value.
	if err := toml.Unmarshal([]byte(r.text), &struct{}{}); err != nil {
		return File{}, r.syntaxError(err)
	}
	var parser unstable.Parser
	var table []word
	for parser.Reset([]byte(r.text)); parser.NextExpression(); {
		switch e := parser.Expression(); e.Kind {
		case unstable.KeyValue:
			r.set(slices.Concat(table, r.key(e)), e.Value())
		default:
			if table = r.key(e); r.isKey(table[0]) && (e.Kind != unstable.Table || len(table) > 1 || !isTable(table[0].text)) {
				r.fail(table[0], "the only tables are [map] and [severity]; write the other settings as key = value, above them")
			}
		}
	}
	return r.File, r.faults.Err()
}

func isTable(key string) bool { return key == "map" || key == "severity" }

type reader struct {
	File
	text   string
	faults source.Diagnostics
}

// A word is a key or a string, with its offset in the file.
type word struct {
	text   string
	offset int
}

func wordOf(n *unstable.Node) word { return word{string(n.Data), int(n.Raw.Offset)} }

func (r *reader) position(offset int) source.Pos {
	return source.After(source.Pos{Line: 1, Column: 1}, r.text[:min(offset, len(r.text))])
}

func (r *reader) fail(at word, format string, args ...any) {
	if len(r.faults) <= source.MaxListed {
		r.faults.Errorf(r.Path, r.position(at.offset), format, args...)
	}
}

func (r *reader) syntaxError(err error) error {
	cause := strings.TrimPrefix(err.Error(), "toml: ")
	decode, ok := errors.AsType[*toml.DecodeError](err)
	if !ok {
		return source.Errorf(r.Path, source.Pos{}, "this is not valid TOML: %s", cause)
	}
	row, column := decode.Position()
	lines := strings.SplitAfter(r.text, "\n")
	row = min(max(row, 1), len(lines))
	line := lines[row-1]
	_, value, _ := strings.Cut(line, "=")
	switch {
	case strings.ContainsFunc(line, source.IsTypographic):
		cause += `; use plain quotes, dashes and spaces`
	case strings.Contains(line, `\`):
		cause += "; write paths with /"
	case strings.TrimSpace(value) != "" && !strings.ContainsAny(value, `"'`):
		cause += "; put the value in quotes"
	case strings.Contains(strings.TrimSuffix(line, value), ":") && strings.ContainsAny(value, `"'`):
		cause += "; put a key with a colon in quotes"
	}
	return source.Errorf(r.Path, source.After(source.Pos{Line: row, Column: 1}, line[:min(max(column-1, 0), len(line))]), "this is not valid TOML: %s", cause)
}

func (r *reader) key(n *unstable.Node) (parts []word) {
	for it := n.Key(); it.Next(); {
		parts = append(parts, wordOf(it.Node()))
	}
	return parts
}

func (r *reader) isKey(key word) bool {
	if slices.Contains(keys, key.text) {
		return true
	}
	if near := source.Nearest(key.text, keys); source.IsTypo(key.text, near) {
		r.fail(key, "there is no setting %q; did you mean %q?", key.text, near)
	} else {
		r.fail(key, "there is no setting %q; the settings are %s", key.text, phrase.Listed(keys, "and"))
	}
	return false
}

// set takes one value. Its key starts with that of its table, if it is in one.
func (r *reader) set(key []word, value *unstable.Node) {
	name, last := key[0].text, key[len(key)-1]
	switch {
	case !r.isKey(key[0]):
	case len(key) == 1 && isTable(name) && value.Kind == unstable.InlineTable:
		for it := value.Children(); it.Next(); {
			r.set(slices.Concat(key, r.key(it.Node())), it.Node().Value())
		}
	case len(key) == 1:
		r.setTop(last, value)
	case len(key) > 2 || !isTable(name):
		r.fail(last, "there is no setting %q", strings.Join(lists.Map(key, func(w word) string { return w.text }), "."))
	case slices.Contains(keys, last.text):
		r.fail(last, "%s stands in the table [%s]; move it above the first table", last.text, name)
	default:
		if text, ok := r.string(last, value); ok && name == "map" {
			r.addFolder(last.text, text)
		} else if ok {
			r.setSeverity(last, text)
		}
	}
}

func (r *reader) setTop(key word, value *unstable.Node) {
	switch key.text {
	case "severity":
		r.fail(key, `severity is a table; write [severity], and below it lines such as dead-copy = "error"`)
	case "exclude":
		for _, glob := range r.strings(key, value) {
			pattern, err := ParsePattern(glob.text, filepath.Dir(r.Path))
			if r.Exclude = append(r.Exclude, pattern); err != nil {
				r.fail(glob, "%v", err)
			}
		}
	case "map": // as the flag has it
		for _, entry := range r.strings(key, value) {
			prefix, folder, _ := strings.Cut(entry.text, "=")
			r.addFolder(prefix, word{folder, entry.offset})
		}
	default:
		switch text, ok := r.string(key, value); {
		case !ok:
		case key.text == "engine":
			r.Engine = oneOf(r, key, text, Engines...)
		case key.text == "fail-on":
			r.FailOn = oneOf(r, key, text, source.Error, source.Warning)
		case text.text == "":
			r.fail(text, "baseline must name a file")
		default:
			r.Baseline = r.beside(text.text)
		}
	}
}

func (r *reader) beside(file string) string {
	return source.Beside(r.Path, strings.ReplaceAll(file, `\`, "/"))
}

func (r *reader) string(key word, value *unstable.Node) (word, bool) {
	if value.Kind != unstable.String {
		r.fail(key, "the value of %s must be one text in quotes", key.text)
		return word{}, false
	}
	text := wordOf(value)
	if strings.ContainsFunc(text.text, func(c rune) bool { return c < ' ' }) { // "mds\new" has a line feed
		r.fail(text, "the value of %s has a control character; write paths with /", key.text)
		return word{}, false
	}
	return text, true
}

// strings takes a list, or one text alone.
func (r *reader) strings(key word, value *unstable.Node) (list []word) {
	items := []*unstable.Node{value}
	if value.Kind == unstable.Array {
		items = nil
		for it := value.Children(); it.Next(); {
			items = append(items, it.Node())
		}
	}
	for _, item := range items {
		if item.Kind != unstable.String {
			r.fail(key, "the value of %s must be a list of texts in quotes", key.text)
		} else if text, ok := r.string(key, item); ok {
			list = append(list, text)
		}
	}
	return list
}

func oneOf[T ~string](r *reader, key, value word, choices ...T) T {
	choice, found := lists.Find(choices, func(c T) bool { return strings.EqualFold(string(c), value.text) })
	if !found {
		r.fail(value, "%s must be %s, not %q", key.text, phrase.Listed(lists.Map(choices, func(c T) string { return string(c) }), "or"), value.text)
	}
	return choice
}

func (r *reader) addFolder(prefix string, folder word) {
	if prefix == "" || folder.text == "" {
		r.fail(folder, `a map needs a prefix and a folder, such as "oramds:/apps" = "mds/apps" in the table [map]`)
		return
	}
	r.Map[prefix] = r.beside(folder.text)
	if info, err := os.Stat(r.Map[prefix]); err != nil || !info.IsDir() {
		r.fail(folder, "there is no folder %s", r.Map[prefix])
	}
}

// setSeverity refuses the rules that say whether a file was checked at all, and those that are properties.
func (r *reader) setSeverity(rule, value word) {
	entry, group, found := catalogue.Find(rule.text)
	_, repeated := r.Severity[entry.Rule]
	switch {
	case !found:
		r.fail(rule, "there is no rule %q%s", rule.text, r.faults.Suggest(rule.text, catalogue.Names()))
	case slices.Contains([]source.Rule{source.Input, catalogue.UnmetProperty, catalogue.Undecided, catalogue.Disagreement}, entry.Rule), group.Page == "docs/reference/tables.md":
		r.fail(rule, "the severity of %s cannot be changed; exclude the file, or accept it with a baseline", entry.Rule)
	case repeated:
		r.fail(rule, "%s already has a severity", entry.Rule)
	default:
		r.Severity[entry.Rule] = oneOf(r, rule, value, source.Error, source.Warning, source.Note, Off)
	}
}
