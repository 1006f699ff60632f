package difference

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/parallel"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// randomDistances has ties, weights of 0, absent terms, and at times sorted points.
func randomDistances(r *rand.Rand, m int) *expr.Expr {
	unit, spread := math.Pow(10, float64(r.IntN(19)-9)), []int{3, 100, 1e6}[r.IntN(3)]
	pairs, weights, addends := make([]float64, 2*m), make([]float64, m), make([]float64, m)
	for j := range m {
		pairs[2*j], pairs[2*j+1] = unit*float64(r.IntN(spread)), unit*float64(r.IntN(spread))
		weights[j], addends[j] = float64(r.IntN(10)), unit*float64(r.IntN(spread))
		if r.IntN(50) == 0 {
			addends[j] = math.Inf(-1)
		}
	}
	if r.IntN(4) == 0 {
		slices.Sort(pairs)
	}
	e := expr.Weighted([]expr.Metric{expr.Chebyshev, expr.Rectilinear}[r.IntN(2)], pairs, weights, addends)
	// A coordinate may also be a column of its own, or one number.
	for _, gap := range e.Args {
		switch r.IntN(6) {
		case 0:
			gap.Offset = gap.Offset.Map(m, func(v float64) float64 { return v })
		case 1:
			gap.Offset = expr.Constant(gap.Offset.At(0))
		}
	}
	return e
}

// firstTightest reads every entry of a two-sided piece.
func firstTightest(p *expr.Piece, side int, theta float64) int {
	first, tightest := -1, math.Inf(-1)
	for j := range p.Len {
		bound := p.Shift.At(j)
		if side != weightless {
			offset := float64(p.Offsets[0].At(j)) + float64(p.Offsets[1].At(j))
			bound = float64(1-2*side)*offset - (theta-p.Shift.At(j))/p.Scale.At(j)
		}
		if (p.Scale.At(j) == 0) == (side == weightless) && bound > tightest {
			first, tightest = j, bound
		}
	}
	return first
}

func TestAScanFindsTheEntriesThatReadingEveryEntryDoes(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for trial := range 200 {
		m := 2 + r.IntN([]int{100, 6 * blockSize}[trial%2])
		if trial%100 == 99 {
			m += parallel.LongPass
		}
		e := randomDistances(r, m)
		s := &solver{meter: budget.From(t.Context()), dim: 2}
		if err := s.expand(e, model.Ref{}); err != nil || len(s.batches) == 0 {
			t.Fatalf("trial %d: %d batches, %v", trial, len(s.batches), err)
		}
		_, theta := e.Shift.Range(e.Len)
		for range 6 {
			theta *= []float64{1, 1.001, 1.1, 3, 0.5}[r.IntN(5)]
			if err := s.scan(s.batches, theta, 1); err != nil {
				t.Fatal(err)
			}
			for _, got := range s.batches {
				for side, tightest := range got.sides {
					want := -1
					if k := side / perPiece; k < len(got.pieces) {
						want = firstTightest(&got.pieces[k], side%perPiece, theta)
					}
					if tightest.entry != want {
						t.Fatalf("trial %d, side %d: got %+v, want entry %d", trial, side, tightest, want)
					}
				}
			}
		}
	}
}
