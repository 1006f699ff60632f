package euclidean

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// hull is an affine set that holds all optima. By complementary slackness, every function with a dual equals its
// minorant at each of them, and that fixes some directions.
type hull struct {
	dim int
	// rows are an orthonormal basis of the fixed directions, in terms of y.
	rows [][]float64
	// angle is that within which two directions count as one.
	angle float64
	// isCurved says that a Euclidean norm is among those with a dual.
	isCurved bool
}

func (p *program) hull(angle float64) *hull {
	h := &hull{dim: len(p.y), angle: angle}
	p.objective.restrictHull(p, h)
	p.penalty.restrictHull(p, h)
	return h
}

func (h *hull) isPoint() bool { return len(h.rows) == h.dim }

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

// add fixes the direction of a row, unless all that is new in it is within the angle, for a row as long as scale.
func (h *hull) add(row []float64, scale float64) {
	if length := h.project(row); length > h.angle*scale && !h.isPoint() {
		for i := range row {
			row[i] /= length
		}
		h.rows = append(h.rows, row)
	}
}

// complement returns an orthonormal basis of the directions that are not fixed.
func (h *hull) complement() [][]float64 {
	// Some axis always has this much left of it, and one with less would magnify the rounding.
	whole := hull{dim: h.dim, rows: slices.Clip(h.rows), angle: 0.5 / math.Sqrt(float64(h.dim))}
	for i := 0; i < h.dim && !whole.isPoint(); i++ {
		axis := make([]float64, h.dim)
		axis[i] = 1
		whole.add(axis, 1)
	}
	return whole.rows[len(h.rows):]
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
