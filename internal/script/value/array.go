package value

import (
	"fmt"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// Rank tells numbers, vectors and matrices apart: an m×1 matrix is not a vector.
type Rank uint8

// The ranks.
const (
	Scalar Rank = iota
	Vector
	Matrix
)

// Type is the name that the built-in type gives to what has the rank.
func (r Rank) Type() string { return [...]string{"number", "vector", "matrix"}[r] }

// Shape is the size of a number, a vector (a column) or a matrix.
type Shape struct {
	Rank       Rank
	Rows, Cols int
}

// ScalarShape is the shape of a number.
var ScalarShape = Shape{Scalar, 1, 1}

// VectorShape returns the shape of a vector with n entries.
func VectorShape(n int) Shape { return Shape{Vector, n, 1} }

// MatrixShape returns the shape of a matrix.
func MatrixShape(rows, cols int) Shape { return Shape{Matrix, rows, cols} }

// ShapeOf returns the shape of a number, an array or an expression in unknowns.
func ShapeOf(v Value) (Shape, bool) {
	if shaped, ok := v.Obj.(Shaped); ok {
		return shaped.Dimensions(), true
	}
	return ScalarShape, v.Obj == nil
}

// HasRank reports whether v has a shape, and that shape has the given rank.
func (v Value) HasRank(rank Rank) bool {
	shape, ok := ShapeOf(v)
	return ok && shape.Rank == rank
}

// Dimensions implements [Shaped].
func (s Shape) Dimensions() Shape { return s }

// Size is the number of entries.
func (s Shape) Size() int { return s.Rows * s.Cols }

// Transposed returns the shape turned over. A vector and a one-row matrix turn into each other.
func (s Shape) Transposed() Shape {
	switch {
	case s.Rank == Scalar:
		return s
	case s.Rank == Matrix && s.Rows == 1:
		return VectorShape(s.Cols)
	}
	return MatrixShape(s.Cols, s.Rows)
}

func (s Shape) String() string {
	switch s.Rank {
	case Scalar:
		return "a number"
	case Vector:
		return "a vector of " + fault.Count(s.Rows, "entry")
	}
	return fmt.Sprintf("a %d×%d matrix", s.Rows, s.Cols)
}

// Array is a vector or a matrix of numbers, stored row by row.
type Array struct {
	Shape
	Data   []float64
	owned  bool
	origin *Origin
}

// NewArray returns an array of zeros, if the memory limit allows it.
func NewArray(meter budget.Meter, shape Shape) (*Array, error) {
	// An empty matrix is charged for its longer side, so that no later step can loop over it for free.
	if err := meter.Reserve(8*float64(max(shape.Rows, 1))*float64(max(shape.Cols, 1)) + headerBytes); err != nil {
		return nil, err
	}
	return &Array{Shape: shape, Data: make([]float64, shape.Size())}, nil
}

// Generate returns an array whose entries come from fill, a chunk at a time. The chunk starts at entry first.
func Generate(meter budget.Meter, shape Shape, fill func(chunk []float64, first int)) (Value, error) {
	out, err := NewArray(meter, shape)
	if err != nil {
		return Value{}, err
	}
	return Of(out), InChunks(meter, len(out.Data), func(lo, hi int) error {
		fill(out.Data[lo:hi], lo)
		return nil
	})
}

// VectorOf returns a vector that keeps data.
func VectorOf(data []float64) Value { return Shaping(VectorShape(len(data)), data) }

// MatrixOf returns a matrix that keeps m's data.
func MatrixOf(m semifield.Matrix) Value { return Shaping(MatrixShape(m.Rows, m.Cols), m.Data) }

// Shaping returns the number or array with the given shape, which keeps data.
func Shaping(shape Shape, data []float64) Value {
	if shape.Rank == Scalar {
		return Number(data[0])
	}
	return Of(&Array{Shape: shape, Data: data})
}

// Type implements [Object].
func (a *Array) Type() string { return a.Rank.Type() }

// Measure implements [Holder].
func (a *Array) Measure(func(Value)) float64 { return 8*float64(cap(a.Data)) + headerBytes }

// AsMatrix returns a view of the array, in which a vector is one column.
func (a *Array) AsMatrix() semifield.Matrix {
	return semifield.Matrix{Rows: a.Rows, Cols: a.Cols, Data: a.Data}
}

// IsOwned reports whether the array may be changed in place.
func (a *Array) IsOwned() bool { return a.owned }

// Own returns a, or a copy of it, that may be changed in place.
func (a *Array) Own(meter budget.Meter) (*Array, error) {
	if a.owned {
		return a, nil
	}
	if err := meter.Reserve(a.Measure(nil)); err != nil {
		return nil, err
	}
	return &Array{Shape: a.Shape, Data: slices.Clone(a.Data), owned: true}, nil
}

// Chunk is how many entries a loop handles between two calls of the meter.
const Chunk = 1 << 16

// InChunks calls work on successive ranges that cover n entries, and stops when the meter refuses.
func InChunks(meter budget.Meter, n int, work func(lo, hi int) error) error {
	for lo := 0; lo < n; lo += Chunk {
		hi := min(lo+Chunk, n)
		if err := meter.Work(hi - lo); err != nil {
			return err
		}
		if err := work(lo, hi); err != nil {
			return err
		}
	}
	return nil
}
