package lanes

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/parser"
)

func shapeOf(v value.Value) value.Shape {
	if lanes, ok := v.Obj.(*Value); ok {
		return lanes.shape
	}
	shape, _ := value.ShapeOf(v)
	return shape
}

// Binary applies an operator of which an operand has lanes.
func Binary(c ops.Context, op parser.Op, a, b value.Value) (value.Value, error) {
	left, right := shapeOf(a), shapeOf(b)
	hasScalar := left.Rank == value.Scalar || right.Rank == value.Scalar
	hasMatrix := left.Rank == value.Matrix || right.Rank == value.Matrix
	switch {
	case op == parser.TropicalMul && hasScalar:
		return zip(c, a, b, ops.ScaleEntrywise)
	case op == parser.TropicalMul && left == right.Transposed() && right.Rank == value.Vector:
		return innerProduct(c, a, b)
	case slices.Contains([]parser.Op{parser.Add, parser.Sub, parser.TropicalAdd, parser.EntrywiseMul}, op),
		// These mean something else on a matrix.
		slices.Contains([]parser.Op{parser.Mul, parser.Div, parser.Power, parser.TropicalPower}, op) && !hasMatrix:
		return zip(c, a, b, ops.Binaries[op])
	}
	return value.Value{}, ErrApart
}

// innerProduct returns row ⊗ column.
func innerProduct(c ops.Context, row, vector value.Value) (value.Value, error) {
	turned, err := spread(c, row)
	if err != nil {
		return value.Value{}, err
	}
	upright := value.Of(&Value{shape: shapeOf(vector), entries: turned.entries})
	products, err := zip(c, upright, vector, ops.ScaleEntrywise)
	if err != nil {
		return value.Value{}, err
	}
	return products.Obj.(*Value).fold(c, ops.Binaries[parser.TropicalAdd])
}

// Unary applies an operator to an operand with lanes.
func Unary(c ops.Context, op parser.Op, operand value.Value) (value.Value, error) {
	v := operand.Obj.(*Value)
	isLine := min(v.shape.Rows, v.shape.Cols) == 1
	switch {
	case op == parser.Sub:
		return build(v.shape, func(k int) (value.Value, error) { return ops.Unaries[op](c, v.entries[k]) })
	case op == parser.Transpose && isLine:
		return value.Of(&Value{shape: v.shape.Transposed(), entries: v.entries}), nil
	case op == parser.Conjugate && isLine:
		return build(v.shape.Transposed(), func(k int) (value.Value, error) {
			return ops.InvertEntrywise(c, v.entries[k])
		})
	}
	return value.Value{}, ErrApart
}

// Index picks an entry of a vector with lanes, or an entry or a row of an array or a table by a position with lanes.
func Index(c ops.Context, base value.Value, indices []value.Value) (value.Value, error) {
	if v, ok := base.Obj.(*Value); ok {
		at := indices[0]
		k, ok := position(at.Num, len(v.entries))
		if ok && at.IsNumber() && len(indices) == 1 && v.shape.Rank == value.Vector {
			return value.Of(&Value{shape: value.ScalarShape, entries: v.entries[k : k+1]}), nil
		}
		return value.Value{}, ErrApart
	}
	if _, err := Vector(indices[0]); err != nil || len(indices) > 2 {
		return value.Value{}, ErrApart
	}
	rows := indices[0].Obj.(*Value)
	shape, _ := value.ShapeOf(base)
	switch table, isTable := base.Obj.(value.Table); {
	case isTable && len(indices) == 1:
		return value.Of(&row{table, rows}), nil
	case shape.Rank == value.Vector && len(indices) == 1:
		return build(value.ScalarShape, func(int) (value.Value, error) { return rows.pick(c, base, 0) })
	case shape.Rank == value.Matrix && (len(indices) == 1 || indices[1] == ops.All):
		return build(value.VectorShape(shape.Cols), func(k int) (value.Value, error) { return rows.pick(c, base, k) })
	case shape.Rank == value.Matrix && indices[1].IsNumber():
		if k, ok := position(indices[1].Num, shape.Cols); ok {
			return build(value.ScalarShape, func(int) (value.Value, error) { return rows.pick(c, base, k) })
		}
	}
	return value.Value{}, ErrApart
}

// position returns where an index from 1 points, if that is among n entries.
func position(index float64, n int) (int, bool) {
	k := int(index)
	return k - 1, float64(k) == index && 1 <= k && k <= n
}

// column names a column of an array.
type column struct {
	*value.Array
	k int
}

// pick returns column k of an array, in the row that each lane names.
func (v *Value) pick(c ops.Context, base value.Value, k int) (value.Value, error) {
	array, isDense := base.Obj.(*value.Array)
	rows, areNumbers := v.entries[0].Obj.(*value.Array)
	switch {
	case !isDense && base.HasRank(value.Vector):
		return ops.Index(c, base, v.entries[0])
	case !isDense || !areNumbers:
		return value.Value{}, ErrApart
	}
	if known, ok := v.picked[column{array, k}]; ok {
		return known, nil
	}
	picked, err := value.NewArray(c.Meter, rows.Shape)
	if err != nil {
		return value.Value{}, err
	}
	for j, index := range rows.Data {
		row, ok := position(index, array.Rows)
		if !ok {
			return value.Value{}, ErrApart
		}
		picked.Data[j] = array.Data[row*array.Cols+k]
	}
	if v.picked == nil {
		v.picked = map[column]value.Value{}
	}
	value.Share(base)
	v.picked[column{array, k}] = value.Of(picked)
	return value.Of(picked), nil
}

// Constrain returns, for each entry of a comparison with lanes, the constraint on its vector of lanes.
func Constrain(c ops.Context, op parser.Op, a, b value.Value) ([]*symbolic.Relation, error) {
	all, err := zip(c, a, b, func(c ops.Context, a, b value.Value) (value.Value, error) {
		// On vectors these two do not mean that they hold for every entry.
		isOfWhole := op == parser.NotEqual || op == parser.In
		if isOfWhole || !a.HasRank(value.Vector) && !b.HasRank(value.Vector) {
			return value.Value{}, ErrApart
		}
		return ops.Constrain(c, op, a, b)
	})
	if err != nil {
		return nil, err
	}
	var relations []*symbolic.Relation
	for _, entry := range all.Obj.(*Value).entries {
		relation, ok := entry.Obj.(*symbolic.Relation)
		if !ok {
			return nil, ErrApart
		}
		relations = append(relations, relation)
	}
	return relations, nil
}
