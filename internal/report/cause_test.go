package report_test

import (
	"testing"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
)

func TestACauseLeavesTheHeadlineWhole(t *testing.T) {
	for message, want := range map[string]string{
		"no reply; reply":                        "no reply, because X; reply",
		"no reply, ever; reply":                  "no reply, ever; the cause is that X; reply",
		`no "a"; did you mean "b"?`:              `no "a"; did you mean "b"? The cause is that X`,
		`no "a"; did you mean "b"? Also line 2`:  `no "a"; did you mean "b"? Also line 2. The cause is that X`,
		"$a/b[. = 1] selects nothing; change it": "$a/b[. = 1] selects nothing; change it. The cause is that X",
	} {
		f := report.Finding{Message: message}
		headline := f.Headline()
		if f.NameCause("X"); f.Message != want || f.Headline() != headline {
			t.Errorf("got %q with the headline %q, want %q with %q", f.Message, f.Headline(), want, headline)
		}
	}
}

// Baselines have fingerprints that were made from the whole of this sentence.
func TestABecauseOfTheInputStaysInTheHeadline(t *testing.T) {
	f := report.Finding{Rule: source.Input, Message: "no run was explored, because these errors leave the order of the activities undefined"}
	if f.Headline() != f.Message {
		t.Errorf("the headline is %q", f.Headline())
	}
}
