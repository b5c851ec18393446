package uppaal

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/troth-verify/troth/internal/base/identifier"
	"github.com/troth-verify/troth/internal/protocol"
)

// Each medium defines available, receive and send, as in Definition 2.2 of
// Marques, Ravn, Srba and Vighio.

const setMedium = `bool sent[MESSAGES]; // receiving changes nothing

bool available(message m) { return sent[m]; }
void send(message m) { sent[m] = true; }
`

const bagMedium = `int[0, CAPACITY] copies[MESSAGES];

bool available(message m) { return copies[m] > 0; }
void receive(message m) { copies[m]--; }
void send(message m) {
	if (copies[m] == CAPACITY) { overflow = true; } else { copies[m]++; }
}
`

const queueMedium = `message queue[QUEUES][CAPACITY]; // the oldest first, and 0 beyond the length
int[0, CAPACITY] length[QUEUES];
bool sent[MESSAGES]; // the set of unordered messages

// The place of the oldest copy that can be received, or -1.
int place(message m) {
	int q = CHANNEL[m];
	int i;
	for (i = 0; i < length[q]; i++) {
		if (queue[q][i] == m && (LOSSY || i == 0)) { return i; }
	}
	return -1;
}

bool available(message m) {
	if (CHANNEL[m] < 0) { return sent[m]; }
	return place(m) >= 0;
}

void dequeue(int q, int count) {
	int i;
	for (i = 0; i < CAPACITY; i++) {
		if (i + count < CAPACITY) { queue[q][i] = queue[q][i + count]; } else { queue[q][i] = 0; }
	}
	length[q] -= count;
}

void receive(message m) {
	if (CHANNEL[m] >= 0) { dequeue(CHANNEL[m], STUTTERING ? place(m) : place(m) + 1); }
}

void send(message m) {
	int q = CHANNEL[m];
	if (q < 0) {
		sent[m] = true;
	} else if (length[q] == CAPACITY) {
		overflow = true;
	} else if (!STUTTERING || length[q] == 0 || queue[q][length[q] - 1] != m) {
		queue[q][length[q]] = m;
		length[q]++;
	}
}
`

func (e *export) declarations() string {
	var text strings.Builder
	n := e.network
	fmt.Fprintf(&text, "/* %s on %s, written by Troth. */\n\n", identifier.Comment(e.protocol.Name), n.Medium.Title())
	if e.clocks != nil {
		fmt.Fprintf(&text, "const int MIN_DELAY = %d;\nconst int TIRE_OUT = %d;\n", e.clocks.MinDelay, e.clocks.TireOut)
	}
	if n.Medium != protocol.Set {
		fmt.Fprintf(&text, "const int CAPACITY = %d;\n", n.Capacity)
	}
	fmt.Fprintf(&text, "const int MESSAGES = %d;\ntypedef int[0, MESSAGES - 1] message;\n", max(1, len(e.messages)))
	for m, name := range e.messages {
		fmt.Fprintf(&text, "const message %s = %d;\n", name, m)
	}
	text.WriteString("\nbool overflow = false;\n")
	switch n.Medium {
	case protocol.Set:
		text.WriteString(setMedium)
	case protocol.Bag:
		text.WriteString(bagMedium)
	default:
		e.channels(&text)
		text.WriteString(queueMedium)
	}
	return text.String()
}

func (e *export) channels(text *strings.Builder) {
	queues := e.protocol.Queues(e.network)
	channel := slices.Repeat([]string{"-1"}, max(1, len(e.messages)))
	for i, q := range queues {
		for _, m := range q.Messages {
			channel[m] = strconv.Itoa(i)
		}
	}
	fmt.Fprintf(text, "const bool LOSSY = %t;\nconst bool STUTTERING = %t;\n",
		e.network.Medium != protocol.FIFO, e.network.Medium == protocol.StuttFIFO)
	fmt.Fprintf(text, "const int QUEUES = %d;\n", max(1, len(queues)))
	fmt.Fprintf(text, "const int CHANNEL[MESSAGES] = {%s}; // each message's queue, or -1 if it is unordered\n",
		strings.Join(channel, ", "))
}
