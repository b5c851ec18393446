package report

import (
	"fmt"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/troth-verify/troth/internal/testkit/filetest"
)

func mergeTexts(t *testing.T, texts ...string) (*Report, error) {
	t.Helper()
	var paths []string
	for i, text := range texts {
		paths = append(paths, filepath.Join(t.TempDir(), fmt.Sprintf("shard %d.JSON", i+1)))
		filetest.Write(t, paths[i], text)
	}
	return Merge(paths)
}

const (
	passedShard = `{"schema": 1, "shard": {"index": 1, "count": 2, "command": "verify", "files": 2, "digest": "d", "positions": [0]},
"results": [{"file": "Société.bpel", "status": "passed"}]}`
	failedShard = `{"schema": 1, "shard": {"index": 2, "count": 2, "command": "verify", "files": 2, "digest": "d", "positions": [1]},
"results": [{"file": "b.bpel", "status": "failed", "findings": [{"rule": "deadlock", "severity": "error", "message": "stuck"}]}]}`
)

func TestMergeReadsWhatShellsSave(t *testing.T) {
	want, err := mergeTexts(t, failedShard, passedShard)
	if err != nil || want.Status() != Failed || want.Results[0].File != "Société.bpel" {
		t.Fatal(want, err)
	}
	for _, to := range []encoding.Encoding{unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), charmap.Windows1252} {
		saved, _ := to.NewEncoder().String("\r\n" + strings.ReplaceAll(passedShard, "\n", "\r\n") + "\r\n")
		if got, err := mergeTexts(t, failedShard, saved); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%v: %+v, %v", to, got, err)
		}
	}
}

func TestMergeRefusesWhatCouldHideAFailure(t *testing.T) {
	for _, c := range []struct{ from, to, want string }{
		{`"failed"`, `"passed"`, `has the status "passed", but its findings and properties give "failed"`},
		{`"failed"`, `"crashed"`, `has the status "crashed"`},
		{`"status": "failed",`, ``, `has the status ""`},
		{`"findings"`, `"faults"`, `has the status "failed", but its findings and properties give "passed"`},
		{`"error"`, `"fatal"`, `the severity "fatal"`},
		{`"file": "b.bpel",`, ``, `lacks "file"`},
		{`"schema": 1`, `"schema": 2`, `has schema 2, and this Troth reads schema 1`},
		{`"schema": 1, "shard"`, `"schema": 2, "results": 7, "x"`, `has schema 2`},
		{`"index": 2`, `"index": 1`, `shard 1/2 is repeated`},
		{`"index": 2`, `"index": 3`, `does not fit`},
		{`"count": 2`, `"count": 3`, `one of 3 shards`},
		{`"d"`, `"e"`, `another list of files`},
		{`"verify"`, `"lint"`, `from troth lint`},
		{`"files"`, `"options": {"only": "a"}, "files"`, `in --only`},
		{`[1]`, `[0]`, `b.bpel takes the place of a file`},
		{`[1]`, `[]`, `does not fit`},
		{`[1]},` + "\n" + `"results"`, `[]}, "results": [], "x"`, `results for 1 of the run's 2 files`},
		{`"shard"`, `"part"`, `the report of a whole run`},
		{`}]}]}`, ``, `it is cut off`},
		{`}]}]}`, `}]}]}{}`, `more follows its end`},
		{failedShard, `{"schema": 1, "results": []}`, `has no results`},
		{failedShard, ``, `it is empty`},
		{`"stuck"`, strings.Repeat("[", 300_000), `nested too deeply`},
		{`"stuck"`, `"", "trace": [` + strings.Repeat("null,", mostItems) + `{}]`, `limit of 1,000,000 items`},
		{`"stuck"`, `"\":"` + strings.Repeat(`,"":0`, mostFields), `or 5,000,000 fields`},
	} {
		_, err := mergeTexts(t, passedShard, strings.Replace(failedShard, c.from, c.to, 1))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %.40s for %.40s: %v, want %s", c.to, c.from, err, c.want)
		}
	}
	if _, err := mergeTexts(t, passedShard); err == nil || !strings.HasSuffix(err.Error(), "missing: 2/2") {
		t.Errorf("a shard alone: %v", err)
	}
}
