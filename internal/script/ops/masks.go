package ops

import (
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/parser"
)

// IsMask reports whether v is a list that is empty or starts with a boolean. [Find] checks the rest.
func IsMask(v value.Value) bool {
	list, ok := v.Obj.(*value.List)
	if ok && len(list.Items) > 0 {
		_, ok = list.Items[0].Obj.(value.Bool)
	}
	return ok
}

// Find returns the positions, from 1, at which a list of booleans is true.
func Find(c Context, mask *value.List) (positions []float64, err error) {
	for i, item := range mask.Items {
		holds, ok := item.Obj.(value.Bool)
		if !ok {
			return nil, fault.New("item %d of this list of booleans is %s", i+1, item.Phrase()).
				Try("make the list with a comparison, as in v .> 0")
		}
		if holds {
			if positions, err = value.Grown(c.Meter, positions, 1, 8); err != nil {
				return nil, err
			}
			positions = append(positions, float64(i+1))
		}
	}
	return positions, c.Work(len(mask.Items))
}

func (c Context) selectByMask(base, index value.Value, length int, noun string) (selector, error) {
	mask := index.Obj.(*value.List)
	if mask.Len() != length {
		return selector{}, fault.New("this %s has %s, but the index has %s",
			base.Type(), fault.Count(length, noun), fault.Count(mask.Len(), "boolean")).
			Try("a list of booleans needs one for each %s; find gives the positions where it is true", noun)
	}
	positions, err := Find(c, mask)
	return selector{list: positions, count: len(positions)}, err
}

// CompareEach applies a comparison with a dot to the entries of arrays and the items of lists. Anything else goes with
// every one.
func CompareEach(c Context, op parser.Op, a, b value.Value) (value.Value, error) {
	if isAboutChoice(a) || isAboutChoice(b) {
		return c.compareEachOfChoice(op, a, b)
	}
	plain, _ := op.Undotted()
	for _, v := range []value.Value{a, b} {
		_, isTable := v.Obj.(value.Table)
		switch {
		case value.HoldsUnknown(v):
			return value.Value{}, fault.New("%s cannot test an unknown, whose value is not known yet", op).
				Try("leave out the dot: a constraint already holds for every entry")
		case isTable:
			return value.Value{}, fault.New("%s needs a vector, a list or a matrix, not %s", op, v.Phrase()).
				Try("compare one column, as in t.pop %s 0", op)
		}
	}
	if a.HasRank(value.Matrix) || b.HasRank(value.Matrix) {
		return c.compareRows(op, a, b)
	}
	onNumbers := Comparisons[plain]
	return c.pairwise(string(op), a, b, func(x, y value.Value) (value.Value, error) {
		if x.IsNumber() && y.IsNumber() {
			return value.Boolean(onNumbers(x.Num, y.Num)), nil
		}
		return Compare(c, plain, x, y)
	})
}

// compareRows is [CompareEach] where an operand is a matrix. It gives a list with a list for each row.
func (c Context) compareRows(op parser.Op, a, b value.Value) (value.Value, error) {
	shape, err := broadcast(string(op), a, b)
	if err == nil {
		err = c.Reserve(value.Bytes * float64(shape.Rows) * float64(shape.Cols+4))
	}
	if err != nil {
		return value.Value{}, err
	}
	rows := make([]value.Value, shape.Rows)
	for i := range rows {
		sides := [2]value.Value{a, b}
		for k := 0; k < len(sides) && err == nil; k++ {
			if sides[k].HasRank(value.Matrix) {
				sides[k], err = Index(c, sides[k], value.Int(i+1))
			}
		}
		if err == nil {
			rows[i], err = CompareEach(c, op, sides[0], sides[1])
		}
		if err != nil {
			return value.Value{}, err
		}
	}
	return value.NewList(c.Meter, rows)
}

// BothMasks joins two results of [CompareEach] by and.
func BothMasks(c Context, a, b value.Value) (value.Value, error) {
	yes := value.Boolean(true)
	switch {
	case a == yes && isAboutChoice(b):
		return b, nil
	case symbolic.IsSelection(a) || symbolic.IsSelection(b):
		return OfSelected(c, a, b, BothMasks)
	case isAboutChoice(a) || isAboutChoice(b):
		both, err := Binaries[parser.EntrywiseMul](c, a, b)
		if err != nil {
			return both, err
		}
		return CompareEach(c, "."+parser.GreaterEqual, both, value.Number(1))
	}
	return c.pairwise("this chain", a, b, func(x, y value.Value) (value.Value, error) {
		if IsMask(x) || IsMask(y) {
			return BothMasks(c, x, y)
		}
		return value.Boolean(x == yes && y == yes), nil
	})
}

// pairwise returns the list of f's results on the items of a and b, or its one result if neither has items.
func (c Context) pairwise(
	name string, a, b value.Value, f func(x, y value.Value) (value.Value, error),
) (value.Value, error) {
	left, m := itemsOrSelf(a)
	right, n := itemsOrSelf(b)
	switch {
	case m < 0 && n < 0:
		return f(a, b)
	case m >= 0 && n >= 0 && m != n:
		return value.Value{}, fault.New("%s cannot pair %s with %d", name, fault.Count(m, "entry"), n).
			Try("the lengths must agree, or one side must be a single value")
	}
	if err := c.Reserve(value.Bytes * float64(max(m, n))); err != nil {
		return value.Value{}, err
	}
	results := make([]value.Value, max(m, n))
	err := value.InChunks(c, len(results), func(lo, hi int) (err error) {
		for i := lo; i < hi && err == nil; i++ {
			results[i], err = f(left(i), right(i))
		}
		return err
	})
	if err != nil {
		return value.Value{}, err
	}
	return value.NewList(c.Meter, results)
}

// itemsOrSelf returns the items of a vector or a list and their count, or else v for every position and -1.
func itemsOrSelf(v value.Value) (item func(int) value.Value, count int) {
	switch obj := v.Obj.(type) {
	case *value.Array:
		return func(i int) value.Value { return value.Number(obj.Data[i]) }, len(obj.Data)
	case *value.Exact:
		if obj.Rank == value.Vector {
			return obj.At, obj.Rows
		}
	case *value.List:
		return func(i int) value.Value { return obj.Items[i] }, len(obj.Items)
	}
	return func(int) value.Value { return v }, -1
}
