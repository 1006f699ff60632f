package builtin

import (
	"unicode/utf8"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/parser"
)

func arrayFuncs() Group {
	return Group{"Arrays", []*Func{
		{
			Name: "len", Params: []string{"v"},
			Run: length, Selected: countSelected, Carries: true, Peeks: true, Packed: AsItIs,
			Exact: asTheyAre,
			Help: "The number of entries in a vector, items in a list, " +
				"rows in a matrix or a table, characters in a string, or fields in a record.",
			Example: "len([5, 6, 7])",
		},
		{
			Name: "rows", Params: []string{"A"},
			Run: rowCount, Symbolic: rowCount, Chosen: countSelected, Peeks: true, Packed: AsItIs,
			Exact:   asTheyAre,
			Help:    "The number of rows of a matrix or a table.",
			Example: "rows([1 2 3; 4 5 6])",
		},
		{
			Name: "cols", Params: []string{"A"}, Run: columnCount, Symbolic: columnCount, Peeks: true, Packed: AsItIs,
			Exact:   asTheyAre,
			Help:    "The number of columns of a matrix or a table.",
			Example: "cols([1 2 3; 4 5 6])",
		},
		{
			Name: "fill", Params: []string{"value", "m", "n?"}, Run: fill, Carries: true, Packed: AsItIs,
			Exact: asTheyAre,
			Help: "A vector of m copies of the value, or an m×n matrix of them. " +
				"Copies of a string or a boolean make a list.",
			Example: "fill(ε, 2, 3)",
		},
		{
			Name: "hcat", Params: []string{"parts..."}, Run: hcat, Symbolic: hcat,
			Exact:   asTheyAre,
			Help:    "Vectors and matrices side by side, as the columns of a matrix.",
			Example: "hcat([1, 2], [3, 4])",
		},
		{
			Name: "vcat", Params: []string{"parts..."},
			Run: vcat, Chosen: stackChosen, Carries: true, Grow: growByParts,
			Exact: asTheyAre,
			Help: "Numbers, vectors or lists end to end, or matrices one above another. " +
				"Beside a matrix, a vector is one more row.",
			Example: "vcat([1, 2], 3)\nvcat([1 2; 3 4], [5, 6])",
		},
		{
			Name: "append", Params: []string{"v", "x"}, Run: appended, Carries: true, Grow: growByItem,
			Exact: asTheyAre,
			Help: "A copy of a vector, a list or a matrix with one more entry, item or row. " +
				"In a loop, v = append(v, x) takes constant time.",
			Example: "append([1, 2], 3)\nappend([], \"a\")",
		},
		{
			Name: "transpose", Params: []string{"A"}, Run: operator(parser.Transpose), Carries: true, Packed: AsItIs,
			Exact:   asTheyAre,
			Help:    "The same as A'. A vector and a one-row matrix turn into each other.",
			Example: "transpose([1 2; 3 4])",
		},
		{
			Name: "sum", Params: []string{"v"},
			Run: sum, Symbolic: ofUnknowns(symbolic.Sum), Selected: sumSelected, Packed: ofAbsorbingBackground,
			Exact:   ofFirst(sumExactly),
			Help:    "The ordinary sum of all entries of an array, or how many of a list of booleans are true.",
			Example: "sum(j^2 for j in 1:3)",
		},
		{
			Name: "cumsum", Params: []string{"v"}, Run: cumsum,
			Exact:   ofFirst(cumsumExactly),
			Help:    "The running totals of a vector.",
			Example: "cumsum([1, 2, 3])",
		},
		{
			Name: "mean", Params: []string{"v"}, Run: mean, Symbolic: meanOfUnknowns, Selected: meanOfSelected,
			Exact:   ofFirst(meanExactly),
			Help:    "The average of all entries of an array, or the share of a list of booleans that are true.",
			Example: "mean([1, 2, 6])",
		},
		{
			Name: "median", Params: []string{"v"}, Run: median,
			Exact:   ofFirst(medianExactly),
			Help:    "The middle one of all entries of an array, or the average of the middle two.",
			Example: "median([4, 1, 2, 9])",
		},
		{
			Name: "min", Params: []string{"values..."},
			Run: least.ofNumbers, Symbolic: least.ofUnknowns, Selected: least.ofSelected, Packed: least.ofPacked,
			Exact:   ownForm(least.exactly),
			Help:    "The least of all entries of one array, or the entrywise least of several arguments.",
			Example: "min([4, 2, 7])\nmin([4, 2, 7], 3)",
		},
		{
			Name: "max", Params: []string{"values..."},
			Run: greatest.ofNumbers, Symbolic: greatest.ofUnknowns, Selected: greatest.ofSelected,
			Packed:  greatest.ofPacked,
			Exact:   ownForm(greatest.exactly),
			Help:    "The greatest of all entries of one array, or the entrywise greatest of several arguments.",
			Example: "max([4, 2, 7])\nmax([4, 2, 7], 3)",
		},
		{
			Name: "argmin", Params: []string{"v"}, Run: least.position, Peeks: true,
			Exact:   ranked("v").givingPositions(),
			Help:    "The position of the first least entry of a vector.",
			Example: "argmin([4, 2, 7])",
		},
		{
			Name: "argmax", Params: []string{"v"}, Run: greatest.position, Peeks: true,
			Exact:   ranked("v").givingPositions(),
			Help:    "The position of the first greatest entry of a vector.",
			Example: "argmax([4, 2, 7])",
		},
		{
			Name: "all", Params: []string{"conditions"}, Run: quantifier(false), Selected: allSelected, Carries: true,
			Help:    "Whether every item of a list or a comprehension is true.",
			Example: "all(x > 0 for x in [1, -1])",
		},
		{
			Name: "any", Params: []string{"conditions"}, Run: quantifier(true), Selected: anySelected, Carries: true,
			Help:    "Whether some item of a list or a comprehension is true.",
			Example: "any(x > 0 for x in [1, -1])",
		},
		{
			Name: "find", Params: []string{"conditions"}, Run: find, Selected: findSelected,
			Help:    "The positions at which a list of booleans is true.",
			Example: "find([3, -1, 4] .> 0)",
		},
	}}
}

// operator makes a function of an operator, which has its own form for each representation.
func operator(op parser.Op) func(*Call) (value.Value, error) {
	apply := ops.Unaries[op]
	return func(c *Call) (value.Value, error) { return apply(c.ops(), c.Args[0]) }
}

// ofUnknowns makes the symbolic form of a function of one argument.
func ofUnknowns(apply func(budget.Meter, value.Value) (value.Value, error)) func(*Call) (value.Value, error) {
	return func(c *Call) (value.Value, error) { return apply(c, c.Args[0]) }
}

func length(c *Call) (value.Value, error) {
	if s, ok := c.Args[0].Obj.(value.String); ok {
		return value.Int(utf8.RuneCountInString(string(s))), c.Work(len(s))
	}
	if record, ok := c.Args[0].Obj.(value.Fielder); ok && value.IsRecord(c.Args[0]) {
		return value.Int(len(record.FieldNames())), nil
	}
	n, err := ops.Count(c.Args[0])
	if err != nil {
		return value.Value{}, c.Mistyped(0, "an array, a list, a table, a record or a string")
	}
	return value.Int(n), nil
}

func rowCount(c *Call) (value.Value, error) {
	// Chosen candidates can be counted so even if they are a vector.
	if c.Args[0].HasRank(value.Vector) && c.ops().IsChoosing() {
		return length(c)
	}
	return side(func(s value.Shape) int { return s.Rows })(c)
}

var columnCount = side(func(s value.Shape) int { return s.Cols })

func side(pick func(value.Shape) int) func(*Call) (value.Value, error) {
	return func(c *Call) (value.Value, error) {
		if t, ok := c.Args[0].Obj.(value.Table); ok {
			return value.Int(pick(value.MatrixShape(t.Len(), len(t.FieldNames())))), nil
		}
		switch shape, ok := value.ShapeOf(c.Args[0]); {
		case ok && shape.Rank == value.Matrix:
			return value.Int(pick(shape)), nil
		case ok && shape.Rank == value.Vector:
			return value.Value{}, fault.New("%s needs a matrix, but this is %s", c.Func.Name, shape).
				Try("use len for a vector; [3 4] is a point, and [[3, 4]] is a matrix of one point")
		}
		return value.Value{}, c.Mistyped(0, "a matrix")
	}
}

// sizeFrom reads the arguments m[, n] that start at i.
func (c *Call) sizeFrom(i int) (value.Shape, error) {
	m, err := c.Whole(i, 0)
	if err != nil || !c.Has(i+1) {
		return value.VectorShape(m), err
	}
	n, err := c.Whole(i+1, 0)
	return value.MatrixShape(m, n), err
}

func fill(c *Call) (value.Value, error) {
	shape, err := c.sizeFrom(1)
	if err != nil {
		return value.Value{}, err
	}
	return ops.Fill(c.ops(), c.Args[0], shape)
}
