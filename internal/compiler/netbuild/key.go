package netbuild

import (
	"regexp"
	"strings"
	"sync"
)

// keyed matches the vague step to the entry of a list that has a literal key,
// as in entry[@name = 'sum'].
var keyed = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^` + vague + `(?:[^:\[]+:)?([^:\[*()@]+)\[([^\s\[\]().]+) = (?:'[^']*'|"[^"]*")\]$`)
})

// Entry returns the name of the child that a step selects, and the key by which
// it does, which is empty if it goes by position. Two steps with one name and
// one key select the same child only if they are equal. The name is empty for
// any other vague step.
func Entry(step string) (name, key string) {
	if !strings.HasPrefix(step, vague) {
		name, _, _ = strings.Cut(step, "[")
	} else if match := keyed().FindStringSubmatch(step); match != nil {
		name, key = match[1], match[2]
	}
	return name, key
}

// NamedPrefix returns the place up to its first step that has no Entry.
func (p AccessPath) NamedPrefix() AccessPath {
	named := p.KnownPrefix()
	for _, step := range p[len(named):].Steps() {
		if name, _ := Entry(step); name == "" {
			break
		}
		named = p[:len(named)+1+len(step)]
	}
	return named
}
