package export

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/solve/convex"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// LP writes a problem as a linear program in CPLEX LP format.
//
// It is the epigraph form: minimise θ with every term at most θ. Each abs and max inside a sum becomes a new variable
// that is at least each of its pieces, so the rows grow only as the model does. By convexity, nothing is gained by
// making that variable larger than the greatest piece. For a maximize block, θ is the negative of the file's variable.
func LP(meter budget.Meter, problem *symbolic.Problem) (string, error) {
	if problem.HasSites() || problem.Picks != nil {
		return "", fault.New("a choice of sites is not a linear program").Try("write the solution to .json or .geojson")
	}
	if problem.IsCurved() {
		return "", fault.New("this block cannot be written as a linear program: its distances are round").
			Try("write the solution to .json, .csv or .geojson; only rectilinear and chebyshev distances are linear")
	}
	l := lowering{lpFile: newLPFile(meter, problem), shared: map[*convex.Expr]affine{}}
	theta := convex.Coef{Var: problem.Dim, Value: problem.Signed(-1)}
	for part, e := range problem.Terms {
		l.rows(e, model.Ref{Part: part}, theta)
	}
	for part, e := range problem.Constraints {
		l.rows(e, model.Ref{Constraint: true, Part: part})
	}
	return l.finish()
}

// affine is a linear function of the program's variables, in their order, and a constant. An infinite constant
// stands for the whole.
type affine struct {
	coefs    convex.Linear
	constant float64
}

// lowering turns convex expressions into rows.
type lowering struct {
	*lpFile
	// shared holds the expressions of one entry that a batch uses for each of its own.
	shared map[*convex.Expr]affine
	// held is the memory taken for the current row.
	held int
}

// rows keeps each entry of e, plus the extra coefficients, at most 0.
func (l *lowering) rows(e *convex.Expr, ref model.Ref, extra ...convex.Coef) {
	for ; ref.Entry < e.Len && l.Err == nil; ref.Entry++ {
		entry, count := l.rowName(l.problem.Item(ref).Name), 0
		l.pieces(e, ref.Entry, func(piece affine) {
			name := entry
			if count++; count > 1 {
				name += "." + strconv.Itoa(count)
			}
			l.row(name, affine{slices.Concat(piece.coefs, extra), piece.constant})
		})
		l.ledger.Release(l.held)
		l.held = 0
	}
}

// pieces visits affine functions whose greatest is at least entry j of e, and can equal it.
// Their coefficients are only for reading.
func (l *lowering) pieces(e *convex.Expr, j int, visit func(affine)) {
	scale, shift := e.Scale.At(j), e.Shift.At(j)
	if scale == 0 || math.IsInf(shift, -1) || !l.Check(l.ledger.Spend(32)) {
		visit(affine{constant: shift})
		return
	}
	scaled := func(piece affine) {
		if l.hold(len(piece.coefs)) {
			visit(affine{piece.coefs.Times(scale), add(scale*piece.constant, shift)})
		}
	}
	switch e.Kind {
	case convex.Affine:
		scaled(affine{coefs: e.Dir})
	case convex.Abs:
		scaled(affine{e.Dir, e.Offset.At(j)})
		scaled(affine{e.Dir.Times(-1), -e.Offset.At(j)})
	case convex.Max, convex.Chebyshev:
		l.operands(e, j, func(arg *convex.Expr, k int) { l.pieces(arg, k, scaled) }, scaled)
	case convex.Sum, convex.Rectilinear:
		scaled(l.sum(e, j))
	case convex.Square, convex.Sited, convex.Euclidean, convex.GreatCircle: // LP refuses these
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
func (l *lowering) operands(e *convex.Expr, j int, own func(arg *convex.Expr, k int), common func(affine)) {
	for _, arg := range e.Args {
		switch {
		case l.Err != nil:
			return
		case e.Reduces:
			for k := 0; k < arg.Len && l.Err == nil; k++ {
				own(arg, k)
			}
		case arg.Len == e.Len:
			own(arg, j)
		default:
			f, known := l.shared[arg]
			if !known {
				f = l.greatest(arg, 0)
				l.Check(l.ledger.Take(96 + coefBytes*len(f.coefs)))
				l.shared[arg] = f
			}
			common(f)
		}
	}
}

func (l *lowering) sum(e *convex.Expr, j int) affine {
	var total affine
	include := func(f affine) {
		if l.hold(2 * len(f.coefs)) {
			total = affine{append(total.coefs, f.coefs...), add(total.constant, f.constant)}
		}
	}
	l.operands(e, j, func(arg *convex.Expr, k int) { include(l.greatest(arg, k)) }, include)
	return affine{merged(total.coefs), total.constant}
}

// greatest returns one affine function for entry j of e: its only piece, or a new variable that is at least each.
func (l *lowering) greatest(e *convex.Expr, j int) affine {
	f, variable := affine{constant: math.Inf(-1)}, -1
	atLeast := func(piece affine) {
		l.row(l.rowName(auxiliaryRows), affine{slices.Concat(piece.coefs, convex.Axis(variable, -1)), piece.constant})
	}
	l.pieces(e, j, func(piece affine) {
		switch {
		case math.IsInf(piece.constant, -1) || math.IsInf(f.constant, 1):
		case math.IsInf(piece.constant, 1) || math.IsInf(f.constant, -1):
			f = piece
		case variable < 0:
			variable = l.newVariable()
			atLeast(f)
			f = affine{coefs: convex.Axis(variable, 1)}
			fallthrough
		default:
			atLeast(piece)
		}
	})
	return f
}

const coefBytes = 16

// hold accounts for coefficients that last until the current row is written.
func (l *lowering) hold(coefs int) bool {
	l.held += coefBytes * coefs
	return l.Check(l.ledger.Take(coefBytes * coefs))
}

// merged sorts the coefficients in place, adds up those of each variable, and drops the zeros.
func merged(coefs []convex.Coef) []convex.Coef {
	slices.SortStableFunc(coefs, func(a, b convex.Coef) int { return cmp.Compare(a.Var, b.Var) })
	kept := coefs[:0]
	for _, c := range coefs {
		if last := len(kept) - 1; last >= 0 && kept[last].Var == c.Var {
			kept[last].Value += c.Value
		} else {
			kept = append(kept, c)
		}
	}
	return slices.DeleteFunc(kept, func(c convex.Coef) bool { return c.Value == 0 })
}
