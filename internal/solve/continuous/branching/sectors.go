package branching

import (
	"math"

	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// disc is the condition rest - |v| <= 0, where v is affine and has two entries.
type disc struct {
	*tree
	whole *clause
	v     [2]*expr.Expr
	rest  *expr.Expr
}

// sectors splits the plane around a disc into quarters, starting in the direction of x.
func (t *tree) sectors(whole *clause, g, rest *expr.Expr, x []float64) (children []*node) {
	d := &disc{tree: t, whole: whole, rest: expr.Shifted(rest, g.Shift.Times(-1), 1)}
	for k := range d.v {
		d.v[k] = expr.Scaled(signed(g.Args[k]), g.Scale, 1)
	}
	start := d.angle(x)
	for quarter := range 4 {
		children = append(children, d.sector(start+float64(quarter)*math.Pi/2, math.Pi/2))
	}
	return children
}

func (d *disc) angle(x []float64) float64 {
	copy(d.ev.X, x)
	return math.Atan2(d.ev.At(d.v[1], 0), d.ev.At(d.v[0], 0))
}

// along returns factor times the component of v in the direction of the angle.
func (d *disc) along(angle, factor float64) *expr.Expr {
	sin, cos := math.Sincos(angle)
	part := func(k int, c float64) *expr.Expr {
		// The rounding of a right angle would leave a coefficient that is nothing but noise.
		return expr.Scaled(d.v[k], expr.Constant(factor*rounding.OrZero(c, 4*rounding.Allowance)), 1)
	}
	return expr.Add(part(0, cos), part(1, sin))
}

// sector returns the node for the directions from one angle on, in which the chord stands in for the arc.
func (d *disc) sector(from, width float64) *node {
	n := &node{clauses: []*clause{
		d.whole.derived(0, expr.Add(d.along(from+width/2, -1/math.Cos(width/2)), d.rest)),
		branchingConstraint(d.along(from-math.Pi/2, 1)),
		branchingConstraint(d.along(from+width+math.Pi/2, 1)),
	}}
	for _, c := range n.clauses {
		c.isSector = true
	}
	// In a sector this narrow, the chord is the arc up to rounding.
	const narrowest = 1e-8
	if width > narrowest {
		remaining := d.whole.derived(0, d.whole.Expr)
		remaining.refine = func(x []float64) []*node {
			// Splitting through x makes both chords exact there. A split too near one side would gain little.
			first := min(max(math.Remainder(d.angle(x)-from, 2*math.Pi), width/16), width*15/16)
			halves := []*node{d.sector(from, first), d.sector(from+first, width-first)}
			halves[0].supersedes, halves[1].supersedes = true, true
			return halves
		}
		n.clauses = append(n.clauses, remaining)
	}
	return n
}
