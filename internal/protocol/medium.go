package protocol

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
)

// Medium is a policy for messages in transit.
type Medium string

// The media, as flags and reports spell them.
const (
	Set       Medium = "set"        // loses, duplicates and reorders
	Bag       Medium = "bag"        // reorders
	FIFO      Medium = "fifo"       // is perfect
	LossyFIFO Medium = "lossy-fifo" // loses
	StuttFIFO Medium = "stutt-fifo" // loses and duplicates
)

// Media lists each medium before those that it generalises, as the papers do.
func Media() []Medium { return []Medium{Set, Bag, StuttFIFO, LossyFIFO, FIFO} }

// Title is the medium's name as the papers print it.
func (m Medium) Title() string { return strings.ToUpper(string(m)) }

// Queues reports whether the medium keeps the order of messages.
func (m Medium) Queues() bool { return m != Set && m != Bag }

// MediumNamed reads a medium's name in any of the spellings in use.
func MediumNamed(name string) (Medium, bool) {
	joined := strings.Join(strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return strings.ContainsRune("-_ ", r) }), "")
	for _, m := range Media() {
		if first, rest, _ := strings.Cut(string(m), "-"); joined == first || joined == first+rest {
			return m, true
		}
	}
	return "", false
}

// ParseMedium is MediumNamed with an error that suggests a name.
func ParseMedium(name string) (Medium, error) {
	if m, ok := MediumNamed(name); ok {
		return m, nil
	}
	var titles []string
	for _, m := range Media() {
		first, _, _ := strings.Cut(m.Title(), "-")
		titles = append(titles, m.Title(), first)
	}
	return "", fmt.Errorf("unknown medium %q%s", name, source.Suggest(name, titles))
}

// Channels says how many queues an order-keeping medium has.
type Channels string

// The abstractions. Each has all the behaviours of the one before it.
const (
	Single    Channels = "single"    // one queue
	Multiple  Channels = "multiple"  // one for each set of receivers
	Unordered Channels = "unordered" // that, with the marked messages in a set
)

// ParseChannels reads the name of an abstraction.
func ParseChannels(name string) (Channels, error) {
	names := []string{string(Single), string(Multiple), string(Unordered)}
	if lower := strings.ToLower(name); slices.Contains(names, lower) {
		return Channels(lower), nil
	}
	return "", fmt.Errorf("unknown choice of channels %q%s", name, source.Suggest(name, names))
}

// MaxCapacity is five times the longest queue that the papers tried. A lossy
// queue lowers to expressions whose size is the square of its capacity.
const MaxCapacity = 100

// DefaultCapacity is the capacity at which the papers' verdicts show.
func (m Medium) DefaultCapacity() int {
	if m == Bag {
		return 2
	}
	return 4
}

// A Network is a medium with all that it takes to build it.
type Network struct {
	Medium   Medium
	Channels Channels    // Single unless the medium has queues
	Capacity int         // of each queue, or for each message of a bag; 0 for a set
	Marked   []MessageID // under Unordered, the messages that bypass the queues
}

// Network returns the protocol's network. A zero argument means the table's own medium or
// capacity, and a table that names no medium gets the most general one. What does not apply
// to the medium is left out.
func (p *Protocol) Network(medium Medium, channels Channels, capacity int) Network {
	n := Network{Medium: cmp.Or(medium, p.Medium, Set), Channels: Single}
	if n.Medium != Set {
		n.Capacity = cmp.Or(capacity, p.Capacity, n.Medium.DefaultCapacity())
	}
	if n.Medium.Queues() {
		n.Channels = cmp.Or(channels, Single)
	}
	if n.Channels == Unordered {
		n.Marked = p.Starred()
	}
	return n
}

// Generalises reports whether, given room enough, the roles can take on n every
// sequence of cells that they can take on other. That carries correctness from
// n to other, and a violation from other to n. It says nothing about ending:
// with fewer behaviours there can be a new dead end.
func (n Network) Generalises(other Network) bool {
	switch {
	case n.Medium == Set:
		return true
	case other.Medium == Set:
		return false
	case n.Medium == Bag:
		// A bag may leave a message unread, but never duplicates one.
		return other.Medium != StuttFIFO && len(other.Marked) == 0
	case other.Medium == Bag:
		return false
	}
	return slices.Index(Media(), n.Medium) <= slices.Index(Media(), other.Medium) &&
		(n.Channels != Single || other.Channels == Single) &&
		!slices.ContainsFunc(other.Marked, func(m MessageID) bool { return !slices.Contains(n.Marked, m) })
}

// A Queue is one channel of an order-keeping medium.
type Queue struct {
	Name     string
	Messages []MessageID // those that travel through it
}

// Queues divides the ordered messages among the channels of a network.
func (p *Protocol) Queues(n Network) []Queue {
	if !n.Medium.Queues() {
		return nil
	}
	name := func(m MessageID) string {
		if n.Channels == Single {
			return "queue"
		}
		return fmt.Sprintf("queue to %q", p.receivers(m))
	}
	ordered := p.messages(func(m MessageID) bool { return !slices.Contains(n.Marked, m) })
	return lists.Map(lists.Group(ordered, name), func(same []MessageID) Queue { return Queue{name(same[0]), same} })
}

// Clocks are the constants of the tire-out model in Ravn, Srba and Vighio,
// "Modelling and Verification of Web Services Business Activity Protocol".
type Clocks struct {
	MinDelay int // the least time between two retransmissions of a role
	TireOut  int // how long after its last progress a role may retransmit
}

// DefaultClocks are csv2uppaal's.
func DefaultClocks() Clocks { return Clocks{MinDelay: 1, TireOut: 3} }
