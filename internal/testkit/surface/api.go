package surface

import (
	"errors"
	"fmt"
	"go/types"
	"maps"
	"path"
	"slices"
	"strings"
)

// GoAPI lists the exported names of the importable packages below a folder,
// with their types. It fails if they hand out a type that a caller cannot name.
func GoAPI(folder string) ([]string, error) {
	paths, err := importable(folder)
	if err != nil {
		return nil, err
	}
	loaded, err := load(folder, paths...)
	if err != nil {
		return nil, err
	}
	a := api{root: slices.Min(paths), aliases: map[*types.TypeName]string{}, nameless: map[string]bool{}}
	var exported []types.Object
	for _, p := range loaded {
		for _, name := range p.Scope().Names() {
			if object := p.Scope().Lookup(name); object.Exported() {
				exported = append(exported, object)
				a.noteAlias(object)
			}
		}
	}
	for _, object := range exported {
		a.declare(object)
	}
	if len(a.nameless) > 0 {
		return nil, errors.New("a caller cannot name " + strings.Join(slices.Sorted(maps.Keys(a.nameless)), ", "))
	}
	return a.lines, nil
}

type api struct {
	root string
	// aliases has the exported name of each internal type that has one.
	aliases  map[*types.TypeName]string
	nameless map[string]bool
	lines    []string
}

func (a *api) add(format string, args ...any) {
	a.lines = append(a.lines, "go "+fmt.Sprintf(format, args...))
}

// name leaves out the part of the import path that all packages share.
func (a *api) name(object types.Object) string {
	switch p := object.Pkg(); {
	case p == nil:
		return object.Name()
	case p.Path() == a.root:
		return path.Base(a.root) + "." + object.Name()
	default:
		return strings.TrimPrefix(p.Path(), a.root+"/") + "." + object.Name()
	}
}

func (a *api) hidden(object types.Object) bool {
	return object.Pkg() != nil && (!object.Exported() || isInternal(object.Pkg().Path(), a.root))
}

func (a *api) noteAlias(object types.Object) {
	if declared, ok := object.(*types.TypeName); ok && declared.IsAlias() {
		if named, ok := types.Unalias(declared.Type()).(*types.Named); ok && a.hidden(named.Obj()) && a.aliases[named.Obj()] == "" {
			a.aliases[named.Obj()] = a.name(declared)
		}
	}
}

func (a *api) declare(object types.Object) {
	switch name := a.name(object); object := object.(type) {
	case *types.Const:
		a.add("%s const %s = %s", name, a.spell(object.Type()), object.Val().ExactString())
	case *types.Var:
		a.add("%s var %s", name, a.spell(object.Type()))
	case *types.Func:
		a.add("%s %s", name, a.spell(object.Type()))
	case *types.TypeName:
		if spelled := a.spell(object.Type()); spelled != name {
			a.add("%s type = %s", name, spelled)
		} else {
			a.declareType(name, types.Unalias(object.Type()))
		}
	}
}

// declareType gives each field and method a line, since more may be added. An
// interface has one line: another method would break its implementations.
func (a *api) declareType(name string, t types.Type) {
	fields, isStruct := t.Underlying().(*types.Struct)
	if !isStruct {
		a.add("%s type %s", name, a.spell(t.Underlying()))
	} else {
		a.add("%s type struct", name)
		for field := range fields.Fields() {
			if field.Exported() {
				a.add("%s.%s field %s", name, field.Name(), a.spell(field.Type()))
			}
		}
	}
	for method := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if m := method.Obj(); m.Exported() {
			receiver := "pointer method"
			if types.NewMethodSet(t).Lookup(m.Pkg(), m.Name()) != nil {
				receiver = "method"
			}
			a.add("%s.%s %s %s", name, m.Name(), receiver, a.spell(m.Type()))
		}
	}
}

// spell writes a type as a caller sees it: with no names of parameters, and an
// internal type by its exported alias.
func (a *api) spell(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		return a.spellNamed(t)
	case *types.Pointer:
		return "*" + a.spell(t.Elem())
	case *types.Slice:
		return "[]" + a.spell(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), a.spell(t.Elem()))
	case *types.Map:
		return fmt.Sprintf("map[%s]%s", a.spell(t.Key()), a.spell(t.Elem()))
	case *types.Signature:
		return strings.TrimSuffix("func"+a.spellTuple(t.Params(), t.Variadic())+" "+a.spellTuple(t.Results(), false), " ()")
	case *types.Interface:
		var methods []string
		for m := range t.Methods() {
			methods = append(methods, m.Name()+strings.TrimPrefix(a.spell(m.Type()), "func"))
		}
		return "interface{" + strings.Join(methods, "; ") + "}"
	default:
		return t.String()
	}
}

func (a *api) spellNamed(t *types.Named) string {
	name, aliased := a.aliases[t.Obj()]
	if !aliased {
		name = a.name(t.Obj())
		if a.hidden(t.Obj()) {
			a.nameless[name] = true
		}
	}
	var arguments []string
	for argument := range t.TypeArgs().Types() {
		arguments = append(arguments, a.spell(argument))
	}
	if arguments != nil {
		name += "[" + strings.Join(arguments, ", ") + "]"
	}
	return name
}

func (a *api) spellTuple(tuple *types.Tuple, variadic bool) string {
	var list []string
	for v := range tuple.Variables() {
		list = append(list, a.spell(v.Type()))
	}
	if last := len(list) - 1; variadic {
		list[last] = "..." + strings.TrimPrefix(list[last], "[]")
	}
	return "(" + strings.Join(list, ", ") + ")"
}
