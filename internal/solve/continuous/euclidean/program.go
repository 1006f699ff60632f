package euclidean

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// negligible is the fraction of the whole below which a dual, an angle or a distance counts for nothing.
const negligible = 1e-7

// program is a model being solved. Its unknowns are y, with x = origin + units·y, so that far-off data lose no digits.
// Once err is set, what it holds is meaningless.
type program struct {
	ledger           budget.Ledger
	err              error
	origin, units, y []float64
	// y is anchor + offset, rounded. Functions are worked out as changes since the anchor, which follows the point.
	// So their rounding shrinks with the steps, and narrow smoothing does not magnify it in the duals.
	anchor, offset []float64
	ev             *expr.Evaluator

	objective, penalty *maximum
	// generating holds every max that has a working set, and functions counts the work of one evaluation.
	generating []*maximum
	functions  int

	// length is a typical distance in the problem, and smoothing is the distance over which kinks are rounded off.
	length, smoothing float64
	convergence       convergence

	gradient []float64
	hessian  symmetric
	scratch  [2][]float64
}

// convergence is what the functions report when their duals are updated.
type convergence struct {
	// residual is the greatest distance by which the point misses a kink or a constraint that it should be on.
	residual float64
	// distances is a weighted sum of the distances that matter.
	distances, weights float64
	// isReshaped says that a function has new parts, which have no anchor yet.
	isReshaped bool
}

func (p *convergence) note(residual float64) { p.residual = max(p.residual, residual) }

func (p *convergence) addDistance(weight, distance float64) {
	p.distances += weight * distance
	p.weights += weight
}

func (p *convergence) meanDistance() float64 { return p.distances / cmp.Or(p.weights, 1) }

func newProgram(meter budget.Meter, s solver) (*program, error) {
	m, origin := s.Model, s.start
	p := &program{
		ledger: budget.Ledger{Meter: meter}, ev: expr.NewEvaluator(meter, m.Dim),
		origin: origin, units: s.units, smoothing: math.SmallestNonzeroFloat32,
	}
	if !p.take(16 * m.Dim * m.Dim) {
		return nil, p.err
	}
	vector := func() []float64 { return make([]float64, m.Dim) }
	p.y, p.anchor, p.offset, p.gradient = vector(), vector(), vector(), vector()
	p.scratch = [2][]float64{vector(), vector()}
	p.hessian = newSymmetric(m.Dim)
	copy(p.ev.X, origin)
	p.objective = p.maximumOfAll(attributes{scale: 1}, m.Terms, false)
	p.length = p.convergence.meanDistance()
	p.penalty = p.maximumOfAll(attributes{scale: 1}, m.Constraints, true)
	if p.err = cmp.Or(p.err, p.ev.Err); p.err != nil {
		return nil, p.err
	}
	if violation := p.violation(); violation > negligible*min(p.extent(), maxNorm(origin)) {
		p.length = max(p.length, violation)
	}
	p.length = max(p.length, s.length)
	p.length = cmp.Or(p.length, p.convergence.meanDistance(), p.extent(), 1)
	p.smoothing = p.length
	return p, nil
}

func (p *program) take(bytes int) bool {
	p.functions++
	if p.err == nil {
		p.err = p.ledger.Take(bytes)
	}
	return p.err == nil
}

func (p *program) spend(ops int) bool {
	if p.err == nil {
		p.err = p.ledger.Spend(ops)
	}
	return p.err == nil
}

// slope is the scale of the objective's gradient.
func (p *program) slope() float64 { return cmp.Or(p.objective.meanSlope, 1) }

// violation returns the greatest distance by which the point is outside a constraint of the working set.
func (p *program) violation() float64 {
	worst := math.Inf(-1)
	for i := range p.penalty.members {
		m := &p.penalty.members[i]
		worst = max(worst, (m.anchor(p)+m.change(p))/p.penalty.slopeOf(m))
	}
	return worst
}

// extent returns the greatest distance that any constant in the working sets stands for.
func (p *program) extent() (farthest float64) {
	for _, g := range p.generating {
		for i := range g.members {
			if c := g.members[i].common(); c.slope > 0 {
				farthest = max(farthest, c.size/c.slope)
			}
		}
	}
	return farthest
}

// point returns x, without the digits that are only rounding.
func (p *program) point() []float64 {
	x := make([]float64, len(p.y))
	for i, y := range p.y {
		x[i] = rounding.Tidy(p.origin[i]+p.units[i]*y, p.units[i]*p.resolution())
	}
	return x
}

// resolution is the rounding in y.
func (p *program) resolution() float64 { return 4 * rounding.Allowance * (p.length + maxNorm(p.y)) }

func maxNorm(v []float64) float64 { return max(slices.Max(v), -slices.Min(v)) }

// run minimises. Each round solves the problem of the working sets, and then adds the entries that its answer violates.
// The trust region is a box around the origin, which grows whenever the point leaves it.
func (p *program) run() error {
	const far = 1e3
	radius, farthest := far*p.length, 1e6*max(p.length, p.extent())
	for {
		p.moveAnchor()
		escaped := !p.converge(radius)
		switch added := p.generateRows(); {
		case p.err != nil:
			return p.err
		case added:
			p.smoothing = p.length / 100
			farthest = max(farthest, 1e6*p.extent())
		case maxNorm(p.y) > farthest:
			return model.ErrNotAttained
		case escaped:
			radius *= far
		default:
			return nil
		}
	}
}

// converge is the method of multipliers. It gives up, and reports false, if the point leaves the trust region.
func (p *program) converge(radius float64) bool {
	// The smoothing shrinks to usual times the length, and further only while that helps too little. Narrow smoothing
	// can leave Newton's method short of the minimum, and then the last rounds are at the usual width again.
	const usual, narrowest, mostRounds, lastRounds = 1e-5, 1e-12, 60, 4
	shortest := p.length / 1e3
	before := math.Inf(1)
	for range mostRounds {
		if !p.newton(radius) {
			return false
		}
		residual := p.update()
		p.length = max(cmp.Or(p.convergence.meanDistance(), p.length), shortest)
		if residual <= p.resolution()/8 {
			break
		}
		if p.smoothing > usual*p.length || residual > before/4 {
			p.smoothing = max(min(p.smoothing, p.length)/10, narrowest*(p.length+maxNorm(p.y)))
		}
		before = residual
	}
	for range lastRounds {
		if maxNorm(p.gradient) <= 1e-10*p.slope() && p.convergence.residual <= p.resolution() {
			break
		}
		p.smoothing = usual * (p.length + maxNorm(p.y))
		p.newton(radius)
		p.update()
	}
	return true
}

func (p *program) update() (residual float64) {
	p.convergence = convergence{}
	p.objective.update(p, 1)
	p.penalty.update(p, 1)
	if p.convergence.isReshaped {
		p.moveAnchor()
		p.evaluate()
	}
	return p.convergence.residual
}

// generateRows adds the entries that exceed all members of their max, and reports whether there were any.
func (p *program) generateRows() (added bool) {
	for i, y := range p.y {
		p.ev.X[i] = p.origin[i] + p.units[i]*y
	}
	for i := 0; i < len(p.generating) && p.err == nil; i++ {
		g := p.generating[i]
		if g.set.IsComplete() {
			continue
		}
		level := math.Inf(-1)
		if g.isPenalty {
			level = 0
		}
		for k := range g.members {
			m := &g.members[k]
			v := p.ev.At(g.set.Parts[m.Part], m.Index)
			level = max(level, v)
			if m.dual > 0 {
				level = max(level, v+rounding.Allowance*m.common().size)
			}
		}
		entries := g.set.Above(p.ev, level)
		p.addMembers(g, entries)
		added = added || len(entries) > 0
	}
	p.err = cmp.Or(p.err, p.ev.Err)
	return added
}
