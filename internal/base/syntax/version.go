package syntax

import (
	"strconv"
	"strings"

	"github.com/troth-verify/troth/internal/base/source"
)

// CheckVersion refuses a file that begins with "version N" for an N that this
// release does not read. It looks at nothing else, since a later version may
// have other words and symbols.
func CheckVersion(file, text string, latest int) error {
	s := new(Language).scanner(file, source.Pos{}, text)
	if word, _ := s.Next(); !strings.EqualFold(word.Value, "version") {
		return nil
	}
	number, _ := s.Next()
	switch version, err := strconv.Atoi(number.Value); {
	case number.Type != Number:
		return nil
	case err != nil || version > latest:
		return source.Errorf(file, Pos(&number), "%s", TooNew(Shorten(number.Value), latest))
	case version == 0:
		return source.Errorf(file, Pos(&number), "the first version of the format is 1")
	}
	return nil
}

// TooNew returns the message for a file that only a later release can read.
func TooNew(version string, latest int) string {
	return "the file has format version " + version + ", and this Troth reads only up to version " +
		strconv.Itoa(latest) + "; use a newer Troth"
}
