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

// extended is the [engine] that generates rows in extended precision.
// It screens the entries in float64, and works out only the doubtful ones.
type extended struct {
	epigraphForm
	lp *precise.Program
	// sizes holds, for each source, the size of the numbers that make up its entries.
	sizes []*expr.Expr

	// ev makes the rows. screen evaluates the sources in float64, and sizer their sizes.
	ev            *precise.Evaluator
	screen, sizer *expr.Evaluator
}

// newExtended is a [newEngine] that starts from near, which may be nil.
func newExtended(meter budget.Meter, m *model.Model, term model.Ref, near []float64) (engine, error) {
	if err := meter.Reserve(m.Bytes()); err != nil {
		return nil, err
	}
	e := &extended{epigraphForm: newEpigraphForm(meter, m)}
	e.makeEvaluators(meter)
	e.addSizes()
	centre := make([]float64, m.Dim)
	for i, v := range near {
		if !math.IsInf(v, 0) && !math.IsNaN(v) {
			centre[i] = v
			e.ev.X[i] = precise.Exactly(v)
		}
	}
	var initial []*precise.Row
	for _, at := range e.initialEntries(term) {
		initial = append(initial, e.cut(at))
	}
	if e.ev.Err != nil {
		return nil, e.ev.Err
	}
	var err error
	e.lp, err = precise.New(meter, centre, initial)
	return e, err
}

func (e *extended) makeEvaluators(meter budget.Meter) {
	e.ev = precise.NewEvaluator(meter, e.variables)
	e.screen = expr.NewEvaluator(meter, e.variables)
	e.sizer = expr.NewEvaluator(meter, e.variables)
}

// addSizes brings sizes up to date with the sources.
func (e *extended) addSizes() {
	for _, s := range e.sources[len(e.sizes):] {
		e.sizes = append(e.sizes, expr.Size(s.Expr))
	}
}

func (e *extended) fixAtZero(i int) {
	e.epigraphForm.fixAtZero(i)
	e.addSizes()
}

func (e *extended) clone(meter budget.Meter) engine {
	c := &extended{epigraphForm: e.epigraphForm, lp: e.lp.Clone(meter), sizes: slices.Clip(e.sizes)}
	c.makeEvaluators(meter)
	return c
}

func (e *extended) bytes() float64           { return e.lp.Bytes() }
func (e *extended) isExtended() bool         { return true }
func (e *extended) restrictToOptima()        { e.lp.RestrictToOptima() }
func (e *extended) isFixed(i int) bool       { return e.lp.IsFixed(i) }
func (e *extended) point() []float64         { return floats(e.lp.Point[:e.dim]) }
func (e *extended) ray() []float64           { return floats(e.lp.Ray[:e.dim]) }
func (e *extended) minimum() optima.Estimate { return e.unknown(e.dim) }

func (e *extended) minimize(cost expr.Linear) (model.Status, error) {
	var coefs precise.Linear
	for _, c := range cost {
		coefs = append(coefs, precise.Coef{Var: c.Var, Value: precise.Exactly(c.Value)})
	}
	return e.lp.Minimize(coefs, e.separate)
}

func (e *extended) unknown(i int) optima.Estimate {
	v, noise := e.lp.Point[i].Float(), e.lp.Noise(i)
	return optima.Estimate{Value: v, Noise: noise + rounding.Epsilon/8*math.Abs(v)}
}

func floats(numbers []precise.Number) []float64 {
	rounded := make([]float64, len(numbers))
	for i, v := range numbers {
		rounded[i] = v.Float()
	}
	return rounded
}

func (e *extended) certificate(status model.Status) (rows []dual) {
	duals := e.lp.Duals()
	if status == model.Infeasible {
		duals = e.lp.Conflict()
	}
	for _, d := range duals {
		piece := expr.Tangent{Const: -d.Row.RHS.Float(), Size: d.Row.Noise / rounding.Allowance}
		for _, c := range d.Row.Coefs {
			if c.Var < e.dim {
				piece.Dir = append(piece.Dir, expr.Coef{Var: c.Var, Value: c.Value.Float()})
			}
		}
		at := entryID{source: d.Row.Tag[0], entry: d.Row.Tag[1]}
		rows = append(rows, e.dualOf(at, piece, d.Value.Float()))
	}
	return rows
}

// cut returns the row for the piece of an entry that holds at the evaluator's point.
func (e *extended) cut(at entryID) *precise.Row {
	s := e.sources[at.source]
	row := e.ev.Cut(s.Expr, at.entry)
	row.Tag = [2]int{at.source, at.entry}
	if s.epigraph != noEpigraph {
		row.Coefs = append(row.Coefs, precise.Coef{Var: s.epigraph, Value: precise.Exactly(-1)})
	}
	return row
}

// separate is the [precise.Oracle].
func (e *extended) separate(lp *precise.Program) (added bool, err error) {
	e.ev.X = lp.Point
	e.ev.Far, e.screen.Far, e.sizer.Far = lp.Far, lp.Far, lp.Far
	const safe = 1e150
	for i, v := range lp.Point {
		e.screen.X[i] = v.Float()
		e.sizer.X[i] = math.Abs(e.screen.X[i])
		if e.sizer.X[i] > safe {
			// The screen would overflow. With an infinite size it clears nothing that this variable is in.
			e.screen.X[i], e.sizer.X[i] = 0, math.Inf(1)
		}
	}
	for i := 0; i < len(e.sources) && err == nil; i++ {
		var taken bool
		taken, err = e.sweep(lp, i)
		added = added || taken
	}
	return added, cmp.Or(err, e.ev.Err, e.screen.Err, e.sizer.Err)
}

// sweep offers a violated entry from each block of a source that has one.
// After the first, it tries only blocks that are worse than any before.
func (e *extended) sweep(lp *precise.Program, i int) (taken bool, err error) {
	// This is far more than the rounding of any evaluation in float64.
	const doubt = 1e-12
	s := e.sources[i]
	record := math.Inf(-1)
	var ceiling, ceilingSize float64
	if s.epigraph != noEpigraph {
		ceiling, ceilingSize = e.screen.X[s.epigraph], e.sizer.X[s.epigraph]
	}
	sizes := make([]float64, min(s.Len, expr.BlockSize))
	var suspects []int
	e.screen.Scan(s.Expr, func(lo int, values []float64) {
		e.sizer.Fill(e.sizes[i], lo, sizes[:len(values)])
		suspects = suspects[:0]
		for j, v := range values {
			if isClear := v-ceiling < -doubt*(sizes[j]+ceilingSize); v > record && !isClear {
				suspects = append(suspects, j)
			}
		}
		slices.SortFunc(suspects, func(a, b int) int { return cmp.Compare(values[b], values[a]) })
		for _, j := range suspects {
			if err != nil {
				return
			}
			var isViolated bool
			isViolated, err = lp.Offer(e.cut(entryID{i, lo + j}))
			if isViolated {
				taken = true
				record = values[j]
				return
			}
		}
	})
	return taken, err
}
