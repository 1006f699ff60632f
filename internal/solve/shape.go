package solve

import (
	"math"
	"slices"
	"sync"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/convex"
)

// system is a model as a graph of difference constraints.
type system struct {
	graph
	frame
	model  *Model
	method Method
	*workspace
}

// workspace is what a system needs only while it is solved.
type workspace struct {
	// batches are the objective's pieces with many entries, of which only those that matter become edges.
	batches []batch
	pieces  []convex.Piece
	scratch []float64
}

// workspaces spares a service that solves many small problems most of their garbage.
var workspaces = sync.Pool{New: func() any { return new(workspace) }}

func (w *workspace) release() {
	const worthKeeping = 16
	if max(cap(w.batches), cap(w.pieces)) <= worthKeeping {
		clear(w.batches)
		clear(w.pieces[:cap(w.pieces)])
		w.batches = w.batches[:0]
		workspaces.Put(w)
	}
}

// maxEdges is where listing pieces one by one stops being better than the linear method.
const maxEdges = 1 << 23

// recognize returns the model's system, or nil if no closed form fits.
func recognize(meter budget.Meter, model *Model, w *workspace) (*system, error) {
	s := &system{graph: graph{meter: meter, ground: model.Dim, edges: make([]edge, 0, 8)}, model: model, workspace: w}
	for _, side := range []struct {
		parts      []*convex.Expr
		constraint bool
	}{{model.Terms, false}, {model.Constraints, true}} {
		for part, e := range side.parts {
			if fits, err := s.expand(e, Ref{side.constraint, part, 0}); !fits || err != nil {
				return nil, err
			}
		}
	}
	// Longest first, so that a scan can stop at the first batch that has run out.
	slices.SortStableFunc(s.batches, func(a, b batch) int { return b.Len - a.Len })
	if !s.chooseFrame() {
		return nil, nil
	}
	for i := range s.edges {
		s.place(&s.edges[i])
	}
	return s, nil
}

// expand adds the pieces of e, whose first entry is ref.
func (s *system) expand(e *convex.Expr, ref Ref) (fits bool, err error) {
	if e.Shift.Is(math.Inf(-1)) {
		return true, nil
	}
	if err := s.meter.Work(int(e.Bytes() / 16)); err != nil {
		return false, err
	}
	pieces, outcome, err := convex.Pieces(s.meter, s.pieces[:0], e)
	if err != nil {
		return false, err
	}
	s.pieces = pieces
	if outcome == convex.Uneven && e.Len > 1 {
		for j := range e.Len {
			if fits, err := s.expand(e.Entry(j), Ref{ref.Constraint, ref.Part, j}); !fits || err != nil {
				return false, err
			}
		}
		return true, nil
	}
	if outcome != convex.Expanded {
		return false, nil
	}
	before := cap(s.edges)
	for _, piece := range pieces {
		b := []batch{{Piece: piece, ref: ref, offset: convex.PairOf(piece.Offsets[0], piece.Offsets[1], piece.Len)}}
		if piece.Len > 1 && !ref.Constraint {
			s.batches = append(s.batches, b[0])
		} else if err := s.scan(b, 0, 1); err != nil {
			return false, err
		}
	}
	if cap(s.edges) > before {
		err = s.meter.Reserve(edgeBytes * float64(cap(s.edges)))
	}
	return len(s.edges) < maxEdges, err
}

// directions calls visit with the direction of every piece until it returns false, and reports whether it never did.
func (s *system) directions(visit func(dir convex.Linear, constraint bool) bool) bool {
	for i := range s.edges {
		if !visit(s.edges[i].dir, s.edges[i].ref.Constraint) {
			return false
		}
	}
	return !slices.ContainsFunc(s.batches, func(b batch) bool { return !b.isFlat() && !visit(b.Dir, false) })
}

// chooseFrame finds the first shape that fits, with its change of coordinates.
// The spectral shape goes before the rotated ones, which would take a lone x[2] - x[1] for half a rectilinear distance.
func (s *system) chooseFrame() bool {
	switch {
	case s.separates(false):
		s.method = Chebyshev
		if !s.isUnscaled() {
			s.method = ChebyshevScaled
		}
	case s.directions(func(dir convex.Linear, _ bool) bool { return len(dir) < 2 || isDifference(dir[0].Value, dir[1].Value) }):
		s.frame, s.method = frame{scales: slices.Repeat([]float64{1}, s.model.Dim)}, Spectral
	case s.model.Dim == 2 && s.separates(true):
		s.method = Rectilinear
		if !s.isUnscaled() {
			// The scales become the paper's c - 1 and c + 1, for the strip a <= c·x₁ - x₂ <= b.
			s.method = RectilinearTilted
			k := 2 / (s.scales[1] - s.scales[0])
			s.scales[0], s.scales[1] = k*s.scales[0], k*s.scales[1]
		}
	default:
		return false
	}
	return true
}

// separates looks for scales under which each piece of the objective has one coordinate and each constraint is a bound
// or a difference, after the rotation by 45° or without it.
func (s *system) separates(rotated bool) bool {
	s.frame = frame{rotated: rotated}
	// A constraint a·z[i] + b·z[k] asks for c[k]/c[i] = -b/a.
	type link struct {
		to    int
		ratio float64
	}
	var links map[int][]link
	if !s.directions(func(dir convex.Linear, constraint bool) bool {
		z, n := s.rotate(dir)
		if n == 2 && constraint {
			if links == nil {
				links = map[int][]link{}
			}
			links[z[0].Var] = append(links[z[0].Var], link{z[1].Var, -z[1].Value / z[0].Value})
			links[z[1].Var] = append(links[z[1].Var], link{z[0].Var, -z[0].Value / z[1].Value})
		}
		return n < 2 || constraint
	}) {
		return false
	}
	s.scales = make([]float64, s.model.Dim)
	for root := range s.scales {
		if s.scales[root] != 0 {
			continue
		}
		s.scales[root] = 1
		for queue := []int{root}; len(queue) > 0; queue = queue[1:] {
			for _, l := range links[queue[0]] {
				switch c := s.scales[queue[0]] * l.ratio; {
				case c == 0 || math.IsInf(c, 0):
					return false
				case s.scales[l.to] == 0 && isDifference(c, -1):
					s.scales[l.to], queue = 1, append(queue, l.to)
				case s.scales[l.to] == 0:
					s.scales[l.to], queue = c, append(queue, l.to)
				case math.Abs(c-s.scales[l.to]) > scaleDrift*math.Abs(c):
					return false
				}
			}
		}
	}
	return true
}

// isDifference reports whether a = -b up to rounding.
func isDifference(a, b float64) bool { return math.Abs(a+b) <= rounding*math.Abs(a) }

// scaleDrift is how far two ways of finding a scale may differ. Rounding builds up along a walk, and in c - 1 for a tilt near 1.
const scaleDrift = 1e-12

// place gives the edge its ends, and rewrites its numbers for the frame's coordinates.
func (s *system) place(e *edge) {
	e.from, e.to = s.ground, s.ground
	z, n := s.rotate(e.dir)
	if n == 0 {
		return
	}
	e.from = z[0].Var
	if n == 2 {
		e.to, s.linked = z[1].Var, true
	}
	slope := e.sign * z[0].Value / s.scales[z[0].Var]
	if slope < 0 {
		e.from, e.to, slope = e.to, e.from, -slope
	}
	e.offset, e.size, e.weight = e.offset/slope, e.size/slope, e.weight*slope
}
