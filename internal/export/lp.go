package export

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/budget"
	"github.com/tropic-lang/tropic/internal/convex"
	"github.com/tropic-lang/tropic/internal/solve"
	"github.com/tropic-lang/tropic/internal/symbolic"
)

// LP writes a problem as a linear program in CPLEX LP format.
//
// It is the epigraph form: minimise θ with every term at most θ. Each abs and max becomes a new variable that is at
// least each of its pieces. By convexity, nothing is gained by making it larger than the greatest.
func LP(meter budget.Meter, problem *symbolic.Problem) (string, error) {
	l := lowering{lpFile: newLPFile(meter, problem), shared: map[*convex.Expr]affine{}}
	theta := convex.Coef{Var: problem.Dim, Value: -1}
	for part, e := range problem.Terms {
		l.rows(e, solve.Ref{Part: part}, theta)
	}
	for part, e := range problem.Constraints {
		l.rows(e, solve.Ref{Constraint: true, Part: part})
	}
	return l.finish()
}

// affine is a linear function of the program's variables, which may repeat, and a constant. An infinite constant
// stands for the whole.
type affine struct {
	coefs    []convex.Coef
	constant float64
}

// lowering turns convex expressions into rows.
type lowering struct {
	*lpFile
	// shared holds the expressions of one entry, which a batch may use for each of its own.
	shared map[*convex.Expr]affine
	// held is the memory taken for the current row.
	held int
}

// rows keeps each entry of e, plus the extra coefficients, at most 0.
func (l *lowering) rows(e *convex.Expr, ref solve.Ref, extra ...convex.Coef) {
	for ; ref.Entry < e.Len && l.Err == nil; ref.Entry++ {
		name, held := l.rowName(l.problem.Item(ref).Name), l.held
		f := l.bound(e, ref.Entry)
		l.row(name, affine{slices.Concat(f.coefs, extra), f.constant})
		l.ledger.Release(l.held - held)
		l.held = held
	}
}

// bound returns an affine function that is at least entry j of e, and can equal it. Its coefficients are only for reading.
func (l *lowering) bound(e *convex.Expr, j int) affine {
	if e.Len > 1 || e.Kind == convex.Affine {
		return l.scaled(e, min(j, e.Len-1))
	}
	f, known := l.shared[e]
	if !known {
		f = l.scaled(e, 0)
		l.Check(l.ledger.Take(96 + coefBytes*len(f.coefs)))
		l.shared[e] = f
	}
	return f
}

func (l *lowering) scaled(e *convex.Expr, j int) affine {
	scale, shift := e.Scale.At(j), e.Shift.At(j)
	if scale == 0 || math.IsInf(shift, -1) || !l.Check(l.ledger.Spend(32)) {
		return affine{constant: shift}
	}
	inner := l.unscaled(e, j)
	f := affine{constant: add(scale*inner.constant, shift)}
	if l.hold(len(inner.coefs)) {
		f.coefs = slices.Clone(inner.coefs)
	}
	for k := range f.coefs {
		f.coefs[k].Value *= scale
	}
	return f
}

// add lets -inf, which is an absent term, absorb inf.
func add(a, b float64) float64 {
	if math.IsInf(a, -1) || math.IsInf(b, -1) {
		return math.Inf(-1)
	}
	return a + b
}

func (l *lowering) unscaled(e *convex.Expr, j int) affine {
	switch e.Kind {
	case convex.Affine:
		return affine{coefs: e.Dir}
	case convex.Abs:
		offset := e.Offset.At(j)
		return l.greatest(slices.Values([]affine{{e.Dir, offset}, {convex.Combine(-1, e.Dir, 0, nil), -offset}}))
	}
	operands := func(yield func(affine) bool) {
		for _, arg := range e.Args {
			from, to := j, j+1
			if e.Reduces {
				from, to = 0, arg.Len
			}
			for k := from; k < to; k++ {
				if l.Err != nil || !yield(l.bound(arg, k)) {
					return
				}
			}
		}
	}
	if e.Kind == convex.Max {
		return l.greatest(operands)
	}
	var sum affine
	for f := range operands {
		if l.hold(2 * len(f.coefs)) {
			sum = affine{append(sum.coefs, f.coefs...), add(sum.constant, f.constant)}
		}
	}
	return affine{merged(sum.coefs), sum.constant}
}

// greatest returns a new variable that is at least each piece.
func (l *lowering) greatest(pieces iter.Seq[affine]) affine {
	f, variable := affine{constant: math.Inf(-1)}, -1
	for piece := range pieces {
		if math.IsInf(piece.constant, 0) {
			f.constant = max(f.constant, piece.constant)
			continue
		}
		if variable < 0 {
			variable = l.newVariable()
			f = affine{[]convex.Coef{{Var: variable, Value: 1}}, max(f.constant, 0)}
		}
		l.row(l.rowName(auxiliaryRows), affine{slices.Concat(piece.coefs, []convex.Coef{{Var: variable, Value: -1}}), piece.constant})
	}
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
