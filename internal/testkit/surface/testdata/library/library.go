package library

import (
	"iter"

	"github.com/troth-verify/troth/internal/testkit/surface/testdata/library/internal/hidden"
)

type Place = hidden.Place

type Colour string

const Red Colour = "red"

type Walker interface {
	Walk(from Place) iter.Seq[Place]
}

type Page struct {
	Colour Colour            `json:"colour"`
	Places []Place           `json:"places,omitzero"`
	Notes  map[string]string `json:"notes,omitempty"`
	Title  string            `json:"-"`
	secret int
}

func (p *Page) Add(places ...Place) (n int, err error) { return p.secret, nil }
