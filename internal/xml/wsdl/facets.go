package wsdl

import (
	"math"
	"slices"
	"strconv"

	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// Facets are the limits that all the restrictions of a simple type set together.
// A limit that none sets is infinite.
type Facets struct {
	// Enumeration is nil if the values are not listed.
	Enumeration []string
	// Least and Greatest are inclusive: an exclusive bound gives the double next to it.
	Least, Greatest   float64
	FractionDigits    float64
	Shortest, Longest float64
	// Patterns has the alternatives of each restriction that gives some.
	Patterns [][]string
	// Nillable says that the element may be empty whatever its type: it may be
	// nil, or it has a default.
	Nillable bool
}

// Facets returns the facets of the node that a path selects in a value of a type. The steps are
// as for SimpleType.
func (d *Definitions) Facets(of DataType, steps []string) Facets {
	w := schemaWalk{d, map[*xmldoc.Element]bool{}}
	facets := Facets{Least: math.Inf(-1), Greatest: math.Inf(1), FractionDigits: math.Inf(1), Longest: math.Inf(1)}
	at, last := w.lastStep(of, steps)
	var declaration *xmldoc.Element
	if element := w.Find(Element, of.Element); len(last) > 0 {
		if declaration = last[0]; declaration.Has("ref") {
			declaration = w.follow(schemaKinds[declaration.Local], declaration.QName("ref"), at.space).definition
		}
	} else if element != nil && len(steps) == 0 {
		declaration = element.Element
	}
	builtIn, derivations := w.derive(at)
	if builtIn == "" {
		return facets
	}
	// A restriction can only narrow its base, so the nearest has the last word.
	for _, derivation := range slices.Backward(derivations) {
		facets.restrict(derivation, builtIn)
	}
	if declaration != nil {
		if declaration.Has("fixed") {
			facets.Enumeration = []string{normalized(declaration.Verbatim("fixed"), builtIn, nil)}
		}
		facets.Nillable = slices.Contains([]string{"true", "1"}, declaration.Get("nillable")) || declaration.Local == "element" && declaration.Has("default")
	}
	return facets
}

func (f *Facets) restrict(restriction *xmldoc.Element, builtIn string) {
	var enumeration, patterns []string
	for _, facet := range restriction.Children {
		switch n, err := strconv.ParseFloat(facet.Get("value"), 64); {
		case facet.Local == "enumeration":
			enumeration = append(enumeration, normalized(facet.Verbatim("value"), builtIn, nil))
		case facet.Local == "pattern":
			patterns = append(patterns, facet.Verbatim("value"))
		case err == nil && !math.IsNaN(n):
			f.limit(facet.Local, n)
		}
	}
	// The values of a QName depend on its prefixes, and a boolean has two spellings.
	if enumeration != nil && builtIn != "QName" && builtIn != "boolean" {
		f.Enumeration = enumeration
	}
	if patterns != nil {
		f.Patterns = append(f.Patterns, patterns)
	}
}

func (f *Facets) limit(facet string, n float64) {
	switch facet {
	case "minInclusive":
		f.Least = max(f.Least, n)
	case "minExclusive":
		f.Least = max(f.Least, math.Nextafter(n, math.Inf(1)))
	case "maxInclusive":
		f.Greatest = min(f.Greatest, n)
	case "maxExclusive":
		f.Greatest = min(f.Greatest, math.Nextafter(n, math.Inf(-1)))
	case "totalDigits":
		f.Least, f.Greatest = max(f.Least, 1-math.Pow(10, n)), min(f.Greatest, math.Pow(10, n)-1)
	case "fractionDigits":
		f.FractionDigits = min(f.FractionDigits, max(n, 0))
	case "length":
		f.Shortest, f.Longest = n, n
	case "minLength":
		f.Shortest = max(f.Shortest, n)
	case "maxLength":
		f.Longest = min(f.Longest, n)
	}
}

// Matches reports whether a text fits the patterns, as far as that can be told.
func (f Facets) Matches(text string) (met, known bool) {
	var all validity
	for _, alternatives := range f.Patterns {
		some, sure := false, true
		for _, pattern := range alternatives {
			met, known := matches(pattern, text)
			some, sure = some || met, sure && known
		}
		all.add(some, some || sure)
	}
	return !all.invalid, all.invalid || !all.undecided
}

// A Cardinality is how many nodes one step may select in one parent.
type Cardinality struct {
	Least, Most float64
	// Described says that a schema has the step. Without one, any number may come.
	Described bool
	// Tied says that the number depends on the siblings, as in a choice.
	Tied bool
}

// Cardinality returns how many nodes the last step of a path may select in one parent.
func (d *Definitions) Cardinality(of DataType, steps []string) Cardinality {
	_, particles := schemaWalk{d, map[*xmldoc.Element]bool{}}.lastStep(of, steps)
	if particles == nil {
		return Cardinality{Most: math.Inf(1)}
	}
	c := Cardinality{Least: 1, Most: 1, Described: true}
	for i, e := range particles {
		least, most := occurrences(e, "minOccurs"), occurrences(e, "maxOccurs")
		if e.Local == "choice" || e.Local == "attribute" && e.Get("use") != "required" {
			least = 0
		}
		c.Least, c.Tied = c.Least*least, c.Tied || i > 0 && (least != 1 || most != 1)
		if most == 0 || c.Most == 0 {
			c.Most = 0
		} else {
			c.Most *= most
		}
	}
	return c
}

func occurrences(e *xmldoc.Element, attribute string) float64 {
	if n, err := strconv.ParseUint(e.Get(attribute), 10, 32); err == nil {
		return float64(n)
	}
	if attribute == "maxOccurs" && e.Has(attribute) {
		return math.Inf(1)
	}
	return 1
}

// lastStep returns the type at some steps. With it come the declaration of the
// last step, and then the groups around that, from the inside out.
func (w schemaWalk) lastStep(of DataType, steps []string) (at schemaType, particles []*xmldoc.Element) {
	at = w.typeOf(of)
	for _, step := range steps {
		if clear(w.seen); step != "text()" {
			particles = nil
			at = w.member(at, step, func(e *xmldoc.Element) { particles = append(particles, e) })
		}
	}
	clear(w.seen)
	return at, particles
}
