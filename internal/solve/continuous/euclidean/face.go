package euclidean

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// face is the set of a program's optima, in coordinates t along its hull. On the hull every function with a dual is
// affine, as long as each norm keeps to its dual's side of the kink and no other member of a max overtakes it.
// Those conditions describe the set far better than "the objective is at most its minimum", which is flat to rounding
// and leaves no interior.
type face struct {
	*program
	dim int
	// basis gives each unknown, less its value at the program's point, as a function of t.
	basis      []expr.Linear
	conditions []*expr.Expr
}

func (p *program) face(h *hull) *face {
	f := &face{program: p, basis: make([]expr.Linear, len(p.y))}
	for _, direction := range h.complement() {
		for i, v := range direction {
			if math.Abs(v) > negligible/100 {
				f.basis[i] = append(f.basis[i], expr.Coef{Var: f.dim, Value: v * p.units[i]})
			}
		}
		f.dim++
	}
	copy(p.ev.X, p.point())
	if f.dim > 0 {
		f.keep(p.objective)
		f.keep(p.penalty)
	}
	p.err = cmp.Or(p.err, p.ev.Err)
	return f
}

// along returns a function of the program's unknowns as one of t.
func (f *face) along(e *expr.Expr) *expr.Expr {
	if !f.take(int(e.Bytes())) {
		return expr.Fixed(expr.Constant(0), 1)
	}
	return f.ev.Substitute(e, f.basis)
}

// affineAlong returns the affine function that has this value at the program's point, and this gradient in y.
func (f *face) affineAlong(value, size float64, gradient []float64) *expr.Expr {
	e := expr.Plane(f.along(expr.Plane(f.inX(gradient), 0)).Dir, value)
	e.Cancelled = size
	return e
}

// require adds the condition e <= 0, unless its slope along the hull is negligible beside the one that it had.
func (f *face) require(e *expr.Expr, slope float64) {
	if e.Kind != expr.Affine || (!e.IsFixed() && (e.Len > 1 || expr.Steepness(e, 0) > negligible*slope)) {
		f.conditions = append(f.conditions, e)
	}
}

// keep adds the conditions under which a function with a dual stays equal to its minorant.
func (f *face) keep(fn function) {
	switch fn := fn.(type) {
	case *sum:
		for _, arg := range fn.args {
			f.keep(arg)
		}
	case *distanceSum:
		f.keep(&fn.sum)
		for _, n := range fn.neighbours(f.program) {
			f.keep(n)
		}
	case *norm:
		if fn.isOnRay() {
			gradient := make([]float64, len(f.y))
			fn.addGradient(gradient, -1/fn.scale)
			f.require(f.affineAlong(-fn.alongDual(), fn.size/fn.scale, gradient), fn.steepness)
		}
	case *maximum:
		f.keepOnTop(fn)
	}
}

// keepOnTop keeps the other entries of a max below those with a dual, and other constraints below 0.
func (f *face) keepOnTop(g *maximum) {
	parts, decisive := g.parts(), map[int][]int{}
	level, slope := expr.Fixed(expr.Constant(0), 1), 0.0
	for m := range g.decisive(f.program) {
		f.keep(m.function)
		if !g.isPenalty && len(decisive) == 0 {
			gradient := make([]float64, len(f.y))
			m.addGradient(gradient, -1)
			level, slope = f.affineAlong(-m.minorant()-g.addend, m.common().size, gradient), m.common().slope
		}
		decisive[m.Part] = append(decisive[m.Part], m.Index)
	}
	for part, e := range parts {
		lo := 0
		for _, hi := range append(slices.Sorted(slices.Values(decisive[part])), e.Len) {
			if lo < hi {
				f.require(expr.Add(f.along(e.Slice(lo, hi)), level), slope)
			}
			lo = hi + 1
		}
	}
}

// interior is a program's set of optima, in as few unknowns t as give it an interior.
type interior struct {
	// solver has the constraints on t, and starts strictly inside them.
	solver
	// coordinates are the program's unknowns as affine functions of t.
	coordinates []*expr.Expr
	// isCurved says that a round distance helped to fix a direction.
	isCurved bool
}

// interiorOf takes faces until one is deeper than margin times its rounding (facial reduction). A set with no interior
// is that of the optima of its phase one, whose duals fix more directions or dispose of a condition.
func interiorOf(meter budget.Meter, p *program, angle, margin float64) (*interior, error) {
	in, length := &interior{}, p.length
	for i := range p.y {
		in.coordinates = append(in.coordinates, expr.Var(i))
	}
	for {
		h := p.hull(angle)
		f := p.face(h)
		for i, coordinate := range in.coordinates {
			in.coordinates[i] = f.along(coordinate)
		}
		in.isCurved = in.isCurved || h.isCurved
		in.solver = solver{
			Model: &model.Model{Dim: f.dim, Constraints: f.conditions},
			start: make([]float64, f.dim), units: slices.Repeat([]float64{1}, f.dim), length: length,
		}
		if f.err != nil || f.conditions == nil {
			return in, f.err
		}
		start, err := newProgram(meter, in.solver)
		if err != nil {
			return nil, err
		}
		first, err := in.findFeasible(meter, start)
		if err != nil {
			return nil, err
		}
		if p = first.program; first.depth > first.noise+margin*p.resolution() {
			in.start = p.point()
			return in, nil
		}
	}
}

// at returns the program's unknowns for a value of t.
func (in *interior) at(t []float64) []float64 {
	x := make([]float64, len(in.coordinates))
	for i, coordinate := range in.coordinates {
		x[i] = coordinate.Dir.Dot(t) + coordinate.Shift.At(0)
	}
	return x
}

// equalities returns constraints on the program's unknowns that keep them where t can take them.
func (in *interior) equalities(p *program) (constraints []*expr.Expr) {
	directions := make([][]float64, in.Dim)
	for k := range directions {
		directions[k] = make([]float64, len(p.y))
	}
	for i, coordinate := range in.coordinates {
		for _, c := range coordinate.Dir {
			directions[c.Var][i] = c.Value / p.units[i]
		}
	}
	span, x := hull{dim: len(p.y)}, in.at(in.start)
	for _, direction := range directions {
		span.add(direction, 1)
	}
	for _, normal := range span.complement() {
		dir := p.inX(normal)
		side := expr.Plane(dir, -dir.Exact(x))
		side.Cancelled = dir.Magnitude(x) + p.length
		constraints = append(constraints, side, expr.Negated(side))
	}
	return constraints
}
