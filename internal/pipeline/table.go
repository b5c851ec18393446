package pipeline

import (
	"bytes"
	"cmp"
	"context"
	"io"

	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/export/uppaal"
	"github.com/troth-verify/troth/internal/protocol"
	"github.com/troth-verify/troth/internal/protocol/table"
	"github.com/troth-verify/troth/internal/protocol/verdict"
	"github.com/troth-verify/troth/internal/report"
)

// The languages that only state tables compile to.
const (
	UPPAAL      Target = "uppaal"
	ProtocolXML Target = "xml" // csv2uppaal's intermediate format
)

// AllMedia asks for the matrix of media.
const AllMedia protocol.Medium = "all"

// TableOptions concern state tables. Zero means what the table names, or the default.
type TableOptions struct {
	Medium            protocol.Medium
	Channels          protocol.Channels
	Capacity          int
	MinDelay, TireOut *int
}

func (o TableOptions) network(p *protocol.Protocol) protocol.Network {
	return p.Network(o.Medium, o.Channels, o.Capacity)
}

// checkSize asks about the largest model that the options need.
func (o TableOptions) checkSize(p *protocol.Protocol) error {
	if o.Medium == AllMedia {
		o.Medium, o.Capacity = protocol.StuttFIFO, cmp.Or(o.Capacity, protocol.StuttFIFO.DefaultCapacity())
	}
	return p.CheckSize(o.network(p))
}

func (o TableOptions) clocks() protocol.Clocks {
	defaults := protocol.DefaultClocks()
	return protocol.Clocks{MinDelay: *cmp.Or(o.MinDelay, &defaults.MinDelay), TireOut: *cmp.Or(o.TireOut, &defaults.TireOut)}
}

func tableFrontEnd() frontEnd {
	return frontEnd{
		extensions: []string{".csv", ".tsv", ".xlsx", ".xml"},
		claims:     table.Recognise,
		verify:     verifyTable,
		targets: map[Target]exporter{
			ISPL:        tableExporter(tableAsSystem(ISPLOf)),
			Promela:     tableExporter(tableAsSystem(promelaOf)),
			UPPAAL:      tableExporter(tableAsUPPAAL),
			ProtocolXML: tableExporter(tableAsXML),
		},
	}
}

func verifyTable(ctx context.Context, path string, options *Options) ([]report.Result, error) {
	p, warnings, err := table.Read(path)
	if err != nil {
		return nil, err
	}
	options.figures.addTable(p)
	task := verdict.Task{Protocol: p, Clocks: options.Table.clocks(), Search: options.checking().search}
	if task.Properties, err = choose(p.Properties(), options.Only, path); err != nil {
		return nil, err
	}
	if err := options.Table.checkSize(p); err != nil {
		return nil, err
	}
	noteSearch(ctx)
	results := make([]report.Result, 1)
	if o := options.Table; o.Medium == AllMedia {
		results, err = task.Matrix(ctx, o.Channels, o.Capacity)
	} else {
		results[0], err = task.Check(ctx, o.network(p))
	}
	if err != nil {
		return nil, err
	}
	for i := range results {
		results[i].File = path
	}
	results[0].AddDiagnostics(warnings)
	return results, nil
}

func tableExporter(write func(io.Writer, *protocol.Protocol, *Options) error) exporter {
	return func(_ context.Context, path string, options *Options) ([]byte, source.Diagnostics, error) {
		if options.Table.Medium == AllMedia {
			return nil, nil, source.Errorf(path, source.Pos{}, "a table compiles for one medium at a time, not for --medium all")
		}
		p, warnings, err := table.Read(path)
		if err != nil {
			return nil, nil, err
		}
		var text bytes.Buffer
		if err := write(&text, p, options); err != nil {
			return nil, nil, diagnostics(path, err)
		}
		return text.Bytes(), warnings, nil
	}
}

func tableAsSystem(write writer) func(io.Writer, *protocol.Protocol, *Options) error {
	return func(w io.Writer, p *protocol.Protocol, options *Options) error {
		if err := options.Table.checkSize(p); err != nil {
			return err
		}
		text, err := write(p.Lower(options.Table.network(p)).System, options.Only)
		if err == nil {
			_, err = w.Write(text)
		}
		return err
	}
}

// tableAsUPPAAL writes the tire-out model if the options speak of it.
func tableAsUPPAAL(w io.Writer, p *protocol.Protocol, options *Options) error {
	o := options.Table
	var clocks *protocol.Clocks
	if o.MinDelay != nil || o.TireOut != nil {
		clocks = new(o.clocks())
	}
	return uppaal.Write(w, p, o.network(p), clocks)
}

// tableAsXML fills in the medium and the capacity, which csv2uppaal needs.
func tableAsXML(w io.Writer, p *protocol.Protocol, options *Options) error {
	p.Medium = options.Table.network(p).Medium
	p.Capacity = cmp.Or(options.Table.Capacity, p.Capacity, p.Medium.DefaultCapacity())
	return table.WriteXML(w, p)
}
