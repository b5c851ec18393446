package evolve

import "github.com/troth-verify/troth/ctlc"

// A poller lets a limit end work that may go on for long without adding a step.
type poller struct{ work uint32 }

// pollEvery is a fraction of a millisecond of the lightest work.
const pollEvery = 1 << 12

func (p *poller) poll(out *ctlc.Steps) {
	if p.work++; p.work%pollEvery == 0 {
		out.Poll()
	}
}
