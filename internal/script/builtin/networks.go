package builtin

import (
	"cmp"
	"context"
	"errors"
	"math"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

func networkFuncs() Group {
	return Group{"Networks", []*Func{
		{
			Name: "sparse", Params: []string{"i", "j?", "v?", "m?", "n?"}, Run: sparse, Packed: sparseOfPacked,
			Exact: ownForm(sparseExactly),
			Help: "The m×n matrix with A[i[k], j[k]] = v[k] and zero elsewhere, which stores only those entries. " +
				"It is square without n. " +
				"Repeats are joined by ⊕, and v may be one number. sparse(A) stores any matrix in this way.",
			Example: "sparse([1, 2, 2], [2, 1, 1], [5, 3, 4], 2)",
		},
		{
			Name: "dense", Params: []string{"A"}, Run: dense,
			Exact:   ranked("A"),
			Help:    "The same matrix with every entry stored.",
			Example: "dense(sparse([1], [2], 7, 2))",
		},
		{
			Name: "entries", Params: []string{"A"}, Run: entries, Packed: AsItIs, Peeks: true,
			Exact: ranked("A").givingFields("value"),
			Help: "The entries of a matrix that are not zero, " +
				"by rows, as a record of the vectors row, col and value.",
			Example: "entries([4 0; 7 ε])",
		},
		{
			Name: "network", Params: []string{"from", "to", "weight", "directed?"}, Run: network,
			Exact: ranked("weight").givingFields("matrix"),
			Help: "A record of the nodes, in order of first mention, and the sparse matrix of the arcs between them. " +
				"Nodes are names or floats. Arcs are one-way unless directed = false.",
			Example: `network(["b", "a"], ["a", "c"], [2, 3])`,
		},
		{
			Name: "path", Params: []string{"A", "i", "j"}, Run: path, Packed: AsItIs, Peeks: true,
			Exact: scaled("A").givingPositions().orElse(plainPath),
			Help: "The nodes of a best path from i to j, where A[i, k] is the step from i to k. " +
				"It is [] if there is none, and an error if a cycle makes it unbounded.",
			Example: "using minplus\npath([ε 1 5; ε ε 2; ε ε ε], 1, 3)",
		},
		{
			Name: "cycles", Params: []string{"A"}, Run: cycles, Packed: AsItIs, Peeks: true,
			Exact: scaled("A").withMeans().givingPositions().orElse(onCriticalGraph),
			Help: "A list with a record {nodes} for one critical cycle of each critical component, " +
				"in travel order from its least node.",
			Example: "cycles([ε 3 ε; 1 ε 0; ε ε 2])",
		},
		{
			Name: "cycleratio", Params: []string{"from", "to", "time", "tokens"}, Run: cycleRatio,
			Exact: exactRatio{},
			Help: "A record of the best total time per token over the cycles of these arcs, " +
				"as value, and the nodes of such a cycle. " +
				"A cycle without tokens whose time is above one is a deadlock, and an error.",
			Example: "cycleratio([1, 2, 2], [2, 1, 2], [5, 4, 3], [1, 1, 1])",
		},
		{
			Name: "components", Params: []string{"A"}, Run: components, Packed: AsItIs, Peeks: true,
			Exact:   ranked("A").givingPositions(),
			Help:    "For each node its strongly connected component, numbered in the order of their least nodes.",
			Example: "components([ε ε 1; ε ε 1; 1 ε ε])",
		},
		{
			Name: "matching", Params: []string{"A"}, Run: matching,
			Exact:   scaled("A").givingPositions().orElse(belowTop(plainMatching)),
			Help:    "For each row its column in a best assignment. The matrix may have more columns than rows.",
			Example: "matching([1 9 2; 8 7 1])",
		},
	}}
}

// Packable reads a matrix as a sparse one whose background is the zero in force.
func (c *Call) Packable(i int) (*value.Sparse, error) {
	if a, isArray := c.Args[i].Obj.(*value.Array); !ops.IsPacked(c.Args[i]) && (!isArray || a.Rank != value.Matrix) {
		return nil, c.notMatrix(i, "a matrix")
	}
	return c.ops().Pack(c.Args[i])
}

// notMatrix is [Call.Mistyped], and knows the record that network gives.
func (c *Call) notMatrix(i int, wanted string) error {
	err := c.Mistyped(i, wanted)
	if r, ok := c.Args[i].Obj.(*value.Record); ok && strings.Join(r.FieldNames(), " ") == "nodes matrix" {
		return err.Try("a network's matrix is its field .matrix")
	}
	return err
}

// network reads the first argument, a square matrix in any representation.
func (c *Call) network() (*semifield.Network, error) {
	if shape, _ := value.ShapeOf(c.Args[0]); shape.Rank != value.Matrix || shape.Rows != shape.Cols {
		return nil, c.notMatrix(0, "a square matrix")
	}
	a, err := c.Packable(0)
	if err == nil {
		err = c.ops().CheckDomain(a.Values)
	}
	if err != nil {
		return nil, err
	}
	n, err := c.Field.Network(budget.Into(c), a.Sparse)
	return n, ops.Explain(err)
}

// onNetwork applies a method to the first argument's network.
func onNetwork[T any](c *Call, method func(*semifield.Network, context.Context) (T, error)) (result T, err error) {
	n, err := c.network()
	if err == nil {
		result, err = method(n, budget.Into(c))
	}
	return result, ops.Explain(err)
}

// ofNetwork makes the packed form of a function of one square matrix.
func ofNetwork[T any](
	method func(*semifield.Network, context.Context) (T, error), wrap func(T) value.Value,
) func(*Call) (value.Value, error) {
	return func(c *Call) (value.Value, error) {
		if _, ok := c.ops().SparseOver(c.Args[0]); !ok {
			return ops.Declined()
		}
		result, err := onNetwork(c, method)
		return wrap(result), err
	}
}

func components(c *Call) (value.Value, error) {
	numbers, err := onNetwork(c, (*semifield.Network).Components)
	return nodes(numbers), err
}

func cycles(c *Call) (value.Value, error) {
	found, err := onNetwork(c, (*semifield.Network).Cycles)
	if err != nil {
		return value.Value{}, err
	}
	const recordBytes = 256
	if err := c.Reserve(recordBytes * float64(len(found))); err != nil {
		return value.Value{}, err
	}
	items := make([]value.Value, len(found))
	for k, cycle := range found {
		if items[k], err = value.NewRecord(c, []string{"nodes"}, nodes(cycle)); err != nil {
			return value.Value{}, err
		}
	}
	return value.NewList(c, items)
}

// node reads the number of one of so many nodes, and counts it from 0.
func (c *Call) node(i, count int) (int, error) {
	v := value.AsCount(c.Args[i])
	if v.IsNumber() && v.Num == math.Floor(v.Num) && v.Num >= 1 && v.Num <= float64(count) {
		return int(v.Num) - 1, nil
	}
	err := c.Mistyped(i, "a node from 1 to "+value.FormatNumber(float64(count)))
	return 0, err.Try("a node is a row of the matrix; in a network N, that of a name is find(N.nodes .== name)[1]")
}

func path(c *Call) (value.Value, error) {
	n, err := c.network()
	shape, _ := value.ShapeOf(c.Args[0])
	from, fromErr := c.node(1, shape.Rows)
	to, toErr := c.node(2, shape.Rows)
	if err = cmp.Or(err, fromErr, toErr); err != nil {
		return value.Value{}, err
	}
	found, err := n.Path(budget.Into(c), from, to)
	unbounded, ok := errors.AsType[*semifield.UnboundedError](err)
	if !ok {
		return nodes(found), ops.Explain(err)
	}
	hint := "for shortest paths write using minplus before making the matrix, and ε for a missing step"
	if c.Field == semifield.MinPlus || c.Field == semifield.MinTimes {
		hint = "look for a wrong sign or factor on its steps, and write ε for a missing step; " +
			"a two-way step is a cycle too"
	}
	if unbounded.Cycle == nil {
		return value.Value{}, fault.New("the best path from %d to %d is unbounded: its weight is %s",
			from+1, to+1, value.FormatNumber(c.Field.Top())).
			Try("%s", hint)
	}
	cycle := value.FormatNumbers(value.MustDense(nodes(unbounded.Cycle)).Entries())
	return value.Value{}, fault.New("the best path from %d to %d is unbounded: "+
		"in %s, each round of the cycle %s improves it",
		from+1, to+1, c.Field, cycle).
		Try("%s", hint)
}

func matching(c *Call) (value.Value, error) {
	a, ok := c.Args[0].Obj.(*value.Array)
	if !ok || a.Rank != value.Matrix {
		return value.Value{}, c.notMatrix(0, "a matrix")
	}
	if a.Rows > a.Cols {
		return value.Value{}, fault.New("matching cannot give each row of %s a column of its own", a.Shape).
			Try("matching(A') gives each column a row")
	}
	size := float64(a.Size())
	err := cmp.Or(c.ops().CheckDomain(a.Data), c.ops().Afford(2*size+8*float64(a.Cols), size*float64(a.Rows)))
	if err != nil {
		return value.Value{}, err
	}
	columns, err := c.Field.Matching(budget.Into(c), a.AsMatrix())
	if err == nil && len(columns) < a.Rows {
		err = fault.New("there is no matching: every assignment of columns to rows takes an entry of %s",
			value.FormatNumber(c.Field.Zero())).
			Try("that is the zero of %s, which forbids a pair; add columns that stand for staying unmatched", c.Field)
	}
	return nodes(columns), ops.Explain(err)
}
