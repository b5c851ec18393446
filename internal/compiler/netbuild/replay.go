package netbuild

import (
	"slices"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/compiler/net"
)

// Oracle's replay is built as a fault that passes all handlers. It ends the branches of its
// scope as any fault does, and an edge then leads back to where that scope begins.

// A replayable is an instance of a scope that a replay can run again.
type replayable struct {
	*frame
	start   *net.Location
	catcher *catcher
}

// beginReplayable returns nil for a scope that nothing replays.
func (b *builder) beginReplayable(f *frame) *replayable {
	if !f.scope.Replayed && !b.policyMayReplay(f.scope) {
		return nil
	}
	b.Step(net.Merge, "begin_"+b.name(), "The process enters the "+b.description()+", which a fault may restart", "start_of_"+b.name())
	r := &replayable{f, b.At, b.newCatcher(&ast.Scope{})}
	r.catcher.frame = f.index
	b.replays, b.repeats = append(slices.Clip(b.replays), r), true
	return r
}

func (b *builder) endReplayable(r *replayable) {
	if r == nil {
		return
	}
	end := b.At
	b.Enter(r.catcher.at)
	b.terminate(b.frames[r.index:], nil)
	back := b.Connect(net.Merge, "replay_"+b.name(), "The "+b.description()+" begins again", b.At, r.start)
	// The new run has its own variables and sets. A counter or an event's message is declared before the scope, and stays.
	for _, v := range r.scope.Variables {
		if v.Pos.Compare(r.scope.Pos) > 0 {
			back.Copies = append(back.Copies, r.declared.variables[v].Initialisation().Clear())
		}
	}
	for _, set := range r.scope.CorrelationSets {
		back.Copies = append(back.Copies, r.declared.correlations[set].initiated.Clear(), r.declared.correlations[set].values.Clear())
	}
	back.Repeats, b.At = true, end
}

func (b *builder) replay(a *ast.Replay) {
	i := slices.IndexFunc(b.replays, func(r *replayable) bool { return r.scope == a.Scope })
	if i < 0 {
		b.errorf(a.Pos, "the scope that this replays is not running here")
		return
	}
	b.faults.replay(b.replays[i], "The process replays the ")
	b.Nowhere()
}

// replay adds the edge that abandons a scope. Its text ends with the scope's name.
func (ra *raiser) replay(r *replayable, text string) {
	outer := ra.catcher
	ra.catcher = r.catcher
	ra.throw(&fault{name: ast.QName{Local: "replay"}}, text+ra.describe(r.activity))
	ra.catcher = outer
}
