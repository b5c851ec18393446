package translate_test

import (
	"context"
	"errors"
	"runtime"
	"strings"
	"testing"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/bpel/translate"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/labels"
)

// A countdown is a context that ends when it has been asked some number of times.
type countdown struct {
	context.Context
	left  int
	stack string // of the call that first found it ended
}

func (c *countdown) Err() error {
	if c.left--; c.left >= 0 {
		return nil
	}
	if c.stack == "" {
		stack := make([]byte, 1<<16)
		c.stack = string(stack[:runtime.Stack(stack, false)])
	}
	return context.Canceled
}

func TestTranslationStopsWhereItIsCancelled(t *testing.T) {
	text := bpeltest.XML("receive Client pay money; wait; invoke Shop credit money")
	text = strings.Replace(text, "<wait", `<if><condition>$money > 1</condition><exit/></if><wait`, 1)
	process, err := bpeltest.ReadXML("test.bpel", []byte(text), bpel.Options{})
	if err != nil {
		t.Fatal(err)
	}
	contract, err := labels.Read(process)
	if err != nil {
		t.Fatal(err)
	}

	var stacks strings.Builder
	for polls := 0; ; polls++ {
		ctx := &countdown{Context: t.Context(), left: polls}
		system, err := translate.Translate(ctx, process, contract, translate.Options{})
		if ctx.stack == "" {
			if system == nil || err != nil {
				t.Fatalf("with a context that does not end: %v", err)
			}
			break
		}
		// The builder asks again for each activity that it unwinds through.
		if further := -ctx.left - 1; system != nil || !errors.Is(err, context.Canceled) || further > 10 {
			t.Fatalf("cancelled at poll %d: the error is %v, after %d further polls", polls, err, further)
		}
		stacks.WriteString(ctx.stack)
	}
	for _, phase := range []string{"netbuild.Compose", "values.Track", ".walk(", ".Solve(", "messageflow.Track", ".Store(", ".lowerEdges("} {
		if !strings.Contains(stacks.String(), phase) {
			t.Errorf("%s never looks at the context", phase)
		}
	}
}
