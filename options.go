package troth

import (
	"errors"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/bpel/translate"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/pipeline"
)

// Options are the flags of the same names. The zero value has their defaults.
type Options struct {
	Contract      string   // a contract file, in place of the one beside the process
	Properties    string   // a property file, in place of the generated properties
	Compose       []string // processes that play partners
	PartnerFaults PartnerFaults
	Engine        Engine
	Map           map[string]string // the folder of the imports that start with a prefix

	// These concern the search, so Compile does not use them.
	Search    Search
	Threads   int
	MaxStates int
	MaxMemory int64 // in bytes
}

// PartnerFaults says which faults an invoke may get.
type PartnerFaults string

// The choices. The zero value is ExpectedFaults.
const (
	ExpectedFaults = PartnerFaults(translate.ExpectedFaults) // those that its WSDL declares or a handler catches
	AllFaults      = PartnerFaults(translate.AllFaults)      // and a failure of the call itself
	NoFaults       = PartnerFaults(translate.NoFaults)
)

// Search says which states of a process are explored.
type Search string

// The searches. The zero value is AutoSearch.
const (
	AutoSearch    = Search(pipeline.AutoSearch)    // all, unless they are very many
	FullSearch    = Search(pipeline.FullSearch)    // all
	ReducedSearch = Search(pipeline.ReducedSearch) // those that the findings, clauses and terms need
)

// An Engine is the product whose habits a process relies on. The zero value
// guesses it from the namespaces.
type Engine string

// The engines.
const (
	Standard = Engine(ast.StandardEngine)
	Oracle   = Engine(ast.Oracle)
	OpenESB  = Engine(ast.OpenESB)
	ODE      = Engine(ast.ODE)
)

func (o Options) forPipeline() (*pipeline.Options, error) {
	if err := source.OneOf("engine", o.Engine, Standard, Oracle, OpenESB, ODE); err != nil {
		return nil, err
	}
	if err := source.OneOf("choice of partner faults", o.PartnerFaults, ExpectedFaults, AllFaults, NoFaults); err != nil {
		return nil, err
	}
	if err := source.OneOf("search", o.Search, AutoSearch, FullSearch, ReducedSearch); err != nil {
		return nil, err
	}
	if o.Threads < 0 || o.MaxStates < 0 || o.MaxMemory < 0 {
		return nil, errors.New("a limit of the search is negative")
	}
	return &pipeline.Options{
		BPEL: bpel.Options{Engine: ast.Engine(o.Engine), Map: o.Map},
		Process: pipeline.ProcessOptions{
			Contract: o.Contract, Properties: o.Properties, PartnerFaults: translate.PartnerFaults(o.PartnerFaults),
		},
		Compose: o.Compose,
		Search:  pipeline.Search(o.Search), Threads: o.Threads, MaxStates: o.MaxStates, MaxMemory: o.MaxMemory,
	}, nil
}
