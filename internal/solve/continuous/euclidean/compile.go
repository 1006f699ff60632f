package euclidean

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// What a node and each of its gaps hold, with its place in its parent.
const nodeBytes, gapBytes = 176, 64

// compile returns the node for entry j of e, which is finite.
func (p *program) compile(e *expr.Expr, j int) node {
	g := gauge{scale: e.Scale.At(j), shift: e.Shift.At(j)}
	g.size = math.Abs(g.shift) + e.Cancelled
	if g.scale == 0 || !p.take(nodeBytes+gapBytes*len(e.Args)) {
		return &affine{gauge: g}
	}
	switch e.Kind {
	case expr.Affine:
		a := &affine{gauge: g, row: p.row(e.Dir)}
		a.shift = math.FMA(g.scale, e.Dir.Exact(p.origin), g.shift)
		a.slope, a.size = math.Abs(g.scale)*a.row.Norm(), g.size+math.Abs(g.scale)*e.Dir.Magnitude(p.origin)
		return a
	case expr.Abs:
		return p.norm(g, []gap{p.gap(e, j, 1)}, e.Dir.Magnitude(p.origin))
	case expr.Euclidean:
		gaps, size := make([]gap, len(e.Args)), 0.0
		for k, arg := range e.Args {
			gaps[k], size = p.gap(arg, j, arg.Scale.At(j)), size+arg.Scale.At(j)*arg.Dir.Magnitude(p.origin)
		}
		return p.norm(g, gaps, size)
	case expr.Max, expr.Chebyshev:
		if e.Reduces {
			return p.greatestOfAll(g, e.Args, false)
		}
		n := &greatest{gauge: g}
		for part, arg := range e.Args {
			if !math.IsInf(p.ev.At(arg, j), -1) {
				n.add(p.compile(arg, j), expr.Entry{Part: part})
			}
		}
		return p.begin(n)
	case expr.Sum, expr.Rectilinear:
		return p.sum(g, e, j)
	case expr.Opposite, expr.Min, expr.Zone, expr.Square, expr.Sited, expr.GreatCircle: // none of these gets this far
	}
	return nil
}

// row writes a function of x in terms of y.
func (p *program) row(dir expr.Linear) expr.Linear {
	if !slices.ContainsFunc(dir, func(c expr.Coef) bool { return p.units[c.Var] != 1 }) {
		return dir
	}
	row := slices.Clone(dir)
	for i := range row {
		row[i].Value *= p.units[row[i].Var]
	}
	return row
}

// gap reads an absolute value, or a constant among a distance's gaps.
func (p *program) gap(e *expr.Expr, j int, factor float64) gap {
	if e.IsFixed() {
		return gap{offset: e.Shift.At(j)}
	}
	return gap{row: p.row(e.Dir), factor: factor, offset: factor * (e.Dir.Exact(p.origin) + e.Offset.At(j))}
}

func (p *program) norm(g gauge, gaps []gap, size float64) node {
	n, length := &norm{gauge: g, gaps: gaps}, 0.0
	for k := range gaps {
		gap := &gaps[k]
		gap.v = gap.factor*gap.row.Dot(p.y) + gap.offset
		length, n.steepness = math.Hypot(length, gap.v), max(n.steepness, gap.factor*gap.row.Norm())
	}
	if n.steepness == 0 {
		return &affine{gauge: gauge{shift: g.shift + g.scale*length, size: g.size + g.scale*length}}
	}
	for k := 0; k < len(gaps) && length > 0; k++ {
		gaps[k].old = gaps[k].v / length
	}
	n.slope, n.size = g.scale*n.steepness, g.size+g.scale*(size+length)
	p.progress.addDistance(1, length/n.steepness)
	return n
}

func (p *program) sum(g gauge, e *expr.Expr, j int) node {
	s := &sum{gauge: g}
	for _, arg := range e.Args {
		pairs, dirs, isPlanar := arg.Pairs()
		switch {
		case !e.Reduces:
			s.args = append(s.args, p.compile(arg, j))
		case isPlanar && arg.Kind == expr.Euclidean && arg.Len >= leastCloud:
			s.args = append(s.args, p.cloud(arg, pairs, dirs))
		default:
			for k := 0; k < arg.Len && p.err == nil; k++ {
				s.args = append(s.args, p.compile(arg, k))
			}
		}
	}
	for _, arg := range s.args {
		s.slope, s.size = s.slope+g.scale*arg.common().slope, s.size+g.scale*arg.common().size
	}
	return s
}

func (p *program) cloud(e *expr.Expr, pairs []float64, dirs [2]expr.Linear) node {
	c := &cloud{pairs: pairs, weights: e.Scale, buffer: make([]float64, expr.BlockSize)}
	c.scale, c.shift = 1, e.Shift.Total(e.Len)
	magnitude := 0.0
	for k, dir := range dirs {
		c.gaps[k] = gap{row: p.row(dir), factor: 1, offset: dir.Exact(p.origin)}
		c.steepness, magnitude = max(c.steepness, c.gaps[k].row.Norm()), magnitude+dir.Magnitude(p.origin)
	}
	weight, spread := e.Scale.Total(e.Len), 0.0
	if weight == 0 {
		return &affine{gauge: gauge{shift: c.shift, size: math.Abs(c.shift)}}
	}
	for k := range leastCloud {
		j := k * e.Len / leastCloud
		spread += math.Hypot(c.towards(pairs[2*j], pairs[2*j+1])) / leastCloud
	}
	c.slope, c.size = weight*c.steepness, math.Abs(c.shift)+weight*(magnitude+spread)
	p.progress.addDistance(leastCloud, spread/c.steepness)
	return c
}

// greatestOfAll returns the node for all entries of the parts. It starts with a sample of those that are long.
func (p *program) greatestOfAll(g gauge, parts []*expr.Expr, isPenalty bool) *greatest {
	n := &greatest{gauge: g, isPenalty: isPenalty, set: expr.NewWorkingSet(parts, 8+2*len(p.y))}
	p.lazy = append(p.lazy, n)
	p.admit(n, n.set.Sample())
	if len(n.members) == 0 && !isPenalty {
		p.admit(n, n.set.Above(p.ev, math.Inf(-1)))
	}
	return p.begin(n)
}

// admit adds the entries that are not absent as members.
func (p *program) admit(n *greatest, entries []expr.Entry) {
	for _, entry := range entries {
		e := n.set.Parts[entry.Part]
		switch v := p.ev.At(e, entry.Index); {
		case math.IsInf(v, 1) && n.isPenalty:
			p.err = cmp.Or(p.err, error(impossible(entry)))
		case math.IsInf(v, 1):
			p.err = cmp.Or(p.err, model.ErrInfinite)
		case !math.IsInf(v, -1) && p.err == nil:
			n.add(p.compile(e, entry.Index), entry)
		}
	}
}

// begin gives the whole share of a max to its greatest member.
func (p *program) begin(n *greatest) *greatest {
	if n.isPenalty || len(n.members) == 0 {
		return n
	}
	leader := &n.members[0]
	for i := range n.members {
		m := &n.members[i]
		if m.at = m.value(p); m.at > leader.at {
			leader = m
		}
	}
	leader.old, n.effective, n.base = 1, n.slopeOf(leader), leader.common().shift
	n.size += n.scale * leader.common().size
	if math.Abs(n.base) > 2*math.Abs(leader.at) {
		// The leader's constant cancels within it, so it is no common addend.
		n.base = 0
	}
	for i := range n.members {
		n.members[i].common().shift -= n.base
	}
	return n
}
