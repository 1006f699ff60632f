package value

// Dense is a value that is known to be a number or an [Array].
type Dense struct {
	number float64
	array  *Array
}

// AsDense returns v if it is a number or an array.
func AsDense(v Value) (Dense, bool) {
	array, isArray := v.Obj.(*Array)
	return Dense{v.Num, array}, isArray || v.Obj == nil
}

// MustDense is [AsDense] for a value that has been through the dispatch on representations. It panics on any other.
func MustDense(v Value) Dense {
	if v.Obj == nil {
		return Dense{number: v.Num}
	}
	return Dense{array: v.Obj.(*Array)}
}

// Shape returns the shape.
func (d Dense) Shape() Shape {
	if d.array == nil {
		return ScalarShape
	}
	return d.array.Shape
}

// Entries returns the entries row by row. They are only for reading, unless the array is owned.
func (d Dense) Entries() []float64 {
	if d.array == nil {
		return []float64{d.number}
	}
	return d.array.Data
}

// Stride is the distance between entries in an entrywise operation: 0 for a number, which goes with every entry.
func (d Dense) Stride() int {
	if d.array == nil {
		return 0
	}
	return 1
}

// Numbers returns the shape and entries of a number or an array. The entries are only for reading.
func Numbers(v Value) (Shape, []float64, bool) {
	if v.Obj == nil {
		return ScalarShape, []float64{v.Num}, true
	}
	if a, ok := v.Obj.(*Array); ok {
		return a.Shape, a.Data, true
	}
	return Shape{}, nil, false
}
