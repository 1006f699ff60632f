package builtin

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/fraction"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// fold combines all entries of the first argument.
func (c *Call) fold(start float64, combine func(total, x float64) float64) (value.Value, error) {
	a, err := c.Dense(0)
	if err != nil {
		return value.Value{}, err
	}
	data := a.Entries()
	err = value.InChunks(c, len(data), func(lo, hi int) error {
		for _, x := range data[lo:hi] {
			start = combine(start, x)
		}
		return nil
	})
	if err == nil && math.IsNaN(start) {
		err = c.errOppositeInfinities()
	}
	return value.Number(start), err
}

// countBooleans replaces a first argument that is a list of booleans, or of rows of them, by ones and zeros.
func (c *Call) countBooleans() (err error) {
	if _, isList := c.Args[0].Obj.(*value.List); isList {
		c.Args[0], err = ops.AsNumbers(c.ops(), c.Args[0])
	}
	return err
}

func sum(c *Call) (value.Value, error) {
	if err := c.countBooleans(); err != nil {
		return value.Value{}, err
	}
	return c.fold(0, func(total, x float64) float64 { return total + x })
}

// extreme is min or max.
type extreme struct {
	isLeast bool
	// start is the extreme of no numbers.
	start       float64
	pick        func(x, y float64) float64
	pickExactly fraction.Operation
	entrywise   ops.Binary
}

var (
	least = extreme{
		true, math.Inf(1), func(x, y float64) float64 { return min(x, y) }, (*fraction.Calculator).Min, ops.Min,
	}
	greatest = extreme{
		false, math.Inf(-1), func(x, y float64) float64 { return max(x, y) }, (*fraction.Calculator).Max, ops.Max,
	}
)

func (e extreme) ofNumbers(c *Call) (value.Value, error) {
	switch {
	case len(c.Args) == 0:
		return value.Value{}, c.Func.misuse("%s needs an array, or several values", c.Func.Name)
	case len(c.Args) > 1:
		return e.ofPairs(c)
	case isEmpty(c.Args[0]):
		return e.ofNothing(c)
	}
	return c.fold(e.start, e.pick)
}

func (e extreme) ofUnknowns(c *Call) (value.Value, error) {
	isNotScalar := func(v value.Value) bool { return !v.HasRank(value.Scalar) }
	switch {
	case len(c.Args) > 2 && !slices.ContainsFunc(c.Args, isNotScalar):
		return symbolic.GreatestOf(c, c.Args, e.isLeast)
	case len(c.Args) > 1:
		return e.ofPairs(c)
	case isEmpty(c.Args[0]):
		return e.ofNothing(c)
	}
	return symbolic.Greatest(c, c.Args[0], e.isLeast)
}

// ofNothing has a value only in a block over candidates, where a choice may well leave no items.
func (e extreme) ofNothing(c *Call) (value.Value, error) {
	if c.ops().IsChoosing() {
		return value.Number(e.start), nil
	}
	return value.Value{}, c.errEmpty()
}

// ofPairs combines the arguments entry by entry, from the left.
func (e extreme) ofPairs(c *Call) (result value.Value, err error) {
	result = c.Args[0]
	for i := 1; i < len(c.Args) && err == nil; i++ {
		result, err = e.entrywise(c.ops(), result, c.Args[i])
	}
	return result, err
}

func isEmpty(v value.Value) bool {
	shape, ok := value.ShapeOf(v)
	return ok && shape.Size() == 0
}

func (c *Call) errEmpty() error {
	return fault.New("%s of an empty array has no value", c.Func.Name).
		Try("check len first; a filter may have left nothing")
}

func (e extreme) position(c *Call) (value.Value, error) {
	v, err := c.Vector(0)
	if err != nil {
		return value.Value{}, err
	}
	if len(v) == 0 {
		return value.Value{}, c.errEmpty()
	}
	best := 0
	err = value.InChunks(c, len(v), func(lo, hi int) error {
		for i := lo; i < hi; i++ {
			if v[i] != v[best] && (v[i] < v[best]) == e.isLeast {
				best = i
			}
		}
		return nil
	})
	return value.Int(best + 1), err
}

// quantifier returns the function that looks for an item with the deciding value: true for any, and false for all.
func quantifier(deciding bool) func(*Call) (value.Value, error) {
	return func(c *Call) (value.Value, error) {
		list, isList := c.Args[0].Obj.(*value.List)
		_, isBoolean := c.Args[0].Obj.(value.Bool)
		switch {
		case isEmptyVector(c.Args[0]):
			return value.Boolean(!deciding), nil
		case isBoolean || ops.IsConstraint(c.Args[0]):
			return value.Value{}, fault.New("%s needs a list, not one boolean: "+
				`a comparison of arrays already means "for every entry"`, c.Func.Name).
				Try("write %s(v .> 0)", c.Func.Name)
		case !isList:
			return value.Value{}, c.Mistyped(0, "a list of booleans")
		case !deciding && slices.ContainsFunc(list.Items, ops.IsConstraint):
			// A list of constraints already means all of them.
			return c.Args[0], nil
		case slices.ContainsFunc(list.Items, ops.IsConstraint):
			return c.anyConstraint(list.Items)
		case ops.AreBooleans(c.Args[0]) && !ops.IsMask(c.Args[0]):
			rows, err := ops.AsNumbers(c.ops(), c.Args[0])
			_, entries, _ := value.Numbers(rows)
			found := slices.ContainsFunc(entries, func(x float64) bool { return (x == 1) == deciding })
			return value.Boolean(found == deciding), err
		}
		found := false
		for _, item := range list.Items {
			truth, err := ops.Truth(item)
			if err != nil {
				return value.Value{}, err
			}
			found = found || truth == deciding
		}
		return value.Boolean(found == deciding), c.Work(len(list.Items))
	}
}

func find(c *Call) (value.Value, error) {
	if isEmptyVector(c.Args[0]) {
		return c.Args[0], nil
	}
	mask, ok := c.Args[0].Obj.(*value.List)
	if !ok {
		return value.Value{}, c.Mistyped(0, "a list of booleans").Try("compare with a dot, as in find(v .> 0)")
	}
	positions, err := ops.Find(c.ops(), mask)
	return value.VectorOf(positions), err
}

// anyConstraint joins constraints and booleans as or does.
func (c *Call) anyConstraint(items []value.Value) (value.Value, error) {
	var alternatives []*symbolic.Relation
	for _, item := range items {
		if relation, ok := item.Obj.(*symbolic.Relation); ok {
			alternatives = append(alternatives, relation)
		} else if holds, err := ops.Truth(item); holds || err != nil {
			return item, err
		}
	}
	either, err := symbolic.Either(c, alternatives)
	return value.Of(either), err
}
