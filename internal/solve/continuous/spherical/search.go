package spherical

import (
	"cmp"
	"container/heap"
	"math"
	"slices"
	"time"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// cell is a rectangle of latitudes and longitudes.
type cell struct {
	from, to place
	// bound is below the objective at every feasible place in the cell.
	bound float64
	// live holds the functions that may matter there.
	live []int32
}

func (c *cell) centre() place { return place{(c.from[0] + c.to[0]) / 2, (c.from[1] + c.to[1]) / 2} }

func (c *cell) bytes() int { return 80 + 4*cap(c.live) }

// cells is a heap, with the least bound on top.
type cells []*cell

func (h cells) Len() int           { return len(h) }
func (h cells) Less(i, k int) bool { return h[i].bound < h[k].bound }
func (h cells) Swap(i, k int)      { h[i], h[k] = h[k], h[i] }
func (h *cells) Push(c any)        { *h = append(*h, c.(*cell)) }

func (h *cells) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

// search is branch and bound over the cells.
type search struct {
	*solver
	ledger    budget.Ledger
	functions []function
	open      cells
	best      *local
	// blamed holds the caps that ruled out a cell.
	blamed map[model.Ref]bool
	values []float64
	// singles has an entry for each function, which is compact enough to stay in the cache. Its weight is 0 unless the
	// function is a term with one distance.
	singles []single
	spare   []int32
}

// precision is the relative gap at which the search counts as a proof.
const precision = rounding.Accuracy / 10

// cutoff returns the bound from which a cell cannot hold a better place.
func (s *search) cutoff() float64 {
	if s.best == nil {
		return math.Inf(1)
	}
	return s.best.value - precision*math.Abs(s.best.value) - s.best.noise
}

func (s *search) compile() (all []int32, err error) {
	for ref, e := range s.Parts {
		if ref.Constraint && !e.Uses(expr.GreatCircle) {
			continue
		}
		if err := s.ledger.Take(functionBytes*e.Len + 2*int(e.Bytes())); err != nil {
			return nil, err
		}
		s.functions = slices.Grow(s.functions, e.Len)
		for j := range e.Len {
			f := function{ref: ref.Plus(j)}
			if f.add(e, j, 1); len(f.spokes) > 1 {
				f.cancelOpposites()
			}
			if !math.IsInf(f.constant, -1) {
				s.functions, all = append(s.functions, f), append(all, int32(len(all)))
			}
		}
	}
	s.values, s.singles, s.spare = make([]float64, len(all)), make([]single, len(all)), make([]int32, len(all))
	for i, f := range s.functions {
		if !f.ref.Constraint && len(f.spokes) == 1 && f.maxima == nil {
			s.singles[i] = single{f.spokes[0], f.constant}
		}
	}
	return all, nil
}

// run returns the least bound of the cells that are left, which is inf if none is.
func (s *search) run() (bound float64, err error) {
	all, err := s.compile()
	if err != nil {
		return 0, err
	}
	root := &cell{from: place{s.box[0][low].at, s.box[1][low].at}, to: place{s.box[0][high].at, s.box[1][high].at}, bound: math.Inf(-1), live: all}
	s.open = cells{root}
	began := time.Now()
	for count := 1; len(s.open) > 0 && s.open[0].bound < s.cutoff(); count++ {
		isNearEnough := s.best != nil && s.Gap > 0 && s.best.value-s.open[0].bound <= s.Gap*math.Abs(s.open[0].bound)
		if isNearEnough || (s.Seconds > 0 && time.Since(began).Seconds() > s.Seconds) {
			return s.open[0].bound, nil
		}
		c := heap.Pop(&s.open).(*cell)
		s.ledger.Release(c.bytes())
		// Where the feasible set is thin no centre is in it, so now and then a descent looks for a place.
		if s.best == nil && count >= 32 && count&(count-1) == 0 {
			if err := s.polish(c.centre()); err != nil {
				return 0, err
			}
		}
		for _, part := range c.split() {
			if err := s.consider(part); err != nil {
				return 0, err
			}
		}
	}
	return math.Inf(1), nil
}

// polish descends from a place, and keeps what it finds if that is no worse than the best so far.
func (s *search) polish(from place) error {
	found, err := s.descend(&from)
	if found != nil && found.feasible && (s.best == nil || found.value <= s.best.value+s.best.noise+found.noise) {
		s.best = found
	}
	return err
}

// split halves the cell's sides, apart from one that is much the shorter on the ground.
func (c *cell) split() []*cell {
	widest := math.Cos(max(c.from[0], -c.to[0], 0) * radian)
	lengths := [2]float64{c.to[0] - c.from[0], (c.to[1] - c.from[1]) * widest}
	parts := []*cell{{c.from, c.to, c.bound, c.live}}
	for axis, length := range lengths {
		for _, part := range parts {
			if length > lengths[1-axis]/1.5 {
				other := *part
				part.to[axis], other.from[axis] = c.centre()[axis], c.centre()[axis]
				parts = append(parts, &other)
			}
		}
	}
	return parts
}

// radius returns the greatest angle from the centre to a place in the cell.
func (c *cell) radius(centre *compass) float64 {
	if c.to[1]-c.from[1] > 180 {
		return math.Pi
	}
	south, _ := centre.towards(c.from.vector())
	north, _ := centre.towards(c.to.vector())
	return max(south, north)
}

// consider bounds a cell, tries its centre, and keeps it open if it may hold a better place.
func (s *search) consider(c *cell) error {
	const smallest = 1e-14
	centre := compassAt(c.centre())
	radius := c.radius(&centre)
	if s.best != nil && s.best.safe > 0 {
		if angle, _ := centre.towards(s.best.vector()); angle+radius <= s.best.safe {
			return nil
		}
	}
	if s.countSingles(c) > crowd && radius > 10*roughness {
		return s.considerRoughly(c, &centre, radius)
	}
	value, excess, slope, work := math.Inf(-1), math.Inf(-1), 0.0, 0
	for _, i := range c.live {
		f := &s.functions[i]
		s.values[i], work = f.at(&centre), work+1+len(f.spokes)+len(f.maxima)
		switch least := max(s.values[i]-f.slope*radius, f.leastBetween(c.from[0], c.to[0])); {
		case !f.ref.Constraint:
			if c.bound = max(c.bound, least); s.values[i] > value {
				value, slope = s.values[i], f.slope
			}
		case least > f.noise():
			s.blamed[f.ref] = true
			return nil
		default:
			excess = max(excess, s.values[i])
		}
	}
	if excess <= 0 && value < s.cutoff() {
		s.best = &local{place: centre.place, feasible: true, value: value, noise: 4 * rounding.Allowance * slope}
	}
	if err := s.ledger.Spend(64 * work); err != nil || c.bound >= s.cutoff() || radius < smallest {
		return err
	}
	c.live = s.survivors(c, radius)
	if c.bound = max(c.bound, s.secondOrderBound(c, &centre, radius)); c.bound >= s.cutoff() {
		return nil
	}
	heap.Push(&s.open, c)
	return s.ledger.Take(c.bytes())
}

func (f *function) noise() float64 { return rounding.Allowance * (f.slope + math.Abs(f.constant)) }

// survivors returns the terms that can be the greatest somewhere in the cell, and the caps that can be broken there.
func (s *search) survivors(c *cell, radius float64) (live []int32) {
	for _, i := range c.live {
		f := &s.functions[i]
		if most := s.values[i] + f.slope*radius; (f.ref.Constraint && most > 0) || (!f.ref.Constraint && most >= c.bound-f.noise()) {
			live = append(live, i)
		}
	}
	return live
}

// secondOrderBound combines the ramps below the greatest few terms and constraints in pairs, so that their slopes cancel.
// It is inf if two constraints exclude each other in the cell.
func (s *search) secondOrderBound(c *cell, centre *compass, radius float64) float64 {
	const few, tooManyToMatter = 6, 256
	if len(c.live) > tooManyToMatter {
		return math.Inf(-1)
	}
	slices.SortFunc(c.live, func(i, k int32) int { return cmp.Compare(s.values[k], s.values[i]) })
	var terms, limits []ramp
	var caps []*function
	for _, i := range c.live {
		if f := &s.functions[i]; f.ref.Constraint && len(limits) < few {
			limits, caps = append(limits, f.below(centre, radius).plus(-1, ramp{height: f.noise()})), append(caps, f)
		} else if !f.ref.Constraint && len(terms) < few {
			terms = append(terms, f.below(centre, radius))
		}
	}
	if c.to[1]-c.from[1] <= 90 {
		for _, f := range s.box.fences(centre.place) {
			limits = append(limits, rampBelow(centre, radius, f.pole).plus(-1, ramp{height: f.angle + rounding.Allowance}))
		}
	}
	for i, f := range caps {
		for k := i; k < len(limits); k++ {
			if blend(limits[i], limits[k]).least(radius) > 0 {
				if s.blamed[f.ref] = true; k < len(caps) {
					s.blamed[caps[k].ref] = true
				}
				return math.Inf(1)
			}
		}
	}
	bound := math.Inf(-1)
	for i, term := range terms {
		for _, other := range terms[i:] {
			bound = max(bound, blend(term, other).least(radius))
		}
		for _, limit := range limits {
			bound = max(bound, penalized(term, limit).least(radius))
		}
	}
	return bound
}
