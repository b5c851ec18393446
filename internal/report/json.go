package report

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf16"

	"github.com/troth-verify/troth/internal/base/phrase"
	"github.com/troth-verify/troth/internal/base/source"
)

// The report on all public processes takes 3 KB for each. These bounds keep the
// reading of one within 2 GiB; a larger run is split into more shards.
const (
	largestReport = 128 << 20
	mostItems     = 1_000_000 // of all lists together: each may become a whole Result
	mostFields    = 5 * mostItems
)

// countJSON counts the items of lists and the fields of objects, and empty ones as
// one. It is right for any JSON that is well formed, and no other is decoded.
func countJSON(text string) (items, fields int) {
	quoted := false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '"':
			quoted = !quoted
		case c == '\\':
			i++
		case quoted:
		case c == ',', c == '[', c == '{':
			items++
		case c == ':':
			items, fields = items-1, fields+1
		}
	}
	return items, fields
}

// Read reads a report that was saved as JSON.
func Read(path string) (*Report, error) {
	data, err := source.ReadUpTo(path, largestReport)
	if err != nil {
		return nil, err
	}
	text := source.Decode(data)
	if items, fields := countJSON(text); items > mostItems || fields > mostFields {
		return nil, source.PastLimit(path, source.Pos{}, "the report has more than the limit of %s items or %s fields; split the run into more shards",
			phrase.Number(mostItems), phrase.Number(mostFields))
	}
	const foreign = "this is not a report written with --format json: "
	var r Report
	err = json.Unmarshal([]byte(text), &r) // which goes on past a field of another type
	switch {
	case r.Schema != 0 && r.Schema != Schema:
		return nil, source.Errorf(path, source.Pos{}, "this report has schema %d, and this Troth reads schema %d", r.Schema, Schema)
	case err != nil:
		pos, cause := jsonFault(text, err)
		return nil, source.Errorf(path, pos, foreign+"%s", cause)
	case r.Schema == 0 || r.Results == nil:
		return nil, source.Errorf(path, source.Pos{}, foreign+`it lacks "schema" or "results"`)
	case r.Shard == nil && len(r.Results) == 0:
		return nil, source.Errorf(path, source.Pos{}, "this report has no results, and is no shard")
	case r.Shard != nil && !r.Shard.fits(r.Results):
		return nil, source.Errorf(path, source.Pos{}, `this report's "shard" does not fit its results`)
	}
	for i := range r.Results {
		if fault := r.Results[i].fault(); fault != "" {
			return nil, source.Errorf(path, source.Pos{}, "the report is damaged or edited: result %d (%s) %s", i+1, cmp.Or(r.Results[i].File, "no file"), fault)
		}
	}
	return &r, nil
}

// jsonFault describes an error of the decoder without the names of Go's types.
func jsonFault(text string, err error) (source.Pos, string) {
	var offset int64
	cause := "it is cut off, or not JSON"
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		switch offset = syntax.Offset; {
		case strings.TrimSpace(text) == "":
			cause = "it is empty"
		case strings.HasSuffix(err.Error(), "exceeded max depth"):
			cause = "it is nested too deeply"
		case strings.HasSuffix(err.Error(), "after top-level value"):
			cause = "more follows its end; give each report a file of its own"
		}
	} else if mistyped, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		offset, cause = mistyped.Offset, "a report has no "+mistyped.Value+" here"
	}
	return source.After(source.Pos{Line: 1, Column: 1}, text[:min(max(int(offset)-1, 0), len(text))]), cause
}

// fault says why Troth cannot have written a result. What is lost or unknown in
// one would otherwise make it pass.
func (r *Result) fault() string {
	for _, f := range r.Findings {
		if !slices.Contains([]source.Severity{source.Error, source.Warning, source.Note}, f.Severity) || f.Rule == "" {
			return fmt.Sprintf("has a finding of the rule %q and the severity %q", f.Rule, f.Severity)
		}
	}
	switch {
	case r.File == "":
		return `lacks "file"`
	case r.FailOn != "" && r.FailOn != source.Warning:
		return fmt.Sprintf("fails on the severity %q", r.FailOn)
	case r.Status != r.conclude():
		return fmt.Sprintf("has the status %q, but its findings and properties give %q", r.Status, r.conclude())
	}
	return ""
}

// EncodeJSON writes a value as indented JSON that is safe to show on a terminal.
func EncodeJSON[T any](value T) ([]byte, error) {
	var plain, safe bytes.Buffer
	encoder := json.NewEncoder(&plain)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(value); err != nil {
		return nil, err
	}
	// The encoder escapes only the control characters of ASCII.
	for _, r := range plain.String() {
		if r == '\n' || !source.IsTerminalControl(r) {
			safe.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&safe, `\u%04x`, unit)
		}
	}
	return safe.Bytes(), nil
}
