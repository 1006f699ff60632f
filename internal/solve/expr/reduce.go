package expr

import "github.com/tropic-lang/tropic/internal/base/rounding"

// Greatest returns the greatest of all entries of the parts, of which there is at least one.
func Greatest(parts []*Expr) *Expr {
	if len(parts) == 1 && parts[0].Len == 1 && !parts[0].kinked {
		return parts[0]
	}
	greatest := node(Max, 1, parts...)
	greatest.Reduces = true
	return greatest
}

// Total returns the sum of all entries of the parts.
func Total(parts []*Expr) *Expr {
	var kinked []*Expr
	flat := make([]*Expr, 0, len(parts))
	for _, part := range parts {
		if part.kinked {
			kinked = append(kinked, part)
		} else {
			flat = appendSummands(flat, part)
		}
	}
	if len(kinked) == 0 {
		return affineTotal(flat)
	}
	total := node(Sum, 1, kinked...)
	total.Reduces = true
	return Add(total, affineTotal(flat))
}

// affineTotal adds up affine leaves.
func affineTotal(leaves []*Expr) *Expr {
	total := Fixed(Constant(0), 1)
	if len(leaves) > 0 {
		total.Dir, total.Shift, total.Cancelled = appendTotal(make(Linear, 0, len(leaves)), leaves)
	}
	return total
}

// appendTotal appends the coefficients of the leaves' sum, and returns its constant with what cancelled in that.
// It goes by halves, so that merging the coefficients is not quadratic.
func appendTotal(dir Linear, leaves []*Expr) (_ Linear, shift Column, cancelled float64) {
	if len(leaves) == 1 {
		leaf := leaves[0]
		var scales, shifts rounding.Sum
		for j := range leaf.Len {
			scales.Add(leaf.Scale.At(j))
			shifts.Add(leaf.Shift.At(j))
		}
		return appendCombined(dir, scales.ValueOrZero(), leaf.Dir, 0, nil), Constant(shifts.Value()), leaf.Cancelled
	}
	start, half := len(dir), len(leaves)/2
	dir, left, inLeft := appendTotal(dir, leaves[:half])
	middle := len(dir)
	dir, right, inRight := appendTotal(dir, leaves[half:])
	if start < middle && middle < len(dir) && dir[middle-1].Var >= dir[middle].Var {
		dir = append(dir[:start], Combine(1, dir[start:middle], 1, dir[middle:])...)
	}
	shift, cancelled = addColumns(left, right, 1)
	return dir, shift, max(cancelled, inLeft, inRight)
}

// Summands returns expressions, none of them a sum, whose entries add up to those of e.
func Summands(e *Expr) []*Expr { return appendSummands(nil, e) }

func appendSummands(out []*Expr, e *Expr) []*Expr {
	if !e.Kind.IsSum() {
		return append(out, e)
	}
	for _, arg := range e.Args {
		if arg.Reduces && e.Len > 1 && !e.Reduces {
			// Widening the shared reduction would wrap it in a Sum again.
			var weight rounding.Sum
			for j := range e.Len {
				weight.Add(e.Scale.At(j))
			}
			out = appendSummands(out, Scaled(arg, Constant(weight.Value()), 1))
		} else {
			out = appendSummands(out, Scaled(arg, e.Scale, max(arg.Len, e.Len)))
		}
	}
	if e.Shift.Is(0) {
		return out
	}
	constant := Fixed(e.Shift, e.Len)
	constant.Cancelled = e.Cancelled
	return append(out, constant)
}

// Count returns the number of entries in the parts.
func Count(parts []*Expr) int {
	n := 0
	for _, part := range parts {
		n += part.Len
	}
	return n
}

// Envelope returns the entrywise max of terms of one length, which people see as one term.
func Envelope(terms []*Expr) *Expr {
	envelope := node(Max, terms[0].Len, terms...)
	envelope.Whole = true
	return envelope
}
