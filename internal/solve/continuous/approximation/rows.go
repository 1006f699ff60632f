package approximation

import (
	"math"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// A line is slope·x[unknown] + constant, from the term ref.
type line struct {
	ref                   model.Ref
	unknown               int
	slope, constant, size float64
}

// reaches returns the x at which the line has the given value.
func (l line) reaches(value float64) float64 { return (value-l.constant)/l.slope + 0 }

// eachRow reads the terms as the greatest of rows, each the least of some lines. It reports whether they can be read
// so, and visit accepts them all. visit may change a row but not keep it.
func eachRow(meter budget.Meter, terms []*expr.Expr, visit func(row []line) bool) (bool, error) {
	r := reader{Ledger: budget.Ledger{Meter: meter}, visit: visit}
	for part, e := range terms {
		for j := range e.Len {
			if !r.read(e, j, line{ref: model.Ref{Part: part, Entry: j}, slope: 1}) {
				return false, r.err
			}
		}
	}
	return true, nil
}

type reader struct {
	budget.Ledger
	visit func([]line) bool
	row   []line
	err   error
}

// read takes outer.slope times entry j of e, plus outer.constant. The slope is negative inside an opposite,
// where a max becomes the least of a row.
func (r *reader) read(e *expr.Expr, j int, outer line) bool {
	shift, isInRow := e.Shift.At(j), outer.slope < 0
	if r.err = r.Spend(4); r.err != nil || math.IsInf(shift, 0) {
		return r.err == nil && shift < 0
	}
	outer.constant += outer.slope * shift
	outer.size += math.Abs(outer.slope) * (math.Abs(shift) + e.Cancelled)
	outer.slope *= e.Scale.At(j)
	switch {
	case outer.slope == 0 || e.IsFixed():
		outer.slope = 0
		return r.add(outer, isInRow)
	case e.Kind == expr.Affine && len(e.Dir) == 1:
		outer.unknown, outer.slope = e.Dir[0].Var, outer.slope*e.Dir[0].Value
		return r.add(outer, isInRow)
	case e.Kind == expr.Abs:
		inner := expr.Plane(e.Dir, e.Offset.At(j))
		return r.read(inner, 0, outer) && r.read(expr.Negated(inner), 0, outer)
	case e.Kind == expr.Opposite && !isInRow:
		outer.slope, r.row = -outer.slope, r.row[:0]
		return r.read(e.Args[0], j, outer) && len(r.row) > 0 && r.visit(r.row)
	case e.Kind == expr.Max:
		for arg, k := range e.Operands(j) {
			if !r.read(arg, k, outer) {
				return false
			}
		}
		return true
	}
	return false
}

func (r *reader) add(l line, isInRow bool) bool {
	if !isInRow {
		r.row = r.row[:0]
	}
	const lineBytes = 56
	if r.row, r.err = budget.Grow(&r.Ledger, r.row, 1, lineBytes); r.err != nil {
		return false
	}
	r.row = append(r.row, l)
	return isInRow || r.visit(r.row)
}
