package table

import "github.com/troth-verify/troth/internal/base/source"

// A draft is a protocol whose names have not been looked up yet.
type draft struct {
	name, medium, capacity field
	messages               []draftMessage
	roles                  []*draftRole
}

// A declaration names a message or a state. A star means unordered or final.
type declaration struct {
	field
	starred bool
}

// A draftMessage is one of the rows that declare a message. In XML it has no role.
type draftMessage struct {
	declaration
	role int
}

type draftRole struct {
	name   field
	states []declaration // the first is initial
	cells  []draftCell
}

// A draftCell has no text in receive or send if it does not do that.
type draftCell struct {
	pos                     source.Pos
	from, receive, send, to field
}
