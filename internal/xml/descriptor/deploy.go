package descriptor

import (
	"cmp"
	"maps"
	"slices"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/xml/xmldoc"
)

// An endpoint is a partner link with the WSDL service and port that it provides or invokes.
type endpoint struct {
	End
	pos     source.Pos
	service xmldoc.Name
	port    string
}

func (d *Descriptor) readDeploy() {
	var provided, invoked []endpoint
	listed := map[xmldoc.Name]source.Pos{}
	for _, e := range d.Root.Children {
		if e.Local != "process" {
			d.refuseTypo(e, []string{"process"})
			continue
		}
		name := d.qualified(e, "name")
		if first, again := listed[name]; again {
			d.errorf(e.Pos, "the process %s is already listed on line %d", name.Local, first.Line)
			continue
		}
		// A retired process gets no new instances.
		if listed[name] = e.Pos; name.Local == "" || isSetTo(e, "active", false) || isSetTo(e, "retired", true) {
			continue
		}
		c := &Component{Name: name.Local, Pos: e.Pos, Kind: Process, Type: name, policies: map[string]Policy{}}
		if other := textOf(e, "type"); other != "" {
			c.Type, _ = child(e, "type").Resolve(other)
		}
		d.Components = append(d.Components, c)
		for _, link := range e.Children {
			switch link.Local {
			case "provide":
				provided = append(provided, d.endpoints(c, link)...)
			case "invoke":
				invoked = append(invoked, d.endpoints(c, link)...)
				d.readFailureHandling(c, link)
			default:
				d.refuseTypo(link, []string{"provide", "invoke"})
			}
		}
	}
	// ODE routes a call to the processes that provide a service of that name (BpelEngineImpl.route).
	for _, from := range invoked {
		targets := lists.Filter(provided, func(to endpoint) bool { return to.service == from.service })
		if samePort := lists.Filter(targets, func(to endpoint) bool { return to.port == from.port }); samePort != nil {
			targets = samePort
		}
		for _, to := range targets {
			d.Wires = append(d.Wires, Wire{from.pos, from.End, to.End})
		}
	}
}

// isSetTo reports whether a child is there, with an xsd:boolean of that value.
func isSetTo(e *xmldoc.Element, local string, value bool) bool {
	if value {
		return slices.Contains([]string{"true", "1"}, textOf(e, local))
	}
	return slices.Contains([]string{"false", "0"}, textOf(e, local))
}

// endpoints returns the endpoint of a partner link, or none if the process assigns its address.
func (d *Descriptor) endpoints(c *Component, link *xmldoc.Element) []endpoint {
	end, service := End{c, d.required(d.File, link, "partnerLink")}, child(link, "service")
	if service == nil && link.Local == "provide" {
		d.errorf(link.Pos, "<provide> needs a <service>")
	}
	if service == nil || end.Link == "" {
		return nil
	}
	c.Links = append(c.Links, Link{end.Link, link.Pos})
	return []endpoint{{end, link.Pos, d.qualified(service, "name"), service.Get("port")}}
}

// readFailureHandling follows ODE's class ACTIVITYGUARD: it repeats a call that has failed,
// and then raises activityFailure or waits for an operator.
func (d *Descriptor) readFailureHandling(c *Component, invoke *xmldoc.Element) {
	e := child(invoke, "failureHandling")
	if e == nil {
		return
	}
	action := &Action{Kind: Operator}
	if isSetTo(e, "faultOnFailure", true) {
		action.Kind = Rethrow
	}
	if count := d.number(d.File, e, "retryFor"); count > 0 {
		action = &Action{Kind: Retry, Count: count, Seconds: d.number(d.File, e, "retryDelay"), OnFailure: action}
	}
	failure := xmldoc.Name{Space: "http://ode.apache.org/activityRecovery", Local: "activityFailure"}
	c.policies[invoke.Get("partnerLink")] = Policy{{Fault: failure, Action: action}}
}

// FindProcesses gives each process of a deploy.xml its file, which it names only by
// the name and the target namespace inside.
func (d *Descriptor) FindProcesses() {
	if d.Format != Deploy {
		return
	}
	files := map[xmldoc.Name]string{}
	var unreadable source.Diagnostics
	for _, path := range d.ProcessFiles() {
		document, err := xmldoc.Read(path)
		if unreadable = append(unreadable, source.DiagnosticsOf(err)...); err == nil {
			name := xmldoc.Name{Space: document.Root.Get("targetNamespace"), Local: document.Root.Get("name")}
			files[name] = cmp.Or(files[name], path) // copies lie deeper
		}
	}
	names := slices.SortedFunc(maps.Keys(files), func(a, b xmldoc.Name) int { return cmp.Compare(files[a], files[b]) })
	for _, c := range d.Components {
		if c.Path = files[c.Type]; c.Path != "" {
			continue
		}
		if namesake, found := lists.Find(names, func(n xmldoc.Name) bool { return n.Local == c.Type.Local }); found {
			d.errorf(c.Pos, "the process %s is listed in the namespace %q, but its target namespace is %q", c.Type.Local, c.Type.Space, namesake.Space)
			continue
		}
		d.errorf(c.Pos, "no .bpel file in this folder defines the process %s%s", c.Type.Local, d.Problems.Suggest(c.Type.Local, lists.Map(names, func(n xmldoc.Name) string { return n.Local })))
		d.Problems, unreadable = append(d.Problems, unreadable...), nil
	}
}
