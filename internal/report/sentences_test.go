package report_test

import (
	"testing"

	"github.com/troth-verify/troth/internal/report"
)

func TestFieldsWithNoNameOfTheirOwnAreTheRest(t *testing.T) {
	c := report.Clause{Fields: []report.Field{{Name: "*", Delivered: report.Never}, {Name: "order/*", Delivered: report.Never}, {Name: "order/id", Delivered: report.Always}}}
	if got, want := c.Arrivals(), "Always: order/id. Never: the rest of the message and the rest of order."; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
