package ispl

import (
	"reflect"
	"strings"
	"testing"

	"github.com/troth-verify/troth/ctlc/formula"
	"github.com/troth-verify/troth/internal/base/source"
	"github.com/troth-verify/troth/ispl/internal/ast"
)

// forgetPositions zeroes every position below a value.
func forgetPositions(v reflect.Value) {
	switch {
	case v.Type() == reflect.TypeFor[source.Pos](), v.Type() == reflect.TypeFor[formula.Pos]():
		v.SetZero()
	case v.Kind() == reflect.Pointer && !v.IsNil():
		forgetPositions(v.Elem())
	case v.Kind() == reflect.Slice:
		for i := range v.Len() {
			forgetPositions(v.Index(i))
		}
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			forgetPositions(v.Field(i))
		}
	}
}

func roundTrip(t *testing.T, f *ast.File) {
	t.Helper()
	again, err := ast.Parse(f.Path, f.String())
	if err != nil {
		t.Fatalf("%v\n%v", err, f)
	}
	forgetPositions(reflect.ValueOf(f))
	forgetPositions(reflect.ValueOf(again))
	if !reflect.DeepEqual(f, again) {
		t.Fatalf("this model\n%v\ncame back as\n%v", f, again)
	}
}

func TestRandomModelsParseBack(t *testing.T) {
	for seed := range uint64(300) {
		roundTrip(t, randomFile(seed))
	}
}

func TestBracketsAreKeptWhereTheyMatter(t *testing.T) {
	for _, text := range []string{
		"x - (y - -1) * 2 / (y / 2) < x + y + 1",
		"~(a | b) & (a ^ (b ^ ~a)) = true",
		"!(x = 1) and (x = 2 or (x = 3 and P.Action = a)) and (x <> 4 and !(!(x >= 5)))",
	} {
		f, err := ast.Parse("m", edited(t, "if P.x = 1", "if "+text))
		if err != nil {
			t.Fatal(err)
		}
		if got := f.Evaluation[0].Condition.String(); got != text {
			t.Errorf("got %s, want %s", got, text)
		}
	}
}

func TestLayout(t *testing.T) {
	long := strings.Repeat("x", 40)
	is := func(value string) *ast.Expr { return node(ast.OpEq, &ast.Expr{Name: long}, &ast.Expr{Name: value}) }
	f := &ast.File{
		Comment: "Two\nlines.",
		Agents: []*ast.Agent{{
			Ident: ast.Ident{Name: "P"}, Actions: idents("a", long+"1", long+"2", long+"3"),
			Evolution: []ast.EvolutionLine{{
				Comment: "Why.", Assignments: []ast.Assignment{{Variable: ast.Ident{Name: long}, Value: &ast.Expr{Name: "u"}}},
				Condition: node(ast.OpOr, is("u"), is("v"), is("w")),
			}},
		}},
		InitStates: is("u"),
	}
	want := strings.ReplaceAll(`-- Two
-- lines.

Agent P
  Vars:
  end Vars
  Actions = {a, X1,
             X2, X3};
  Protocol:
  end Protocol
  Evolution:
    -- Why.
    X = u
      if X = u
        or X = v
        or X = w;
`, "X", long)
	if got := f.String(); !strings.HasPrefix(got, want) {
		t.Errorf("got\n%s\nwant it to start\n%s", got, want)
	}
}
