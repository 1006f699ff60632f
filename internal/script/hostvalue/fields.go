package hostvalue

import (
	"reflect"
	"slices"
	"strings"
	"sync"
)

// Field is an exported field of a struct, under its name in scripts.
type Field struct {
	Name  string
	Index []int
}

var fieldCache sync.Map

// Fields lists a struct's exported fields, with those of embedded structs. The tag `tropic:"name"` renames one,
// `tropic:"-"` hides it, and an untagged one has its Go name in lower case.
func Fields(t reflect.Type) []Field {
	if cached, ok := fieldCache.Load(t); ok {
		return cached.([]Field)
	}
	var fields []Field
	for _, f := range reflect.VisibleFields(t) {
		name, tagged := f.Tag.Lookup("tropic")
		if !tagged {
			name = strings.ToLower(f.Name)
		}
		embedded := f.Anonymous && (f.Type.Kind() == reflect.Struct || f.Type.Kind() == reflect.Pointer)
		sameName := func(known Field) bool { return known.Name == name }
		if f.IsExported() && !embedded && name != "-" && !slices.ContainsFunc(fields, sameName) {
			fields = append(fields, Field{name, f.Index})
		}
	}
	fieldCache.Store(t, fields)
	return fields
}
