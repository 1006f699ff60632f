package expr

import (
	"cmp"
	"slices"
)

// fewPieces is how far a sum in one or two unknowns may multiply out. Each summand doubles its pieces, though few of
// them are ever the greatest.
const fewPieces = 8

// isPlanar reports whether all the pieces together have at most two unknowns.
func isPlanar(pieces []Piece) bool {
	vars := make([]int, 0, 4)
	for i := 0; i < len(pieces) && len(vars) <= 2; i++ {
		for _, c := range pieces[i].Dir {
			if !slices.Contains(vars, c.Var) {
				vars = append(vars, c.Var)
			}
		}
	}
	return len(vars) <= 2
}

// slopedPiece is one side of a scalar piece, as the line slope·t + height along a direction that it shares.
type slopedPiece struct {
	*Piece
	sign, slope, height float64
}

// upperEnvelope returns the sides of parallel scalar pieces that are somewhere the greatest. Any others are [TooWide].
func upperEnvelope(pieces []Piece) ([]Piece, Outcome) {
	lines, ok := asLines(pieces)
	if !ok {
		return nil, TooWide
	}
	slices.SortFunc(lines, func(a, b slopedPiece) int {
		return cmp.Or(cmp.Compare(a.slope, b.slope), cmp.Compare(b.height, a.height))
	})
	lines = slices.CompactFunc(lines, func(a, b slopedPiece) bool { return a.slope == b.slope })
	meeting := func(a, b slopedPiece) float64 { return (a.height - b.height) / (b.slope - a.slope) }
	hull := lines[:0]
	for _, l := range lines {
		for n := len(hull); n >= 2 && meeting(hull[n-2], hull[n-1]) >= meeting(hull[n-1], l); n-- {
			hull = hull[:n-1]
		}
		hull = append(hull, l)
	}
	sides := make([]Piece, len(hull))
	for i, l := range hull {
		sides[i] = *l.Piece
		sides[i].TwoSided, sides[i].Dir = false, l.Dir.Times(l.sign)
		sides[i].Offsets = [2]Column{l.Offsets[0].Times(l.sign), l.Offsets[1].Times(l.sign)}
	}
	return sides, Expanded
}

// asLines returns each side of the pieces, if they are parallel, finite scalars.
func asLines(pieces []Piece) (lines []slopedPiece, ok bool) {
	var along Linear
	for i := range pieces {
		p, length := &pieces[i], 0.0
		if len(p.Dir) > 0 {
			if along == nil {
				along = p.Dir
			}
			length = p.Dir[0].Value / along[0].Value
			if len(Combine(1, p.Dir, -length, along)) > 0 {
				return nil, false
			}
		}
		for _, sign := range p.signs(true) {
			scale := sign * p.Scale.At(0)
			l := slopedPiece{p, sign, scale * length, scale*(p.Offsets[0].At(0)+p.Offsets[1].At(0)) + p.Shift.At(0)}
			if p.Len > 1 || 0*l.slope+0*l.height != 0 {
				return nil, false
			}
			lines = append(lines, l)
		}
	}
	return lines, true
}
