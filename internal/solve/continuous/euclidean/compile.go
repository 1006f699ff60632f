package euclidean

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// What a function and each of its components hold, with its place in its parent.
const functionBytes, componentBytes = 176, 64

// compile returns the function for entry j of e, which is finite.
func (p *program) compile(e *expr.Expr, j int) function {
	g := attributes{scale: e.Scale.At(j), shift: e.Shift.At(j)}
	g.size = math.Abs(g.shift) + e.Cancelled
	if g.scale == 0 || !p.take(functionBytes+componentBytes*len(e.Args)) {
		return &affine{attributes: g}
	}
	switch e.Kind {
	case expr.Affine:
		a := &affine{attributes: g, row: p.row(e.Dir)}
		a.shift = math.FMA(g.scale, e.Dir.Exact(p.origin), g.shift)
		a.slope = math.Abs(g.scale) * a.row.Norm()
		a.size = g.size + math.Abs(g.scale)*e.Dir.Magnitude(p.origin)
		return a
	case expr.Abs:
		return p.norm(g, []component{p.component(e, j, 1)}, e.Dir.Magnitude(p.origin))
	case expr.Euclidean:
		components, size := make([]component, len(e.Args)), 0.0
		for k, arg := range e.Args {
			components[k] = p.component(arg, j, arg.Scale.At(j))
			size += arg.Scale.At(j)*arg.Dir.Magnitude(p.origin) + arg.Cancelled
		}
		return p.norm(g, components, size)
	case expr.Max, expr.Chebyshev:
		if e.Reduces {
			return p.maximumOfAll(g, e.Args, false)
		}
		n := &maximum{attributes: g, source: e, entry: j}
		for part, arg := range e.Args {
			if !math.IsInf(p.ev.At(arg, j), -1) {
				n.add(p.compile(arg, j), expr.Entry{Part: part})
			}
		}
		return p.initDuals(n)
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

// component reads an absolute value, or a constant among a distance's components.
func (p *program) component(e *expr.Expr, j int, factor float64) component {
	if e.IsFixed() {
		return component{offset: e.Shift.At(j)}
	}
	return component{row: p.row(e.Dir), factor: factor, offset: factor * (e.Dir.Exact(p.origin) + e.Offset.At(j))}
}

func (p *program) norm(g attributes, components []component, size float64) function {
	n, length := &norm{attributes: g, components: components}, 0.0
	for k := range components {
		component := &components[k]
		component.v = component.factor*component.row.Dot(p.y) + component.offset
		length = math.Hypot(length, component.v)
		n.steepness = max(n.steepness, component.factor*component.row.Norm())
	}
	if n.steepness == 0 {
		return &affine{attributes: attributes{shift: g.shift + g.scale*length, size: g.size + g.scale*length}}
	}
	for k := 0; k < len(components) && length > 0; k++ {
		components[k].old = components[k].v / length
	}
	n.slope = g.scale * n.steepness
	n.size = g.size + g.scale*(size+length)
	p.convergence.addDistance(1, length/n.steepness)
	return n
}

func (p *program) sum(g attributes, e *expr.Expr, j int) function {
	s := &sum{attributes: g}
	for _, arg := range e.Args {
		pairs, dirs, isPlanar := arg.Pairs()
		switch {
		case !e.Reduces:
			s.args = append(s.args, p.compile(arg, j))
		case isPlanar && arg.Kind == expr.Euclidean && arg.Len >= manyPoints:
			s.args = append(s.args, p.distanceSum(arg, pairs, dirs))
		default:
			for k := 0; k < arg.Len && p.err == nil; k++ {
				s.args = append(s.args, p.compile(arg, k))
			}
		}
	}
	for _, arg := range s.args {
		s.slope += g.scale * arg.common().slope
		s.size += g.scale * arg.common().size
	}
	return s
}

func (p *program) distanceSum(e *expr.Expr, pairs []float64, dirs [2]expr.Linear) function {
	c := &distanceSum{pairs: pairs, weights: e.Scale, buffer: make([]float64, expr.BlockSize)}
	c.scale, c.shift = 1, e.Shift.Total(e.Len)
	magnitude := 0.0
	for k, dir := range dirs {
		c.components[k] = component{row: p.row(dir), factor: 1, offset: dir.Exact(p.origin)}
		c.steepness = max(c.steepness, c.components[k].row.Norm())
		magnitude += dir.Magnitude(p.origin)
	}
	c.lightest = lightest(e.Scale, e.Len)
	weight, spread := e.Scale.Total(e.Len), 0.0
	if weight == 0 {
		return &affine{attributes: attributes{shift: c.shift, size: math.Abs(c.shift)}}
	}
	for k := range manyPoints {
		j := k * e.Len / manyPoints
		spread += math.Hypot(c.towards(pairs[2*j], pairs[2*j+1])) / manyPoints
	}
	c.slope = weight * c.steepness
	c.size = math.Abs(c.shift) + weight*(magnitude+spread)
	p.convergence.addDistance(manyPoints, spread/c.steepness)
	return c
}

// maximumOfAll returns the function for all entries of the parts. It starts with a sample of those that are long.
func (p *program) maximumOfAll(g attributes, parts []*expr.Expr, isPenalty bool) *maximum {
	n := &maximum{attributes: g, isPenalty: isPenalty, set: expr.NewWorkingSet(parts, 8+2*len(p.y))}
	p.generating = append(p.generating, n)
	p.addMembers(n, n.set.Sample())
	if len(n.members) == 0 && !isPenalty {
		p.addMembers(n, n.set.Above(p.ev, math.Inf(-1)))
	}
	return p.initDuals(n)
}

// addMembers adds the entries that are not absent as members.
func (p *program) addMembers(n *maximum, entries []expr.Entry) {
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

// initDuals gives the greatest member of a max the dual 1.
func (p *program) initDuals(n *maximum) *maximum {
	if n.isPenalty || len(n.members) == 0 {
		return n
	}
	top := &n.members[0]
	for i := range n.members {
		m := &n.members[i]
		if m.at = m.anchor(p) + m.change(p); m.at > top.at {
			top = m
		}
	}
	top.old = 1
	n.meanSlope = n.slopeOf(top)
	n.addend = top.common().shift
	n.size += n.scale * top.common().size
	if math.Abs(n.addend) > 2*math.Abs(top.at) {
		// That member's constant cancels within it, so it is no common addend.
		n.addend = 0
	}
	for i := range n.members {
		n.members[i].common().shift -= n.addend
	}
	return n
}
