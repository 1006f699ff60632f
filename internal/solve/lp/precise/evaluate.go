package precise

import (
	"errors"
	"math"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// Evaluator is [expr.Evaluator] in more precision, for piecewise-linear expressions that are not inf.
type Evaluator struct {
	X   []Number
	Far bool
	Err error

	ledger budget.Ledger
	// known saves reading the same coefficients and weights over and over.
	known map[float64]reading

	gradient []Number
	row      Row
}

var errCurved = errors.New("extended precision is only for piecewise-linear expressions")

type reading struct {
	Number
	isExact bool
}

// NewEvaluator returns an evaluator for points with dim coordinates.
func NewEvaluator(meter budget.Meter, dim int) *Evaluator {
	return &Evaluator{
		X:        make([]Number, dim),
		ledger:   budget.Ledger{Meter: meter},
		known:    map[float64]reading{},
		gradient: make([]Number, dim),
	}
}

func (ev *Evaluator) read(v float64) reading {
	const worthKeeping = 1 << 12
	r, ok := ev.known[v]
	if !ok {
		r.Number, r.isExact = Read(v)
		if len(ev.known) < worthKeeping {
			ev.known[v] = r
		}
	}
	return r
}

func (ev *Evaluator) pay(e *expr.Expr) bool {
	if ev.Err == nil {
		ev.Err = ev.ledger.Spend(Ops * (8 + 2*len(e.Dir)))
	}
	return ev.Err == nil
}

// constant reads one that the point's distance may make negligible.
func (ev *Evaluator) constant(v float64) Number {
	if ev.Far {
		return Number{}
	}
	return ev.read(v).Number
}

// inner returns Dir·x + Offset for entry j.
func (ev *Evaluator) inner(e *expr.Expr, j int) Number {
	sum := ev.constant(e.Offset.At(j))
	for _, c := range e.Dir {
		sum = sum.Plus(ev.read(c.Value).Times(ev.X[c.Var]))
	}
	return sum
}

// At returns entry j of e, unless that term is absent. An inf can be met only where a -inf absorbs it.
func (ev *Evaluator) At(e *expr.Expr, j int) (v Number, present bool) {
	if math.IsInf(e.Shift.At(j), 0) || !ev.pay(e) {
		return v, false
	}
	if e.Scale.At(j) == 0 {
		return ev.constant(e.Shift.At(j)), true
	}
	present = true
	switch e.Kind {
	case expr.Affine:
		v = ev.inner(e, j)
	case expr.Abs:
		v = ev.inner(e, j)
		if v.Sign() < 0 {
			v = v.Neg()
		}
	case expr.Max, expr.Chebyshev:
		var arg *expr.Expr
		v, arg, _ = ev.argMax(e, j)
		present = arg != nil
	case expr.Sum, expr.Rectilinear:
		for arg, entry := range e.Operands(j) {
			summand, ok := ev.At(arg, entry)
			if !ok {
				return v, false
			}
			v = v.Plus(summand)
		}
	case expr.Opposite, expr.Min, expr.Zone, expr.Square, expr.Sited, expr.Euclidean, expr.GreatCircle:
		ev.Err = errCurved
	}
	return ev.read(e.Scale.At(j)).Times(v).Plus(ev.constant(e.Shift.At(j))), present
}

// argMax returns the greatest operand of entry j of a max, or nil if all are absent.
func (ev *Evaluator) argMax(e *expr.Expr, j int) (greatest Number, best *expr.Expr, at int) {
	for arg, entry := range e.Operands(j) {
		if v, present := ev.At(arg, entry); present && (best == nil || v.Compare(greatest) > 0) {
			greatest, best, at = v, arg, entry
		}
	}
	return greatest, best, at
}

// Cut returns the row that keeps at most 0 the piece of entry j that holds at the point. The entry is not absent.
func (ev *Evaluator) Cut(e *expr.Expr, j int) *Row {
	ev.row = Row{}
	ev.addPiece(e, j, reading{Exactly(1), true})
	row := ev.row
	for i, slope := range ev.gradient {
		if slope.Sign() != 0 {
			row.Coefs = append(row.Coefs, Coef{i, slope})
		}
	}
	clear(ev.gradient)
	return &row
}

func (ev *Evaluator) addConstant(v float64, weight reading, cancelled float64) {
	r := ev.read(v)
	ev.row.RHS = ev.row.RHS.Minus(weight.Times(r.Number))
	if !r.isExact || !weight.isExact {
		ev.row.Noise += rounding.Allowance * math.Abs(weight.Float()) * (math.Abs(v) + cancelled)
	}
}

func (ev *Evaluator) addPiece(e *expr.Expr, j int, weight reading) {
	if weight.Sign() == 0 || !ev.pay(e) {
		return
	}
	ev.addConstant(e.Shift.At(j), weight, e.Cancelled)
	scale := ev.read(e.Scale.At(j))
	weight = reading{weight.Times(scale.Number), weight.isExact && scale.isExact}
	if weight.Sign() == 0 {
		return
	}
	switch e.Kind {
	case expr.Affine, expr.Abs:
		if e.Kind == expr.Abs && ev.inner(e, j).Sign() < 0 {
			weight.Number = weight.Neg()
		}
		ev.addConstant(e.Offset.At(j), weight, e.Cancelled)
		for _, c := range e.Dir {
			ev.gradient[c.Var] = ev.gradient[c.Var].Plus(weight.Times(ev.read(c.Value).Number))
		}
	case expr.Max, expr.Chebyshev:
		if _, arg, entry := ev.argMax(e, j); arg != nil {
			ev.addPiece(arg, entry, weight)
		}
	case expr.Sum, expr.Rectilinear:
		for arg, entry := range e.Operands(j) {
			ev.addPiece(arg, entry, weight)
		}
	case expr.Opposite, expr.Min, expr.Zone, expr.Square, expr.Sited, expr.Euclidean, expr.GreatCircle:
		ev.Err = errCurved
	}
}
