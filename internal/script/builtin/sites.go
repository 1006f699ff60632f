package builtin

import (
	"math"
	"math/bits"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// This file has nearest, and what other functions do with several sites.

var nearestFunc = &Func{
	Name: "nearest", Params: []string{"D", "k?"}, Run: nearest, Symbolic: nearest, Chosen: nearest,
	Exact: ranked("D"),
	Help: "The least entry of each column, or the k-th least, which is inf if there are fewer rows. " +
		"With a row of distances for each site, that is each point's distance to its nearest site, or its k-th. " +
		"An entry of inf means that the site cannot serve the point.",
	Example: "D = rectilinear([0 0; 10 0], [1 1; 6 0; 9 3])\nnearest(D)\nnearest(D, 2)",
}

func nearest(c *Call) (_ value.Value, err error) {
	k := 1
	if c.Has(1) {
		if k, err = c.Whole(1, 1); err != nil {
			return value.Value{}, err
		}
	}
	chosen, isChosen := c.Args[0].Obj.(*symbolic.Chosen)
	shape, isShaped := value.ShapeOf(c.Args[0])
	switch {
	case isChosen && !chosen.IsVector():
		return chosen.KthNearest(c, k)
	case k > 1 && symbolic.Is(c.Args[0]):
		return value.Value{}, c.errUnknown(0).Try("a second nearest site needs candidates: over X[3] in C")
	case isChosen, isShaped && shape.Rank == value.Vector:
		return value.Value{}, fault.New(
			"nearest needs a matrix with a row for each site, but this is a vector, " +
				"which could be one site's distances or one point's").
			Try("one site's distances need no nearest, and for one point write min(…); " +
				"several free sites are declared over X[3, 2]")
	case !isShaped || shape.Rank != value.Matrix:
		return value.Value{}, c.Mistyped(0, "a matrix")
	case symbolic.Is(c.Args[0]):
		return symbolic.Nearest(c, c.Args[0])
	}
	distances, err := c.Dense(0)
	if err != nil {
		return value.Value{}, err
	}
	least, err := value.NewArray(c, value.VectorShape(shape.Cols))
	if err != nil {
		return value.Value{}, err
	}
	for j := range least.Data {
		least.Data[j] = math.Inf(1)
	}
	entries := distances.Entries()
	switch {
	case k > shape.Rows:
		return value.Of(least), nil
	case k > 1:
		return value.Of(least), c.kthLeast(least.Data, entries, k)
	}
	return value.Of(least), value.InChunks(c, len(entries), func(lo, hi int) error {
		for at, j := lo, lo%shape.Cols; at < hi; at++ {
			least.Data[j] = min(least.Data[j], entries[at])
			if j++; j == shape.Cols {
				j = 0
			}
		}
		return nil
	})
}

// kthLeast gives each entry of out the k-th least in that column of a matrix with at least k rows.
func (c *Call) kthLeast(out, entries []float64, k int) error {
	rows := len(entries) / max(len(out), 1)
	if err := c.Reserve(8 * float64(rows)); err != nil {
		return err
	}
	column := make([]float64, rows)
	for j := range out {
		if err := c.Work(rows * bits.Len(uint(rows))); err != nil {
			return err
		}
		for i := range column {
			column[i] = entries[i*len(out)+j]
		}
		slices.Sort(column)
		out[j] = column[k-1]
	}
	return nil
}

// fromChosen returns the distances from chosen rows to fixed points. check tests a call's arguments.
func (c *Call) fromChosen(metric expr.Metric, check func(*Call) (distanceArgs, error)) (value.Value, error) {
	sites, isChosen := c.Args[0].Obj.(*symbolic.Chosen)
	shape, points, isFixed := value.Numbers(c.Args[1])
	switch {
	case !isChosen || !isFixed || sites.IsDistances():
		return value.Value{}, fault.New("%s measures from chosen sites to fixed points", c.Func.Name).
			Try("put the sites first, so that each has a row: nearest(%s(X, P))", c.Func.Name)
	case sites.IsVector():
		return value.Value{}, fault.New("these candidates are numbers, and have no coordinates").
			Try("pick their rows, as in %s(C[S], P), or choose among the rows: over X[3] in C", c.Func.Name).
			From(symbolic.ErrMisused)
	}
	for _, rows := range []*value.Array{sites.Items, sites.Before, sites.After} {
		if _, err := check(c.with(value.Of(rows), c.Args[1])); err != nil {
			return value.Value{}, err
		}
		if i := firstHuge(rows.Data, false); i >= 0 {
			return value.Value{}, fault.New("site %d has an infinite coordinate", i/rows.Cols+1).
				Try("leave that site out")
		}
	}
	if i := firstHuge(points, false); i >= 0 {
		return value.Value{}, fault.New("point %d has an infinite coordinate", i/sites.Items.Cols+1).
			Try("leave that point out")
	}
	value.Share(c.Args[1])
	return sites.DistancesTo(metric, points, shape.Rank != value.Matrix), c.Work(len(points) + len(sites.Items.Data))
}

// rowByRow returns the distances between two matrices with unknowns, by measuring from each row of the first.
func (c *Call) rowByRow(shape value.Shape, m metric) (value.Value, error) {
	rows, held := make([]value.Value, 0, shape.Rows), 0.0
	for i := range shape.Rows {
		row, err := ops.Index(c.ops(), c.Args[0], value.Int(i+1))
		if err == nil {
			row, err = m.ofUnknowns(c.with(row, c.Args[1]))
		}
		if form, ok := row.Obj.(*symbolic.Form); ok && err == nil && !symbolic.Is(c.Args[0]) {
			held += form.Measure(nil)
			err = c.Reserve(held)
		}
		if err != nil {
			return value.Value{}, err
		}
		rows = append(rows, row)
	}
	distances, err := ops.Join(c.ops(), rows, shape)
	symbolic.NoteSites(distances, c.Args[0])
	return distances, err
}

// stackChosen is vcat where one part is chosen.
func stackChosen(c *Call) (value.Value, error) {
	at := slices.IndexFunc(c.Args, ops.IsChosen)
	chosen := c.Args[at].Obj.(*symbolic.Chosen)
	if chosen.IsDistances() || slices.ContainsFunc(c.Args[at+1:], ops.IsChosen) {
		return value.Value{}, fault.New(
			"vcat can put existing sites beside chosen ones, before they are measured from").
			Try("write nearest(euclidean(vcat(Old, X), P)), or min(nearest(…), old) with a vector of distances")
	}
	var sides [2]*value.Array
	for i, parts := range [][]value.Value{
		append(slices.Clone(c.Args[:at]), value.Of(chosen.Before)),
		append([]value.Value{value.Of(chosen.After)}, c.Args[at+1:]...),
	} {
		joined, err := vcat(c.with(parts...))
		if err != nil {
			return value.Value{}, err
		}
		array, isArray := joined.Obj.(*value.Array)
		if !isArray || array.Rank != chosen.Items.Rank || array.Cols != chosen.Items.Cols {
			return value.Value{}, fault.New("vcat cannot put %s beside these candidates", joined.Phrase()).
				Try("write existing sites as the candidates are written: " +
					"positions beside positions, and rows beside rows")
		}
		sides[i] = array
	}
	return chosen.Between(sides[0], sides[1]), nil
}
