// Package difference recognises the models that have a closed form, and hands them to [closedform].
//
// The problem is a linear program that a change of coordinates turns into difference constraints; the closed forms are
// Krivulin's, whose paper that package cites. Each term and constraint is expanded into affine pieces of at most two
// unknowns. A term with many entries stays a batch and is handled by row generation: only the entries that are tightest
// at the current level are listed.
package difference

import (
	"errors"
	"math"
	"slices"
	"sync"
	"unsafe"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/kernel"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/runtime/location/closedform"
)

// solver is a model in pieces.
type solver struct {
	meter   budget.Meter
	model   *model.Model
	dim     int
	problem closedform.Problem
	solved  closedform.Solution
	// pieces are those listed so far, and refs holds the entry behind each.
	pieces []closedform.Piece
	refs   []model.Ref
	// batches are the objective's pieces with many entries, the longest first.
	batches []batch
	// tables are the batches of differences that are listed only in part. There are none if listsAll is set.
	tables   []table
	listsAll bool
	// level and step are those of the last scan of the batches.
	level float64
	step  int

	// expanded holds the batches' pieces.
	expanded []expr.Piece
	scratch  []float64
	bounds   kernel.Bounds
}

// solvers spares a service that solves many small problems most of their garbage.
// Without it, BenchmarkSmallBlockFromGo takes about 40% longer.
var solvers = sync.Pool{New: func() any { return new(solver) }}

func (s *solver) release() {
	const worthKeeping = 16
	if max(cap(s.batches), cap(s.expanded), cap(s.pieces)/4, s.dim/4) > worthKeeping {
		return
	}
	clear(s.batches[:cap(s.batches)])
	clear(s.expanded[:cap(s.expanded)])
	s.meter, s.model, s.tables, s.listsAll = nil, nil, nil, false
	s.pieces, s.refs, s.batches, s.expanded = s.pieces[:0], s.refs[:0], s.batches[:0], s.expanded[:0]
	solvers.Put(s)
}

// maxPieces is where listing pieces one by one stops being better than the linear method.
const maxPieces = 1 << 23

const pieceBytes = float64(unsafe.Sizeof(closedform.Piece{}) + unsafe.Sizeof(model.Ref{}))

// Recognize is the [model.Method].
func Recognize(meter budget.Meter, m *model.Model) (model.Solver, error) {
	if !m.IsLinear() {
		return nil, nil
	}
	s := solvers.Get().(*solver)
	s.meter, s.model, s.dim = meter, m, m.Dim
	err := s.recognize(m)
	if err == nil {
		return s, nil
	}
	s.release()
	if errors.Is(err, closedform.ErrNoShape) {
		err = nil
	}
	return nil, err
}

func (s *solver) recognize(m *model.Model) error {
	for ref, e := range m.Parts {
		if err := s.expand(e, ref); err != nil {
			return err
		}
	}
	if err := s.firstScan(); err != nil {
		return err
	}
	if err := s.problem.Reset(m.Dim, s.pieces); err != nil || s.tables == nil {
		return err
	}
	if shape := s.problem.Shape(); shape == closedform.Spectral || shape == closedform.Chebyshev {
		return nil
	}
	// The differences left out may not fit the scales.
	*s = solver{meter: s.meter, model: m, dim: m.Dim, listsAll: true}
	return s.recognize(m)
}

// expand adds the pieces of e, whose first entry is ref.
func (s *solver) expand(e *expr.Expr, ref model.Ref) error {
	if e.Shift.Is(math.Inf(-1)) {
		return nil
	}
	if links, ok := expr.LinksOf(e); ok && !s.listsAll {
		return s.addTable(links, ref)
	}
	if err := s.meter.Work(int(e.Bytes() / 16)); err != nil {
		return err
	}
	kept := len(s.expanded)
	pieces, outcome, err := expr.Pieces(s.meter, s.expanded, e)
	s.expanded, pieces = pieces[:kept], pieces[kept:]
	switch {
	case err != nil:
		return err
	case outcome == expr.Uneven && e.Len > 1:
		return s.expandEach(e, ref)
	case outcome != expr.Expanded || len(s.pieces) >= maxPieces:
		return closedform.ErrNoShape
	}
	before := cap(s.pieces)
	for rest := pieces; len(rest) > 0; {
		last := len(s.batches)
		s.batches = append(s.batches, batch{})
		b := &s.batches[last]
		rest = b.take(rest, ref)
		if b.Len > 1 && !ref.Constraint {
			s.expanded = s.expanded[:kept+len(pieces)]
			if b.Len > blockSize {
				count := (b.Len + blockSize - 1) / blockSize
				b.blocks = slices.Repeat([]blockBounds{{level: math.NaN()}}, count)
			}
			continue
		}
		// The level has no bearing on it, so one scan is all that it needs.
		if err := s.scan(s.batches[last:], 0, 1); err != nil {
			return err
		}
		s.batches = s.batches[:last]
	}
	if cap(s.pieces) > before {
		return s.meter.Reserve(pieceBytes * float64(cap(s.pieces)))
	}
	return nil
}

// expandEach adds the pieces of a batch whose entries point in different directions.
func (s *solver) expandEach(e *expr.Expr, ref model.Ref) (err error) {
	first := len(s.pieces)
	for j := 0; j < e.Len && err == nil; j++ {
		if err = s.expand(e.Entry(j), ref.Plus(j)); err == nil && j == fewEntries {
			// More pieces cannot make a shape fit, so the first few spare most batches without one from being listed
			// whole.
			err = s.problem.Reset(s.dim, s.pieces[first:])
		}
	}
	return err
}

// firstScan lists an entry of every batch that has a direction, since the directions decide the shape.
func (s *solver) firstScan() error {
	// Longest first, so that a scan can stop at the first batch that has run out.
	slices.SortStableFunc(s.batches, func(a, b batch) int { return b.Len - a.Len })
	s.level, s.step = 0, 1
	if len(s.batches) > 0 && s.batches[0].Len > 4*blockSize {
		s.step = sampleStep
	}
	err := s.scan(s.batches, s.level, s.step)
	for i := 0; i < len(s.batches) && err == nil; i++ {
		if missed := s.step > 1 && s.batches[i].sides[along].entry < 0; missed {
			err = s.scan(s.batches[i:i+1], s.level, 1)
		}
	}
	return err
}
