package semifield

import (
	"context"
	"math"
)

// assign returns the assignment of least cost, or nil if that is +∞.
func assign(ctx context.Context, cost Matrix) (*assignment, error) {
	as := newAssignment(cost)
	for row := range cost.Rows {
		if ok, err := as.add(ctx, row); !ok {
			return nil, err
		}
	}
	return as, nil
}

// An assignment solves the linear assignment problem by the Hungarian method,
// adding each row along a shortest augmenting path (Jonker and Volgenant,
// Computing 38, 1987).
type assignment struct {
	cost     Matrix
	rowOf    []int // −1 for a free column
	columnOf []int
	// The columns' dual variables: a matched row's cost − dual is least in its column.
	dual []float64
	// Dijkstra's search for one augmenting path.
	distance []float64
	via      []int // the row from which each column was reached
	columns  []int // the settled ones first
}

func newAssignment(cost Matrix) *assignment {
	n := cost.Cols
	as := &assignment{
		cost: cost, rowOf: make([]int, n), columnOf: make([]int, cost.Rows), dual: make([]float64, n),
		distance: make([]float64, n), via: make([]int, n), columns: make([]int, n),
	}
	for j := range n {
		as.rowOf[j], as.columns[j] = -1, j
	}
	return as
}

// pick returns the assigned entries of A.
func (as *assignment) pick(a Matrix) []float64 {
	picked := make([]float64, a.Rows)
	for i, j := range as.columnOf {
		picked[i] = a.At(i, j)
	}
	return picked
}

// extent returns the greatest magnitude among the assigned costs and the duals,
// to which the search's rounding error is proportional.
func (as *assignment) extent() (extent float64) {
	for i, j := range as.columnOf {
		extent = max(extent, math.Abs(as.cost.At(i, j)), math.Abs(as.dual[j]))
	}
	return extent
}

// add matches one more row, and reports whether that is possible at a finite cost.
func (as *assignment) add(ctx context.Context, start int) (bool, error) {
	fill(as.distance, math.Inf(1))
	row, offset := start, 0.0
	for settled := 0; ; settled++ {
		if err := ctx.Err(); err != nil {
			return false, err
		}
		j := as.scan(row, offset, as.columns[settled:])
		if math.IsInf(as.distance[j], 1) {
			return false, nil
		}
		if row = as.rowOf[j]; row < 0 {
			for _, k := range as.columns[:settled] {
				as.dual[k] += as.distance[k] - as.distance[j]
			}
			for row != start {
				row = as.via[j]
				as.rowOf[j] = row
				as.columnOf[row], j = j, as.columnOf[row]
			}
			return true, nil
		}
		offset = as.distance[j] - (as.cost.At(row, j) - as.dual[j])
	}
}

// scan relaxes the open columns through row, then moves the nearest of
// them to the front and returns it. A free column wins a tie, to end the search.
func (as *assignment) scan(row int, offset float64, open []int) int {
	cost, dual, distance := as.cost.Row(row), as.dual, as.distance
	nearest, least := 0, math.Inf(1)
	for at, j := range open {
		if d := offset + (cost[j] - dual[j]); d < distance[j] {
			distance[j], as.via[j] = d, row
		}
		if d := distance[j]; d < least || d == least && as.rowOf[j] < 0 {
			nearest, least = at, d
		}
	}
	open[0], open[nearest] = open[nearest], open[0]
	return open[0]
}
