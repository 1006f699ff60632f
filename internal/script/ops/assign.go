package ops

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// Assign returns base with the place at the end of path set to item, which is already shared.
// Each step of the path is the indices of one pair of brackets; a field is a step with its name.
// The result is base itself if that was owned.
func Assign(c Context, base value.Value, path [][]value.Value, item value.Value) (value.Value, error) {
	base, err := c.owned(base)
	if err != nil {
		return value.Value{}, err
	}
	if len(path) > 1 {
		inner, err := Index(c, base, path[0]...)
		if err == nil {
			item, err = Assign(c, inner, path[1:], item)
		}
		if err != nil {
			return value.Value{}, err
		}
	}
	name, isName := fieldIndex(path[0])
	switch obj := base.Obj.(type) {
	case *value.Record:
		if !isName {
			return value.Value{}, errNotIndexable(base)
		}
		return base, obj.SetField(c.Meter, name, item)
	case *value.List:
		_, s, err := c.selectItems(base, path[0])
		if err != nil {
			return value.Value{}, err
		}
		if !s.single {
			return value.Value{}, fault.New("a list's items are assigned one at a time").
				Try("use a loop, or build a new list with vcat")
		}
		return base, obj.Set(s.first, item)
	}
	if shape, ok := value.ShapeOf(base); ok && !isName {
		return c.assignEntries(base, shape, path[0], item)
	}
	if _, isTable := base.Obj.(value.Table); isTable {
		return value.Value{}, fault.New("a table does not change").
			Try("make one with a column added or replaced: t = table(t, {name: values})")
	}
	return value.Value{}, fault.New("this part of %s cannot be assigned", base.Phrase()).
		Try("entries of arrays and lists can, and fields of records; keep anything else in a variable of its own")
}

// Update is [Assign] with the item that change makes of the old one. The path may be empty.
// Whatever holds the old item is owned by then, so change may alter it in place if it is owned too.
func Update(
	c Context, base value.Value, path [][]value.Value, change func(old value.Value) (value.Value, error),
) (value.Value, error) {
	if len(path) == 0 {
		return change(base)
	}
	base, err := c.owned(base)
	if err != nil {
		return value.Value{}, err
	}
	item, err := Index(c, base, path[0]...)
	if err == nil {
		item, err = Update(c, item, path[1:], change)
	}
	if err != nil {
		return value.Value{}, err
	}
	return Assign(c, base, path[:1], item)
}

// owned returns base, or a copy, that can be changed in place.
func (c Context) owned(base value.Value) (value.Value, error) {
	base, err := value.MaterializeRecord(c.Meter, base)
	if _, isSparse := base.Obj.(*value.Sparse); err == nil && !isSparse && !base.IsExact() {
		_, err = c.Dispatch(&base)
	}
	if err != nil {
		return base, err
	}
	switch obj := base.Obj.(type) {
	case *value.Record:
		base.Obj, err = obj.Own(c.Meter)
	case *value.List:
		base.Obj, err = obj.Own(c.Meter)
	case *value.Sparse:
		base.Obj, err = obj.Own(c.Meter)
	case *value.Exact:
		base.Obj, err = obj.Own(c.Meter)
	case *value.Array:
		base.Obj, err = obj.Own(c.Meter)
	}
	return base, err
}

func (c Context) assignEntries(
	base value.Value, shape value.Shape, indices []value.Value, item value.Value,
) (value.Value, error) {
	r, err := c.selectEntries(base, shape, indices)
	if err != nil {
		return value.Value{}, err
	}
	given, ok := value.ShapeOf(item)
	if !ok {
		return value.Value{}, fault.New("%s holds numbers, not %s", shape, item.Phrase()).
			Try(`for other values, start from a list, such as fill("", n)`)
	}
	if given.Rank != value.Scalar && given != r.shape() {
		return value.Value{}, fault.New("cannot put %s in the place of %s", given, r.shape()).
			Try("the shapes must agree, or the value must be a number")
	}
	if base.IsExact() || item.IsExact() {
		if v, err := c.assignExactly(base, r, item); err != nil || !v.IsUnset() {
			return v, err
		}
	}
	if s, ok := base.Obj.(*value.Sparse); ok && !symbolic.Is(item) {
		if _, err := c.Dispatch(&item); err != nil {
			return value.Value{}, err
		}
		return c.assignSparse(s, r, value.MustDense(item))
	}
	switch representation, err := c.Dispatch(&base, &item); {
	case err != nil:
		return value.Value{}, err
	case representation == Dense:
		data, source := value.MustDense(base).Entries(), value.MustDense(item)
		entries, stride := source.Entries(), source.Stride()
		return base, c.visit(r, func(k, position int) { data[position] = entries[k*stride] })
	}
	// An expression cannot be changed in place, so the result picks its entries from base and item laid end to end.
	stride := min(int(given.Rank), 1)
	both, err := symbolic.Join(c.Meter, []value.Value{base, item}, value.VectorShape(shape.Size()+given.Size()))
	if err != nil {
		return value.Value{}, err
	}
	sources := make([]int, shape.Size())
	for i := range sources {
		sources[i] = i
	}
	if err := c.visit(r, func(k, position int) { sources[position] = shape.Size() + k*stride }); err != nil {
		return value.Value{}, err
	}
	return symbolic.Gather(c.Meter, both, slices.Values(sources), shape)
}
