package settings

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

func read(t *testing.T, text string) (File, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), Name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return Read(path)
}

func TestEachSpellingOfAMap(t *testing.T) {
	for _, text := range []string{"[map]\n'x:' = '.'", `map = {"x:" = "."}`, `map."x:" = "."`, `map = ["x:=."]`, "\ufeffmap = 'x:=.'\r\n"} {
		if f, err := read(t, text); err != nil || len(f.Map) != 1 || f.Map["x:"] != filepath.Dir(f.Path) {
			t.Errorf("%s gives %v, %v", text, f.Map, err)
		}
	}
}

var faulty = map[string]string{
	"\ncolour = 'red'":                        `:2:1: there is no setting "colour"; the settings are engine,`,
	"[severities]":                            `:1:2: there is no setting "severities"`,
	"engine = 'websphere'":                    `:1:10: engine must be standard, oracle,`,
	"engine = oracle":                         `put the value in quotes`,
	"engine = “oracle”":                       `use plain quotes`,
	"engine = 'ode'\nengine = 'ode'":          `:2:1: this is not valid TOML`,
	"engine.name = 'ode'":                     `:1:8: there is no setting "engine.name"`,
	"fail-on = 'note'":                        `:1:11: fail-on must be error or warning`,
	"fail-on = true":                          `:1:1: the value of fail-on must be one text`,
	"exclude = ['a', 1]":                      `must be a list of texts`,
	"exclude = [\n  '[a']":                    `:2:3: a [ or a { in the pattern is not closed`,
	"[exclude]":                               `:1:2: the only tables are`,
	"[[severity]]":                            `the only tables are`,
	`baseline = "ci\new.json"`:                `write paths with /`,
	`baseline = "ci\old.json"`:                `write paths with /`,
	"[map]\noramds: = 'mds'":                  `put a key with a colon in quotes`,
	"[map]\n'oramds:' = 'mds'":                `:2:13: there is no folder`,
	"[severity]\ndead-cop = 'off'":            `:2:1: there is no rule "dead-cop"; did you mean "dead-copy"?`,
	"[severity]\ndead-copy = 'warn'":          `:2:13: dead-copy must be error, warning, note or off`,
	"[severity]\ninput = 'off'":               `:2:1: the severity of input cannot be changed`,
	"[severity]\nsa16 = 'off'\nSA00016='off'": `:3:1: SA00016 already has a severity`,
	"[severity]\nengine = 'ode'":              `:2:1: engine stands in the table [severity]; move it`,
}

func TestFaultsHaveTheirPlaceAndCause(t *testing.T) {
	for text, want := range faulty {
		if _, err := read(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", text, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for text := range faulty {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := read(t, text); err != nil {
			if list, _ := errors.AsType[source.Diagnostics](err); len(list) == 0 || list[0].Line > 1+strings.Count(source.Decode([]byte(text)), "\n") {
				t.Errorf("the error %v has no place in the file", err)
			}
		}
	})
}

func TestPatterns(t *testing.T) {
	for _, c := range []struct {
		glob, folder, file string
		want               bool
	}{
		{"*_old.bpel", "", "ws/a/x_old.bpel", true},
		{"SCA-INF/", "", "ws/a/SCA-INF/gen/x.bpel", true},
		{"SCA", "", "ws/a/SCA-INF/x.bpel", false},
		{"ws/*.bpel", "", "ws/a/x.bpel", false},
		{"./ws/**/x.bpel", "", "ws/x.bpel", true},
		{`a\*`, "", "ws/a/x.bpel", true}, // from the folder that is named
		{"a/*", ".", "ws/a/x.bpel", false},
		{"/a", "ws", "ws/a/x.bpel", true},
		{"/a", "ws", "ws/b/a/x.bpel", false},
		{"../ws/a", "ci", "ws/a/x.bpel", true},
		{"*.bpel", "ci", "ws/a/x.bpel", true},
		{"settings", "", "ws/x.bpel", false}, // the folder of this test
	} {
		if p, err := ParsePattern(c.glob, c.folder); err != nil || p.Matches(c.file, "ws") != c.want {
			t.Errorf("%+v: %v", c, err)
		}
	}
}

func TestTheSearchStopsAtTheTopOfARepository(t *testing.T) {
	for mark, want := range map[string]string{".git": "", ".hg": "", "other": filepath.Join("..", Name)} {
		around := t.TempDir()
		filetest.Write(t, filepath.Join(around, Name), "")
		filetest.Write(t, filepath.Join(around, "repository", mark, "file"), "")
		t.Chdir(filepath.Join(around, "repository"))
		if got := Find([]string{"."}); got != want {
			t.Errorf("with %s: got %q, want %q", mark, got, want)
		}
	}
}
