package export

import (
	"strconv"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/lp/lower"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// LP writes a problem as a linear program in CPLEX LP format.
// It is the epigraph form that package lower gives: minimise θ with every term at most θ.
// For a maximize block, θ is the negative of the file's variable.
func LP(meter budget.Meter, problem *symbolic.Problem) (string, error) {
	if problem.IsChoice() {
		return "", fault.New("a choice of sites is not a linear program").Try("write the solution to .json or .geojson")
	}
	if problem.IsCurved() {
		return "", fault.New("this block cannot be written as a linear program: its distances are round").
			Try("write the solution to .json, .csv or .geojson; only rectilinear and chebyshev distances are linear")
	}
	if !problem.IsConvex() {
		return "", fault.New("this block cannot be written as a linear program: it is not convex").
			Try("write the solution to .json, .csv or .geojson")
	}
	f := newLPFile(meter, problem)
	l := lower.New(f.ledger, f.variables, func(variable int, piece expr.Tangent) error {
		f.row(f.rowName(auxiliaryRows), below(piece, expr.Axis(variable, 1)))
		return f.Err
	})
	for ref, e := range problem.Parts {
		for ; ref.Entry < e.Len && f.Err == nil; ref.Entry++ {
			f.entry(l, e, ref)
		}
	}
	f.variables = l.Variables
	return f.finish()
}

// entry writes a row for each piece of a term or a constraint.
func (f *lpFile) entry(l *lower.Lowering, e *expr.Expr, ref model.Ref) {
	entry, count := f.rowName(f.problem.Item(ref).Name), 0
	f.Check(l.Entry(e, ref.Entry, func(piece expr.Tangent) error {
		name := entry
		if count++; count > 1 {
			name += "." + strconv.Itoa(count)
		}
		if !ref.Constraint {
			piece = below(piece, expr.Axis(f.problem.Dim, f.problem.Signed(1)))
		}
		f.row(name, piece)
		return f.Err
	}))
}

// below returns the function that is at most 0 where the piece is at most the level.
func below(piece expr.Tangent, level expr.Linear) expr.Tangent {
	piece.Dir = expr.Combine(1, piece.Dir, -1, level)
	return piece
}
