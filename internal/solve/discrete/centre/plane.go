package centre

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/discrete/facility"
	"github.com/tropic-lang/tropic/internal/solve/discrete/setcover"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/search"
)

// plane is the space of free sites. At a level each row is a disc, and a site can be moved to a corner of the discs
// that it lies in without leaving any.
type plane struct {
	ledger *budget.Ledger
	geometry
}

func newPlane(ledger *budget.Ledger, p *facility.Problem) *plane {
	space := &plane{ledger, geometry{box: box{p.Lower, p.Upper}}}
	if len(p.Demands) > 0 {
		space.metric = p.Demands[0].Metric
	}
	return space
}

// widening is the fraction by which the terms' discs are enlarged,
// so that rounding loses no overlap and a bound is sure.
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

func (p *plane) columns(family *family, rows []row, level float64) (next float64, err error) {
	discs := make([]disc, len(rows))
	common := setcover.NewBits(len(rows))
	for i := range rows {
		if discs[i] = discOf(&rows[i], level); math.IsInf(discs[i].radius, 1) {
			common.Add(i)
		}
	}
	if err := family.Add(common, corner{}.site(p.box)); err != nil {
		return 0, err
	}
	// The discs are dealt out a batch at a time, which bounds the columns that wait to be added.
	const batch = 32
	for first := 0; first < len(discs); first += batch {
		found := make([]cells, min(batch, len(discs)-first))
		err := search.Share(p.ledger, len(found), 16*batch*len(discs), func(k int) (steps int) {
			found[k], steps = p.cellsOn(discs, first+k, common)
			return steps
		})
		for _, cells := range found {
			for n := 0; n < len(cells.sites) && err == nil; n++ {
				err = family.Add(cells.columns[n*len(common):(n+1)*len(common)], cells.sites[n])
			}
		}
		if err != nil {
			return 0, err
		}
	}
	return math.Nextafter(level, math.Inf(1)), nil
}

// cells is some sites, with their columns one after another.
type cells struct {
	sites   []facility.Site
	columns setcover.Bits
}

// cellsOn returns the sites at the corners of discs[i]. They all meet the rows in common.
func (p *plane) cellsOn(discs []disc, i int, common setcover.Bits) (found cells, steps int) {
	own := &discs[i]
	if !own.isProper() {
		return found, 1
	}
	// A rough test, in units of the own radius, decides most discs at a corner.
	type screen struct{ dx, dy, inner, outer float64 }
	neighbours, screens := make([]int, 0, len(discs)), make([]screen, 0, len(discs))
	for k := range discs {
		if other := &discs[k]; other.isProper() && p.overlap(own, other) {
			radius := other.radius / own.radius
			margin := 1e-9 * (1 + radius)
			inner, outer := max(radius-margin, 0), radius+margin
			if p.metric == expr.Euclidean {
				inner, outer = inner*inner, outer*outer
			}
			neighbours = append(neighbours, k)
			dx, dy := own.at[0]-other.at[0], own.at[1]-other.at[1]
			screens = append(screens, screen{dx / own.radius, dy / own.radius, inner, outer})
		}
	}
	corners := p.ownCorners(p.rimCorners(nil, discs, i, neighbours), own)
	found.columns = make(setcover.Bits, 0, len(corners)*len(common))
	for _, c := range corners {
		found.sites = append(found.sites, c.site(p.box))
		found.columns = append(found.columns, common...)
		column := found.columns[len(found.columns)-len(common):]
		x, y := (c.base[0]-own.at[0]+c.offset[0])/own.radius, (c.base[1]-own.at[1]+c.offset[1])/own.radius
		for n, r := range screens {
			dx, dy := r.dx+x, r.dy+y
			size := dx*dx + dy*dy
			if p.metric != expr.Euclidean {
				size = facility.Length(p.metric, dx, dy)
			}
			if k := neighbours[n]; size < r.inner || (!(size > r.outer) && p.holds(&discs[k], c)) {
				column.Add(k)
			}
		}
	}
	return found, 4*len(discs) + (64+2*len(corners))*len(neighbours)
}

// centre bisects on the level, since the rows are few.
func (p *plane) centre(rows []row, site facility.Site) (better facility.Site, steps int) {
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
				apart := facility.Between(g.metric, a.table.Point(a.Point), b.table.Point(b.Point))
				meeting := (apart + a.Addend/a.Weight + b.Addend/b.Weight) / (1/a.Weight + 1/b.Weight)
				if level := min(meeting, a.Value(math.Inf(1)), b.Value(math.Inf(1))); level > bound {
					bound = level
				}
			}
		}
	}
	return bound
}

// middle returns the mean of the corners that lie in all the discs, if there are any.
// With no discs it is the site given.
func (p *plane) middle(discs []disc, corners []corner, site facility.Site) (middle facility.Site, found bool) {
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

func (p *plane) closest(r row) (site facility.Site, steps int) {
	return corner{base: [2]float64(r.table.Point(r.Point))}.site(p.box), 1
}
