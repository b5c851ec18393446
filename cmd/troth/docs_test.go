package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/testkit/filetest"
)

// namedBlock matches a code block: its kind, its file if it names one, and its text.
var namedBlock = regexp.MustCompile("(?ms)^```(\\w*) ?([^\n]*)\n(.*?)^```$")

// TestPages follows each page as a reader would, from an empty folder. What a
// code block does depends on its first line:
//
//	console     runs each line that starts with "$ ", and compares what it
//	            prints with the lines below; "..." stands for any lines
//	sh          runs the troth commands, which must be able to use their input
//	text FILE   writes the file, as does any other kind with a file
//	diff FILE   puts the + lines in place of the - lines, or else at the end
func TestPages(t *testing.T) {
	for _, page := range []string{
		"README.md", "docs/tutorial.md",
		"docs/reference/projects.md", "docs/reference/terms.md", "docs/guides/check-a-log.md",
		"docs/reference/findings.md", "docs/reference/lint.md", "docs/guides/simulate.md",
		"docs/reference/mcmas.md", "docs/reference/store.md", "docs/guides/from-mcmas.md", "docs/guides/portfolios.md",
		"docs/case-studies/wsat.md", "docs/case-studies/asoap.md", "docs/case-studies/wsba.md", "docs/case-studies/procurement.md",
		"docs/reference/tables.md", "docs/reference/rules.md", "docs/guides/check-a-protocol.md",
	} {
		t.Run(page, func(t *testing.T) {
			(&reader{T: t, folder: t.TempDir()}).followPage(page)
		})
	}
}

// These guides begin with a copy of the folder that has their name.
func TestPagesWithFiles(t *testing.T) {
	for _, guide := range []string{"docs/guides/write-a-contract", "docs/guides/fix-a-finding"} {
		t.Run(guide, func(t *testing.T) {
			r := &reader{T: t, folder: t.TempDir()}
			if err := os.CopyFS(r.folder, os.DirFS(filepath.Join("..", "..", guide))); err != nil {
				t.Fatal(err)
			}
			r.followPage(guide + ".md")
		})
	}
}

// The property file of properties.md is for the process of marking.md.
func TestPagesOnClauses(t *testing.T) {
	r := &reader{T: t, folder: t.TempDir()}
	r.followPage("docs/reference/marking.md")
	r.followPage("docs/reference/properties.md")
}

type reader struct {
	*testing.T
	folder           string
	status, compared int
}

func (r *reader) followPage(page string) {
	for _, block := range namedBlock.FindAllStringSubmatch(filetest.Read(r.T, filepath.Join("..", "..", page)), -1) {
		r.follow(block[1], block[2], block[3])
	}
	if r.compared == 0 {
		r.Error("the page shows no command with its output")
	}
}

func (r *reader) follow(kind, file, text string) {
	switch path := filepath.Join(r.folder, file); {
	case kind == "console":
		for _, session := range strings.Split("\n"+text, "\n$ ")[1:] {
			command, shown, _ := strings.Cut(strings.TrimSuffix(session, "\n"), "\n")
			r.compare(command, shown)
		}
	case kind != "diff" && file != "":
		filetest.Write(r.T, path, text)
	case kind == "sh":
		for line := range strings.Lines(text) {
			if !strings.HasPrefix(line, "troth ") && !strings.HasPrefix(line, "cd ") {
				continue
			}
			if printed := r.run(line); r.status > 1 {
				r.Errorf("%s ends with status %d:\n%s", line, r.status, printed)
			}
		}
	case kind == "diff":
		filetest.Write(r.T, path, r.patched(filetest.Read(r.T, path), text))
	}
}

func (r *reader) patched(text, diff string) string {
	sides := map[byte]string{}
	for line := range strings.Lines(diff) {
		sides[line[0]] += line[1:]
	}
	if sides['-'] == "" {
		return text + sides['+']
	}
	if strings.Count(text, sides['-']) != 1 {
		r.Fatalf("the file does not have this once: %s", sides['-'])
	}
	return strings.Replace(text, sides['-'], sides['+'], 1)
}

func (r *reader) compare(command, shown string) {
	pattern := ""
	for line := range strings.Lines(shown) {
		if line = strings.TrimSuffix(line, "\n"); strings.TrimSpace(line) == "..." {
			pattern += `(.*\n)*`
		} else {
			pattern += regexp.QuoteMeta(line) + `\n`
		}
	}
	r.compared++
	if printed := r.run(command); !regexp.MustCompile("^" + pattern + "$").MatchString(printed) {
		r.Errorf("%s prints\n%s\nbut the page shows\n%s", command, printed, shown)
	}
}

func (r *reader) run(line string) string {
	line, _, _ = strings.Cut(line, " #")
	switch words := strings.Fields(strings.ReplaceAll(line, "'", "")); { // no quoted word has a space
	case words[0] == "cd":
		r.folder, r.status = filepath.Join(r.folder, words[1]), 0
	case words[0] == "cat":
		return filetest.Read(r.T, filepath.Join(r.folder, words[1]))
	case line == "echo $?":
		return strconv.Itoa(r.status) + "\n"
	case words[0] == "troth":
		command := exec.CommandContext(r.Context(), "troth", words[1:]...) // TestMain has put it on the path
		command.Dir = r.folder
		printed, err := command.CombinedOutput()
		if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
			r.Fatal(err)
		}
		r.status = command.ProcessState.ExitCode()
		return filepath.ToSlash(string(printed))
	default:
		r.Fatalf("cannot run %s", line)
	}
	return ""
}
