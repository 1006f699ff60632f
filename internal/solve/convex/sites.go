package convex

import "math"

// Sites are points from which an expression measures distances, as seen in two coordinates.
//
// They are found by meaning, not by spelling. A distance has a crease wherever it holds an absolute value, or the max
// of two opposed affine functions, and its point is where two creases cross.
type Sites struct {
	Len int
	// Parts are the expressions that hold the two creases. They differ only where a distance was split by coordinate.
	Parts [2]int
	// Entrywise says that site j belongs to entry j of those, and not to a sum or max inside them.
	Entrywise bool

	a, b crease
}

// At returns site j and its weight. The site of an absent term may not be finite.
func (s *Sites) At(j int) (x, y, weight float64) {
	u, v := s.a.normal, s.b.normal
	p, slope := s.a.at(j)
	q, _ := s.b.at(j)
	det := u[0]*v[1] - u[1]*v[0]
	return (p*v[1] - q*u[1]) / det, (q*u[0] - p*v[0]) / det, slope
}

// SitesOf returns the sites of the parts in coordinates i and k, in the order written.
// With k < 0 they lie on the line y = 0.
func SitesOf(parts []*Expr, i, k int) []Sites {
	f := siteFinder{i: i, k: k, split: map[int][]crease{}}
	for part, e := range parts {
		f.batch(e, crease{part: part, entrywise: true}, func(int) float64 { return 1 })
	}
	return f.found
}

// crease is, for each entry, the line normal·x = level, and the slope on either side of it.
type crease struct {
	normal [2]float64
	at     func(j int) (level, slope float64)
	// varies is false for a crease that all entries share.
	varies    bool
	len, part int
	entrywise bool
}

// ramp is, for each entry, the function slope·(normal·x) + height.
type ramp struct {
	at              func(j int) (slope, height float64)
	falling, varies bool
}

type siteFinder struct {
	i, k  int
	found []Sites
	// split holds, by their length, absolute values that stand alone and wait for the other coordinate's.
	split map[int][]crease
}

// batchWalk searches the entries of one expression in step.
type batchWalk struct {
	*siteFinder
	pattern crease
	// waiting holds parallel creases that nothing has crossed yet.
	waiting []crease
}

func (f *siteFinder) batch(e *Expr, pattern crease, weight func(int) float64) {
	pattern.len = e.Len
	w := batchWalk{siteFinder: f, pattern: pattern}
	if e.Kind != Abs {
		w.visit(e, weight)
		return
	}
	w.waiting = f.split[e.Len]
	w.visit(e, weight)
	f.split[e.Len] = w.waiting
}

func (w *batchWalk) visit(e *Expr, outer func(int) float64) {
	if !e.curved {
		return
	}
	weight := outer
	if !e.Scale.Is(1) {
		weight = func(j int) float64 { return outer(j) * e.Scale.At(j) }
	}
	switch e.Kind {
	case Abs:
		if normal, size := w.normal(e.Dir); size != 0 {
			w.add(normal, e.Len > 1, func(j int) (float64, float64) { return -e.Offset.At(j) / size, weight(j) * math.Abs(size) })
		}
	case Max:
		w.envelope(e, weight, map[[2]float64][]ramp{}, func(_ int, slope, height float64) (float64, float64) { return slope, height })
	default:
		for _, arg := range e.Args {
			w.descend(e, arg, weight)
		}
	}
}

// descend visits an argument of e. One that e reduces has entries of its own.
func (w *batchWalk) descend(e, arg *Expr, weight func(int) float64) {
	if e.Reduces && arg.Len > 1 {
		shared := weight(0)
		w.batch(arg, crease{part: w.pattern.part}, func(int) float64 { return shared })
	} else {
		w.visit(arg, weight)
	}
}

// envelope pairs the opposed affine leaves under nested maxima. lift applies the scales and shifts between the
// outermost max and the arguments of e.
func (w *batchWalk) envelope(e *Expr, weight func(int) float64, unpaired map[[2]float64][]ramp, lift func(j int, slope, height float64) (float64, float64)) {
	inner := func(j int) float64 {
		scale, _ := lift(j, 1, 0)
		return weight(j) * scale
	}
	for _, arg := range e.Args {
		lifted := func(j int, slope, height float64) (float64, float64) {
			return lift(j, arg.Scale.At(j)*slope, arg.Scale.At(j)*height+arg.Shift.At(j))
		}
		switch normal, size := w.normal(arg.Dir); {
		case arg.Kind == Abs || arg.Kind == Sum || (e.Reduces && arg.Len > 1):
			w.descend(e, arg, inner)
		case arg.Kind == Max:
			w.envelope(arg, weight, unpaired, lifted)
		case size != 0:
			least, _ := arg.Scale.Times(size).Range(arg.Len)
			r := ramp{func(j int) (float64, float64) { return lifted(j, size, 0) }, least < 0, arg.Len > 1}
			if queue := unpaired[normal]; len(queue) > 0 && queue[0].falling != r.falling {
				unpaired[normal] = queue[1:]
				w.add(normal, r.varies || queue[0].varies, meeting(queue[0], r, weight))
			} else {
				unpaired[normal] = append(queue, r)
			}
		}
	}
}

func meeting(a, b ramp, weight func(int) float64) func(int) (level, slope float64) {
	return func(j int) (float64, float64) {
		p, g := a.at(j)
		q, h := b.at(j)
		return (h - g) / (p - q), weight(j) * math.Abs(p-q) / 2
	}
}

// normal writes dir as size times a vector whose first non-zero entry is 1. size is 0 if dir leaves the plane.
func (f *siteFinder) normal(dir Linear) (normal [2]float64, size float64) {
	for _, c := range dir {
		switch c.Var {
		case f.i:
			normal[0] = c.Value
		case f.k:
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

// add crosses a crease with the first one that waits, or lets it wait.
func (w *batchWalk) add(normal [2]float64, varies bool, at func(int) (level, slope float64)) {
	first, second := w.pattern, w.pattern
	second.normal, second.varies, second.at = normal, varies, at
	switch {
	case w.k < 0:
		first.normal, first.at = [2]float64{0, 1}, func(int) (float64, float64) { return 0, 0 }
		first, second = second, first
	case len(w.waiting) > 0 && w.waiting[0].normal != normal:
		first, w.waiting = w.waiting[0], w.waiting[1:]
	default:
		w.waiting = append(w.waiting, second)
		return
	}
	sites := Sites{first.len, [2]int{first.part, second.part}, first.entrywise && second.entrywise, first, second}
	if sites.Len > 1 && !first.varies && !second.varies {
		sites.Len, sites.Entrywise = 1, false
	}
	w.found = append(w.found, sites)
}
