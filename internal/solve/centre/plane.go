package centre

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/setcover"
	"github.com/tropic-lang/tropic/internal/solve/siting"
)

// plane is the space of free sites. At a level each row is a disc, and a site can be moved to a corner of the discs
// that it lies in without leaving any.
type plane struct {
	ledger *budget.Ledger
	geometry
}

func newPlane(ledger *budget.Ledger, p *siting.Problem) *plane {
	space := &plane{ledger, geometry{box: box{p.Lower, p.Upper}}}
	if len(p.Demands) > 0 {
		space.metric = p.Demands[0].Metric
	}
	return space
}

// widening is the fraction by which the terms' discs are enlarged, so that rounding loses no overlap and a bound is sure.
const widening = 1e-12

// discOf returns where a site meets the row. The radius is +inf if any site does, and negative if none does.
func discOf(r *row, level float64) disc {
	d := disc{at: [2]float64(r.table.Point(r.Point))}
	switch {
	case r.Cost(math.Inf(1)) <= level, level == anyLevel && !r.IsCap && !math.IsInf(r.Addend, 1):
		d.radius = math.Inf(1)
	case r.Cost(0) > level:
		d.radius = -1
	case r.IsCap:
		// Between caps that just touch, even the least widening would open a long gap.
		d.radius = max(r.Limit, 0) / r.Weight
	default:
		d.radius = max(level-r.Addend, 0) / r.Weight * (1 + widening)
	}
	return d
}

func (d *disc) isProper() bool { return d.radius >= 0 && !math.IsInf(d.radius, 1) }

func (p *plane) columns(family *setcover.Family[siting.Site], rows []row, level float64) (next float64, err error) {
	discs := make([]disc, len(rows))
	common, column := setcover.NewBits(len(rows)), setcover.NewBits(len(rows))
	for i := range rows {
		if discs[i] = discOf(&rows[i], level); math.IsInf(discs[i].radius, 1) {
			common.Add(i)
		}
	}
	if err := family.Add(common, corner{}.site(p.box)); err != nil {
		return 0, err
	}
	var neighbours []int
	var corners []corner
	for i := range discs {
		if !discs[i].isProper() {
			continue
		}
		neighbours = neighbours[:0]
		for k := range discs {
			if discs[k].isProper() && p.overlap(&discs[i], &discs[k]) {
				neighbours = append(neighbours, k)
			}
		}
		corners = p.ownCorners(p.rimCorners(corners[:0], discs, i, neighbours), &discs[i])
		for _, c := range corners {
			copy(column, common)
			for _, k := range neighbours {
				if p.holds(&discs[k], c) {
					column.Add(k)
				}
			}
			if err := family.Add(column, c.site(p.box)); err != nil {
				return 0, err
			}
		}
		if err := p.ledger.Spend(4 * (len(discs) + len(corners)*len(neighbours))); err != nil {
			return 0, err
		}
	}
	return math.Nextafter(level, math.Inf(1)), nil
}

// centre bisects on the level, since the rows are few.
func (p *plane) centre(rows []row, site siting.Site) (better siting.Site, steps int) {
	lo, hi := pairBound(&p.geometry, rows), min(greatestCost(rows, site), anyLevel)
	discs, corners := make([]disc, 0, len(rows)), make([]corner, 0, 32)
	reaches := func(level float64) bool {
		steps += 16 * len(rows) * len(rows)
		discs = discs[:0]
		for i := range rows {
			if d := discOf(&rows[i], level); !math.IsInf(d.radius, 1) {
				discs = append(discs, d)
			}
		}
		middle, found := p.middle(discs, corners, site)
		if found {
			site = middle
		}
		return found
	}
	if hi == anyLevel {
		// A cap is broken.
		if !reaches(hi) {
			return site, steps
		}
		hi = greatestCost(rows, site)
	}
	if !(lo < hi) || math.IsInf(hi-lo, 0) || reaches(lo) {
		return site, steps
	}
	const halvings = 44
	for range halvings {
		if level := lo/2 + hi/2; reaches(level) {
			hi = level
		} else {
			lo = level
		}
	}
	return site, steps
}

// pairBound returns the least level at which every two terms' discs meet. It is often the answer.
func pairBound(g *geometry, rows []row) float64 {
	bound := math.Inf(-1)
	for i := range rows {
		a := &rows[i]
		if a.IsCap {
			continue
		}
		bound = max(bound, a.Value(0))
		for k := range i {
			if b := &rows[k]; !b.IsCap && a.Weight > 0 && b.Weight > 0 {
				apart := siting.Between(g.metric, a.table.Point(a.Point), b.table.Point(b.Point))
				meeting := (apart + a.Addend/a.Weight + b.Addend/b.Weight) / (1/a.Weight + 1/b.Weight)
				if level := min(meeting, a.Value(math.Inf(1)), b.Value(math.Inf(1))); level > bound {
					bound = level
				}
			}
		}
	}
	return bound
}

// middle returns the mean of the corners that lie in all the discs, if there are any. With no discs it is the site given.
func (p *plane) middle(discs []disc, corners []corner, site siting.Site) (middle siting.Site, found bool) {
	if len(discs) == 0 || slices.ContainsFunc(discs, func(d disc) bool { return d.radius < 0 }) {
		return site, len(discs) == 0
	}
	for i := range discs {
		corners = p.ownCorners(corners, &discs[i])
		for k := range i {
			if !p.overlap(&discs[k], &discs[i]) {
				return site, false
			}
			corners = p.sharedCorners(corners, &discs[k], &discs[i])
		}
	}
	var mean corner
	count := 0.0
	for _, c := range corners {
		if slices.ContainsFunc(discs, func(d disc) bool { return !p.holds(&d, c) }) {
			continue
		}
		if count++; count == 1 {
			mean.base = c.base
		}
		for a := range mean.offset {
			mean.offset[a] += (c.base[a] - mean.base[a] + c.offset[a] - mean.offset[a]) / count
		}
	}
	return mean.site(p.box), count > 0
}

func (p *plane) closest(r row) (site siting.Site, steps int) {
	return corner{base: [2]float64(r.table.Point(r.Point))}.site(p.box), 1
}
