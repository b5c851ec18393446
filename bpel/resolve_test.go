package bpel_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/troth-verify/troth/internal/compiler/ast"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// bindings lists, for each use of a name, its line and that of its declaration.
func bindings(p *ast.Process) string {
	var list []string
	read := func(e *ast.Expression) {
		for node := range xpath.Preorder(e.XPath) {
			if v := p.Info.References[node]; v != nil {
				list = append(list, fmt.Sprint(e.Pos.Line, ">", v.Pos.Line))
			}
		}
	}
	for a := range ast.Preorder(p) {
		for _, s := range a.Head().Sources {
			read(s.TransitionCondition)
		}
		switch a := a.(type) {
		case *ast.Wait:
			read(a.For)
		case *ast.ForEach:
			read(a.Final)
		case *ast.Scope:
			for _, event := range a.Events {
				list = append(list, fmt.Sprint(event.Pos.Line, ">", p.Info.PartnerLinks[event.PartnerLink].Pos.Line))
			}
		}
	}
	return strings.Join(list, " ")
}

// The content of each process starts on line 2.
func TestNamesFollowTheRulesOfScope(t *testing.T) {
	const (
		v    = `<variables><variable name="v" type="x:t"/></variables>`
		use  = `<wait><for>$v</for></wait>`
		link = `<partnerLinks><partnerLink name="p" myRole="r"/></partnerLinks>`
	)
	for name, c := range map[string]struct {
		lines []string
		want  string
	}{
		"the innermost wins": {[]string{v, "<sequence><scope>" + v, use + "</scope>", use + "</sequence>"}, "4>3 5>2"},
		"a counter is not in its bounds": {[]string{
			v, `<forEach counterName="v" parallel="no"><startCounterValue>1</startCounterValue>`,
			"<finalCounterValue>$v</finalCounterValue>", "<scope>" + use + "</scope></forEach>",
		}, "4>2 5>3"},
		"a scope's links leave it": {[]string{
			v, `<flow><links><link name="l"/></links><scope>` + v,
			`<sources><source linkName="l"><transitionCondition>$v</transitionCondition></source></sources>`, use + "</scope></flow>",
		}, "4>2 5>3"},
		"a catch with a type declares": {[]string{
			v, `<faultHandlers><catch faultVariable="v" faultElement="x:e">`, use + "</catch></faultHandlers><empty/>",
		}, "4>3"},
		"a catch with no type does not": {[]string{
			v, `<faultHandlers><catch faultName="x:f" faultVariable="v">`, use + "</catch></faultHandlers><empty/>",
		}, "4>2"},
		"an event sees its own scope": {[]string{
			link, `<eventHandlers><onEvent partnerLink="p" operation="o" variable="v" element="x:e">`, "<scope>" + link, use + "</scope></onEvent></eventHandlers><empty/>",
		}, "3>4 5>3"},
		"a sub-process sees where it is written": {[]string{
			v, `<o:inlineSubProcess name="S">` + use + "</o:inlineSubProcess>", "<scope>" + v + `<extensionActivity><o:call target="S"/></extensionActivity></scope>`,
		}, "3>2"},
		"a parameter stands for its argument": {[]string{
			`<o:inlineSubProcess name="S">` + v + use + "</o:inlineSubProcess>",
			"<scope>" + v, `<extensionActivity><o:call target="S"><o:param name="v" variable="v"/></o:call></extensionActivity></scope>`,
		}, "2>3"},
	} {
		p, err := parse(t, executable, strings.Join(c.lines, "\n"))
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := bindings(p); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestAParameterDoesNotCaptureAnotherVariable(t *testing.T) {
	const (
		sub  = `<o:inlineSubProcess name="S"><variables><variable name="p"/></variables><if><condition>$p != $a</condition><exit/></if></o:inlineSubProcess>`
		call = `<o:call target="S"><o:param name="p" variable="a"/></o:call>`
	)
	if _, err := parse(t, executable, sub+call); err != nil {
		t.Errorf("where $p and $a are one variable: %v", err)
	}
	_, err := parse(t, executable, sub+"\n"+`<scope><variables><variable name="a"/></variables>`+call+"</scope>")
	if err == nil || !strings.Contains(err.Error(), "two variables named a, those of lines 3 and 1") {
		t.Errorf("where they are two: %v", err)
	}
}
