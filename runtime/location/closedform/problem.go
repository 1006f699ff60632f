// Package closedform solves minimax problems whose pieces have at most two unknowns each, by the closed forms of
// N. Krivulin, "Algebraic solution of minimax single-facility constrained location problems with Chebyshev and
// rectilinear distances". For points and distances, package location is simpler to use.
//
// The paper's theorems are one problem. After a change of coordinates y, which theorems.go gives for each of them,
// every piece bounds a coordinate or a difference of two. That is a graph whose edges from the objective shorten as the
// level θ rises, and the minimum is the least θ that leaves no cycle positive.
package closedform

import (
	"errors"
	"fmt"
	"math"
)

// Piece is the function Weight·(Coefs[0]·x[Vars[0]] + Coefs[1]·x[Vars[1]] + Offset) + Addend.
// A coefficient of 0 leaves its unknown out. Indices count from 0.
type Piece struct {
	Vars  [2]int
	Coefs [2]float64
	// Weight is positive.
	Offset, Weight, Addend float64
	// Constraint says that the piece must not be above 0. The objective is the greatest of the other pieces.
	Constraint bool
	// Size may give the magnitude of larger numbers that Offset + Addend/Weight was computed from, whose rounding it
	// carries.
	Size float64
}

// Problem is a set of pieces that a closed form fits.
type Problem struct {
	pieces []Piece
	shape  Shape
	coordinates
}

// The errors.
var (
	ErrNoShape  = errors.New("no closed form fits")
	ErrInfinite = errors.New("the objective is infinite at every point")
	ErrOverflow = errors.New("the problem's numbers are too large to add and multiply")
)

// Recognize finds the closed form for pieces in dim unknowns, or returns [ErrNoShape]. The problem keeps the slice.
func Recognize(dim int, pieces []Piece) (*Problem, error) {
	p := new(Problem)
	if err := p.Reset(dim, pieces); err != nil {
		return nil, err
	}
	return p, nil
}

// Reset is [Recognize] in p's own memory, for a caller with many small problems. It spoils p's earlier solutions.
func (p *Problem) Reset(dim int, pieces []Piece) error {
	if dim < 1 {
		return fmt.Errorf("a problem cannot have %d unknowns", dim)
	}
	for i := range pieces {
		if err := pieces[i].validate(dim); err != nil {
			return err
		}
	}
	p.pieces, p.scales = pieces, resized(p.scales, dim)
	for _, theorem := range theorems {
		p.rotated = false
		clear(p.scales)
		if p.shape = theorem(&p.coordinates, pieces); p.shape != "" {
			return nil
		}
	}
	return ErrNoShape
}

// resized returns n elements, in the room if they fit. It does not clear them.
func resized[T any](room []T, n int) []T {
	if n > cap(room) {
		return make([]T, n)
	}
	return room[:n]
}

// Shape returns the closed form that fits.
func (p *Problem) Shape() Shape { return p.shape }

func (p *Piece) validate(dim int) error {
	isTwice := p.Vars[0] == p.Vars[1] && p.Coefs[0] != 0 && p.Coefs[1] != 0
	switch {
	case min(p.Vars[0], p.Vars[1]) < 0 || max(p.Vars[0], p.Vars[1]) >= dim || isTwice:
		return fmt.Errorf("the piece %+v needs different unknowns from 0 to %d", *p, dim-1)
	case !(p.Weight > 0):
		return fmt.Errorf("the piece %+v needs a positive weight", *p)
	case math.IsNaN(0*p.Coefs[0] + 0*p.Coefs[1] + 0*p.Weight + min(p.Addend, 0)):
		return ErrOverflow
	}
	return nil
}
