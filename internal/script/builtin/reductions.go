package builtin

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// fold combines all entries of the first argument.
func (c *Call) fold(start float64, combine func(total, x float64) float64) (value.Value, error) {
	_, data, err := c.Numbers(0)
	if err != nil {
		return value.Value{}, err
	}
	err = value.InChunks(c, len(data), func(lo, hi int) error {
		for _, x := range data[lo:hi] {
			start = combine(start, x)
		}
		return nil
	})
	if err == nil && math.IsNaN(start) {
		err = fault.New("%s adds inf and -inf, which is not a number", c.Func.Name).Try("leave out the infinite entries, or use tprod, where zero absorbs")
	}
	return value.Number(start), err
}

func sum(c *Call) (value.Value, error) {
	if symbolic.Is(c.Args[0]) {
		return symbolic.Sum(c, c.Args[0])
	}
	return c.fold(0, func(total, x float64) float64 { return total + x })
}

func extreme(least bool) func(*Call) (value.Value, error) {
	pick, start := func(x, y float64) float64 { return max(x, y) }, math.Inf(-1)
	if least {
		pick, start = func(x, y float64) float64 { return min(x, y) }, math.Inf(1)
	}
	return func(c *Call) (value.Value, error) {
		if len(c.Args) == 0 {
			return value.Value{}, c.Func.misuse("%s needs an array, or several values", c.Func.Name)
		}
		result := c.Args[0]
		if shape, shaped := value.ShapeOf(result); len(c.Args) == 1 {
			switch {
			case shaped && shape.Size() == 0:
				return value.Value{}, c.errEmpty()
			case symbolic.Is(result):
				return symbolic.Greatest(c, result, least)
			}
			return c.fold(start, pick)
		}
		if len(c.Args) > 2 && slices.ContainsFunc(c.Args, symbolic.Is) && !slices.ContainsFunc(c.Args, isNotScalar) {
			return symbolic.GreatestOf(c, c.Args, least)
		}
		for _, next := range c.Args[1:] {
			shape, err := ops.Broadcast(c.Func.Name, result, next)
			switch {
			case err != nil:
			case symbolic.Is(result) || symbolic.Is(next):
				result, err = symbolic.Greater(c, result, next, least)
			default:
				result, err = c.ops().Entrywise(shape, result, next, pick, nil)
			}
			if err != nil {
				return value.Value{}, err
			}
		}
		return result, nil
	}
}

func isNotScalar(v value.Value) bool {
	shape, shaped := value.ShapeOf(v)
	return !shaped || shape.Rank != value.Scalar
}

func (c *Call) errEmpty() error {
	return fault.New("%s of an empty array has no value", c.Func.Name).Try("check len first; a filter may have left nothing")
}

func position(least bool) func(*Call) (value.Value, error) {
	return func(c *Call) (value.Value, error) {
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
				if v[i] != v[best] && (v[i] < v[best]) == least {
					best = i
				}
			}
			return nil
		})
		return value.Int(best + 1), err
	}
}

// quantifier returns any when the deciding item is true, and all when it is false.
func quantifier(deciding bool) func(*Call) (value.Value, error) {
	return func(c *Call) (value.Value, error) {
		list, isList := c.Args[0].Obj.(*value.List)
		switch kind := c.Args[0].Type(); {
		case isEmptyVector(c.Args[0]):
			return value.Boolean(!deciding), nil
		case kind == "boolean" || kind == "constraint":
			return value.Value{}, fault.New(`%s needs a list, not one boolean: a comparison of arrays already means "for every entry"`, c.Func.Name).
				Try("write %s(x > 0 for x in v)", c.Func.Name)
		case !isList:
			return value.Value{}, c.Mistyped(0, "a list of booleans")
		case !deciding && slices.ContainsFunc(list.Items, func(v value.Value) bool { return v.Type() == "constraint" }):
			// A list of constraints already means all of them.
			return c.Args[0], nil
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
