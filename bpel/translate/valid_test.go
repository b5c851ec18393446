package translate_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/troth-verify/troth/bpel"
	"github.com/troth-verify/troth/bpel/translate"
	"github.com/troth-verify/troth/ctlc"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/testkit/bpeltest"
	"github.com/troth-verify/troth/internal/testkit/systemtest"
	"github.com/troth-verify/troth/internal/xml/xpath"
)

// withSchema explores a process that takes the element r into $in. Content is what lies in
// r's type, and definitions are further ones of the schema. In the body, "if X" and
// "set X = Y" stand for activities; an if tells the party Yes or No.
func withSchema(t *testing.T, content, definitions string, body ...string) bpeltest.Model {
	t.Helper()
	folder := t.TempDir()
	schema := `<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t" targetNamespace="urn:t">` + definitions +
		`<element name="r"><complexType>` + content + `</complexType></element></schema>`
	if err := os.WriteFile(filepath.Join(folder, "t.xsd"), []byte(schema), 0o600); err != nil {
		t.Fatal(err)
	}
	process := `<process name="P" targetNamespace="urn:p" xmlns="http://docs.oasis-open.org/wsbpel/2.0/process/executable" xmlns:t="urn:t"
		xmlns:xsd="http://www.w3.org/2001/XMLSchema"><import namespace="urn:t" location="t.xsd" importType="http://www.w3.org/2001/XMLSchema"/>
		<partnerLinks><partnerLink name="C" myRole="p"/><partnerLink name="Yes" partnerRole="p"/><partnerLink name="No" partnerRole="p"/></partnerLinks>
		<variables><variable name="in" element="t:r"/><variable name="other" element="t:r"/><variable name="x" type="xsd:double"/>
		<variable name="n" type="xsd:int"/><variable name="s" type="xsd:string"/></variables>
		<sequence><receive partnerLink="C" operation="go" variable="in" createInstance="yes"/>`
	for _, line := range body {
		if condition, ok := strings.CutPrefix(line, "if "); ok {
			line = `<if><condition>` + escape(condition) + `</condition>` + tell("Yes") + `<else>` + tell("No") + `</else></if>`
		} else if assignment, ok := strings.CutPrefix(line, "set "); ok {
			to, from, _ := strings.Cut(assignment, " = ")
			line = `<assign><copy><from>` + escape(from) + `</from><to>` + to + `</to></copy></assign>`
		}
		process += "\n" + line
	}
	read, err := bpeltest.ReadXML(filepath.Join(folder, "p.bpel"), []byte(process+`</sequence></process>`), bpel.Options{})
	if err != nil {
		t.Fatal(err)
	}
	system, err := translate.Translate(t.Context(), read, bpeltest.Labels(t, read), translate.Options{PartnerFaults: translate.NoFaults})
	if err != nil {
		t.Fatal(err)
	}
	graph, err := ctlc.Explore(t.Context(), systemtest.Model(t, system), ctlc.Options{Threads: 1, MaxStates: 1 << 20})
	if err != nil {
		t.Fatal(err)
	}
	return bpeltest.Model{System: system, Graph: graph}
}

func escape(condition string) string { return "<![CDATA[" + condition + "]]>" }

func tell(party string) string { return `<invoke partnerLink="` + party + `" operation="tell"/>` }

const receiveOther = `<receive partnerLink="C" operation="more" variable="other"/>`

// exactness has the outcomes of a model of at most six digits, and tells of each whether
// some run to it rests on no approximation.
func exactness(m bpeltest.Model) map[string]bool {
	type run struct {
		state   ctlc.ID
		outcome string
		exact   bool
	}
	found, seen := map[string]bool{}, map[run]bool{}
	for todo := []run{{exact: true}}; len(todo) > 0; todo = todo[1:] {
		r := todo[0]
		if seen[r] || len(r.outcome) > 6 {
			continue
		}
		seen[r] = true
		for i, action := range m.Graph.Actions(r.state) {
			if action == ctlc.Rest {
				found[r.outcome] = found[r.outcome] || r.exact
				continue
			}
			digit := map[string]string{"Yes": "1", "No": "0"}[m.Agents[annotation.Of(m.System).Steps[action].Receiver]]
			todo = append(todo, run{m.Graph.Successors(r.state)[i], r.outcome + digit, r.exact && m.Transitions[action].Assumptions == nil})
		}
	}
	return found
}

func restricted(name, base, facets, attributes string) string {
	return fmt.Sprintf(`<element name="%s" %s><simpleType><restriction base="%s">%s</restriction></simpleType></element>`, name, attributes, base, facets)
}

func sequence(elements ...string) string {
	return "<sequence>" + strings.Join(elements, "") + "</sequence>"
}

const (
	statuses   = `<enumeration value="OPEN"/><enumeration value="SHUT"/>`
	namedTypes = `<simpleType name="Wide"><restriction base="string">` + statuses + `<enumeration value="LOST"/></restriction></simpleType>` +
		`<simpleType name="Status"><restriction base="t:Wide">` + statuses + `</restriction></simpleType>` +
		`<simpleType name="Percent"><restriction base="int"><minInclusive value="0"/><maxInclusive value="100"/></restriction></simpleType>`
	order = `<sequence><element name="status" type="t:Status"/><element name="ok" type="boolean"/><element name="maybe" type="boolean" minOccurs="0"/>` +
		`<element name="share"><simpleType><restriction base="t:Percent"><minExclusive value="0"/></restriction></simpleType></element>` +
		`<element name="price"><simpleType><restriction base="decimal"><fractionDigits value="2"/></restriction></simpleType></element>` +
		`<element name="zip"><simpleType><restriction base="string"><pattern value="[0-9]{5}"/></restriction></simpleType></element>` +
		`<element name="text" type="string"/><element name="nil" type="int" nillable="true"/><element name="a" type="int"/><element name="b" type="int"/>` +
		`<element name="item" type="string" minOccurs="0" maxOccurs="unbounded"/><element name="pair" type="string" minOccurs="2" maxOccurs="2"/>` +
		`<choice><element name="card" type="string"/><element name="cash" type="string"/></choice>` +
		`<choice><element name="mail" type="string"/><element name="fax" type="string"/><sequence><element name="street" type="string"/>` +
		`<element name="floor" type="string" minOccurs="0"/></sequence></choice>` +
		`<element name="leg" minOccurs="0" maxOccurs="unbounded"><complexType><choice>` +
		`<element name="air" type="string"/><element name="car" type="string"/><element name="bed" type="string"/></choice></complexType></element></sequence>` +
		`<attribute name="state" type="t:Status" use="required"/>`
)

// An outcome with a question mark rests on an approximation.
func TestValidData(t *testing.T) {
	loop := func(condition, step string) string {
		return `<while><condition>` + escape(condition) + `</condition><sequence>` + tell("Yes") +
			`<assign><copy><from>$n ` + step + `</from><to>$n</to></copy></assign></sequence></while>`
	}
	forEach := func(first, last string) string {
		return `<forEach counterName="i" parallel="no"><startCounterValue>` + first + `</startCounterValue><finalCounterValue>` + last +
			`</finalCounterValue><scope>` + tell("Yes") + `</scope></forEach>`
	}
	const rounds = "0 10 110? 1110? 11110? 111110?"
	for _, c := range []struct{ name, body, outcomes string }{
		{"an enumeration, restricted twice", "if $in/status = 'OPEN'; if $in/status = 'SHUT'; if $in/status = 'LOST'", "010 100"},
		{"an attribute", "if $in/@state != 'OPEN'; if $in/@state = 'SHUT'", "00 11"},
		{"an enumeration through a copy", "set $s = $in/status; if $s = 'OPEN'; if $s = 'SHUT'", "01 10"},
		{"the lengths and prefixes of an enumeration", "if string-length($in/status) = 4; if starts-with($in/status, 'O'); if $in/status = 'OPEN'", "100 111"},
		{"a copy checks no facet", "set $in/status = 'LOST'; if $in/status = 'LOST'", "1"},
		{"bounds", "if $in/share > 0; if $in/share <= 100; if $in/share = 100", "110 111"},
		{"fraction digits", "if $in/price <= 9.99; if $in/price >= 10", "01 10"},
		{"digits are a number", "if $in/zip < 50000; if $in/zip >= 50000", "01 10"},
		{"a required node", "if $in/text; if count($in/pair) = 2; if $in/pair[2]", "111"},
		{"NaN through a copy", "set $x = number($in/text); if $x > 5; if $x <= 5", "00 01 10"},
		{"NaN through a sum", "set $x = $in/text * 2; if $x > 5; if $x <= 5", "00? 01? 10?"},
		{"nil", "if $in/nil > 5; if $in/nil <= 5", "00? 01 10"},
		{"a list", "if $in/item = 'a'; if $in/item != 'a'", "00? 01 10 11"},
		{"a list through a copy", "set $other = $in; if $other/pair = 'a'; if $in/pair = 'b'; if $in/pair = 'c'", "000 001 010 011 100 101 110"},
		{"a copy shows that a list has one node", "set $in/item = 'a'; if $in/item != 'a'; if count($in/item) = 1", "01"},
		{"a literal list", `<assign><copy><from><literal><t:r xmlns=""><item>a</item><item>bc</item></t:r></literal></from><to>$other</to></copy></assign>; ` +
			"if $other/item = 'bc'; if $other/item = 'c'; if count($other/item) = 2; if string-length($other/item[2]) = 2", "1011"},
		{"a count through a copy", "set $n = count($in/item); if $n = 0; if $in/item", "01 10"},
		{"a count less one", "set $n = count($in/item) - 1; if $n >= 0; if count($in/item) - 1 < 0", "01 10"},
		{"counts in a choice", "if count($in/card) > 0; if count($in/cash) > 0", "00? 01 10 11?"},
		{"three alternatives", "if $in/mail; if $in/fax; if $in/street", "000? 001 010 011? 100 101? 110? 111?"},
		{"two of three alternatives", "if $in/mail; if $in/fax", "00 01 10 11?"},
		{"a sequence in a choice", "if $in/street; if $in/floor", "00 01? 10 11"},
		{"counts in a list of choices", "if count($in/leg/air) > 0; if count($in/leg/car) > 0; if count($in/leg/bed) > 0", "000 001 010 011 100 101 110 111"},
		// A test for presence may also be one of the first item alone, which has one alternative.
		{"a list of choices", "if $in/leg/air; if $in/leg/car; if $in/leg/bed", "000 001 010 011? 100 101? 110? 111?"},
		{"a list of choices, with its count", "if count($in/leg) = 1; if $in/leg/air; if $in/leg/car", "000 001 010 011? 100 101 110 111?"},
		{"a count with a predicate", "if count($in/item[. = 'a']) > 0; if count($in/item[. = 'a']) = 0", "01? 10?"},
		{"a length through a copy", "set $s = $in/text; if string-length($s) > 0; if $in/text = ''", "01 10"},
		{"a while up to a count", "set $n = 1; " + loop("$n <= count($in/item)", "+ 1") + "; if false()", rounds},
		{"a while from 0", "set $n = 0; " + loop("$n < $in/a", "+ 1") + "; if false()", rounds},
		{"a while down from a count", "set $n = count($in/item); " + loop("$n > 0", "- 1") + "; if false()", rounds},
		{"a forEach", forEach("1", "count($in/item)") + "; if false()", rounds},
		{"a forEach from 0", forEach("0", "count($in/item) - 1") + "; if false()", " 10 110? 1110? 11110? 111110?"}, // -1 is a fault,
		{"a forEach after a test", "if count($in/item) > 0; " + forEach("1", "count($in/item)"), "0 11 111111? 11111? 1111? 111?"},
		{"an order", "if $in/a < $in/b; if $in/b < $in/a; if $in/a = $in/b", "001 010 100"},
		{"an order of two messages, through a copy", receiveOther + "; set $n = $in/a; if $n < $other/a; if $other/a > $in/a", "00 11"},
		{"an order ends with a write", "if $in/a < $in/b; " + receiveOther + "; set $in/a = $other/a; if $in/a < $in/b", "00 01 10 11"},
		{"a value and its copy", "set $n = $in/a; if $n = $in/a; if $n < $in/a", "10"},
		{"an order in a flag", "set $s = $in/a > $in/b; if $s = 'true'; if $in/a <= $in/b", "01 10"},
	} {
		t.Run(c.name, func(t *testing.T) {
			var got []string
			for outcome, exact := range exactness(withSchema(t, order, namedTypes, strings.Split(c.body, "; ")...)) {
				got = append(got, outcome+map[bool]string{false: "?"}[exact])
			}
			if slices.Sort(got); strings.Join(got, " ") != c.outcomes {
				t.Errorf("got %q, want %q", got, c.outcomes)
			}
		})
	}
}

func TestConstantConditionsAndDefensiveBranches(t *testing.T) {
	chain := func(conditions ...string) string {
		text := `<if><condition>` + escape(conditions[0]) + `</condition>` + tell("Yes")
		for _, condition := range conditions[1:] {
			text += `<elseif><condition>` + escape(condition) + `</condition>` + tell("Yes") + `</elseif>`
		}
		return text + `<else>` + tell("No") + `</else></if>`
	}
	for _, c := range []struct{ name, body, rule, text string }{
		{"an else after every value", chain("$in/status = 'OPEN'", "$in/status = 'SHUT'"), "", ""},
		{"an else after every pair", chain("$in/status = 'OPEN' and $in/@state = 'OPEN'", "$in/status = 'SHUT'", "$in/@state = 'SHUT'"), "", ""},
		{"a guard of a range", "if $in/share < 1 or $in/share > 100", "", ""},
		{"a guard through a flag", "set $s = $in/share > 100; if $s = 'true'", "", ""},
		{"a guard of a required node", "if not($in/text) or count($in/pair) = 0 or $in/status = ''", "", ""},
		{"a guard of the spelling", "if $in/status = 'OPEN' or $in/status = 'open'", "", ""},
		{"a value of the process's own", "set $in/status = 'Open'; <if><condition>$in/status = 'Open'</condition>" + tell("Yes") + "</if>", "", ""},
		{"an optional boolean", "if $in/maybe", "", ""},
		{"a boolean in XPath 2.0", `<if><condition expressionLanguage="urn:oasis:names:tc:wsbpel:2.0:sublang:xpath2.0">$in/ok = true()</condition>` + tell("Yes") + `</if>`, "", ""},
		{"a branch that repeats another", chain("$in/status = 'OPEN'", "$in/status = 'OPEN'"), "unreachable-activity", ""},
		{"a typo", "if $in/status = 'Shut'", "constant-condition", "never true; the nearest value that its schema allows is 'SHUT'"},
		{"a typo after a copy", "set $s = $in/@state; if 'OPNE' != $s", "constant-condition", "always true; the nearest value that its schema allows is 'OPEN'"},
		{"a boolean's spelling", "if $in/ok = 'True'", "constant-condition", "'true'"},
		{"a boolean element", "if not($in/ok)", "constant-condition", "$in/ok = 'true'"},
		{"a boolean element and false()", "if $in/ok = false()", "constant-condition", "$in/ok = 'true'"},
		{"a boolean element that the process sets", "set $in/ok = false(); if $in/ok", "constant-condition", "$in/ok = 'true'"},
	} {
		t.Run(c.name, func(t *testing.T) {
			m := withSchema(t, order, namedTypes, strings.Split(c.body, "; ")...)
			var rules, texts []string
			found := m.Findings
			for _, f := range m.Faults(t) {
				found = append(found, f.Diagnostic)
			}
			for _, f := range found {
				if f.Rule == annotation.ConstantCondition || f.Rule == annotation.UnreachableActivity {
					rules, texts = append(rules, string(f.Rule)), append(texts, f.Message)
				}
			}
			if strings.Join(rules, " ") != c.rule || !strings.Contains(strings.Join(texts, " "), c.text) {
				t.Errorf("got %v %q, want %s %q", rules, texts, c.rule, c.text)
			}
		})
	}
}

// A document has the texts of the nodes that each path selects.
type document map[string][]string

// holds evaluates a condition by XPath 1.0's rules for sets of nodes.
func (d document) holds(e xpath.Expr) bool {
	nodes := func(e xpath.Expr) []xpath.Value {
		var values []xpath.Value
		if _, isPath := e.(*xpath.Path); isPath {
			for _, text := range d[e.String()] {
				values = append(values, xpath.NodeValue(text))
			}
			return values
		}
		value, _ := xpath.Eval(e, func(e xpath.Expr) (xpath.Value, bool) {
			if count, ok := e.(*xpath.Call); ok {
				return xpath.NumberValue(float64(len(d[count.Args[0].String()]))), true
			}
			return xpath.StringValue(append(slices.Clip(d[e.String()]), "")[0]), true
		})
		return []xpath.Value{value}
	}
	comparison, ok := e.(*xpath.Binary)
	if !ok {
		return slices.ContainsFunc(nodes(e), xpath.Value.AsBoolean)
	}
	return slices.ContainsFunc(nodes(comparison.X), func(x xpath.Value) bool {
		return slices.ContainsFunc(nodes(comparison.Y), func(y xpath.Value) bool { return xpath.Compare(comparison.Op, x, y) })
	})
}

// words returns all the lists of some letters, up to a length.
func words(letters []string, longest int) [][]string {
	all := [][]string{nil}
	for i := 0; len(all[i]) < longest; i++ {
		for _, letter := range letters {
			all = append(all, append(slices.Clip(all[i]), letter))
		}
	}
	return all
}

// A family draws a schema, with enough of its valid documents to show every outcome
// of some conditions. In those, OP, EQ, N and L stand for operators and literals.
type family func(r *rand.Rand) (content string, documents []document, conditions []string)

func oneOf[T any](r *rand.Rand, options ...T) T { return options[r.IntN(len(options))] }

func lists(r *rand.Rand) (string, []document, []string) {
	least, most, boxes := r.IntN(3), oneOf(r, "2", "3", "unbounded"), r.IntN(2)
	var documents []document
	if boxes == 0 {
		documents = append(documents, document{})
	}
	longest, err := strconv.Atoi(most)
	if err != nil {
		longest = 5
	}
	for _, kinds := range words([]string{"a", "b", "ab", "z"}, longest) {
		if n := len(kinds); n >= least {
			documents = append(documents, document{"$in/box": {""}, "$in/box/item": kinds, "$in/box/item/kind": kinds,
				"$in/box/item[1]/kind": kinds[:min(n, 1)], "$in/box/item[2]": kinds[min(n, 1):min(n, 2)], "$in/box/item[2]/kind": kinds[min(n, 1):min(n, 2)]})
		}
	}
	item := fmt.Sprintf(`<element name="item" minOccurs="%d" maxOccurs="%s"><complexType>%s</complexType></element>`, least, most, sequence(`<element name="kind" type="string"/>`))
	return sequence(fmt.Sprintf(`<element name="box" minOccurs="%d"><complexType>%s</complexType></element>`, boxes, sequence(item))), documents, []string{
		"$in/box", "$in/box/item", "$in/box/item[2]", "count($in/box/item) OP N", "count($in/box/item/kind) OP N", "count($in/box) OP N",
		"$in/box/item/kind EQ L", "$in/box/item/kind EQ L", "$in/box/item[1]/kind EQ L", "$in/box/item[2]/kind EQ L",
	}
}

func numbers(r *rand.Rand) (string, []document, []string) {
	content, documents := "", []document{{}}
	for _, name := range []string{"a", "b", "c"} {
		var element string
		var texts []string
		for n := -4; n <= 8; n++ {
			texts = append(texts, strconv.Itoa(n))
		}
		switch r.IntN(6) {
		case 0:
			element, texts = restricted(name, "int", `<minInclusive value="1"/><maxExclusive value="4"/>`, ""), []string{"1", "2", "3"}
		case 1:
			element, texts = restricted(name, "int", `<enumeration value="0"/><enumeration value="2"/>`, ""), []string{"0", "2"}
		case 2:
			element, texts = restricted(name, "unsignedInt", "", `minOccurs="0"`), append(texts[4:], "")
		case 3:
			element, texts = restricted(name, "string", "", ""), append(texts, "-0.5", "0.3", "0.6", "1.3", "1.6", "2.3", "2.6", "3.5", "x", "y", "z")
		default:
			element = restricted(name, "int", "", "")
		}
		var longer []document
		for _, d := range documents {
			for _, text := range texts {
				with := maps.Clone(d)
				with["$in/"+name], longer = strings.Fields(text), append(longer, with)
			}
		}
		content, documents = content+element, longer
	}
	return sequence(content), documents, []string{"$in/a OP N", "$in/b OP N", "$in/c OP N", "$in/a OP $in/b", "$in/b OP $in/a", "$in/b OP $in/c", "$in/c OP $in/a"}
}

func texts(r *rand.Rand) (string, []document, []string) {
	least, most, fewest := r.IntN(3), oneOf(r, 2, 3, 6), r.IntN(2)
	var valid []string
	for _, letters := range words([]string{"a", "b", "z"}, most) {
		if len(letters) >= least {
			valid = append(valid, strings.Join(letters, ""))
		}
	}
	facets := fmt.Sprintf(`<minLength value="%d"/><maxLength value="%d"/>`, least, most)
	if r.IntN(4) == 0 {
		facets, valid = `<enumeration value="a"/><enumeration value="ab"/><enumeration value="zba"/>`, []string{"a", "ab", "zba"}
	}
	var documents []document
	for _, code := range []string{"a", "b"} {
		if fewest == 0 {
			documents = append(documents, document{"$in/code": {code}})
		}
		for _, text := range valid {
			documents = append(documents, document{"$in/s": {text}, "$in/code": {code}})
		}
	}
	return sequence(restricted("s", "string", facets, fmt.Sprintf(`minOccurs="%d"`, fewest)), restricted("code", "string", `<enumeration value="a"/><enumeration value="b"/>`, "")),
		documents, []string{"$in/s", "$in/s EQ L", "$in/s EQ ''", "starts-with($in/s, L)", "contains($in/s, L)", "string-length($in/s) OP N", "$in/s EQ $in/code", "$in/code EQ L"}
}

// Every outcome of a valid document is one of the model, and every outcome of the model
// that rests on no approximation is one of a valid document.
func TestClassesAgreeWithDocuments(t *testing.T) {
	exactOutcomes, realOutcomes := 0, 0
	for seed := range uint64(150) {
		r := rand.New(rand.NewPCG(seed, 13))
		content, documents, patterns := []family{lists, numbers, texts}[seed%3](r)
		body, conditions := []string{"set $other = $in"}, []xpath.Expr{}
		for range 2 + r.IntN(3) {
			text := strings.NewReplacer("OP", oneOf(r, "=", "!=", "<", "<=", ">", ">="), "EQ", oneOf(r, "=", "!="),
				"N", strconv.Itoa(r.IntN(4)), "L", oneOf(r, "'a'", "'b'", "'ab'")).Replace(oneOf(r, patterns...))
			condition, err := xpath.Parse(text, source.Pos{}, "")
			if err != nil {
				t.Fatal(err)
			}
			body, conditions = append(body, "if "+strings.Replace(text, "$in", "$other", r.IntN(2))), append(conditions, condition)
		}
		concrete := map[string]document{}
		for _, d := range documents {
			outcome := ""
			for _, condition := range conditions {
				outcome += map[bool]string{true: "1", false: "0"}[d.holds(condition)]
			}
			concrete[outcome] = d
		}
		abstract := exactness(withSchema(t, content, "", body...))
		for outcome, d := range concrete {
			exact, found := abstract[outcome]
			if realOutcomes++; exact {
				exactOutcomes++
			} else if !found {
				t.Errorf("seed %d: the model lacks %s, of %v\n%q\n%s", seed, outcome, d, body[1:], content)
			}
		}
		for outcome, exact := range abstract {
			if exact && concrete[outcome] == nil {
				t.Errorf("seed %d: no document has %s\n%q\n%s", seed, outcome, body[1:], content)
			}
		}
	}
	// Marking every outcome as an approximation would pass too.
	if t.Logf("%d of %d real outcomes are exact", exactOutcomes, realOutcomes); exactOutcomes < realOutcomes*3/4 {
		t.Error("too few are")
	}
}
