package store

import (
	"database/sql"
	"encoding/binary"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/troth-verify/troth/automata"
	"github.com/troth-verify/troth/automata/expr"
	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/internal/compiler/annotation"
	"github.com/troth-verify/troth/internal/testkit/seeded"
	"github.com/troth-verify/troth/internal/testkit/systemtest"
)

func TestMain(m *testing.M) { seeded.Main(m, 100) }

// sample is a buyer that sends an order, which the process passes to a seller.
func sample() *automata.System {
	const channel, count, turn, buyerEnd, sellerEnd = 0, 1, 2, 3, 4
	const buyer, seller = 1, 2
	at := source.Pos{Line: 7, Column: 3}
	beside := source.Pos{Line: 5, Column: 1, Composed: "seller.bpel"}
	set := func(v expr.Var, value int) expr.Assignment { return expr.Assignment{Var: v, Value: expr.Const(value)} }
	buffer := expr.EnumerationType("empty", "order")
	system := &automata.System{
		Name:   "Ordering",
		Agents: []string{"Environment", "Buyer", "Seller"},
		Variables: []automata.Variable{
			{Name: "channel", Role: annotation.Channel, Type: expr.EnumerationType("start", "taken", "passed")},
			{Name: "count", Role: annotation.Data, Type: expr.RangeType(-1, 3), Initial: 1},
			{Name: "turn", Agent: buyer, Role: annotation.Turn, Type: expr.BooleanType(), Initial: 1},
			{Name: "Buyer_Seller", Agent: buyer, Role: annotation.Buffer, Type: buffer},
			{Name: "Buyer_Seller", Agent: seller, Role: annotation.Buffer, Type: buffer},
		},
		Transitions: []automata.Transition{{
			Name: "send_order", Actor: buyer, Guard: expr.And(expr.Is(channel, 0), expr.Is(turn, 1)), Origin: beside,
			Assignments: []expr.Assignment{set(channel, 1), set(turn, 0), set(buyerEnd, 1)}, Text: "Buyer sends order",
		}, {
			Name: "Pass", Guard: expr.Is(channel, 1), Assumptions: []int{1},
			Assignments: []expr.Assignment{set(sellerEnd, 1), {Var: count, Value: expr.Binary(expr.OpAdd, expr.Ref(count), expr.Const(1))}},
		}},
		Atoms:       []automata.Atom{{Name: "order", Condition: expr.Is(sellerEnd, 1)}},
		Properties:  []automata.Property{{Name: "p", Formula: formula.Atom("order"), Expect: automata.ExpectFalse, Text: "It\x00's \xff"}},
		Assumptions: []automata.Assumption{{Message: "first"}, {Pos: beside, Message: "second"}},
		Findings:    []source.Diagnostic{{File: "a.wsdl", Pos: at, Severity: source.Warning, Rule: "odd", Message: "look"}},
	}
	return annotation.Attach(system, &annotation.Composition{
		Activities: []annotation.Activity{
			{Type: "sequence", Parent: annotation.None}, {Type: "receive"}, {Name: "Pass", Type: "invoke", Parent: 1, Pos: beside, Part: annotation.Ordinary},
		},
		Locations:   []annotation.Location{{Activity: annotation.None}, {Value: 1, Activity: 1, Next: beside, Held: true}, {Value: 2, Activity: 2, Final: true}, {Channel: count}},
		Edges:       2,
		Settings:    []annotation.Setting{{Name: "engine", Value: "ode"}},
		NotChecked:  []source.Rule{"SA00001"},
		Acceptances: []annotation.Acceptance{{Rule: "odd", Reason: "known", From: beside, To: at, File: "a.contract", Pos: at}},
		Steps: []annotation.Step{{
			To: 1, Activity: 1, Sender: buyer, Takes: "order", Writes: []annotation.Write{{Var: count, Name: "$count", Least: -2, Lo: -1, Hi: 2}},
		}, {From: 1, To: 2, Activity: 2, Receiver: seller, Sends: "order", Events: []annotation.Event{
			{Kind: annotation.Copies, Clause: annotation.None, Behaviour: annotation.None, From: []annotation.AccessPath{"a", "b"}},
			{Kind: annotation.Behaves, Pos: beside, Party: buyer, Instance: 1, To: []annotation.AccessPath{"c"}},
		}, Assertions: []annotation.Assertion{{
			Diagnostic: source.Diagnostic{Pos: beside, Severity: source.Error, Rule: annotation.MissingReply, Message: "reply"},
			Condition:  expr.Is(count, 2), Fatal: true,
		}}}},
		Messages: []annotation.Message{{Name: "order", Aliases: []string{"place"}, Sender: buyer, Sent: expr.Is(channel, 1), Followed: true}},
		Buffers:  []annotation.SharedBuffer{{Ends: [2]expr.Var{buyerEnd, sellerEnd}}},
		Clauses: []annotation.Clause{{
			ID: "1", Debtor: buyer, Creditor: seller, Pos: at, Condition: expr.Is(channel, 0), Instances: 2,
			Behaviours: []annotation.Behaviour{{Message: "place", Content: "order", Desired: true, Sent: expr.Is(channel, 1)}},
		}, {ID: "2", ByProcess: true, ToProcess: true, Condition: expr.Bool(false), Recovery: expr.Is(channel, 2)}},
		Probes: []automata.Atom{{Name: "$count > 1", Condition: expr.Binary(expr.OpGt, expr.Ref(count), expr.Const(1))}},
	})
}

func must(t rapid.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func stored(t *testing.T, system *automata.System) *Store {
	t.Helper()
	s, err := New(system)
	must(t, err)
	t.Cleanup(func() { must(t, s.Close()) })
	return s
}

func saved(t *testing.T, s *Store) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "a model#.db")
	must(t, s.Save(path))
	return path
}

// printed replaces formulas by their text, since a stored one has positions.
func printed(s *automata.System) *automata.System {
	flat := *s
	flat.Properties = slices.Clone(s.Properties)
	for i, p := range flat.Properties {
		flat.Properties[i].Formula = formula.Atom(p.Formula.String())
	}
	return &flat
}

func TestSavedStoreHoldsTheWholeSystem(t *testing.T) {
	s, err := Open(saved(t, stored(t, sample())))
	must(t, err)
	must(t, s.Close())
	if !reflect.DeepEqual(printed(s.System()), printed(sample())) {
		t.Errorf("read back\n%+v\n%+v", s.System(), annotation.Of(s.System()))
	}
}

// A field that is added to the model must be added to the sample, and so to the store.
func TestSampleUsesEveryField(t *testing.T) {
	used := map[string]bool{}
	var visit func(v reflect.Value)
	visit = func(v reflect.Value) {
		switch {
		case v.Type() == reflect.TypeFor[*formula.Formula]():
		case v.Kind() == reflect.Pointer && !v.IsNil():
			visit(v.Elem())
		case v.Kind() == reflect.Slice:
			for i := range v.Len() {
				visit(v.Index(i))
			}
		case v.Kind() == reflect.Struct:
			for field, value := range v.Fields() {
				name := v.Type().Name() + "." + field.Name
				used[name] = used[name] || !value.IsZero()
				visit(value)
			}
		}
	}
	visit(reflect.ValueOf(sample()))
	for name, isUsed := range used {
		if !isUsed {
			t.Errorf("the sample leaves %s zero", name)
		}
	}
}

func TestRandomSystemsComeBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		system := systemtest.Draw(t)
		s, err := New(system)
		must(t, err)
		must(t, s.Close())
		if !reflect.DeepEqual(printed(s.System()), printed(system)) {
			t.Errorf("stored\n%+v\nread back\n%+v", system, s.System())
		}
	})
}

func TestStatesTable(t *testing.T) {
	var got []string
	must(t, stored(t, sample()).query("SELECT * FROM States_table", func(rows *sql.Rows) error {
		if got == nil {
			columns, _ := rows.Columns()
			got = append(got, strings.Join(columns, " "))
		}
		var c [9]sql.NullString
		err := rows.Scan(&c[0], &c[1], &c[2], &c[3], &c[4], &c[5], &c[6], &c[7], &c[8])
		var cells []string
		for _, cell := range c {
			cells = append(cells, cell.String)
		}
		got = append(got, strings.Join(cells, "|"))
		return err
	}))
	want := []string{
		"StateID StateName SourceStateID ActionName EffectingService EffectedService VariableName VariableValue ActivityType",
		"1|taken|0|send_order|Buyer|Environment|channel|taken|receive",
		"1|taken|0|send_order|Buyer|Buyer|turn|false|receive",
		"1|taken|0|send_order|Buyer|Buyer|Buyer_Seller|order|receive",
		"2|passed|1|Pass|Environment|Seller|Buyer_Seller|order|invoke",
		"2|passed|1|Pass|Environment|Environment|count||invoke",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
}

func TestProjection(t *testing.T) {
	projections, err := stored(t, sample()).Project()
	must(t, err)
	var got []string
	for _, p := range projections {
		text := fmt.Sprint(p.Variables, p.Shared)
		for _, m := range p.Moves {
			text += fmt.Sprintf(" %d:%d/%d", m.Transition, len(m.Conditions), len(m.Assignments))
		}
		got = append(got, text)
	}
	if want := []string{"[0 1] map[] 0:1/1 1:1/1", "[2 3] map[3:2] 0:1/2", "[4] map[4:1] 1:0/1"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestDamageIsNamed(t *testing.T) {
	for damage, want := range map[string]string{
		"PRAGMA application_id = 7":                                     "database of another program",
		"PRAGMA user_version = 3":                                       "format version 3",
		"DROP TABLE probes":                                             "no table probes",
		"DROP TABLE atoms; CREATE VIEW atoms AS SELECT 0":               "no table atoms",
		"ALTER TABLE atoms ADD COLUMN extra":                            "table atoms: a column is missing",
		"DELETE FROM system":                                            "must have one row",
		"DELETE FROM agents WHERE id = 1":                               "table agents: row 1 is missing",
		"DELETE FROM guards WHERE transition = 1":                       "no guard",
		"DELETE FROM steps WHERE id = 1":                                "table events: 1 is not the id",
		"DELETE FROM value_names WHERE variable = 4":                    "no valid type",
		"UPDATE variables SET agent = 3":                                "table variables: 3 is not the id",
		"UPDATE variables SET initial = 9":                              "no valid type",
		"UPDATE variables SET min = 'low'":                              "wrong type",
		"UPDATE variables SET kind = 'real'":                            "real is not a word",
		"UPDATE operands SET operand = expression":                      "does not come before",
		"UPDATE expressions SET operator = 'if' WHERE operator = '+'":   "cannot have 2 operands",
		"UPDATE expressions SET value = 5 WHERE operator = 'variable'":  "no such variable",
		"UPDATE expressions SET value = 50 WHERE operator = 'constant'": "outside its type",
		"UPDATE assignments SET variable = 0":                           "two values",
		"UPDATE approximations SET assumption = -1":                     "-1 is not the id",
		"UPDATE properties SET formula = 'AG('":                         "not a formula",
		"UPDATE activities SET parent = id":                             "table activities: 0 is not the id",
		"UPDATE locations SET value = 4":                                "not a value of its channel",
		"UPDATE events SET behaviour = 1":                               "incomplete event",
		"UPDATE events SET kind = 'opens'":                              "incomplete event",
		"PRAGMA user_version = 0":                                       "no format version",
		"ALTER TABLE atoms ADD COLUMN extra DEFAULT 1":                  "table atoms has a computed column",
		"ALTER TABLE atoms DROP COLUMN name; ALTER TABLE atoms ADD COLUMN name AS (zeroblob(100))": "table atoms has a computed column",
	} {
		s := stored(t, sample())
		must(t, s.exec(damage))
		_ = s.seal() // fails if a table is gone
		if _, err := load(imageOf(t, s)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", damage, err, want)
		}
	}
}

func TestSealTellsOfEditedRows(t *testing.T) {
	for _, edit := range []string{"UPDATE behaviours SET desired = 0", "DELETE FROM probes", "DELETE FROM seal", "UPDATE atoms SET name = 'Order'"} {
		s := stored(t, sample())
		must(t, s.seal())
		must(t, s.exec(edit))
		if _, err := load(imageOf(t, s)); err == nil || !strings.Contains(err.Error(), "rows have changed") {
			t.Errorf("%s: got %v", edit, err)
		}
	}
}

// Each of these would never end if it were run.
func TestForeignObjectsAreNotRun(t *testing.T) {
	const endless = "WITH RECURSIVE n (id) AS (SELECT 0 UNION ALL SELECT id + 1 FROM n) SELECT id, 'x' AS name, 'x' AS type FROM n ORDER BY -id"
	for addition, opens := range map[string]bool{
		"CREATE VIEW mine AS " + endless:              true,
		"CREATE VIEW pragma_table_list AS " + endless: true,
		"CREATE VIEW mine AS " + endless + "; CREATE TRIGGER watch AFTER INSERT ON seal BEGIN SELECT * FROM mine; END": true,
		"DROP TABLE agents; CREATE VIEW agents AS " + endless:                                                          false,
		"DROP TABLE seal; CREATE VIEW SEAL AS " + endless:                                                              false,
	} {
		s := stored(t, sample())
		must(t, s.seal())
		must(t, s.exec(addition))
		opened, err := load(imageOf(t, s))
		if (err == nil) != opens {
			t.Errorf("%s: got %v", addition, err)
		} else if opens {
			must(t, opened.Close())
		}
	}
}

func TestEveryTruncationIsRefused(t *testing.T) {
	s := stored(t, sample())
	must(t, s.seal())
	whole := imageOf(t, s)
	for length := 1; length < len(whole); length += 1 + length/8 {
		if _, err := load(slices.Clone(whole[:length])); err == nil || !strings.Contains(err.Error(), "the store is damaged") {
			t.Errorf("with %d bytes: got %v", length, err)
		}
	}
}

// browse runs statements on a saved store as a user's own SQLite would, and
// leaves it open.
func browse(t *testing.T, path, statements string) *sql.DB {
	t.Helper()
	db, err := sql.Open("sqlite", "file:"+url.PathEscape(path))
	must(t, err)
	t.Cleanup(func() { must(t, db.Close()) })
	_, err = db.Exec(statements)
	must(t, err)
	return db
}

func TestBrowsedStoreOpens(t *testing.T) {
	for _, statements := range []string{
		"PRAGMA page_size = 512; PRAGMA auto_vacuum = FULL; VACUUM; ANALYZE",
		"PRAGMA journal_mode = WAL; CREATE VIEW mine AS SELECT * FROM States_table; CREATE INDEX by_name ON transitions (lower(name))",
		"PRAGMA journal_mode = PERSIST; CREATE TABLE notes (note); INSERT INTO notes VALUES (1); DROP VIEW States_table",
	} {
		path := saved(t, stored(t, sample()))
		must(t, browse(t, path, statements).Close())
		s, err := Open(path)
		must(t, err)
		must(t, s.Close())
		if !reflect.DeepEqual(printed(s.System()), printed(sample())) {
			t.Errorf("%s: the system has changed", statements)
		}
		must(t, stored(t, sample()).Save(path))
	}
}

func TestSaveSparesAStoreInUse(t *testing.T) {
	s := stored(t, sample())
	path := saved(t, s)
	browse(t, path, "PRAGMA journal_mode = WAL; CREATE TABLE notes (note)")
	if err := s.Save(path); err == nil || !strings.Contains(err.Error(), "-wal shows that a program has it open") {
		t.Errorf("Save = %v", err)
	}
	opened, err := Open(path)
	must(t, err)
	must(t, opened.Close())
}

func TestStoreMayBeLargerThanASource(t *testing.T) {
	large := stored(t, sample())
	must(t, large.exec("CREATE TABLE padding AS SELECT zeroblob(?)", source.MaxFileSize))
	s, err := Open(saved(t, large))
	must(t, err)
	must(t, s.Close())
}

func imageOf(t rapid.TB, s *Store) []byte {
	image, err := s.image()
	must(t, err)
	return image
}

// Whatever happens to the bytes, the result is an error or the same system.
func FuzzLoad(f *testing.F) {
	s, err := New(sample())
	must(f, err)
	must(f, s.seal())
	whole := imageOf(f, s)
	must(f, s.Close())
	// Most of an image is unused, and zero.
	var used []int
	for at := range whole {
		if slices.Max(whole[max(at-2, 0):min(at+3, len(whole))]) > 0 {
			used = append(used, at)
		}
	}
	for i := 0; i < len(used); i += 211 {
		f.Add([]byte{byte(i >> 8), byte(i), 1 << (i % 8)}, []byte{}, i%7 == 0)
		f.Add([]byte{byte(i >> 8), byte(i), 0}, []byte{0xff, 3}, false)
	}
	// Three bytes are a place and the bits to flip there. The patch and the cut
	// follow the last place.
	f.Fuzz(func(t *testing.T, flips, patch []byte, cut bool) {
		image, at := slices.Clone(whole), 0
		for ; len(flips) >= 3; flips = flips[3:] {
			at = used[int(binary.BigEndian.Uint16(flips))%len(used)]
			image[at] ^= flips[2]
		}
		if copy(image[at:], patch); cut {
			image = image[:at]
		}
		if s, err := load(image); err == nil {
			_, _ = s.Project()
			must(t, s.Close())
			if !reflect.DeepEqual(printed(s.System()), printed(sample())) {
				t.Errorf("read %+v", s.System())
			}
		}
	})
}

func TestSaveReplacesOnlyStores(t *testing.T) {
	s := stored(t, sample())
	path := saved(t, s)
	must(t, s.Save(path))
	foreign, newer := stored(t, sample()), stored(t, sample())
	must(t, foreign.exec("PRAGMA application_id = 0"))
	must(t, newer.exec("PRAGMA user_version = 3"))
	for content, want := range map[string]string{
		"my notes": "not a Troth store", string(imageOf(t, foreign)): "not a Troth store", string(imageOf(t, newer)): "format version 3",
	} {
		must(t, os.WriteFile(path, []byte(content), 0o600))
		if err := s.Save(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Save = %v", err)
		}
		if after, _ := os.ReadFile(path); string(after) != content {
			t.Error("the file was changed")
		}
	}
}
