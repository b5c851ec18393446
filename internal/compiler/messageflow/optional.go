package messageflow

import (
	"maps"
	"slices"

	"github.com/troth-verify/troth/internal/compiler/net"
)

// maySkip reports whether a copy does nothing for some valid data, as with
// ignoreMissingFromData on an optional element.
func maySkip(c net.Copy) bool { return c.Optional && !c.Move.Occurs().Required }

// OnlyOptional returns a copy that may be skipped, if the data of some answers reaches a
// message to a party only through such copies.
func (pr *Provenance) OnlyOptional(n *net.Net, answers []*net.Edge, party string) (net.Copy, bool) {
	sure := maps.Clone(pr.transfers)
	var optional []net.Copy
	for _, e := range n.Edges {
		for _, made := range e.Copies {
			if maySkip(made) {
				optional = append(optional, made)
			}
		}
		if slices.ContainsFunc(e.Copies, maySkip) {
			sure[e] = pr.cells.transfers(&net.Edge{Copies: slices.DeleteFunc(slices.Clone(e.Copies), maySkip)}, false)
		}
	}
	if optional == nil {
		return net.Copy{}, false
	}
	may, must := pr.reachedFrom(answers), pr.reachedBy(targetsOf(sure), answers)
	for _, e := range n.Edges {
		if sent := pr.cells.sent(e); sent != nil && e.Message.Party == party && anyIn(sent, may) && !anyIn(sent, must) {
			for _, made := range optional {
				if anyIn(pr.cells.read(made.Move), must) && !anyIn(pr.cells.read(made.To), must) {
					return made, true
				}
			}
		}
	}
	return net.Copy{}, false
}

func anyIn(cells []net.AccessPath, set map[net.AccessPath]bool) bool {
	return slices.ContainsFunc(cells, func(cell net.AccessPath) bool { return set[cell] })
}
