package bpeltest

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/testkit/corpus"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

var (
	invoke        = regexp.MustCompile(`<invoke [^>]*>`)
	inputVariable = regexp.MustCompile(`inputVariable="\w+"`)
)

// LargeProcess copies a folder of the corpus of shapes, and returns its process and those that
// are to be composed with it. If faulty, its second call and its last send variables that nothing sets.
func LargeProcess(t testing.TB, name string, faulty bool) (main string, others []string) {
	paths, _ := filepath.Glob(filepath.Join(corpus.Path(t, "bpel", "shapes", name), "*"))
	folder := t.TempDir()
	for _, path := range paths {
		copied, text := filepath.Join(folder, filepath.Base(path)), filetest.Read(t, path)
		switch {
		case filepath.Base(path) == "main.bpel":
			if main = copied; faulty {
				text = withUnsetInputs(text)
			}
		case filepath.Ext(path) == ".bpel":
			others = append(others, copied)
		}
		filetest.Write(t, copied, text)
	}
	return main, others
}

func withUnsetInputs(process string) string {
	count, seen := len(invoke.FindAllString(process, -1)), 0
	process = invoke.ReplaceAllStringFunc(process, func(call string) string {
		if seen++; seen != 2 && seen != count {
			return call
		}
		return inputVariable.ReplaceAllString(call, fmt.Sprintf(`inputVariable="unset%d"`, min(seen, 3)))
	})
	return strings.Replace(process, "<variables>", `<variables><variable name="unset2" messageType="s:M"/><variable name="unset3" messageType="s:M"/>`, 1)
}
