package euclidean

import (
	"math"

	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// hull is an affine set that holds all optima. By complementary slackness, every function with a dual equals its
// minorant at each of them, and that fixes some directions.
type hull struct {
	dim int
	// rows are an orthonormal basis of the fixed directions, in terms of y.
	rows [][]float64
	// least is the slope below which a function counts for nothing.
	least float64
	// isCurved says that a Euclidean norm is among those with a dual.
	isCurved bool
}

func (p *program) hull() *hull {
	h := &hull{dim: len(p.y), least: negligible * p.slope()}
	p.objective.restrictHull(h, 1)
	p.penalty.restrictHull(h, 1)
	return h
}

func (h *hull) isPoint() bool { return len(h.rows) == h.dim }

func (h *hull) matters(slope float64) bool { return slope > h.least }

// project takes the fixed directions out of v (Gram and Schmidt, twice over), and returns the length of what is left.
func (h *hull) project(v []float64) float64 {
	for range 2 {
		for _, row := range h.rows {
			along := dot(row, v)
			for i := range v {
				v[i] -= along * row[i]
			}
		}
	}
	return math.Sqrt(dot(v, v))
}

// add fixes the direction of a row, unless all that is new in it is negligible beside scale.
func (h *hull) add(row []float64, scale float64) {
	if length := h.project(row); length > negligible*scale {
		for i := range row {
			row[i] /= length
		}
		h.rows = append(h.rows, row)
	}
}

// fixes reports whether coordinate i is the same all over the hull.
func (h *hull) fixes(i int) bool {
	axis := make([]float64, h.dim)
	axis[i] = 1
	return h.project(axis) <= negligible/100
}

// constraints returns constraints that keep x in the hull through the program's point.
func (h *hull) constraints(p *program) (constraints []*expr.Expr) {
	x := p.point()
	for _, row := range h.rows {
		dir := p.inX(row)
		side := expr.Plane(dir, -dir.Exact(x))
		side.Cancelled = dir.Magnitude(x) + p.length
		constraints = append(constraints, side, expr.Negated(side))
	}
	return constraints
}

// inX writes a gradient in y as a function of x.
func (p *program) inX(gradient []float64) (dir expr.Linear) {
	for i, v := range gradient {
		if v != 0 {
			dir = append(dir, expr.Coef{Var: i, Value: v / p.units[i]})
		}
	}
	return dir
}
