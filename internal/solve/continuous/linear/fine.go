package linear

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/optima"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/lp/precise"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// fine is the [program] in extended precision. It screens the entries in float64, and works out only the doubtful ones.
type fine struct {
	lp      *precise.Program
	dim     int
	sources []source
	// sizes holds, for each source, the size of the numbers that make up its entries.
	sizes []*expr.Expr

	ev             *precise.Evaluator
	screen, gauger *expr.Evaluator
}

func newFine(meter budget.Meter, m *model.Model, term model.Ref, near []float64) (program, error) {
	if err := meter.Reserve(m.Bytes()); err != nil {
		return nil, err
	}
	sources, variables := lift(expr.NewEvaluator(meter, m.Dim), m)
	f := &fine{dim: m.Dim, sources: sources}
	f.payBy(meter, variables)
	for _, s := range sources {
		f.sizes = append(f.sizes, expr.Size(s.Expr))
	}
	centre := make([]float64, m.Dim)
	for i, v := range near {
		if v-v == 0 {
			centre[i], f.ev.X[i] = v, precise.Exactly(v)
		}
	}
	var floors []*precise.Row
	for _, at := range floorEntries(sources, term) {
		floors = append(floors, f.cut(at))
	}
	if f.ev.Err != nil {
		return nil, f.ev.Err
	}
	var err error
	f.lp, err = precise.New(meter, centre, floors)
	return f, err
}

func (f *fine) payBy(meter budget.Meter, variables int) {
	f.ev = precise.NewEvaluator(meter, variables)
	f.screen, f.gauger = expr.NewEvaluator(meter, variables), expr.NewEvaluator(meter, variables)
}

func (f *fine) clone(meter budget.Meter) program {
	c := &fine{lp: f.lp.Clone(meter), dim: f.dim, sources: slices.Clip(f.sources), sizes: slices.Clip(f.sizes)}
	c.payBy(meter, len(f.ev.X))
	return c
}

func (f *fine) bytes() float64      { return f.lp.Bytes() }
func (f *fine) keepOptimal()        { f.lp.KeepOptimal() }
func (f *fine) isPinned(i int) bool { return f.lp.IsPinned(i) }

func (f *fine) keepAtZero(i int) {
	e := expr.Absolute(expr.Var(i))
	f.sources, f.sizes = append(f.sources, source{Expr: e, level: -1}), append(f.sizes, expr.Size(e))
}

func (f *fine) minimize(cost expr.Linear) (model.Status, error) {
	var coefs precise.Linear
	for _, c := range cost {
		coefs = append(coefs, precise.Coef{Var: c.Var, Value: precise.Exactly(c.Value)})
	}
	return f.lp.Minimize(coefs, f.separate)
}

func (f *fine) variable(i int) optima.Estimate {
	v, noise := f.lp.Point[i].Float(), f.lp.Noise(i)
	return optima.Estimate{Value: v, Noise: noise + rounding.Epsilon/8*math.Abs(v)}
}

func (f *fine) minimum() optima.Estimate { return f.variable(f.dim) }

func (f *fine) ray() []float64 { return floats(f.lp.Ray[:f.dim]) }

func (f *fine) point(dim int) []float64 { return floats(f.lp.Point[:dim]) }

func floats(numbers []precise.Number) []float64 {
	rounded := make([]float64, len(numbers))
	for i, v := range numbers {
		rounded[i] = v.Float()
	}
	return rounded
}

func (f *fine) certificate(status model.Status) (rows []weightedRow) {
	duals := f.lp.Duals()
	if status == model.Infeasible {
		duals = f.lp.Conflict()
	}
	for _, dual := range duals {
		piece := expr.Tangent{Const: -dual.Row.Bound.Float(), Size: dual.Row.Noise / rounding.Allowance}
		for _, c := range dual.Row.Coefs {
			if c.Var < f.dim {
				piece.Dir = append(piece.Dir, expr.Coef{Var: c.Var, Value: c.Value.Float()})
			}
		}
		rows = append(rows, weightedRow{f.sources[dual.Row.Tag[0]], dual.Row.Tag[1], piece, dual.Value.Float()})
	}
	return rows
}

// cut returns the row for the piece of an entry that holds at the evaluator's point.
func (f *fine) cut(at entryID) *precise.Row {
	s := f.sources[at.source]
	row := f.ev.Cut(s.Expr, at.entry)
	if row.Tag = [2]int{at.source, at.entry}; s.level >= 0 {
		row.Coefs = append(row.Coefs, precise.Coef{Var: s.level, Value: precise.Exactly(-1)})
	}
	return row
}

// separate is the [precise.Oracle].
func (f *fine) separate(lp *precise.Program) (added bool, err error) {
	f.ev.X, f.ev.Far, f.screen.Far, f.gauger.Far = lp.Point, lp.Far, lp.Far, lp.Far
	const safe = 1e150
	for i, v := range lp.Point {
		f.screen.X[i] = v.Float()
		if f.gauger.X[i] = math.Abs(f.screen.X[i]); f.gauger.X[i] > safe {
			// The screen would overflow. With an infinite size it clears nothing that this variable is in.
			f.screen.X[i], f.gauger.X[i] = 0, math.Inf(1)
		}
	}
	for i := 0; i < len(f.sources) && err == nil; i++ {
		var taken bool
		taken, err = f.sweep(lp, i)
		added = added || taken
	}
	return added, cmp.Or(err, f.ev.Err, f.screen.Err, f.gauger.Err)
}

// sweep offers a broken entry from each block of a source that has one. After the first, it tries only blocks that are
// worse than any before.
func (f *fine) sweep(lp *precise.Program, i int) (taken bool, err error) {
	// This is far more than the rounding of any evaluation in float64.
	const doubt = 1e-12
	s, level, levelSize, record := f.sources[i], 0.0, 0.0, math.Inf(-1)
	if s.level >= 0 {
		level, levelSize = f.screen.X[s.level], f.gauger.X[s.level]
	}
	sizes := make([]float64, min(s.Len, expr.BlockSize))
	var suspects []int
	f.screen.Scan(s.Expr, func(lo int, values []float64) {
		f.gauger.Fill(f.sizes[i], lo, sizes[:len(values)])
		suspects = suspects[:0]
		for j, v := range values {
			if isClear := v-level < -doubt*(sizes[j]+levelSize); v > record && !isClear {
				suspects = append(suspects, j)
			}
		}
		slices.SortFunc(suspects, func(a, b int) int { return cmp.Compare(values[b], values[a]) })
		for broken := false; len(suspects) > 0 && !broken && err == nil; suspects = suspects[1:] {
			if broken, err = lp.Offer(f.cut(entryID{i, lo + suspects[0]})); broken {
				taken, record = true, values[suspects[0]]
			}
		}
	})
	return taken, err
}
