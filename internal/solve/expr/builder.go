package expr

import "slices"

// Builder joins expressions into a vector. Neighbours that differ only in their constants merge into one batch, so a
// loop over a million points ends as compact as a distance to their matrix.
type Builder struct {
	parts []*Expr
	bytes float64

	// first is the pattern of the current run, and rows holds the constants of the run's members one after another.
	first *Expr
	rows  []float64
	count int
}

// Append adds the entries of e at the end.
func (b *Builder) Append(e *Expr) {
	if b.first == nil || !alike(b.first, e) {
		b.flush()
		b.first = e
		b.bytes += e.Bytes()
		b.count = 1
		return
	}
	if b.count == 1 {
		b.rows = appendConstants(nil, b.first)
	}
	b.rows = appendConstants(b.rows, e)
	b.count++
}

// Bytes is the memory that the builder holds.
func (b *Builder) Bytes() float64 { return b.bytes + 8*float64(cap(b.rows)) }

// Parts returns expressions whose entries, in order, are those appended.
func (b *Builder) Parts() []*Expr {
	b.flush()
	return b.parts
}

func (b *Builder) flush() {
	switch {
	case b.count == 1:
		b.parts = append(b.parts, b.first)
	case b.count > 1:
		next := 0
		b.parts = append(b.parts, b.batch(b.first, &next))
		b.bytes = b.Bytes()
	}
	b.first, b.rows, b.count = nil, nil, 0
}

// batch rebuilds the pattern with a column in place of each constant, in the order of appendConstants.
func (b *Builder) batch(pattern *Expr, next *int) *Expr {
	column := func() Column {
		c := View(b.rows[*next:], len(b.rows)/b.count, b.count)
		*next++
		if lo, hi := c.Range(b.count); lo == hi {
			return Constant(lo)
		}
		return c
	}
	e := &Expr{
		Kind: pattern.Kind, Whole: true, kinked: pattern.kinked, Len: b.count,
		Dir: pattern.Dir, Siting: pattern.Siting,
	}
	e.Scale, e.Shift, e.Offset = column(), column(), column()
	_, e.Cancelled = column().Range(b.count)
	for _, arg := range pattern.Args {
		arg = b.batch(arg, next)
		e.Args = append(e.Args, arg)
		e.adopt(arg)
	}
	return e
}

func appendConstants(row []float64, e *Expr) []float64 {
	row = append(row, e.Scale.At(0), e.Shift.At(0), e.Offset.At(0), e.Cancelled)
	for _, arg := range e.Args {
		row = appendConstants(row, arg)
	}
	return row
}

func alike(a, b *Expr) bool {
	return a.Len == 1 && b.Len == 1 && a.Kind == b.Kind && a.Kind != Zone && a.Siting == b.Siting &&
		slices.Equal(a.Dir, b.Dir) && slices.EqualFunc(a.Args, b.Args, alike)
}
