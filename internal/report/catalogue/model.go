package catalogue

import "github.com/troth-verify/troth/internal/base/source"

// The rules under which SARIF and JUnit list what is no finding in other formats.
const (
	UnmetProperty source.Rule = "unmet-property"
	Disagreement  source.Rule = "disagreement"
	Undecided     source.Rule = "undecided"
)

var general = []Entry{
	{
		Rule: source.Input, Summary: "A file cannot be read, or only leniently.",
		Detail:  "As an error, it means that nothing was checked, and the exit status is 2. As a warning or a note, it tells how Troth read something doubtful, or what it left out.",
		Remedy:  "Mend the place that the message names.",
		Example: `<while><condition>$tries !! 3</condition><empty/></while>`,
	},
	{
		Rule: UnmetProperty, Summary: "A property's verdict is not the expected one.",
		Detail: "Your own properties and those of a model are expected to be true, unless marked otherwise. Where one run can show the verdict, the report has that run.",
		Remedy: "Follow the run, and mend the model or the property. --only NAME checks one property alone.",
	},
	{
		Rule: Undecided, Summary: "A limit was reached before everything was decided.",
		Detail: "What was reported stands, but the unexplored states may hold more faults. The exit status is 3.",
		Remedy: "Raise --max-states, --max-memory, --timeout or --capacity, or check a smaller model.",
	},
	{
		Rule: Disagreement, Summary: "A second opinion differs from Troth's verdict.",
		Detail: "--cross-check or --mcmas got another state count or verdict. One of the two checks is wrong; your model need not be.",
		Remedy: "Trust neither verdict, and report the model as a bug.",
	},
}

var tables = []Entry{
	{
		Rule: "bounded", Summary: "No send overflows the medium.",
		Detail: "If this property fails, some run needs more room than the capacity. Other properties may then be known only for the runs that fit.",
		Remedy: "Raise --capacity. A role that may retransmit at will overflows any capacity.",
		Example: `PROTOCOL,Chatter,FIFO,2
ROLE,A
,MESSAGES \ STATES,Active*
OUTBOUND,ping,goto Active
ROLE,B
,MESSAGES \ STATES,Active*
INBOUND,ping,ignore`,
	},
	{
		Rule: "correct", Summary: "No role enters Invalid.",
		Detail: "If this property fails, a message arrives in a state that its table forbids, often because the medium delays, reorders or repeats it.",
		Remedy: "Let that state ignore or answer the message, or require a stricter medium. --medium all compares them.",
		Example: `PROTOCOL,Twice,SET
ROLE,A
,MESSAGES \ STATES,Active,Ended*
OUTBOUND,close,goto Ended,
ROLE,B
,MESSAGES \ STATES,Active,Ended*
INBOUND,close,goto Ended,goto Invalid`,
	},
	{
		Rule: "can-end", Summary: "In some run, all roles are in final states at once.",
		Detail:  "If this property fails, the protocol cannot finish even when all goes well.",
		Remedy:  "Look for a final state that no cell leads to, or a message that nobody sends.",
		Example: unanswered,
	},
	{
		Rule: "deadlock-free", Summary: "Until all roles have ended, one of them can take a step.",
		Detail:  "If this property fails, a role waits for a message that was lost, was never sent, or lies behind one that it cannot take.",
		Remedy:  "Let the sender retransmit, or give the waiting state a cell for the message that blocks it.",
		Example: unanswered,
	},
	{
		Rule: "terminates", Summary: "Every timed run ends with all roles in final states.",
		Detail:  "If this property fails, a run loops for ever, or stops short after the roles have tired of retransmitting.",
		Remedy:  "Give the waiting role a way out when it tires. --min-delay and --tire-out set the clocks.",
		Example: unanswered,
	},
}

const unanswered = `PROTOCOL,Unanswered,FIFO,2
ROLE,A
,MESSAGES \ STATES,Active,Waiting,Ended*
OUTBOUND,close,goto Waiting,,
INBOUND,closed,,goto Ended,
ROLE,B
,MESSAGES \ STATES,Active,Closing,Ended*
INBOUND,close,goto Ended,,
OUTBOUND,closed,,goto Ended,`

var ruleFiles = []Entry{
	{
		Rule: "out-of-range", Summary: "A value or a subscript can lie outside its type.",
		Remedy: "Guard the rule, or widen the type.",
		Example: `var tries: 0..3
rule retry { tries := tries + 1 }`,
	},
	{
		Rule: "queue-overflow", Summary: "A message can be sent to a full queue.",
		Remedy: "Make the queue longer, or let the sender wait for room.",
		Example: `var inbox: queue[2] of {ping}
rule call { send ping to inbox }`,
	},
	{
		Rule: "rule-never-fires", Summary: "A rule makes no step in any run.",
		Detail: "Its guard never holds, or it changes nothing. Properties may then hold only because a part of the protocol is dead.",
		Remedy: "Check its guard, and the rules that should enable it.",
		Example: `var state: {idle, busy, done}
rule start when state = idle { state := busy }
rule reset when state = done { state := idle }`,
	},
}

var models = []Entry{
	{
		Rule: "dead-end", Summary: "A reachable state has no successor.",
		Detail: "An agent's protocol allows no action there, or every joint action overflows. AX and AF hold of anything in such a state, and EX and EG of nothing.",
		Remedy: "Add a line such as Other : {none}; to the protocol.",
		Example: `Agent A
  Vars: n : 0..1; end Vars
  Actions = {up};
  Protocol: n = 0 : {up}; end Protocol
  Evolution: n = 1 if Action = up; end Evolution
end Agent
Evaluation top if A.n = 1; end Evaluation
InitStates A.n = 0; end InitStates
Formulae EF top; end Formulae`,
	},
	{
		Rule: "overflow", Summary: "An evolution line can compute a value that its variable cannot hold.",
		Detail: "The line then gives no successor, so runs are silently missing from the model.",
		Remedy: "Add the bound to the line's condition, or widen the variable.",
		Example: `Agent A
  Vars: n : 0..1; end Vars
  Actions = {up};
  Protocol: Other : {up}; end Protocol
  Evolution: n = n + 1 if Action = up; end Evolution
end Agent
Evaluation top if A.n = 1; end Evaluation
InitStates A.n = 0; end InitStates
Formulae EF top; end Formulae`,
	},
	{
		Rule: "no-initial-state", Summary: "No state meets InitStates.",
		Detail: "The model has no run, so every formula is true.",
		Remedy: "Look for two conditions that exclude each other.",
		Example: `Agent A
  Vars: n : 0..1; end Vars
  Actions = {up};
  Protocol: Other : {up}; end Protocol
  Evolution: n = 1 if Action = up; end Evolution
end Agent
Evaluation top if A.n = 1; end Evaluation
InitStates A.n = 0 and A.n = 1; end InitStates
Formulae EF top; end Formulae`,
	},
	{
		Rule: "no-fair-path", Summary: "No path meets the fairness conditions.",
		Detail: "Only fair paths count, so every formula is true.",
		Remedy: "Check that each condition can hold again and again on one path.",
		Example: `Agent A
  Vars: n : 0..1; end Vars
  Actions = {up};
  Protocol: Other : {up}; end Protocol
  Evolution: n = 1 if Action = up; end Evolution
end Agent
Evaluation bottom if A.n = 0; end Evaluation
InitStates A.n = 0; end InitStates
Fairness bottom; end Fairness
Formulae EF bottom; end Formulae`,
	},
}
