package semifield

import (
	"context"
	"math"
	"slices"
)

// Permanent returns the sum over all permutations σ of A[0, σ(0)] ⊗ A[1, σ(1)] ⊗ …
// for a square matrix: the weight of the best assignment of columns to rows.
// It takes O(n³) time.
func (s Semifield) Permanent(ctx context.Context, a Matrix) (float64, error) {
	if err := s.checkSquare(ctx, a); err != nil {
		return 0, err
	}
	sc, err := s.scaleOf(ctx, a)
	if err != nil {
		return 0, err
	}
	if sc.tops > 0 {
		// The permanent is the top element if an assignment without zeros has one.
		picked, err := pickCheapest(ctx, a, sc.costPreferringTop)
		if err != nil || slices.Contains(picked, s.Top()) {
			return s.Top(), err
		}
	}
	picked, err := pickCheapest(ctx, a, sc.costAvoidingTop)
	if err != nil || len(picked) < a.Rows {
		return s.Zero(), err
	}
	if s.times() {
		return math.Ldexp(splitProduct(picked)), nil
	}
	var sum wide
	size := 0.0
	for _, x := range picked {
		sum, size = sum.plus(sc.scaled(x)), size+math.Abs(sc.scaled(x))
	}
	return sc.element(sum.hi, size), nil
}

func (sc *scale) costPreferringTop(x float64) float64 {
	switch x {
	case sc.Zero():
		return math.Inf(1)
	case sc.Top():
		return 0
	default:
		return 1
	}
}

func (sc *scale) costAvoidingTop(x float64) float64 {
	if x == sc.Top() {
		return math.Inf(1)
	}
	return -sc.scaled(x)
}

// pickCheapest returns the entries of A, one from each row and column, that have
// the least total price, or nil if that is +∞.
func pickCheapest(ctx context.Context, a Matrix, price func(float64) float64) ([]float64, error) {
	cost, err := mapEntries(ctx, a, price)
	if err != nil {
		return nil, err
	}
	as := newAssignment(cost)
	for row := range a.Rows {
		if ok, err := as.add(ctx, row); !ok {
			return nil, err
		}
	}
	picked := make([]float64, a.Rows)
	for i, j := range as.columnOf {
		picked[i] = a.At(i, j)
	}
	return picked, nil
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
	n := cost.Rows
	as := &assignment{
		cost: cost, rowOf: make([]int, n), columnOf: make([]int, n), dual: make([]float64, n),
		distance: make([]float64, n), via: make([]int, n), columns: make([]int, n),
	}
	for j := range n {
		as.rowOf[j], as.columns[j] = -1, j
	}
	return as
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
