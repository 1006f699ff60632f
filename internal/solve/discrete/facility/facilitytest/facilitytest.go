// Package facilitytest draws small problems among candidates, and solves them by trying every subset.
// It is for the tests of the searches, with which it shares no arithmetic.
package facilitytest

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropic-lang/tropic/internal/solve/discrete/facility"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// Instance is a problem, with its entries as plain numbers. Those are exact in binary, and often tied.
type Instance struct {
	facility.Problem
	entries []entry
}

type entry struct {
	facility.Ref
	isCap bool
	// values holds the entry for each candidate alone, and existing for no candidate.
	values   []float64
	existing float64
}

// Random returns an instance with a demand of terms, one of caps, or both.
func Random(r *rand.Rand, terms, caps bool) *Instance {
	in := &Instance{}
	in.Candidates = 1 + r.IntN(9)
	in.Sites = 1 + r.IntN(min(in.Candidates, 4))
	unit := math.Ldexp(1, r.IntN(80)-40)
	if terms {
		in.addDemand(r, unit, false)
	}
	if caps {
		in.addDemand(r, unit, true)
	}
	return in
}

func (in *Instance) addDemand(r *rand.Rand, unit float64, isCap bool) {
	count, span := 1+r.IntN(12), 2+r.IntN(30)
	draw := func(n int) []float64 {
		values := make([]float64, n)
		for k := range values {
			values[k] = unit * float64(r.IntN(span))
		}
		return values
	}
	table := &facility.Table{Count: count, Metric: expr.Rectilinear, Dim: 2}
	table.Points, table.Candidates = draw(2*count), draw(2*in.Candidates)
	distance := func(i, j int) float64 {
		site, point := table.Candidates[2*i:], table.Points[2*j:]
		return math.Abs(site[0]-point[0]) + math.Abs(site[1]-point[1])
	}
	if r.IntN(2) == 0 {
		table = &facility.Table{Count: count, Matrix: draw(count * in.Candidates)}
		for range len(table.Matrix) / 4 {
			table.Matrix[r.IntN(len(table.Matrix))] = math.Inf(1)
		}
		distance = func(i, j int) float64 { return table.Matrix[i*count+j] }
	}
	d := facility.Demand{Table: table, IsCap: isCap}
	if r.IntN(4) == 0 {
		d.Existing = draw(count)
	}
	weights, addends := make([]float64, count), draw(count)
	for j := range count {
		weights[j] = float64(1 + r.IntN(3))
		if isCap {
			addends[j] = -weights[j] * (addends[j] + unit*float64(span/3))
		}
		e := entry{Ref: facility.Ref{Demand: len(in.Demands), Point: j}, isCap: isCap, existing: math.Inf(1)}
		if d.Existing != nil {
			e.existing = weights[j]*d.Existing[j] + addends[j]
		}
		for i := range in.Candidates {
			e.values = append(e.values, weights[j]*distance(i, j)+addends[j])
		}
		in.entries = append(in.entries, e)
	}
	d.Weights, d.Addends = expr.Values(weights), expr.Values(addends)
	in.Demands = append(in.Demands, d)
}

// Subset has a bit for each candidate.
type Subset uint

// SubsetAt returns the candidates that a search's point names.
func SubsetAt(point []float64) (s Subset) {
	for _, candidate := range point {
		s |= 1 << int(candidate)
	}
	return s
}

// Len counts the candidates.
func (s Subset) Len() int { return bits.OnesCount(uint(s)) }

// at returns the entry's value, which is +inf for a cap that is broken.
func (e *entry) at(s Subset) float64 {
	least := e.existing
	for i, v := range e.values {
		if s>>i&1 == 1 {
			least = min(least, v)
		}
	}
	if e.isCap && least > 0 {
		return math.Inf(1)
	}
	return least
}

// fold combines the terms, which are not negative. It returns +inf if a cap is broken.
func (in *Instance) fold(s Subset, combine func(a, b float64) float64) (value float64) {
	for _, e := range in.entries {
		value = combine(value, max(e.at(s), 0))
	}
	return value
}

// Greatest is the p-centre objective.
func (in *Instance) Greatest(s Subset) float64 { return in.fold(s, math.Max) }

// Sum is the p-median objective.
func (in *Instance) Sum(s Subset) float64 {
	return in.fold(s, func(a, b float64) float64 { return a + b })
}

// Count is the set covering objective, for an instance that has only caps.
func (in *Instance) Count(s Subset) float64 { return float64(s.Len()) + in.Greatest(s) }

// Least returns the objective's least value over the subsets of so many sites, or over all if Sites is 0.
func (in *Instance) Least(objective func(Subset) float64) float64 {
	least := math.Inf(1)
	for s := range Subset(1) << in.Candidates {
		if in.Sites == 0 || s.Len() == in.Sites {
			least = min(least, objective(s))
		}
	}
	return least
}

// IsIrreducible reports whether no sites meet all the members, while some do once any one is dropped.
func (in *Instance) IsIrreducible(members []facility.Ref) bool {
	conflictsWithout := func(dropped int) bool {
		part := Instance{Problem: in.Problem}
		for _, e := range in.entries {
			for k, member := range members {
				if k != dropped && member == e.Ref {
					part.entries = append(part.entries, e)
				}
			}
		}
		return math.IsInf(part.Least(part.Greatest), 1)
	}
	for k := range members {
		if conflictsWithout(k) {
			return false
		}
	}
	return conflictsWithout(-1)
}

// Check fails the test unless the result is an optimum of the objective, or an irreducible conflict if there is none.
func (in *Instance) Check(t testing.TB, result *facility.Result, objective func(Subset) float64) {
	t.Helper()
	want, chosen := in.Least(objective), SubsetAt(result.Point)
	switch {
	case math.IsInf(want, 1):
		if result.Status != model.Infeasible || !in.IsIrreducible(result.Conflict) {
			t.Errorf("got %+v, want an irreducible conflict", result)
		}
	case result.Status != model.Optimal, result.Value != want, result.Bound != want, objective(chosen) != want:
		t.Errorf("got %+v, want the optimum %v", result, want)
	case in.Sites > 0 && chosen.Len() != in.Sites, !slices.IsSorted(result.Point):
		t.Errorf("got the sites %v, want %d in order", result.Point, in.Sites)
	}
}
