package symbolic

import (
	"iter"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// Gather returns the entries of the form a at the given positions, which count along its rows from 0,
// in the given shape.
func Gather(meter budget.Meter, a value.Value, positions iter.Seq[int], shape value.Shape) (value.Value, error) {
	f, err := gather(meter, formOf(a), positions, shape)
	if t := formOf(a).traced(); t != nil && err == nil {
		entries := slices.Collect(positions)
		f.trace = t.picked(len(entries), func(k int) int { return entries[k] })
	}
	return finish(meter, f, err)
}

// Entry is [Gather] for the number at one position.
func Entry(meter budget.Meter, a value.Value, position int) (value.Value, error) {
	f := formOf(a)
	picked := f.batch(value.ScalarShape, f.entry(position)).signed(f.concave)
	picked.raw = f.raw
	if f.trace != nil {
		picked.trace = f.trace.picked(1, func(int) int { return position })
	}
	return finish(meter, picked, nil)
}

func gather(meter budget.Meter, f *Form, positions iter.Seq[int], shape value.Shape) (*Form, error) {
	out := newPartList(meter)
	lo, hi := 0, 0
	for at := range positions {
		if at != hi {
			out.add(f.slice(lo, hi)...)
			if out.err != nil {
				return nil, out.err
			}
			lo = at
		}
		hi = at + 1
	}
	out.add(f.slice(lo, hi)...)
	picked := f.with(shape, out.parts, f.concave)
	picked.raw = f.raw
	return picked, out.err
}

// Transpose returns a'.
func Transpose(meter budget.Meter, a value.Value) (value.Value, error) {
	f, err := transposed(meter, formOf(a))
	return finish(meter, f, err)
}

func transposed(meter budget.Meter, f *Form) (*Form, error) {
	if f.Rows == 1 || f.Cols == 1 {
		turned := *f
		turned.Shape = f.Transposed()
		return &turned, nil
	}
	source := func(at int) int { return at%f.Rows*f.Cols + at/f.Rows }
	if f.isMatrixOfNumbers() {
		if err := meter.Reserve(8 * float64(f.Size())); err != nil {
			return nil, err
		}
		data := make([]float64, f.Size())
		for at := range data {
			data[at] = f.parts[0].Shift.At(source(at))
		}
		numbers := expr.Fixed(expr.Values(data), len(data))
		numbers.Cancelled = f.parts[0].Cancelled
		return &Form{Shape: f.Transposed(), parts: []*expr.Expr{numbers}, raw: f.raw, block: f.block}, nil
	}
	return gather(meter, f, func(yield func(int) bool) {
		for at := range f.Size() {
			if !yield(source(at)) {
				return
			}
		}
	}, f.Transposed())
}

// Joiner lays numbers, arrays and forms end to end. Like entries merge as they come, so memory stays small.
type Joiner struct {
	builder  expr.Builder
	block    *Block
	reserved float64
	// curvature is 1 once a convex entry has come, and -1 for a concave one.
	curvature int
	// waiting holds what came before the first computed form, which settles how it is read.
	waiting  []*Form
	computed bool
}

// Bytes is the memory that the joiner holds.
func (j *Joiner) Bytes() float64 { return j.builder.Bytes() + 400*float64(len(j.waiting)) }

// Append adds the entries of v, which has a shape.
func (j *Joiner) Append(meter budget.Meter, v value.Value) (err error) {
	f := formOf(v)
	if j.block, err = blockOf(&Form{block: j.block}, f); err != nil {
		return err
	}
	curvature := 0
	if f.concave {
		curvature = -1
	} else if !f.isAffine() {
		curvature = 1
	}
	if curvature*j.curvature < 0 {
		return notConvex("these entries are partly convex and partly concave, " +
			"as distances with a negative weight among them are")
	}
	if j.curvature == 0 && curvature != 0 {
		j.curvature = curvature
		if f.concave {
			// The affine entries so far must change sign with the rest.
			earlier := j.builder.Parts()
			j.builder = expr.Builder{}
			for _, part := range earlier {
				j.builder.Append(expr.Negated(part))
			}
		}
	}
	j.waiting = append(j.waiting, f)
	if j.computed = j.computed || !f.raw; j.computed {
		j.flush()
	}
	if bytes := j.Bytes(); bytes > j.reserved {
		j.reserved = 1.25 * bytes
		return meter.Reserve(j.reserved - bytes)
	}
	return nil
}

func (j *Joiner) flush() {
	for _, f := range j.waiting {
		if j.computed && f.raw && j.block.reading == logarithmic {
			f = f.logarithm()
		}
		if j.curvature < 0 {
			f = f.negated()
		}
		for _, part := range f.parts {
			j.builder.Append(part)
		}
	}
	j.waiting = j.waiting[:0]
}

// Finish returns the entries in the given shape.
func (j *Joiner) Finish(meter budget.Meter, shape value.Shape) (value.Value, error) {
	j.flush()
	f := &Form{Shape: shape, parts: j.builder.Parts(), concave: j.curvature < 0, raw: !j.computed, block: j.block}
	return finish(meter, f, nil)
}

// Join lays the values end to end in the given shape.
func Join(meter budget.Meter, values []value.Value, shape value.Shape) (value.Value, error) {
	var j Joiner
	for _, v := range values {
		if err := j.Append(meter, v); err != nil {
			return value.Value{}, err
		}
	}
	return j.Finish(meter, shape)
}

// AsTerms returns a vector that was worked out whole as if its entries had been joined one by one: each is one term.
func AsTerms(v value.Value) value.Value {
	f, ok := v.Obj.(*Form)
	if !ok {
		return v
	}
	whole := *f
	whole.parts = f.mapped(func(e *expr.Expr) *expr.Expr {
		term := *e
		term.Whole = true
		return &term
	})
	return value.Of(&whole)
}

// Alternating returns the matrix with the given columns, for a max or a sum alone. Each column stays one batch, so
// the entries are out of order; their [expr.Expr.Round] lets terms and points still be counted along the rows.
// Unless each column is one batch in the unknowns, it returns nothing.
func Alternating(meter budget.Meter, columns []value.Value) (value.Value, error) {
	for _, column := range columns {
		if f, ok := column.Obj.(*Form); !ok || len(f.parts) != 1 || f.block == nil {
			return value.Nothing, nil
		}
	}
	joined, err := Join(meter, columns, value.MatrixShape(formOf(columns[0]).Size(), len(columns)))
	if err != nil {
		return joined, err
	}
	joined = AsTerms(joined)
	f := formOf(joined)
	f.block.rounds++
	for _, part := range f.parts {
		part.Round = f.block.rounds
	}
	return joined, nil
}
