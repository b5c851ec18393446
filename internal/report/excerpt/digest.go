package excerpt

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"maps"
	"os"
	"slices"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
)

// Digest returns the SHA-256 of a source, or "" for a file that no report shows. It leaves out
// carriage returns, so that a checkout on Windows has the same digest as one on Linux.
func Digest(path string) string {
	if !isShown(path) {
		return ""
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = file.Close() }()
	sum, buffer := sha256.New(), make([]byte, 32<<10)
	for {
		n, err := file.Read(buffer)
		for part := range bytes.SplitSeq(buffer[:n], []byte("\r")) {
			sum.Write(part)
		}
		if errors.Is(err, io.EOF) {
			return hex.EncodeToString(sum.Sum(nil))
		} else if err != nil {
			return ""
		}
	}
}

// Outdated compares the sources of a result with the digests that it has recorded.
func Outdated(r *report.Result) (list []report.Outdated) {
	files := r.Files()
	for path := range r.Sources {
		if _, pointedInto := files[path]; !pointedInto {
			files[path] = false
		}
	}
	for _, path := range slices.Sorted(maps.Keys(files)) {
		then, now, quoted := r.Sources[path], Digest(path), files[path]
		gone := !source.IsRegular(path)
		switch {
		case gone && (then != "" || r.Sources == nil && quoted && isSource(path)):
			list = append(list, report.Outdated{Path: path, Change: report.Gone})
		case then != "" && then != now:
			list = append(list, report.Outdated{Path: path, Change: report.Edited})
		case then == "" && now != "" && quoted:
			list = append(list, report.Outdated{Path: path, Change: report.Unrecorded})
		}
	}
	return list
}
