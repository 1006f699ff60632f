package builtin

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// appended gives what a literal of the old items and the new one would.
func appended(c *Call) (value.Value, error) {
	if longer, err := growByItem(c.Env, c.Args[0], c.Args[1:]); err != nil || !longer.IsUnset() {
		value.Share(longer)
		return longer, err
	}
	if _, err := ops.Count(c.Args[0]); err != nil {
		return value.Value{}, c.Mistyped(0, "a vector, a list or a matrix").
			Try("start from [], and write v = append(v, x); + joins strings")
	}
	items, err := ops.Items(c.ops(), c.Args[0])
	if err != nil {
		return value.Value{}, err
	}
	return c.collect(append(items, c.Args[1]))
}

// collect returns what a literal of the items would: a vector, a matrix or a list.
func (c *Call) collect(items []value.Value) (value.Value, error) {
	var all ops.Collector
	for _, item := range items {
		if err := all.Append(c.ops(), item); err != nil {
			return value.Value{}, err
		}
	}
	return all.Finish(c.ops())
}

// growByItem is append for an item that leaves the kind of v as it is.
func growByItem(meter budget.Meter, v value.Value, items []value.Value) (value.Value, error) {
	if len(items) != 1 {
		return value.Unset, nil
	}
	switch obj := v.Obj.(type) {
	case *value.List:
		if obj.Len() > 0 {
			longer, err := obj.Extend(meter, items)
			return value.Of(longer), err
		}
	case *value.Array, *value.Exact:
		whole, _ := value.ShapeOf(v)
		if shape, _ := value.ShapeOf(items[0]); shape.Rank == whole.Rank-1 && shape.Size() == whole.Cols {
			return growByParts(meter, v, items)
		}
	}
	return value.Unset, nil
}

// growByParts is vcat for parts that leave the kind of v as it is.
func growByParts(meter budget.Meter, v value.Value, parts []value.Value) (value.Value, error) {
	switch obj := v.Obj.(type) {
	case *value.List:
		items, err := itemsOfParts(meter, parts)
		if err != nil || slices.ContainsFunc(parts, ops.IsPacked) {
			return value.Unset, err
		}
		longer, err := obj.Extend(meter, items)
		return value.Of(longer), err
	case *value.Array:
		return growArray(meter, obj, parts)
	case *value.Exact:
		isUnfit := func(part value.Value) bool { return !fits(part, obj.Shape) }
		if obj.Rank != value.Scalar && !slices.ContainsFunc(parts, isUnfit) {
			return growExact(ops.Context{Meter: meter}, obj, parts)
		}
	}
	return value.Unset, nil
}

// fits reports whether a part makes whole rows of an array.
func fits(part value.Value, a value.Shape) bool {
	shape, _ := value.ShapeOf(part)
	isRows := shape.Rank <= a.Rank && shape.Cols == a.Cols ||
		a.Rank == value.Matrix && shape == value.VectorShape(a.Cols)
	return a.Cols > 0 && (isRows || isEmptyVector(part))
}

func growArray(meter budget.Meter, a *value.Array, parts []value.Value) (value.Value, error) {
	var entries []float64
	for _, part := range parts {
		_, more, ok := value.Numbers(part)
		if !ok || !fits(part, a.Shape) {
			return value.Unset, nil
		}
		if err := meter.Reserve(8 * float64(len(entries)+len(more))); err != nil {
			return value.Value{}, err
		}
		entries = append(entries, more...)
	}
	longer, err := a.Extend(meter, entries)
	return value.Of(longer), err
}
