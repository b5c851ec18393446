package eventlog

import (
	"bytes"
	"encoding/json"
	"errors"
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
)

// readJSONLines takes the keys of the first object as a header.
func (r *reader) readJSONLines() error {
	var o object
	var seen []*keyUse
	var meanings keyUses
	for {
		line, more := r.nextLine()
		if !more {
			break
		}
		if len(trim(line)) == 0 {
			continue
		}
		o.text = bytes.TrimRight(line, "\x00\x1a")
		if complaint, at := o.check(); complaint != "" {
			pos := source.After(source.Pos{Line: r.line, Column: 1}, string(line[:at]))
			if meanings == nil {
				return r.fatal(pos, "%s", complaint)
			} else if err := r.fault(pos, "%s", complaint); err != nil {
				return err
			}
			continue
		}
		if meanings == nil {
			var keys []string
			o.walk(func(path, _ []byte, _ int) { keys = append(keys, string(r.clean(path))) })
			if err := r.chooseColumns(keys, "key", r.line); err != nil {
				return err
			}
			meanings = keyUses{}
		}

		r.begin(r.line, 0)
		seen = seen[:0]
		var repeated error
		o.walk(func(path, value []byte, at int) {
			if u := meanings.of(r, path); u.isNeeded() {
				c := cell{text: textOf(value, u.roles[caseRole]), line: r.line, before: line[:at]}
				if slices.Contains(seen, u) {
					repeated = r.fatal(c.pos(), "the key %q comes twice in this object", path)
				}
				seen = append(seen, u)
				r.set(u, &c)
			}
		})
		if repeated != nil {
			return repeated
		}
		if err := r.addRow(r.line); err != nil {
			return err
		}
	}
	if r.end() == nil && meanings == nil {
		return r.fatal(source.Pos{}, "the file is empty")
	}
	return r.end()
}

// An object is one line of JSON Lines.
type object struct {
	text []byte
	at   int
	path []byte
}

// check says why the text cannot be walked, and at which byte.
func (o *object) check() (complaint string, at int) {
	const convert = "; JSON Lines has one whole object on each line, as jq -c writes them"
	switch text := trim(o.text); {
	case bytes.HasPrefix(text, []byte("[")):
		return "this is a JSON array" + convert + ": jq -c '.[]'", 0
	case !bytes.HasPrefix(text, []byte("{")) || len(text) == 1:
		return "this line is not a JSON object" + convert, 0
	}
	if bytes.Count(o.text, []byte("{"))+bytes.Count(o.text, []byte("[")) > MaxDepth {
		if o.at = 0; o.skipValue() > MaxDepth {
			return source.Shortf("this object is nested deeper than the limit of %d levels", MaxDepth), 0
		}
	}
	if json.Valid(o.text) {
		return "", 0
	}
	err := json.Unmarshal(o.text, new(struct{}))
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		at = min(max(int(syntax.Offset)-1, 0), len(o.text))
	}
	return source.Shortf("this line is not valid JSON: %v", err), at
}

// walk visits each value of a valid object, with its offset. The path of a nested one
// is like "order/price". An array is one value.
func (o *object) walk(visit func(path, value []byte, at int)) {
	o.at, o.path = bytes.IndexByte(o.text, '{'), o.path[:0]
	o.members(visit)
}

func (o *object) members(visit func(path, value []byte, at int)) {
	outer := len(o.path)
	for o.at++; o.skipSeparators() != '}'; {
		from := o.at
		o.skipValue()
		o.path = append(o.path[:outer], textOf(o.text[from:o.at], false)...)
		if o.skipSeparators() == '{' {
			o.path = append(o.path, '/')
			o.members(visit)
			continue
		}
		from = o.at
		o.skipValue()
		visit(o.path, o.text[from:o.at], from)
	}
	o.at++
}

func (o *object) skipSeparators() byte {
	for o.text[o.at] <= ' ' || o.text[o.at] == ',' || o.text[o.at] == ':' {
		o.at++
	}
	return o.text[o.at]
}

// skipValue returns how deeply the value is nested.
func (o *object) skipValue() (deepest int) {
	for depth, start := 0, o.at; o.at < len(o.text); o.at++ {
		switch c := o.text[o.at]; {
		case depth == 0 && o.at > start && (c == ',' || c == ':' || c == '}'):
			return deepest
		case c == '"':
			for o.at++; o.at < len(o.text) && o.text[o.at] != '"'; o.at++ {
				if o.text[o.at] == '\\' {
					o.at++
				}
			}
		case c == '{' || c == '[':
			depth++
			deepest = max(deepest, depth)
		case c == '}' || c == ']':
			depth--
		}
	}
	return deepest
}

// textOf returns a string without its quotes and escapes, and any other value as it is
// written. As the name of a case, the number 12.0 is 12.
func textOf(value []byte, isName bool) []byte {
	switch value = trim(value); {
	case value[0] != '"' && isName:
		return bytes.TrimSuffix(value, []byte(".0"))
	case string(value) == "null":
		return nil
	case value[0] != '"':
		return value
	case bytes.IndexByte(value, '\\') < 0:
		return value[1 : len(value)-1]
	}
	var text string
	_ = json.Unmarshal([]byte(source.Decode(value)), &text) // the line is valid
	return []byte(text)
}
