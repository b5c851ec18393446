package surface

import (
	"cmp"
	"fmt"
	"go/constant"
	"go/types"
	"reflect"
	"slices"
	"strings"
)

// JSON lists the fields that some types of the package in a folder are written
// with: the path and kind of each, whether it is always there, and the words
// that it may hold. The map has the title for each type's lines.
func JSON(folder string, titles map[string]string) ([]string, error) {
	loaded, err := load(folder, ".")
	if err != nil {
		return nil, err
	}
	var lines []string
	for name, title := range titles {
		object := loaded[0].Scope().Lookup(name)
		if object == nil {
			return nil, fmt.Errorf("%s has no type %s", folder, name)
		}
		lines = append(lines, jsonValue("json "+title+" ", object.Type())...)
	}
	return lines, nil
}

func jsonValue(path string, t types.Type) []string {
	switch u := t.Underlying().(type) {
	case *types.Pointer:
		return jsonValue(path, u.Elem())
	case *types.Slice:
		return jsonValue(path+"[]", u.Elem())
	case *types.Map:
		return jsonValue(path+".*", u.Elem())
	case *types.Struct:
		if t.String() == "time.Time" {
			return []string{path + " string"}
		}
		return jsonFields(path, u)
	case *types.Basic:
		if u.Info()&types.IsNumeric != 0 {
			return []string{path + " number"}
		}
	}
	return append(jsonWords(path, t), path+" "+t.Underlying().String())
}

func jsonFields(path string, fields *types.Struct) []string {
	var lines []string
	for i := range fields.NumFields() {
		field := fields.Field(i)
		name, options, _ := strings.Cut(reflect.StructTag(fields.Tag(i)).Get("json"), ",")
		switch {
		case name == "" && field.Embedded():
			_, optional := field.Type().(*types.Pointer) // a nil one leaves out all its fields
			lines = append(lines, slices.DeleteFunc(jsonValue(path, field.Type()), func(line string) bool {
				own, always := strings.CutSuffix(strings.TrimPrefix(line, path+"."), " is always there")
				return optional && always && !strings.Contains(own, ".")
			})...)
		case name != "-" && field.Exported():
			inner := path + "." + cmp.Or(name, field.Name())
			lines = append(lines, jsonValue(inner, field.Type())...)
			if !strings.Contains(options, "omit") {
				lines = append(lines, inner+" is always there")
			}
		}
	}
	return lines
}

// jsonWords lists the constants that are declared beside a string type.
func jsonWords(path string, t types.Type) []string {
	named, ok := types.Unalias(t).(*types.Named)
	if !ok {
		return nil
	}
	var lines []string
	scope := named.Obj().Pkg().Scope()
	for _, name := range scope.Names() {
		if c, ok := scope.Lookup(name).(*types.Const); ok && types.Identical(c.Type(), t) &&
			c.Val().Kind() == constant.String && constant.StringVal(c.Val()) != "" {
			lines = append(lines, path+" may be "+c.Val().ExactString())
		}
	}
	return lines
}
