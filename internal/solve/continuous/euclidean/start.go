package euclidean

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// sampleSize is how many entries of a batch the starting point is taken from.
const sampleSize = 64

// startingPoint returns, for each coordinate, the mean of the points that it is measured from.
// Those of the objective count for far more than those of the constraints.
func startingPoint(m *model.Model) []float64 {
	sums, counts := make([]float64, m.Dim), make([]float64, m.Dim)
	for ref, part := range m.Parts {
		weight := 1.0
		if ref.Constraint {
			weight = 0x1p-60
		}
		for e := range part.All {
			if e.Kind != expr.Abs || len(e.Dir) != 1 {
				continue
			}
			n, c := min(e.Len, sampleSize), e.Dir[0]
			for k := range n {
				sums[c.Var] -= weight * e.Offset.At(k*e.Len/n) / c.Value
				counts[c.Var] += weight
			}
		}
	}
	for i, count := range counts {
		if count > 0 {
			sums[i] /= count
		}
	}
	followLinks(m, sums, counts)
	return sums
}

// followLinks starts each coordinate that is measured from no point where one that it is measured from starts.
func followLinks(m *model.Model, start, counts []float64) {
	links := make([][]expr.Linear, m.Dim)
	for _, part := range m.Parts {
		for e := range part.All {
			if e.Kind == expr.Abs && len(e.Dir) == 2 && e.Dir[0].Value == -e.Dir[1].Value {
				for _, c := range e.Dir {
					links[c.Var] = append(links[c.Var], e.Dir)
				}
			}
		}
	}
	var placed []int
	for i, count := range counts {
		if count > 0 {
			placed = append(placed, i)
		}
	}
	for k := 0; k < len(placed); k++ {
		for _, link := range links[placed[k]] {
			if other := link[0].Var + link[1].Var - placed[k]; counts[other] == 0 {
				start[other], counts[other] = start[placed[k]], 1
				placed = append(placed, other)
			}
		}
	}
}

// unitsOf returns a unit for each coordinate, so that a step of 1 matters about as much in each. The components of a
// distance share their unit. Any other coordinate takes its own from those that stand in an expression with it.
func unitsOf(m *model.Model) []float64 {
	units, slopes := make([]float64, m.Dim), map[int]float64{}
	adopt := func(reference float64, isFixed func(i int) bool) {
		for i, slope := range slopes {
			unit := reference / slope
			if reference > 0 && slope > 0 && !isFixed(i) && (units[i] == 0 || unit < units[i]) {
				units[i] = unit
			}
		}
	}
	for _, part := range m.Parts {
		for e := range part.All {
			if e.Kind == expr.Euclidean {
				clear(slopes)
				addSlopes(slopes, e, 1)
				adopt(steepest(slopes, nil), func(int) bool { return false })
			}
		}
	}
	for range 2 {
		known := slices.Clone(units)
		for _, part := range m.Parts {
			clear(slopes)
			addSlopes(slopes, part, 1)
			adopt(steepest(slopes, known), func(i int) bool { return known[i] != 0 })
		}
	}
	for i, unit := range units {
		// A power of 16 adds no rounding, and leaves ordinary models as they are.
		units[i] = 1
		if unit > 0 {
			units[i] = math.Ldexp(1, 4*int(math.Round(math.Log2(unit)/4)))
		}
	}
	return units
}

// addSlopes notes how fast the first entry of e changes with each coordinate.
func addSlopes(slopes map[int]float64, e *expr.Expr, weight float64) {
	weight *= math.Abs(e.Scale.At(0))
	for _, c := range e.Dir {
		slopes[c.Var] = max(slopes[c.Var], weight*math.Abs(c.Value))
	}
	for _, arg := range e.Args {
		addSlopes(slopes, arg, weight)
	}
}

// steepest returns the greatest slope, in the given units if they are not nil.
func steepest(slopes map[int]float64, units []float64) (greatest float64) {
	for i, slope := range slopes {
		if units != nil {
			slope *= units[i]
		}
		greatest = max(greatest, slope)
	}
	return greatest
}
