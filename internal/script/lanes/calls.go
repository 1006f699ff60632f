package lanes

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/script/builtin"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/parser"
)

// Call runs a built-in function for all passes at once. It refuses any that might have an effect, such as print or
// rand, since that must happen once in each pass.
func Call(call *builtin.Call) (value.Value, error) {
	f, args := call.Func, slices.Clone(call.Args)
	c := ops.Context{Meter: call.Env, Field: call.Field}
	run := func(args ...value.Value) (value.Value, error) {
		again := *call
		again.Args = args
		return again.Run()
	}
	rule, isKnown := rules[f.Name]
	switch {
	case builtin.Core().Lookup(f.Name) != f:
		return value.Value{}, ErrApart
	case !slices.ContainsFunc(args, Is) && (isKnown || f.Scalar != nil):
		return run(args...)
	case f.Scalar != nil && len(args) == 1:
		v := args[0].Obj.(*Value)
		return build(v.shape, func(k int) (value.Value, error) { return run(v.entries[k]) })
	case rule != nil:
		return rule(c, args, run)
	}
	return value.Value{}, ErrApart
}

// Reduces reports whether f joins all entries of its one argument in a way to which their order is nothing.
func Reduces(f *builtin.Func) bool {
	return builtin.Core().Lookup(f.Name) == f && slices.Contains([]string{"max", "min", "sum", "tsum", "tprod"}, f.Name)
}

// A runner calls a function on arguments without lanes.
type runner func(...value.Value) (value.Value, error)

// A rule does a function's work on arguments with lanes.
type rule func(c ops.Context, args []value.Value, run runner) (value.Value, error)

// rules has the core functions that are known to have no effect. Those with a nil rule take no lanes.
var rules = map[string]rule{
	"max": extreme, "min": extreme,

	"sum":   reduction(ops.Binaries[parser.Add]),
	"tsum":  reduction(ops.Binaries[parser.TropicalAdd]),
	"tprod": reduction(ops.ScaleEntrywise),

	"chebyshev": distance, "rectilinear": distance, "manhattan": distance,
	"euclidean": distance, "greatcircle": distance, "norm": norm,

	"len": nil, "rows": nil, "cols": nil,
}

func reduction(join ops.Binary) rule {
	return func(c ops.Context, args []value.Value, _ runner) (value.Value, error) {
		if len(args) != 1 || !Is(args[0]) {
			return value.Value{}, ErrApart
		}
		return args[0].Obj.(*Value).fold(c, join)
	}
}

func extreme(c ops.Context, args []value.Value, run runner) (total value.Value, err error) {
	pair := func(_ ops.Context, a, b value.Value) (value.Value, error) { return run(a, b) }
	if len(args) == 1 {
		return reduction(pair)(c, args, run)
	}
	total = args[0]
	for k := 1; k < len(args) && err == nil; k++ {
		total, err = zip(c, total, args[k], pair)
	}
	return total, err
}

// distance puts the passes' points in the rows of a matrix, and measures to that.
func distance(c ops.Context, args []value.Value, run runner) (value.Value, error) {
	from, to := args[0], args[1]
	if Is(from) {
		from, to = to, from
	}
	point := to.Obj.(*Value)
	if point.shape.Rank != value.Vector || !from.HasRank(value.Vector) {
		return value.Value{}, ErrApart
	}
	var matrix *value.Array
	for k, entry := range point.entries {
		column, ok := entry.Obj.(*value.Array)
		if !ok {
			return value.Value{}, ErrApart
		}
		if k == 0 {
			var err error
			if matrix, err = value.NewArray(c.Meter, value.MatrixShape(column.Rows, len(point.entries))); err != nil {
				return value.Value{}, err
			}
		}
		for j, v := range column.Data {
			matrix.Data[j*matrix.Cols+k] = v
		}
	}
	return build(value.ScalarShape, func(int) (value.Value, error) { return run(from, value.Of(matrix)) })
}

// norm is the root of the sum of the squares.
func norm(c ops.Context, args []value.Value, run runner) (value.Value, error) {
	if shapeOf(args[0]).Rank != value.Vector {
		return value.Value{}, ErrApart
	}
	v, err := zip(c, args[0], value.Number(2), ops.Binaries[parser.Power])
	if err == nil {
		v, err = reduction(ops.Binaries[parser.Add])(c, []value.Value{v}, run)
	}
	if err != nil {
		return v, err
	}
	return zip(c, v, value.Number(0.5), ops.Binaries[parser.Power])
}
