package facility_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropic-lang/tropic/internal/solve/discrete/facility"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

func plainDistance(metric expr.Metric, p, q []float64) (distance float64) {
	add := map[expr.Metric]func(distance, gap float64) float64{
		expr.Euclidean:   math.Hypot,
		expr.Chebyshev:   math.Max,
		expr.Rectilinear: func(distance, gap float64) float64 { return distance + gap },
	}[metric]
	for a := range p {
		distance = add(distance, math.Abs(p[a]-q[a]))
	}
	return distance
}

// The units include those whose squares overflow or vanish.
func TestEveryWayToMeasureAgreesWithTheFormula(t *testing.T) {
	const candidates, points = 3, 5
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 1))
		metric := []expr.Metric{expr.Euclidean, expr.Chebyshev, expr.Rectilinear}[seed%3]
		dim, unit := 1+r.IntN(3), math.Pow(10, float64(100*(r.IntN(5)-2)))
		all := make([]float64, (candidates+points)*dim)
		for k := range all {
			all[k] = unit * float64(r.IntN(7))
		}
		table := &facility.Table{Count: points, Metric: metric, Dim: dim}
		table.Points, table.Candidates = all[:points*dim], all[points*dim:]
		check := func(way string, got, want float64) {
			if !(math.Abs(got-want) <= 1e-14*want) {
				t.Fatalf("seed %d: %s gives %v, want %v", seed, way, got, want)
			}
		}
		nearest, owners := slices.Repeat([]float64{math.Inf(1)}, points), make([]int32, points)
		for i := range candidates {
			table.Approach(facility.Site{Candidate: i}, int32(i), 0, nearest, owners)
		}
		for j := range points {
			want, got := make([]float64, candidates), make([]float64, candidates)
			table.FromCandidates([]int32{0, 1, 2}, j, got)
			for i := range candidates {
				want[i] = plainDistance(metric, all[(points+i)*dim:][:dim], all[j*dim:])
				check("FromCandidates", got[i], want[i])
				check("FromCandidate", table.FromCandidate(i, j), want[i])
				check("Pick", table.Pick([]int{0, j}).FromCandidate(i, 1), want[i])
			}
			check("Approach", nearest[j], slices.Min(want))
			check("its owner", want[owners[j]], slices.Min(want))

			measured := []float64{float64(j)}
			reach := (&facility.Reach{Table: table}).WithOld(facility.OldSite{
				Distances: slices.Repeat([]float64{2 * unit}, points),
			})
			table.Choice = &model.Choice{First: 1, Candidates: 3}
			reach.Measure([]float64{7, 1, 0, 1}, measured)
			check("Measure", measured[0], min(want[0], want[2], 2*unit))
		}
	}
}

func TestTheCostOfAnEntry(t *testing.T) {
	inf := math.Inf(1)
	for name, c := range map[string]struct {
		weight, addend, existing float64
		isCap                    bool
		distance, want           float64
	}{
		"a term":                    {2, 1, inf, false, 3, 7},
		"an existing site":          {2, 1, 1, false, 3, 3},
		"no weight":                 {0, 1, inf, false, inf, 1},
		"a term that is left out":   {2, -inf, inf, false, inf, -inf},
		"a cap that is just met":    {1, -3, inf, true, 3, -inf},
		"a cap that is just broken": {1, -3, inf, true, math.Nextafter(3, 4), inf},
		"a cap met but by rounding": {3, -0.3, inf, true, 0.1, -inf},
	} {
		d := facility.Demand{
			Table:    &facility.Table{Count: 1, Matrix: []float64{c.distance}},
			Weights:  expr.Constant(c.weight),
			Addends:  expr.Constant(c.addend),
			Existing: []float64{c.existing},
			IsCap:    c.isCap,
		}
		entry := d.Entry(0)
		if got := entry.Cost(c.distance); got != c.want {
			t.Errorf("%s costs %v, want %v", name, got, c.want)
		}
	}
}
