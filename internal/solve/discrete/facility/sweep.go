package facility

import (
	"cmp"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// Sweep finds which of some candidates are near a point. No distance is less than the gap in the first coordinate, so
// with the candidates in that order most need no look. With a matrix, all are looked at.
type Sweep struct {
	table *Table
	// order holds the candidates, and across their first coordinates, if they have any.
	order  []int32
	across []float64
}

// NewSweep returns a sweep over some of the table's candidates.
func NewSweep(t *Table, candidates []int32) *Sweep {
	s := &Sweep{table: t, order: slices.Clone(candidates)}
	if t.Matrix == nil {
		first := func(i int32) float64 { return t.Candidate(int(i))[0] }
		slices.SortStableFunc(s.order, func(a, b int32) int { return cmp.Compare(first(a), first(b)) })
		for _, i := range s.order {
			s.across = append(s.across, first(i))
		}
	}
	return s
}

// Within visits each candidate that is nearer to point j than the horizon, which visit may lower.
// It returns how many distances it worked out.
func (s *Sweep) Within(j int, horizon *float64, visit func(candidate int32, distance float64)) (looks int) {
	look := func(i int32) {
		looks++
		if distance := s.table.FromCandidate(int(i), j); distance < *horizon {
			visit(i, distance)
		}
	}
	if s.across == nil {
		for _, i := range s.order {
			look(i)
		}
		return looks
	}
	at, unit := s.table.Point(j)[0], 1-4*rounding.Allowance
	if s.table.Metric == expr.GreatCircle {
		unit = expr.KmPerDegree * (1 - 1e-9)
	}
	middle, _ := slices.BinarySearch(s.across, at)
	for k := middle; k < len(s.order) && unit*(s.across[k]-at) < *horizon; k++ {
		look(s.order[k])
	}
	for k := middle - 1; k >= 0 && unit*(at-s.across[k]) < *horizon; k-- {
		look(s.order[k])
	}
	return looks
}
