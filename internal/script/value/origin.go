package value

import "fmt"

// Origin says which column of a table a vector or a list is, so that a message can name the column and its rows.
// Whatever is computed from a column, or changes it, has none.
type Origin struct {
	Column string
	// Place names the file and line of entry i.
	Place func(i int) string
	// Type gives entry i of the column "type" beside a column "coordinates", and is nil for any other.
	Type func(i int) Value
}

// OriginOf returns the origin of v, or nil if it is not a column.
func OriginOf(v Value) *Origin {
	switch obj := v.Obj.(type) {
	case *Array:
		return obj.origin
	case *List:
		return obj.origin
	}
	return nil
}

// ItemPlace names item i of a vector or a list: by its line and column in a file, if it has them.
func ItemPlace(v Value, i int) string {
	if origin := OriginOf(v); origin != nil {
		return fmt.Sprintf("%s, column %s", origin.Place(i), origin.Column)
	}
	return fmt.Sprintf("item %d", i+1)
}

// SetOrigin marks a vector or a list that nothing else holds yet.
func SetOrigin(v Value, origin *Origin) {
	switch obj := v.Obj.(type) {
	case *Array:
		obj.origin = origin
	case *List:
		obj.origin = origin
	}
}
