package surface

import (
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

func expect(t *testing.T, got []string, err error, want string) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	if missing, extra := ParseRecord(want).Compare(got); len(missing)+len(extra) > 0 {
		t.Errorf("missing:\n%s\nextra:\n%s", strings.Join(missing, "\n"), strings.Join(extra, "\n"))
	}
}

func TestGoAPI(t *testing.T) {
	lines, err := GoAPI("testdata/library")
	expect(t, lines, err, `
		go library.Colour type string
		go library.Red const library.Colour = "red"
		go library.Place type struct
		go library.Place.Line field int
		go library.Place.Words method func() (string)
		go library.Walker type interface{Walk(library.Place) (iter.Seq[library.Place])}
		go library.Page type struct
		go library.Page.Colour field library.Colour
		go library.Page.Places field []library.Place
		go library.Page.Notes field map[string]string
		go library.Page.Title field string
		go library.Page.Add pointer method func(...library.Place) (int, error)`)
}

func TestTypeThatCallersCannotName(t *testing.T) {
	if _, err := GoAPI("testdata/leaky"); err == nil || err.Error() != "a caller cannot name leaky.handle" {
		t.Errorf("the error is %v", err)
	}
}

func TestJSON(t *testing.T) {
	lines, err := JSON("testdata/library", map[string]string{"Page": "page"})
	expect(t, lines, err, `
		json page .colour string
		json page .colour is always there
		json page .colour may be "red"
		json page .places[].Line number
		json page .places[].Line is always there
		json page .notes.* string`)
}

func TestCommands(t *testing.T) {
	root, send := &cobra.Command{Use: "post"}, &cobra.Command{Use: "send KIND", ValidArgs: []string{"card\ta picture"}}
	send.Flags().BoolP("quick", "q", false, "")
	send.Flags().StringArray("to", nil, "")
	send.Flags().Int("copies", 2, "")
	root.AddCommand(send)
	expect(t, Commands(root), nil, `
		command post
		command post send
		command post send card
		command post send --quick
		command post send --quick is also -q
		command post send --to takes a value
		command post send --to may be repeated
		command post send --copies takes a value
		command post send --copies is by default 2`)
}

func TestRecordOnlyGrows(t *testing.T) {
	record := ParseRecord("# Kept.\r\nold name\r\nsame\r\n")
	broken, unrecorded := record.Compare([]string{"same", "new name"})
	if !slices.Equal(broken, []string{"old name"}) || !slices.Equal(unrecorded, []string{"new name"}) {
		t.Errorf("broken %q, unrecorded %q", broken, unrecorded)
	}
	if text := record.With(unrecorded); text != "# Kept.\nnew name\nold name\nsame\n" {
		t.Errorf("the new record is %q", text)
	}
}
