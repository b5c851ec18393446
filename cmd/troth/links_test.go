package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/testkit/atleast"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

var (
	codeBlock     = regexp.MustCompile("(?ms)^```.*?^```$")
	codeSpan      = regexp.MustCompile("`[^`\n]*`")
	linkTarget    = regexp.MustCompile(`\]\(([^):]*)\)`) // a colon is in the scheme of a link that leaves the project
	heading       = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnAnchor = regexp.MustCompile(`[^\pL\pN _-]`)
)

func TestLinksResolve(t *testing.T) {
	pages := slices.Concat(atleast.Files(t, 2, "../../docs/*.md"), atleast.Files(t, 10, "../../docs/*/*.md"))
	const readme = "../../README.md"
	listed := map[string]bool{}
	for _, page := range append(pages, filepath.FromSlash(readme)) {
		for _, link := range linkTarget.FindAllStringSubmatch(codeSpan.ReplaceAllString(prose(t, page), ""), -1) {
			name, anchor, _ := strings.Cut(link[1], "#")
			target := page
			if name != "" {
				target = filepath.Join(filepath.Dir(page), name)
			}
			listed[target] = listed[target] || filepath.ToSlash(page) == readme
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s links to %s, which does not exist", page, link[1])
			} else if anchor != "" && !slices.Contains(anchors(prose(t, target)), anchor) {
				t.Errorf("%s links to %s, which has no such heading", page, link[1])
			}
		}
	}
	for _, page := range pages {
		if !listed[page] {
			t.Errorf("the README does not link to %s", page)
		}
	}
}

// prose is a page without its code blocks.
func prose(t *testing.T, page string) string {
	return codeBlock.ReplaceAllString(filetest.Read(t, page), "")
}

func anchors(page string) []string {
	var all []string
	for _, title := range heading.FindAllStringSubmatch(page, -1) {
		all = append(all, strings.ReplaceAll(notInAnAnchor.ReplaceAllString(strings.ToLower(title[1]), ""), " ", "-"))
	}
	return all
}
