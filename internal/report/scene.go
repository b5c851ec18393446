package report

import (
	"cmp"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/annotation"
)

// A Scene is what a diagram needs to know of a step, beyond its sentence.
type Scene struct {
	Column int `json:"column,omitzero"`
	// Role is the role of a state table that takes the step. Its messages come
	// from the medium and go there.
	Role string `json:"role,omitzero"`
	// The process or role Takes a message, and then Sends one.
	Takes    string `json:"takes,omitzero"`
	Sender   string `json:"sender,omitzero"`
	Sends    string `json:"sends,omitzero"`
	Receiver string `json:"receiver,omitzero"`
	// Takes may name a class of values, such as test_true. Operation and Condition then
	// describe it: "test" and "$report.passed = true".
	Operation string `json:"operation,omitzero"`
	Condition string `json:"condition,omitzero"`
	// Actions has what each agent of an ISPL model does.
	Actions map[string]string `json:"actions,omitempty"`
	// Values has those that the step changes. An empty one is no longer followed.
	Values map[string]string `json:"values,omitempty"`
	// Jump says that the step leads into another run, whose values are not given.
	Jump bool `json:"jump,omitzero"`
}

// Taken describes the message that the step takes: "test with $report.passed = true".
func (s Scene) Taken() string {
	return annotation.Wording{Operation: cmp.Or(s.Operation, s.Takes), Condition: s.Condition}.String()
}

// SameRun reports whether two traces read the same.
func SameRun(a, b []Step) bool {
	return slices.EqualFunc(a, b, func(x, y Step) bool {
		return x.Line == y.Line && x.Action == y.Action && x.Transit == y.Transit && x.Loop == y.Loop
	})
}
