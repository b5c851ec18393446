package lint

import (
	"github.com/troth-verify/troth/internal/compiler/scopes"
)

// A conversation is an operation on a partner link.
type conversation struct{ link, operation string }

// An exchange is where requests and replies meet. Its declaration is nil for
// the default one.
type exchange struct {
	conversation
	declaration *element
}

// checkExchanges checks that each message exchange is declared, and is seen by
// both a request and a reply.
func (c *checker) checkExchanges() {
	requests, replies := c.exchangesOf(inboundActivities...), c.exchangesOf("reply")
	c.checkPaired(replies, requests, "no request for %s is received in the message exchange %s of line %d, so this reply can answer none")
	c.checkPaired(requests, replies, "no reply to %s is in the message exchange %s of line %d, so none can answer this request")
}

// exchangesOf groups activities by exchange, and reports undeclared ones.
func (c *checker) exchangesOf(names ...string) map[exchange][]*element {
	users := map[exchange][]*element{}
	for e := range c.all(names...) {
		name := value(e, "messageExchange")
		key := exchange{conversation{e.Get("partnerLink"), e.Get("operation")}, c.Scopes.Lookup(e, scopes.MessageExchange, name).Element}
		if name != "" && key.declaration == nil {
			c.report(61, e, "no scope around this declares the message exchange %s", name)
			if e.Local == "onEvent" {
				c.report(89, e, "neither the scope inside this <onEvent> nor one around it declares the message exchange %s", name)
			}
			continue
		}
		users[key] = append(users[key], e)
	}
	return users
}

// checkPaired reports each message exchange that only one side uses, although the other side
// has activities on the same partner link and operation.
func (c *checker) checkPaired(own, other map[exchange][]*element, format string) {
	joined := map[conversation]bool{}
	for key := range other {
		joined[key.conversation] = true
	}
	for key, users := range own {
		if key.declaration != nil && joined[key.conversation] && other[key] == nil {
			c.report(61, users[0], format, key.operation, key.declaration.Get("name"), key.declaration.Pos.Line)
		}
	}
}
