// Package lanes runs all passes of a loop at once. The loop's variable becomes a [Value] with a lane for each pass, and
// each operation on it is done by the same operation on whole vectors.
//
// It knows only what a distance is spelled with. Anything else is an error, after which the interpreter runs the passes
// one by one, so an error here never reaches a user.
package lanes

import (
	"errors"
	"slices"

	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// ErrApart says that the passes must run one by one.
var ErrApart = errors.New("the passes cannot run at once")

// mostEntries bounds the size of a value within one pass, since each entry is worked on by itself.
const mostEntries = 64

// Value is a number or a small array that differs from pass to pass.
type Value struct {
	shape value.Shape
	// entries holds, row by row, a vector with a lane for each pass, or one number that all passes share.
	entries []value.Value
	// picked keeps what the value has picked as an index, since a formula often names P[j] more than once.
	picked map[column]value.Value
}

// Type implements [value.Object].
func (*Value) Type() string { return "lanes" }

// Measure implements [value.Holder].
func (v *Value) Measure(visit func(value.Value)) float64 {
	for _, entry := range v.entries {
		visit(entry)
	}
	for _, column := range v.picked {
		visit(column)
	}
	return value.Bytes * float64(len(v.entries))
}

// Is reports whether v differs from pass to pass.
func Is(v value.Value) bool {
	_, is := v.Obj.(*Value)
	return is
}

// Count returns how many lanes [Over] would give a loop over the items, or 0 if it would refuse them.
func Count(items value.Value) int {
	switch items := items.Obj.(type) {
	case *value.Array:
		return items.Rows
	case value.Table:
		return items.Len()
	}
	return 0
}

// Over returns the variable of a loop over the entries of a vector, or the rows of a matrix or a table.
func Over(c ops.Context, items value.Value) (value.Value, error) {
	if table, ok := items.Obj.(value.Table); ok {
		return value.Of(&row{table: table}), nil
	}
	switch array, ok := items.Obj.(*value.Array); {
	case !ok:
		return value.Value{}, ErrApart
	case array.Rank == value.Vector:
		return value.Of(&Value{shape: value.ScalarShape, entries: []value.Value{items}}), nil
	default:
		return build(value.VectorShape(array.Cols), func(k int) (value.Value, error) {
			return ops.Index(c, items, ops.All, value.Int(k+1))
		})
	}
}

// Vector returns the vector of a number's lanes.
func Vector(v value.Value) (value.Value, error) {
	if lanes, ok := v.Obj.(*Value); ok && lanes.shape.Rank == value.Scalar && lanes.entries[0].HasRank(value.Vector) {
		return lanes.entries[0], nil
	}
	return value.Value{}, ErrApart
}

// Columns returns, for each entry of a vector with lanes, the vector of its lanes. For anything else it is nil.
func Columns(v value.Value) []value.Value {
	isShared := func(entry value.Value) bool { return !entry.HasRank(value.Vector) }
	lanes, ok := v.Obj.(*Value)
	if !ok || lanes.shape.Rank != value.Vector || slices.ContainsFunc(lanes.entries, isShared) {
		return nil
	}
	return lanes.entries
}

// build returns the value whose entries are given one at a time.
func build(shape value.Shape, entry func(k int) (value.Value, error)) (value.Value, error) {
	if shape.Size() == 0 || shape.Size() > mostEntries {
		return value.Value{}, ErrApart
	}
	v := &Value{shape: shape, entries: make([]value.Value, shape.Size())}
	for k := range v.entries {
		var err error
		if v.entries[k], err = entry(k); err != nil {
			return value.Value{}, err
		}
		value.Share(v.entries[k])
	}
	return value.Of(v), nil
}

// spread returns v entry by entry, whether or not it differs from pass to pass.
func spread(c ops.Context, v value.Value) (*Value, error) {
	if lanes, ok := v.Obj.(*Value); ok {
		return lanes, nil
	}
	shape, ok := value.ShapeOf(v)
	if !ok {
		return nil, ErrApart
	}
	entries, err := build(shape, func(k int) (value.Value, error) {
		switch shape.Rank {
		case value.Scalar:
			return v, nil
		case value.Vector:
			return ops.Index(c, v, value.Int(k+1))
		default:
			return ops.Index(c, v, value.Int(k/shape.Cols+1), value.Int(k%shape.Cols+1))
		}
	})
	if err != nil {
		return nil, err
	}
	return entries.Obj.(*Value), nil
}

// at returns entry k, or a number's only entry.
func (v *Value) at(k int) value.Value { return v.entries[min(k, len(v.entries)-1)] }

// zip combines two values of one shape, or a value and a number, entry by entry.
func zip(c ops.Context, a, b value.Value, combine ops.Binary) (value.Value, error) {
	left, errLeft := spread(c, a)
	right, errRight := spread(c, b)
	if errLeft != nil || errRight != nil {
		return value.Value{}, errors.Join(errLeft, errRight)
	}
	shape := left.shape
	if shape.Rank == value.Scalar {
		shape = right.shape
	} else if right.shape.Rank != value.Scalar && right.shape != shape {
		return value.Value{}, ErrApart
	}
	return build(shape, func(k int) (value.Value, error) { return combine(c, left.at(k), right.at(k)) })
}

// fold joins all entries into one number.
func (v *Value) fold(c ops.Context, join ops.Binary) (value.Value, error) {
	return build(value.ScalarShape, func(int) (total value.Value, err error) {
		total = v.entries[0]
		for k := 1; k < len(v.entries) && err == nil; k++ {
			total, err = join(c, total, v.entries[k])
		}
		return total, err
	})
}

// Gather turns the list that a literal or a comprehension made of numbers with lanes into their vector.
// It leaves any other kind of value alone.
func Gather(c ops.Context, v value.Value) (value.Value, error) {
	list, ok := v.Obj.(*value.List)
	if !ok {
		return v, nil
	}
	return build(value.VectorShape(list.Len()), func(k int) (value.Value, error) {
		item, err := spread(c, list.Items[k])
		if err != nil || item.shape.Rank != value.Scalar {
			return value.Value{}, ErrApart
		}
		return item.entries[0], nil
	})
}
