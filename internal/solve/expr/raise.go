package expr

import "math"

// Distances returns the distances that the parts measure in coordinates i and k, in the order written.
// With k < 0 their points lie on the line y = 0.
//
// A distance that was spelled by hand is raised to a node. Its gaps are absolute values, or maxima of two opposed
// affine functions, and any two that are not parallel make a distance.
func Distances(parts []*Expr, i, k int) []PlanarDistance {
	r := raiser{i: i, k: k, lone: map[int][]looseGap{}}
	for part, e := range parts {
		r.batch(e, Constant(1), part, true)
	}
	return r.found
}

type raiser struct {
	i, k  int
	found []PlanarDistance
	// passed counts the nodes that have been looked at.
	passed int
	// lone holds, by their length, absolute values that are batches of their own and wait for the other coordinate's.
	lone map[int][]looseGap
}

// looseGap is a gap that belongs to no distance yet: weight·|normal·x + offset|.
type looseGap struct {
	normal         [2]float64
	offset, weight Column
	// varies is false for a gap that all entries share.
	varies bool
	walk   *walk
}

// walk searches the entries of one batch in step.
type walk struct {
	*raiser
	len, part int
	round     int32
	entrywise bool
	// waiting holds parallel gaps that nothing has crossed yet.
	waiting []looseGap
}

func (r *raiser) batch(e *Expr, weight Column, part int, entrywise bool) {
	w := &walk{raiser: r, len: e.Len, part: part, round: e.Round, entrywise: entrywise}
	if e.Kind == Abs {
		w.waiting = r.lone[e.Len]
		defer func() { r.lone[e.Len] = w.waiting }()
	}
	w.visit(e, weight, Chebyshev)
}

// visit looks for gaps in e, which has the given weight and is joined to its neighbours as the metric joins gaps.
func (w *walk) visit(e *Expr, weight Column, metric Metric) {
	w.passed++
	if e.Kind >= Chebyshev && len(e.Args) > 1 {
		// The gaps of a distance pair only with each other.
		outside := w.waiting
		w.waiting = nil
		defer func() { w.waiting = outside }()
	}
	weight = multiplyColumns(weight, e.Scale, w.len)
	switch e.Kind {
	case Affine, Square, Sited, Zone:
	case Opposite, Min:
		for _, arg := range e.Args {
			w.descend(e, arg, weight, metric)
		}
	case Abs:
		if normal, size := w.normal(e.Dir); size != 0 {
			offset := e.Offset
			if size != 1 {
				offset = offset.Map(e.Len, func(v float64) float64 { return v / size })
			}
			w.add(looseGap{normal, offset, weight.Times(math.Abs(size)), e.Len > 1, w}, metric)
		}
	case Max:
		w.envelope(e, line{slope: Constant(1)}, weight, map[[2]float64][]line{})
	case Sum:
		for _, arg := range e.Args {
			w.descend(e, arg, weight, Rectilinear)
		}
	case Chebyshev, Rectilinear, Euclidean, GreatCircle:
		for _, gap := range e.Args {
			w.visit(gap, weight, e.Kind)
		}
	}
}

// descend visits an argument of e. One that e reduces is a batch of its own.
func (w *walk) descend(e, arg *Expr, weight Column, metric Metric) {
	if e.Reduces && arg.Len > 1 {
		w.batch(arg, Constant(weight.At(0)), w.part, false)
	} else {
		w.visit(arg, weight, metric)
	}
}

// line is, for each entry, the function slope·t + height.
type line struct {
	slope, height   Column
	falling, varies bool
}

// envelope pairs the opposed affine functions under nested maxima. outer leads from e's arguments to the outermost max.
func (w *walk) envelope(e *Expr, outer line, weight Column, unpaired map[[2]float64][]line) {
	for _, arg := range e.Args {
		w.passed++
		if arg.Kind != Affine && arg.Kind != Max || e.Reduces && arg.Len > 1 {
			w.descend(e, arg, multiplyColumns(weight, outer.slope, w.len), Chebyshev)
			continue
		}
		r := line{slope: multiplyColumns(outer.slope, arg.Scale, w.len), varies: arg.Len > 1}
		r.height, _ = addColumns(multiplyColumns(outer.slope, arg.Shift, w.len), outer.height, w.len)
		if arg.Kind == Max {
			w.envelope(arg, r, weight, unpaired)
			continue
		}
		normal, size := w.normal(arg.Dir)
		least, _ := arg.Scale.Times(size).Range(arg.Len)
		r.slope, r.falling = r.slope.Times(size), least < 0
		if queue := unpaired[normal]; size != 0 && len(queue) > 0 && queue[0].falling != r.falling {
			unpaired[normal] = queue[1:]
			w.add(w.meeting(queue[0], r, normal, weight), Chebyshev)
		} else if size != 0 {
			unpaired[normal] = append(queue, r)
		}
	}
}

// meeting returns the gap that the max of two opposed lines has.
func (w *walk) meeting(a, b line, normal [2]float64, weight Column) looseGap {
	minus := func(p, q float64) float64 { return p - q }
	slope, height := combine(a.slope, b.slope, w.len, minus), combine(a.height, b.height, w.len, minus)
	offset := combine(height, slope, w.len, func(h, s float64) float64 { return h / s })
	weight = combine(weight, slope, w.len, func(w, s float64) float64 { return w * math.Abs(s) / 2 })
	return looseGap{normal, offset, weight, a.varies || b.varies, w}
}

// normal writes dir as size times a vector whose first non-zero entry is 1. size is 0 if dir leaves the plane.
func (r *raiser) normal(dir Linear) (normal [2]float64, size float64) {
	for _, c := range dir {
		switch c.Var {
		case r.i:
			normal[0] = c.Value
		case r.k:
			normal[1] = c.Value
		default:
			return normal, 0
		}
	}
	if normal[0] == 0 {
		return [2]float64{0, 1}, normal[1]
	}
	return [2]float64{1, normal[1] / normal[0]}, normal[0]
}

// add makes a distance of the gap and the first one that waits, or lets it wait.
func (w *walk) add(second looseGap, metric Metric) {
	var first looseGap
	switch {
	case w.k < 0:
		first, second = second, looseGap{normal: [2]float64{0, 1}, walk: w}
	case len(w.waiting) > 0 && w.waiting[0].normal != second.normal:
		first, w.waiting = w.waiting[0], w.waiting[1:]
	default:
		w.waiting = append(w.waiting, second)
		return
	}
	n, entrywise := w.len, first.walk.entrywise && w.entrywise
	if n > 1 && !first.varies && !second.varies {
		n, entrywise = 1, false
	}
	distance := node(metric, n, first.expr(n), second.expr(n))
	distance.Scale, distance.Round = first.weight, w.round
	w.found = append(w.found, PlanarDistance{distance, [2]int{first.walk.part, w.part}, entrywise, w.passed})
}

func (g looseGap) expr(n int) *Expr {
	return gap(Combine(g.normal[0], Axis(0, 1), g.normal[1], Axis(1, 1)), g.offset, n)
}
