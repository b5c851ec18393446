package table

import "github.com/troth-verify/troth/internal/base/source"

// A rawProtocol is a protocol whose names have not been looked up yet.
type rawProtocol struct {
	name, medium, capacity field
	messages               []rawMessage
	roles                  []*rawRole
}

// A declaration names a message or a state. A star means unordered or final.
type declaration struct {
	field
	starred bool
}

// A rawMessage is one of the rows that declare a message. In XML it has no role.
type rawMessage struct {
	declaration
	role int
}

type rawRole struct {
	name   field
	states []declaration // the first is initial
	cells  []rawCell
}

// A rawCell has no text in receive or send if it does not do that.
type rawCell struct {
	pos                     source.Pos
	from, receive, send, to field
}
