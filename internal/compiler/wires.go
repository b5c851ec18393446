package compiler

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/opaque"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/netbuild"
)

// A Wire is the two ends of a --wire flag, each as PROCESS.LINK.
type Wire [2]string

func (w Wire) String() string { return w[0] + "=" + w[1] }

// resolveWires finds the links that some wires name. The main process comes first.
func resolveWires(wires []Wire, processes []*Source) (stated netbuild.Stated, err error) {
	// Both names may hold dots, so an end is looked up as a whole. A process
	// goes by its name, or by that of its file.
	ends := map[string][]netbuild.Address{}
	var names []string
	for i, s := range processes {
		takes, invokes := netbuild.PortsOf(opaque.Value(s.Process))
		file := filepath.Base(s.Path)
		for _, p := range slices.Concat(takes, invokes) {
			names = append(names, s.Process.Name()+"."+p.Link.Name)
			for _, process := range []string{s.Process.Name(), strings.TrimSuffix(file, filepath.Ext(file)), file} {
				end := process + "." + p.Link.Name
				ends[end] = lists.Distinct(append(ends[end], netbuild.Address{Member: i, Link: p.Link.Name}))
			}
		}
	}
	var problems source.Diagnostics
	for _, w := range wires {
		refuse := func(format string, args ...any) {
			problems.Errorf(processes[0].Path, source.Pos{}, "--wire %s: "+format, append([]any{w}, args...)...)
		}
		before := len(problems)
		for _, end := range w {
			if advice := source.Suggest(end, names); ends[end] == nil && advice != "" {
				refuse("no process has the partner link %s%s", end, advice)
			} else if ends[end] == nil {
				refuse("no process has the partner link %s; they use %s", end, strings.Join(lists.Distinct(names), ", "))
			} else if len(ends[end]) > 1 {
				refuse("%s is in several processes; give the name of the file in place of that of the process", end)
			}
		}
		if len(problems) > before {
			continue
		}
		switch a, b := ends[w[0]][0], ends[w[1]][0]; {
		case a.Member == b.Member:
			refuse("both ends are in one process")
		case !sendsTo(processes, a, b) && !sendsTo(processes, b, a):
			refuse("neither link takes an operation that the other invokes")
		default:
			stated.Links = append(stated.Links, [2]netbuild.Address{a, b})
		}
	}
	return stated, problems.Err()
}

func sendsTo(processes []*Source, from, to netbuild.Address) bool {
	_, invokes := netbuild.PortsOf(opaque.Value(processes[from.Member].Process))
	takes, _ := netbuild.PortsOf(opaque.Value(processes[to.Member].Process))
	return slices.ContainsFunc(invokes, func(sent netbuild.Port) bool {
		return sent.Link.Name == from.Link && slices.ContainsFunc(takes, func(p netbuild.Port) bool { return p.Link.Name == to.Link && p.Operation == sent.Operation })
	})
}
