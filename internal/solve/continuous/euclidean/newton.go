package euclidean

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// evaluate works out the gradient of the smoothed objective and penalty.
func (p *program) evaluate() {
	p.spend(64 * p.functions)
	for i := range p.y {
		p.y[i] = p.anchor[i] + p.offset[i]
	}
	p.objective.change(p)
	p.penalty.change(p)
	clear(p.gradient)
	p.objective.addGradient(p.gradient, 1)
	p.penalty.addGradient(p.gradient, 1)
}

// moveAnchor moves the anchor to the point.
func (p *program) moveAnchor() {
	copy(p.anchor, p.y)
	clear(p.offset)
	p.objective.anchor(p)
	p.penalty.anchor(p)
}

// leastStep is the length below which a step changes no dual, or is lost in the rounding of the offset.
func (p *program) leastStep() float64 {
	return rounding.Allowance * (p.smoothing + maxNorm(p.offset)) / 2
}

// newton minimises the smoothed function by Newton's method, damped as Levenberg and Marquardt's is so that flat
// directions do no harm. It reports false if the point leaves the trust region.
func (p *program) newton(radius float64) bool {
	dim := len(p.y)
	step := make([]float64, dim)
	p.evaluate()
	for range 100 + 20*dim {
		if !p.spend(dim*dim*(dim+p.functions)/4) || maxNorm(p.y) > radius {
			return false
		}
		if maxNorm(p.offset) > 1e3*p.smoothing {
			p.moveAnchor()
			p.evaluate()
		}
		if maxNorm(p.gradient) <= 1e-15*p.slope() {
			break
		}
		clear(p.hessian.entries)
		p.objective.addHessian(p, 1)
		p.penalty.addHessian(p, 1)
		p.hessian.solve(step, p.gradient, (maxNorm(p.gradient)/10+1e-12*p.slope())/(p.length+maxNorm(p.y)))
		rate := dot(p.gradient, step)
		if !(rate < 0) {
			break
		}
		// Newton's method doubles the digits, so a step that gains this little leaves nothing to gain.
		isLast := -rate <= 1e-22*p.slope()*p.smoothing || maxNorm(step) <= p.leastStep()
		if isLast {
			p.finishWith(step)
			break
		}
		if p.lineSearch(step, rate, radius) <= p.leastStep() {
			break
		}
	}
	return true
}

// finishWith takes a last step, unless that crosses a kink and leaves the gradient far worse.
func (p *program) finishWith(step []float64) {
	from, before := slices.Clone(p.offset), maxNorm(p.gradient)
	for i := range p.y {
		p.offset[i] += step[i]
	}
	p.evaluate()
	if maxNorm(p.gradient) > max(4*before, 1e-10*p.slope()) {
		copy(p.offset, from)
		p.evaluate()
	}
}

// lineSearch moves along the step to where the rate of descent has nearly ended, and returns how far that was.
// It looks only at derivatives, which stay accurate where differences of values are lost in rounding.
func (p *program) lineSearch(step []float64, start, radius float64) float64 {
	type probe struct{ t, rate float64 }
	from := slices.Clone(p.offset)
	// The minimum lies between low and high, and beyond is the high before that.
	low, high, beyond := probe{0, start}, probe{t: math.Inf(1)}, probe{t: math.Inf(1)}
	root := func(a, b probe) float64 { return a.t + (b.t-a.t)*a.rate/(a.rate-b.rate) }
	for t, round := 1.0, 0; ; round++ {
		for i := range p.y {
			p.offset[i] = from[i] + t*step[i]
		}
		p.evaluate()
		rate := dot(p.gradient, step)
		if rate < 0 {
			low = probe{t, rate}
		} else {
			high, beyond = probe{t, rate}, high
		}
		isLost := high.t-low.t <= p.leastStep()/maxNorm(step)+rounding.Epsilon*t || (rate < 0 && maxNorm(p.y) > radius)
		if (start/4 <= rate && rate <= -start/100) || isLost || math.IsNaN(rate) || p.err != nil {
			return t * maxNorm(step)
		}
		// Past a kink the rate is nearly linear, so two probes there point at its root.
		switch t = root(high, beyond); {
		case math.IsInf(high.t, 1):
			t = 4 * low.t
		case round%3 != 2 && low.t < t && t < high.t:
		case round == 0 && high.rate < -start:
			t = root(low, high)
		default:
			t = (low.t + high.t) / 2
		}
	}
}

func dot(a, b []float64) (sum float64) {
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}

// symmetric is a positive semidefinite matrix, of which the lower triangle counts.
type symmetric struct {
	n       int
	entries []float64
}

func newSymmetric(n int) symmetric { return symmetric{n, make([]float64, n*n)} }

// addRows adds weight·a·bᵀ.
func (s symmetric) addRows(weight float64, a, b expr.Linear) {
	for _, c := range a {
		addRow(s.entries[c.Var*s.n:], b, weight*c.Value)
	}
}

// addSquare adds weight·v·vᵀ.
func (s symmetric) addSquare(weight float64, v []float64) {
	for i, vi := range v {
		if vi != 0 {
			row := s.entries[i*s.n:]
			for k, vk := range v[:i+1] {
				row[k] += weight * vi * vk
			}
		}
	}
}

// solve sets step to -(s + damping·I)⁻¹·gradient, by Cholesky's method. The factor overwrites the matrix.
func (s symmetric) solve(step, gradient []float64, damping float64) {
	row := func(i int) []float64 { return s.entries[i*s.n:][:i+1] }
	for i := range s.n {
		r := row(i)
		for k := range i {
			r[k] = (r[k] - dot(r[:k], row(k))) / row(k)[k]
		}
		// A pivot that is lost in the rounding of a stiff direction stands for a flat one.
		r[i] = math.Sqrt(max(r[i]-dot(r[:i], r), 1e-14*math.Abs(r[i])) + damping)
		step[i] = (-gradient[i] - dot(r[:i], step)) / r[i]
	}
	for i := s.n - 1; i >= 0; i-- {
		r := row(i)
		step[i] /= r[i]
		for k := range i {
			step[k] -= r[k] * step[i]
		}
	}
}
