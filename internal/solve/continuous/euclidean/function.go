package euclidean

import (
	"math"

	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// function is one entry of an expression, with its kinks smoothed around their current duals.
type function interface {
	// anchor returns the value at the program's anchor, from which the changes are then measured.
	anchor(p *program) float64
	// change returns the smoothed value at the program's point, less that. The other methods speak of this point.
	change(p *program) float64
	// addGradient adds factor times the gradient, and addHessian weight times the Hessian.
	addGradient(gradient []float64, factor float64)
	addHessian(p *program, weight float64)
	// update adopts the duals that the point calls for. weight is the function's own dual.
	update(p *program, weight float64)
	// minorant is the value of the affine function that the duals define, which is nowhere above the true one.
	minorant() float64
	// restrictHull tells the hull which directions must stay fixed for the function to stay equal to its minorant.
	restrictHull(p *program, h *hull)

	common() *attributes
}

// attributes is what every function has: its value is scale times its own formula, plus shift.
type attributes struct {
	scale, shift float64
	// slope bounds the gradient, and size is that of the numbers added to get the value.
	slope, size float64
}

func (g *attributes) common() *attributes { return g }

// affine is row·y times scale, plus shift.
type affine struct {
	attributes
	row      expr.Linear
	base, at float64
}

func (a *affine) anchor(p *program) float64 {
	a.base = a.scale*a.row.Dot(p.anchor) + a.shift
	return a.base
}

func (a *affine) change(p *program) float64 {
	change := a.scale * a.row.Dot(p.offset)
	a.at = a.base + change
	return change
}

func (a *affine) addGradient(gradient []float64, factor float64) {
	addRow(gradient, a.row, factor*a.scale)
}
func (a *affine) addHessian(*program, float64) {}
func (a *affine) update(*program, float64)     {}
func (a *affine) minorant() float64            { return a.at }
func (a *affine) restrictHull(*program, *hull) {}

func addRow(dense []float64, row expr.Linear, factor float64) {
	for _, c := range row {
		dense[c.Var] += factor * c.Value
	}
}

// sum adds its arguments.
type sum struct {
	attributes
	args []function
}

func (s *sum) anchor(p *program) float64 {
	var total rounding.Sum
	for _, arg := range s.args {
		total.Add(arg.anchor(p))
	}
	return s.scale*total.Value() + s.shift
}

func (s *sum) change(p *program) (total float64) {
	for _, arg := range s.args {
		total += arg.change(p)
	}
	return s.scale * total
}

func (s *sum) addGradient(gradient []float64, factor float64) {
	for _, arg := range s.args {
		arg.addGradient(gradient, factor*s.scale)
	}
}

func (s *sum) addHessian(p *program, weight float64) {
	for _, arg := range s.args {
		arg.addHessian(p, weight*s.scale)
	}
}

func (s *sum) update(p *program, weight float64) {
	for _, arg := range s.args {
		arg.update(p, weight*s.scale)
	}
}

func (s *sum) minorant() float64 {
	var total rounding.Sum
	for _, arg := range s.args {
		total.Add(arg.minorant())
	}
	return s.scale*total.Value() + s.shift
}

func (s *sum) restrictHull(p *program, h *hull) {
	for i := 0; i < len(s.args) && !h.isPoint(); i++ {
		s.args[i].restrictHull(p, h)
	}
}

// norm is the Euclidean length of its components v, and with one component an absolute value.
//
// It is the greatest u·v over the unit ball. The smoothing charges width/2·|u - old u|², so that the best u is the
// projection of old u + v/width on the ball.
type norm struct {
	attributes
	components []component
	// steepness bounds the components' slopes, and turns the program's smoothing into the width.
	steepness, width float64
	// length is that of v + width·(old u). Within the width, the point counts as being at the kink.
	length float64
	// base is the length of v at the anchor.
	base float64
}

// component is one coordinate of a norm's argument, factor·row·y + offset.
// It holds that coordinate of the old dual and of the next.
type component struct {
	row            expr.Linear
	factor, offset float64
	// base is v at the anchor.
	base, v, old, next float64
}

func (n *norm) anchor(p *program) float64 {
	squares := 0.0
	for k := range n.components {
		g := &n.components[k]
		g.base = g.factor*g.row.Dot(p.anchor) + g.offset
		squares += g.base * g.base
	}
	n.base = math.Sqrt(squares)
	return n.scale*n.base + n.shift
}

func (n *norm) change(p *program) float64 {
	n.width = p.smoothing * n.steepness
	// growth is that of the squares since the anchor.
	squares, growth, olds := 0.0, 0.0, 0.0
	for k := range n.components {
		g := &n.components[k]
		moved := g.factor * g.row.Dot(p.offset)
		g.v = g.base + moved
		moved += n.width * g.old
		g.next = g.base + moved
		squares += g.next * g.next
		growth += moved * (g.base + g.next)
		olds += g.old * g.old
	}
	n.length = math.Sqrt(squares)
	for k := range n.components {
		n.components[k].next /= max(n.length, n.width)
	}
	if n.length < n.width {
		return n.scale * (squares/n.width/2 - n.base - n.width*olds/2)
	}
	return n.scale * (growth/(n.length+n.base) - n.width*(1+olds)/2)
}

func (n *norm) addGradient(gradient []float64, factor float64) {
	for k := range n.components {
		g := &n.components[k]
		addRow(gradient, g.row, factor*n.scale*g.factor*g.next)
	}
}

func (n *norm) addHessian(p *program, weight float64) {
	atKink := n.length < n.width
	if !atKink && len(n.components) == 1 {
		return
	}
	weight *= n.scale / max(n.length, n.width)
	for k := range n.components {
		a := &n.components[k]
		p.hessian.addRows(weight*a.factor*a.factor, a.row, a.row)
	}
	if !atKink {
		along := p.scratch[0]
		clear(along)
		n.addGradient(along, 1/n.scale)
		p.hessian.addSquare(-weight, along)
	}
}

func (n *norm) update(p *program, weight float64) {
	change, distance := 0.0, 0.0
	for k := range n.components {
		g := &n.components[k]
		change = max(change, math.Abs(g.next-g.old))
		distance = max(distance, math.Abs(g.v))
		g.old = g.next
	}
	p.convergence.note(change * p.smoothing)
	p.convergence.addDistance(weight*n.slope, distance/n.steepness)
}

func (n *norm) minorant() float64 { return n.scale*n.alongDual() + n.shift }

// isOnRay reports whether the dual is on the edge of the ball, so that the components may move along its ray.
func (n *norm) isOnRay() bool { return n.length >= n.width*(1-negligible) }

func (n *norm) alongDual() (dot float64) {
	for k := range n.components {
		dot += n.components[k].next * n.components[k].v
	}
	return dot
}

// restrictHull keeps the components at 0 if the dual is inside the ball, and otherwise on the dual's ray.
func (n *norm) restrictHull(_ *program, h *hull) {
	along := make([]float64, h.dim)
	if n.isOnRay() {
		n.addGradient(along, 1/n.scale)
		h.isCurved = h.isCurved || len(n.components) > 1
	}
	for k := range n.components {
		g, row := &n.components[k], make([]float64, h.dim)
		for i, v := range along {
			row[i] = -g.next * v
		}
		addRow(row, g.row, g.factor)
		h.add(row, n.steepness)
	}
}
