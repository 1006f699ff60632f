package ops

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// Collector gathers the entries of a literal or a comprehension.
// Numbers make a vector, vectors of one length the rows of a matrix, and anything else a list.
type Collector struct {
	count int
	// entry is the shape of every entry so far. It means nothing once there are items.
	entry   value.Shape
	numbers []float64
	exact   []exactEntry
	joiner  *symbolic.Joiner
	items   []value.Value
	// guards holds the condition on which each entry is there, up to the last that has one.
	guards []*symbolic.Relation
}

// Guard says that the next entry is there only where the relation holds.
func (k *Collector) Guard(c Context, guard *symbolic.Relation) error {
	missing := k.count - len(k.guards)
	k.guards = append(append(k.guards, make([]*symbolic.Relation, missing)...), guard)
	return c.Reserve(8*float64(missing) + guardBytes)
}

const guardBytes = 160

// IsGuarded reports whether any entry has a guard.
func (k *Collector) IsGuarded() bool { return k.guards != nil }

// FinishGuarded returns the entries as a selection. isGrid says that they would make a matrix.
func (k *Collector) FinishGuarded(c Context, isGrid bool) (value.Value, error) {
	items, err := k.Finish(c)
	if err != nil {
		return items, err
	}
	return symbolic.Guarded(items, append(k.guards, make([]*symbolic.Relation, k.count-len(k.guards))...), isGrid), nil
}

// Type implements [value.Object].
func (*Collector) Type() string { return "collector" }

// Measure implements [value.Holder].
func (k *Collector) Measure(visit func(value.Value)) float64 {
	for _, item := range k.items {
		visit(item)
	}
	for _, entry := range k.exact {
		visit(value.Of(entry.Exact))
	}
	bytes := 8*float64(cap(k.numbers)) + value.Bytes*float64(cap(k.items)+cap(k.exact))
	bytes += guardBytes * float64(len(k.guards))
	if k.joiner != nil {
		bytes += k.joiner.Bytes()
	}
	return bytes
}

// Len is the number of entries so far.
func (k *Collector) Len() int { return k.count }

// Append adds an entry.
func (k *Collector) Append(c Context, v value.Value) (err error) {
	shape, shaped := value.ShapeOf(v)
	if k.count == 0 {
		k.entry = shape
	}
	switch {
	case k.items != nil || !shaped || shape.Rank == value.Matrix || shape != k.entry:
		err = k.appendItem(c, v)
	case k.joiner == nil && v.IsNumber():
		if k.numbers, err = value.Grown(c.Meter, k.numbers, 1, 8); err == nil {
			k.numbers = append(k.numbers, v.Num)
		}
	default:
		err = k.appendShaped(c, v)
	}
	k.count++
	return err
}

// HasOnlyScalars reports whether the entries so far are numbers, with or without unknowns.
func (k *Collector) HasOnlyScalars() bool {
	return k.count == 0 || k.items == nil && k.entry.Rank == value.Scalar
}

// AppendEntries adds each entry of a vector to a collector that [Collector.HasOnlyScalars].
func (k *Collector) AppendEntries(c Context, vector value.Value) error {
	shape, _ := value.ShapeOf(vector)
	k.entry = value.ScalarShape
	k.count += shape.Size()
	return k.appendShaped(c, vector)
}

// appendShaped moves the entries so far to the joiner when the first one with unknowns comes.
func (k *Collector) appendShaped(c Context, v value.Value) (err error) {
	if e, ok := v.Obj.(*value.Exact); ok {
		if k.exact, err = value.Grown(c.Meter, k.exact, 1, value.Bytes); err != nil {
			return err
		}
		value.Share(v)
		k.exact = append(k.exact, exactEntry{e, k.count})
	}
	switch representation, err := c.Dispatch(&v); {
	case err != nil:
		return err
	case k.joiner == nil && representation == Dense:
		row := value.MustDense(v).Entries()
		if k.numbers, err = value.Grown(c.Meter, k.numbers, len(row), 8); err == nil {
			k.numbers = append(k.numbers, row...)
		}
		return err
	case k.joiner == nil:
		k.joiner = new(symbolic.Joiner)
		if err := k.joiner.Append(c.Meter, value.VectorOf(k.numbers)); err != nil {
			return err
		}
		k.numbers = nil
	}
	return k.joiner.Append(c.Meter, v)
}

// appendItem turns the entries so far into items of a list, if they are not yet.
func (k *Collector) appendItem(c Context, v value.Value) (err error) {
	if k.items == nil && k.count > 0 {
		exact := k.exact
		k.exact = nil
		stacked, err := k.Finish(c)
		if err != nil {
			return err
		}
		if k.items, err = Items(c, stacked); err != nil {
			return err
		}
		for _, entry := range exact {
			k.items[entry.index] = value.Of(entry.Exact)
		}
		k.numbers, k.joiner = nil, nil
	}
	if k.items, err = value.Grown(c.Meter, k.items, 1, value.Bytes); err == nil {
		value.Share(v)
		k.items = append(k.items, v)
	}
	return err
}

// Items returns what a loop over v would give.
func Items(c Context, v value.Value) ([]value.Value, error) {
	n, err := Count(v)
	if err != nil {
		return nil, err
	}
	if err := c.Reserve(4 * value.Bytes * float64(n)); err != nil {
		return nil, err
	}
	items := make([]value.Value, n)
	for i := 0; i < n && err == nil; i++ {
		items[i], err = Index(c, v, value.Int(i+1))
	}
	return items, err
}

// Finish returns the vector, matrix or list.
func (k *Collector) Finish(c Context) (value.Value, error) {
	switch {
	case k.items != nil:
		if err := checkNotRagged(k.items); err != nil {
			return value.Value{}, err
		}
		return value.NewList(c.Meter, k.items)
	case k.entry.Rank == value.Vector:
		return k.finishAs(c, value.MatrixShape(k.count, k.entry.Rows))
	}
	return k.finishAs(c, value.VectorShape(k.count))
}

// FinishGrid is [Collector.Finish] for entries that came in rows of one length: numbers then make a matrix,
// and other items a list of lists.
func (k *Collector) FinishGrid(c Context, rows, cols int) (value.Value, error) {
	if k.items == nil && k.entry.Rank == value.Scalar {
		return k.finishAs(c, value.MatrixShape(rows, cols))
	}
	if k.items == nil {
		return k.Finish(c)
	}
	var grid Collector
	for row := range slices.Chunk(k.items, cols) {
		list, err := value.NewList(c.Meter, row)
		if err == nil {
			err = grid.Append(c, list)
		}
		if err != nil {
			return value.Value{}, err
		}
	}
	return grid.Finish(c)
}

// HasArrays reports whether any entry is a vector or a matrix.
func (k *Collector) HasArrays() bool {
	if k.items == nil {
		return k.entry.Rank != value.Scalar
	}
	return slices.ContainsFunc(k.items, func(v value.Value) bool {
		return v.HasRank(value.Vector) || v.HasRank(value.Matrix)
	})
}

func (k *Collector) finishAs(c Context, shape value.Shape) (value.Value, error) {
	if k.joiner != nil {
		return k.joiner.Finish(c.Meter, shape)
	}
	if k.exact != nil {
		if v, err := k.finishExactly(c, shape); err != nil || !v.IsUnset() {
			return v, err
		}
	}
	return value.Shaping(shape, k.numbers), c.Reserve(64)
}

// checkNotRagged refuses a list of nothing but numbers and vectors, which was meant to be an array.
func checkNotRagged(items []value.Value) error {
	var first value.Shape
	var ragged error
	for i, item := range items {
		shape, shaped := value.ShapeOf(item)
		if !shaped || shape.Rank == value.Matrix {
			return nil
		}
		if i == 0 {
			first = shape
		} else if shape != first && ragged == nil {
			ragged = fault.New("rows of unequal length: row 1 is %s, but row %d is %s", first, i+1, shape).
				Try("give every row the same length, or join them end to end with vcat")
		}
	}
	return ragged
}
