// Package facility states facility location problems, for the searches in the packages centre and median.
package facility

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/search"
)

// Problem asks for sites that serve the demands, each point from its nearest site.
type Problem struct {
	// Sites is how many to choose. A search for the fewest ignores it.
	Sites int
	// Candidates is how many there are, or 0 for free sites. Those lie between Lower and Upper, and all the demands
	// then have one flat metric.
	Candidates   int
	Lower, Upper [2]float64
	Demands      []Demand
	search.Limits
	// General, unless it is nil, is a method that a search over candidates can hand over to.
	General General
}

// General searches the choices without the excluded candidates, which may be nil, for better ones than the run's
// incumbent. It raises the run's bound as if there were no others. The run's point is as [Problem.PointOf] gives it.
type General func(run *search.Run, isExcluded []bool) error

// Demand is a batch of terms or caps. Entry j is Weights[j]·d + Addends[j], where d is the distance of point j from
// its nearest site, or Existing[j] if that is less. Weights are finite and not negative.
type Demand struct {
	*Table
	Weights, Addends expr.Column
	// Existing may be nil.
	Existing []float64
	// IsCap says that no entry may be above 0. Otherwise the entries are terms of the objective.
	IsCap bool
	// Cancelled is the size of numbers that were folded into the addends.
	Cancelled float64
}

// Ref names an entry of a problem's demands.
type Ref struct{ Demand, Point int }

// Entry is one entry of a demand.
type Entry struct {
	Weight, Addend, Existing float64
	IsCap                    bool
	// Limit is what a cap allows the weighted distance.
	// Its Addend allows a little more, so that rounding does not break it.
	Limit float64
}

// touching is the fraction of a cap by which a free site may pass it, so that caps that just touch can be met.
const touching = 1e-11

// Entry returns entry j.
func (d *Demand) Entry(j int) Entry {
	e := Entry{Weight: d.Weights.At(j), Addend: d.Addends.At(j), Existing: math.Inf(1), IsCap: d.IsCap}
	if d.Existing != nil {
		e.Existing = d.Existing[j]
	}
	if !d.IsCap || math.IsInf(e.Addend, 0) {
		return e
	}
	size := d.Cancelled
	e.Limit = -e.Addend
	if d.Matrix == nil || e.Weight != 1 {
		size += math.Abs(e.Addend)
	}
	if d.IsFree() {
		size += e.Weight * (math.Abs(d.Points[2*j]) + math.Abs(d.Points[2*j+1]))
		e.Addend -= touching * math.Abs(e.Addend)
	}
	e.Addend -= rounding.Allowance * size
	return e
}

// Value returns the entry when the nearest new site is at the distance. A weight of 0 cancels an infinite distance,
// and an addend of -inf absorbs one.
func (e *Entry) Value(distance float64) float64 {
	if e.Existing < distance {
		distance = e.Existing
	}
	if v := float64(e.Weight*distance) + e.Addend; !math.IsNaN(v) {
		return v
	}
	return e.Addend
}

// Cost is [Entry.Value] for a term. For a cap it is -inf if the cap is met, and otherwise +inf.
func (e *Entry) Cost(distance float64) float64 {
	v := e.Value(distance)
	switch {
	case !e.IsCap:
		return v
	case v <= 0:
		return math.Inf(-1)
	}
	return math.Inf(1)
}

// Result is what a search found. Its point is as [Problem.PointOf] gives it, with the sites in ascending order.
type Result struct {
	search.Result
	// Conflict holds entries that no sites can all meet: caps, and terms that would be infinite.
	// It is minimal unless the time ran out first.
	Conflict []Ref
}

// PointOf returns sites as numbers: the position of each candidate, or the two coordinates of each free site.
func (p *Problem) PointOf(sites []Site) (point []float64) {
	for _, site := range sites {
		if p.Candidates > 0 {
			point = append(point, float64(site.Candidate))
		} else {
			point = append(point, site.At[:]...)
		}
	}
	return point
}

// SitesAt is the inverse of [Problem.PointOf].
func (p *Problem) SitesAt(point []float64) (sites []Site) {
	if p.Candidates > 0 {
		for _, candidate := range point {
			sites = append(sites, Site{Candidate: int(candidate)})
		}
		return sites
	}
	for at := range slices.Chunk(point, 2) {
		sites = append(sites, Site{At: [2]float64(at)})
	}
	return sites
}
