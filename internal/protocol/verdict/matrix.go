package verdict

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/protocol"
	"github.com/troth-verify/troth/internal/report"
)

// A provedVerdict says whether the protocol is correct on a network, at every capacity.
type provedVerdict struct {
	network protocol.Network
	correct bool
	trace   []report.Step
	reason  string // which names the faulty cell
}

// A matrix is the results on every medium, and what they show about each other.
type matrix struct {
	Task
	proved []provedVerdict
}

// Matrix checks every medium. Where an overflow leaves correctness open, it then
// tries to infer it from another network. A capacity of 0 means each medium's default.
func (t Task) Matrix(ctx context.Context, channels protocol.Channels, capacity int) ([]report.Result, error) {
	m := &matrix{Task: t}
	var networks []protocol.Network
	var results []report.Result
	for _, medium := range protocol.Media() {
		n := t.Protocol.Network(medium, channels, cmp.Or(capacity, medium.DefaultCapacity()))
		result, err := t.Check(ctx, n)
		if err != nil {
			return nil, err
		}
		networks, results = append(networks, n), append(results, result)
		if entry := correctness(result); entry != nil && entry.Holds != nil {
			m.proved = append(m.proved, provedVerdict{n, *entry.Holds, entry.Trace, entry.Reason})
		}
	}
	for i, n := range networks {
		entry := correctness(results[i])
		if entry == nil || entry.Holds != nil || m.carry(n, entry) || !n.Medium.Queues() || results[i].Limit != "" {
			continue
		}
		gaveUp, err := m.findMarking(ctx, n)
		if err != nil {
			return nil, err
		}
		switch {
		case m.carry(n, entry):
		case gaveUp && ctx.Err() != nil:
			results[i].Limit = (&ctlc.LimitError{Cause: ctx.Err()}).Error()
		case gaveUp:
			entry.Reason = "The search for messages to mark as unordered gave up without a proof."
		default:
			entry.Reason = "No marking of messages as unordered gives a proof at this capacity."
		}
	}
	return results, nil
}

func correctness(result report.Result) *report.Property {
	if i := slices.IndexFunc(result.Properties, func(p report.Property) bool { return p.Name == protocol.Correct }); i >= 0 {
		return &result.Properties[i]
	}
	return nil
}

// carry settles correctness on a network by a proof on a more general one, or by
// a violation on a less general one. No other property is carried.
func (m *matrix) carry(n protocol.Network, entry *report.Property) bool {
	for _, k := range m.proved {
		switch {
		case k.correct && k.network.Generalises(n):
			entry.Reason = "Proved on " + m.describe(k.network) + ", which has every run of this medium and never overflows."
		case !k.correct && n.Generalises(k.network):
			entry.Reason = k.reason + " The run was found on " + m.describe(k.network) + ", and this medium has it too, given room."
			entry.Trace = k.trace
		default:
			continue
		}
		entry.Holds, entry.WithinCapacity = &k.correct, nil
		entry.CarriedFrom = &report.Network{
			Medium: string(k.network.Medium), Channels: string(k.network.Channels), Capacity: k.network.Capacity,
			Unordered: m.Protocol.Names(k.network.Marked),
		}
		return true
	}
	return false
}

func (m *matrix) describe(n protocol.Network) string {
	switch {
	case len(n.Marked) > 0:
		return fmt.Sprintf("%s with multiple channels and %s unordered", n.Medium.Title(), strings.Join(m.Protocol.Names(n.Marked), ", "))
	case n.Channels != protocol.Single:
		return n.Medium.Title() + " with multiple channels"
	}
	return n.Medium.Title()
}
