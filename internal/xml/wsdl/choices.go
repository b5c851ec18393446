package wsdl

import (
	"maps"
	"slices"

	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// mostWanted bounds the children that must be there, since their subsets are listed.
const mostWanted = 8

// AllowsChildren reports whether the element at some steps can surely have a child of each
// name in present, and none of those in absent. With several, the children may be spread
// over any number of such elements.
//
// For the content choice(air, car, hotel), one element allows {air} without {car, hotel}.
// Only several allow {air, car}, and none allow all three to be absent.
func (d *Definitions) AllowsChildren(of DataType, steps, present, absent []string, several bool) bool {
	if len(present) > mostWanted {
		return false
	}
	w := contentWalk{schemaWalk{d, map[*xmldoc.Element]bool{}}, present, absent, map[*xmldoc.Element]subsets{}}
	at, _ := w.lastStep(of, steps)
	found := w.content(at)
	if several {
		found = found.repeated(len(present))
	}
	return found[1<<len(present)-1]
}

// A subsets value has the sets of the wanted children that some content can have, each as
// a bit mask. It is empty if no content is known to do without the absent children.
type subsets map[uint]bool

// then returns the subsets of one content followed by another.
func (s subsets) then(next subsets) subsets {
	both := subsets{}
	for a := range s {
		for b := range next {
			both[a|b] = true
		}
	}
	return both
}

// repeated returns the subsets of some content that comes at least once, and so many times at most.
func (s subsets) repeated(times int) subsets {
	all := s
	for range times - 1 {
		all = all.then(s)
	}
	return all
}

// A contentWalk evaluates a content model, as one would a regular expression.
type contentWalk struct {
	schemaWalk
	present, absent []string
	done            map[*xmldoc.Element]subsets // a group may be used in many places
}

// content returns the subsets of a type, a group or a particle that has others.
func (w contentWalk) content(in schemaType) subsets {
	if !w.visit(in) {
		return w.done[in.definition]
	}
	e, all := in.definition, subsets{0: true}
	switch e.Local {
	case "choice":
		all = subsets{}
	case "extension":
		all = w.content(w.namedType(e.QName("base"), in.space))
	}
	for _, child := range e.Children {
		if found, isParticle := w.particle(child, in.space); isParticle && e.Local == "choice" {
			maps.Copy(all, found)
		} else if isParticle {
			all = all.then(found)
		}
	}
	w.done[e] = all
	return all
}

func (w contentWalk) particle(e *xmldoc.Element, space string) (found subsets, isParticle bool) {
	switch e.Local {
	case "element":
		name := e.Get("name")
		if e.Has("ref") {
			name = e.QName("ref").Local
		}
		if i := slices.Index(w.present, name); i >= 0 {
			found = subsets{1 << i: true}
		} else if !slices.Contains(w.absent, name) {
			found = subsets{0: true}
		}
	case "any":
		found = subsets{0: true}
	case "group":
		found = w.content(w.follow(schemaKinds[e.Local], e.QName("ref"), space))
	case "sequence", "choice", "all", "complexContent", "extension", "restriction":
		found = w.content(schemaType{definition: e, space: space})
	default:
		return nil, false
	}
	all := subsets{}
	if most := occurrences(e, "maxOccurs"); most > 0 {
		maps.Copy(all, found.repeated(int(min(most, mostWanted))))
	}
	if occurrences(e, "minOccurs") == 0 {
		all[0] = true
	}
	return all, true
}
