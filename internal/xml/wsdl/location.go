package wsdl

import (
	"errors"
	"fmt"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
)

var (
	errNoFile    = errors.New("there is no such file")
	errAmbiguous = errors.New("differ only in letter case or accents")
)

func slashed(location string) string { return strings.ReplaceAll(location, `\`, "/") }

func unescaped(location string) string {
	if plain, err := url.PathUnescape(location); err == nil {
		return plain
	}
	return location
}

// Locate returns the existing file that a location in another file names, found as an import is.
func Locate(from, location string, mapped map[string]string) (string, error) {
	p := &project{process: from, mapped: mapped, folders: map[string][]os.DirEntry{}}
	return p.locate(filepath.Dir(from), slashed(location))
}

// locate returns the existing file that a location names.
func (p *project) locate(dir, location string) (string, error) {
	prefix := ""
	for candidate := range p.mapped {
		if strings.HasPrefix(location, slashed(candidate)) && len(candidate) > len(prefix) {
			prefix = candidate
		}
	}
	rest := location[len(prefix):]
	if prefix != "" {
		dir = p.mapped[prefix]
	} else if strings.HasPrefix(location, mdsScheme) {
		return p.inWorkspace(location)
	} else {
		var err error
		if rest, err = onDisk(location); err != nil {
			return "", err
		}
		if path.IsAbs(rest) || filepath.IsAbs(rest) {
			dir = ""
		}
	}
	for _, name := range []string{rest, unescaped(rest)} {
		if _, err := os.Stat(filepath.Join(dir, name)); err == nil {
			return filepath.Join(dir, name), nil
		}
	}
	return p.matchIgnoringCase(filepath.Join(dir, unescaped(rest)))
}

// onDisk returns the path in a location, which may be a file URL.
func onDisk(location string) (string, error) {
	// A scheme of one letter is a drive.
	if scheme, rest, ok := strings.Cut(location, ":"); ok && len(scheme) > 1 && !strings.Contains(scheme, "/") {
		if !strings.EqualFold(scheme, "file") {
			return "", fmt.Errorf("only files on disk are read; --map %s:=DIR says where these lie", scheme)
		}
		location = rest
		for _, thisHost := range []string{"//localhost/", "///"} {
			if below, ok := strings.CutPrefix(rest, thisHost); ok {
				location = "/" + below
			}
		}
		if drive := strings.TrimPrefix(location, "/"); len(filepath.VolumeName(drive)) == len("C:") {
			location = drive
		}
	}
	// Windows would fetch these from a share.
	if plain := slashed(unescaped(location)); strings.HasPrefix(plain, "//") || strings.HasPrefix(plain, "/??/") {
		return "", errors.New("it is on another host, and only files on disk are read")
	}
	return location, nil
}

// matchIgnoringCase finds a file as Windows and macOS would, which ignore letter case and
// how accents are encoded.
func (p *project) matchIgnoringCase(wanted string) (string, error) {
	if _, err := os.Stat(wanted); err == nil {
		return wanted, nil
	}
	const longestPath = 4096
	parent := filepath.Dir(wanted)
	if parent == wanted || len(wanted) > longestPath {
		return "", errNoFile
	}
	dir, err := p.matchIgnoringCase(parent)
	if err != nil {
		return "", err
	}
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		return "", errNoFile
	}
	var alike []string
	for _, entry := range p.entries(dir) {
		if entry.Name() == filepath.Base(wanted) {
			return filepath.Join(dir, entry.Name()), nil
		}
		if source.EqualFold(entry.Name(), filepath.Base(wanted)) {
			alike = append(alike, entry.Name())
		}
	}
	switch len(alike) {
	case 0:
		return "", errNoFile
	case 1:
		return filepath.Join(dir, alike[0]), nil
	}
	return "", fmt.Errorf("it may mean %s or %s, which %w", alike[0], alike[1], errAmbiguous)
}
