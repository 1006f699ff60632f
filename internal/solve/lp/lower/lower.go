// Package lower turns piecewise-linear expressions into the rows of a linear program.
//
// This is the epigraph reformulation. Each abs and max inside a sum becomes a new variable that is at least each of its
// pieces, so the rows grow only as the model does. By convexity, nothing is gained by making that variable larger than
// the greatest piece.
package lower

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// affine is a function of the program's variables. An infinite constant stands for the whole.
type affine = expr.Tangent

// Lowering is a linear program that is being written.
type Lowering struct {
	// Variables counts those so far.
	Variables int

	ledger *budget.Ledger
	define func(variable int, piece affine) error
	err    error
	// shared holds the expressions of one entry that a batch uses for each of its own.
	shared map[*expr.Expr]affine
	// held is the memory taken for the current entry.
	held int
}

// New returns a lowering whose new variables follow the given number. define is told each finite piece that one of them
// must be at least, and is told all of a variable's pieces before any other piece has that variable in it.
func New(ledger *budget.Ledger, variables int, define func(variable int, piece expr.Tangent) error) *Lowering {
	return &Lowering{Variables: variables, ledger: ledger, define: define, shared: map[*expr.Expr]affine{}}
}

// Size is about the number of coefficients in the rows for e.
func Size(e *expr.Expr) (size float64) {
	for node := range e.All {
		coefs := float64(node.Len) * float64(len(node.Dir)+1)
		size += coefs
		if node.Kind == expr.Abs {
			size += coefs
		}
	}
	return size
}

// Entry visits affine functions whose greatest is at least entry j of e, and can equal it.
// Their constants may be infinite.
func (l *Lowering) Entry(e *expr.Expr, j int, visit func(piece expr.Tangent) error) error {
	l.pieces(e, j, func(piece affine) { l.check(visit(piece)) })
	l.ledger.Release(l.held)
	l.held = 0
	return l.err
}

// check keeps the first error, and reports whether there is none.
func (l *Lowering) check(err error) bool {
	if l.err == nil {
		l.err = err
	}
	return l.err == nil
}

func (l *Lowering) pieces(e *expr.Expr, j int, visit func(affine)) {
	scale, shift := e.Scale.At(j), e.Shift.At(j)
	size := math.Abs(shift) + e.Cancelled
	if scale == 0 || math.IsInf(shift, -1) || !l.check(l.ledger.Spend(32)) {
		visit(affine{Const: shift, Size: size})
		return
	}
	scaled := func(piece affine) {
		if l.hold(len(piece.Dir)) {
			visit(affine{
				Dir:   piece.Dir.Times(scale),
				Const: add(scale*piece.Const, shift),
				Size:  math.Abs(scale)*piece.Size + size,
			})
		}
	}
	switch e.Kind {
	case expr.Affine:
		scaled(affine{Dir: e.Dir})
	case expr.Abs:
		offset := e.Offset.At(j)
		scaled(affine{Dir: e.Dir, Const: offset, Size: math.Abs(offset)})
		scaled(affine{Dir: e.Dir.Times(-1), Const: -offset, Size: math.Abs(offset)})
	case expr.Max, expr.Chebyshev:
		l.operands(e, j, func(arg *expr.Expr, k int) { l.pieces(arg, k, scaled) }, scaled)
	case expr.Sum, expr.Rectilinear:
		scaled(l.sum(e, j))
	case expr.Opposite, expr.Min, expr.Zone, expr.Square, expr.Sited, expr.Euclidean, expr.GreatCircle:
		// Callers refuse these.
	}
}

// add lets -inf, which is an absent term, absorb inf.
func add(a, b float64) float64 {
	if math.IsInf(a, -1) || math.IsInf(b, -1) {
		return math.Inf(-1)
	}
	return a + b
}

// operands visits the entries that entry j of a max or a sum runs over. One that all of e's entries have in common
// is lowered once, and goes to common.
func (l *Lowering) operands(e *expr.Expr, j int, own func(arg *expr.Expr, k int), common func(affine)) {
	for _, arg := range e.Args {
		switch {
		case l.err != nil:
			return
		case e.Reduces:
			for k := 0; k < arg.Len && l.err == nil; k++ {
				own(arg, k)
			}
		case arg.Len == e.Len:
			own(arg, j)
		default:
			f, known := l.shared[arg]
			if !known {
				f = l.greatest(arg, 0)
				l.check(l.ledger.Take(96 + coefBytes*len(f.Dir)))
				l.shared[arg] = f
			}
			common(f)
		}
	}
}

func (l *Lowering) sum(e *expr.Expr, j int) affine {
	var total affine
	var constant rounding.Sum
	include := func(f affine) {
		if l.hold(2 * len(f.Dir)) {
			total.Dir = append(total.Dir, f.Dir...)
			total.Size += f.Size
			constant.Add(f.Const)
		}
	}
	l.operands(e, j, func(arg *expr.Expr, k int) { include(l.greatest(arg, k)) }, include)
	total.Dir = merged(total.Dir)
	total.Const = constant.Value()
	return total
}

// greatest returns one affine function for entry j of e: its only piece, or a new variable that is at least each.
func (l *Lowering) greatest(e *expr.Expr, j int) affine {
	f := affine{Const: math.Inf(-1)}
	variable := -1
	l.pieces(e, j, func(piece affine) {
		switch {
		case math.IsInf(piece.Const, -1) || math.IsInf(f.Const, 1):
		case math.IsInf(piece.Const, 1) || math.IsInf(f.Const, -1):
			f = piece
		case variable < 0:
			variable = l.Variables
			l.Variables++
			l.check(l.define(variable, f))
			f = affine{Dir: expr.Axis(variable, 1)}
			fallthrough
		default:
			l.check(l.define(variable, piece))
		}
	})
	return f
}

const coefBytes = 16

// hold accounts for coefficients that last until the current entry is written.
func (l *Lowering) hold(coefs int) bool {
	l.held += coefBytes * coefs
	return l.check(l.ledger.Take(coefBytes * coefs))
}

// merged sorts the coefficients in place, adds up those of each variable, and drops the ones that cancel.
func merged(coefs []expr.Coef) []expr.Coef {
	slices.SortStableFunc(coefs, func(a, b expr.Coef) int { return cmp.Compare(a.Var, b.Var) })
	kept := coefs[:0]
	for len(coefs) > 0 {
		var sum rounding.Sum
		variable := coefs[0].Var
		for ; len(coefs) > 0 && coefs[0].Var == variable; coefs = coefs[1:] {
			sum.Add(coefs[0].Value)
		}
		if v := sum.ValueOrZero(); v != 0 {
			kept = append(kept, expr.Coef{Var: variable, Value: v})
		}
	}
	return kept
}
