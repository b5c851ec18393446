package pipeline_test

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/base/lists"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

// A workspace has some files by their paths. Processes are in the notation of bpeltest.
type workspace map[string]string

var (
	onEventLink = regexp.MustCompile(`partnerLink="event" operation="(\w+)"`)
	asMessage   = regexp.MustCompile(`(<variable name="[^e"]\w*") element="tns:data"`)
	tnsPrefix   = regexp.MustCompile(`xmlns:tns="[^"]*"`)
	targetSpace = regexp.MustCompile(` targetNamespace="[^"]*"`)
)

const (
	bpelx     = `xmlns:bpelx="http://schemas.oracle.com/bpel/extension"`
	testSpace = `xmlns:tns="urn:test"`
)

// write returns the folder. In a process, the party "event" stands for business events, and
// each variable holds a message unless its name starts with "e".
func (w workspace) write(t testing.TB) string {
	t.Helper()
	folder := t.TempDir()
	for path, text := range w {
		if name, isProcess := strings.CutSuffix(filepath.Base(path), ".bpel"); isProcess && !strings.HasPrefix(text, "<") {
			text = tnsPrefix.ReplaceAllString(targetSpace.ReplaceAllString(bpeltest.XML(text), ""), testSpace)
			text = strings.Replace(text, `name="Test"`, `name="`+name+`" targetNamespace="urn:test"`, 1)
			if !strings.Contains(text, "createInstance") {
				text = strings.Replace(text, "<pick", `<pick createInstance="yes"`, 1)
			}
			text = asMessage.ReplaceAllString(onEventLink.ReplaceAllString(text, bpelx+` bpelx:eventName="tns:$1"`), `$1 messageType="tns:Note"`)
		}
		filetest.Write(t, filepath.Join(folder, path), text)
	}
	return folder
}

// with returns a copy in which some files, given as paths and texts in turn, are new or changed.
func (w workspace) with(files ...string) workspace {
	changed := workspace{}
	for path, text := range w {
		changed[path] = text
	}
	for i := 0; i < len(files); i += 2 {
		changed[files[i]] = files[i+1]
	}
	return changed
}

// composite writes each part on a line of its own, from line 2. A part is the file of a component,
// which XML may follow; a wire "A/link -> B/link"; or XML. An end with no slash is declared too.
func composite(name string, parts ...string) string {
	text := `<composite name="` + name + `" xmlns="http://xmlns.oracle.com/sca/1.0" ` + testSpace + ">"
	for _, part := range parts {
		file, inner, _ := strings.Cut(part, " ")
		from, to, isWire := strings.Cut(part, " -> ")
		switch text += "\n"; {
		case strings.HasPrefix(part, "<"):
			text += part
		case isWire:
			if !strings.Contains(from, "/") {
				text += `<service name="` + from + `"/>`
			}
			if to, address, _ := strings.Cut(to, "@"); !strings.Contains(to, "/") {
				text += `<reference name="` + to + `"><binding.ws location="` + address + `"/></reference>`
			}
			to, _, _ = strings.Cut(to, "@")
			text += "<wire><source.uri>" + from + "</source.uri><target.uri>" + to + "</target.uri></wire>"
		default:
			kind := map[string]string{".bpel": "bpel", ".mplan": "mediator", ".task": "workflow"}[filepath.Ext(file)]
			text += fmt.Sprintf(`<component name="%s"><implementation.%s src="%s"/>%s</component>`, strings.TrimSuffix(file, filepath.Ext(file)), kind, file, inner)
		}
	}
	return text + "\n</composite>"
}

// mediator writes each rule of one operation on a line of its own, from line 2.
func mediator(operation string, rules ...string) string {
	return `<Mediator xmlns="http://xmlns.oracle.com/sca/1.0/mediator" wsdlTargetNamespace="urn:test" ` + testSpace + `><operation name="` + operation + `"><switch>` +
		"\n" + strings.Join(rules, "\n") + "\n</switch></operation></Mediator>"
}

func rule(filter, action string) string {
	if filter != "" {
		filter = "<condition><expression>" + filter + "</expression></condition>"
	}
	return "<case>" + filter + "<action>" + action + "</action></case>"
}

// deploy writes each process on a line of its own, from line 2. After its name come its
// links: "client<S" provides the service S, and "stock>S" invokes it.
func deploy(processes ...string) string {
	text := `<deploy xmlns="http://www.apache.org/ode/schemas/dd/2007/03" ` + testSpace + ">"
	for _, process := range processes {
		words := strings.Fields(process)
		text += "\n" + `<process name="tns:` + words[0] + `">`
		for _, word := range words[1:] {
			if link, service, found := strings.Cut(word, "<"); link == "" {
				text += word
			} else if found {
				text += `<provide partnerLink="` + link + `"><service name="tns:` + service + `" port="p"/></provide>`
			} else if link, service, found = strings.Cut(word, ">"); found {
				text += `<invoke partnerLink="` + link + `"><service name="tns:` + service + `" port="p"/></invoke>`
			}
		}
		text += "</process>"
	}
	return text + "\n</deploy>"
}

// gravePlaces is places for the errors, and for the warnings of some rules.
func gravePlaces(result report.Result, warnings ...source.Rule) string {
	result.Findings = lists.Filter(result.Findings, func(f report.Finding) bool {
		return f.Fails() || f.Severity == source.Warning && lists.Filter(warnings, func(r source.Rule) bool { return r == f.Rule }) != nil
	})
	return places(result)
}
