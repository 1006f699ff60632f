package linear

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/optima"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/lp/lower"
	"github.com/tropic-lang/tropic/internal/solve/lp/primal"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// listed is the [program] in float64 with all its rows written out, and a level for every abs and max inside a sum.
type listed struct {
	lp   *primal.Program
	dim  int
	rows []primal.Row
	// refs holds the entry behind each row.
	refs []model.Ref
}

// isWorthListing reports whether the unknowns are many, and the rows not so many more that most are better left unread.
func isWorthListing(m *model.Model) bool {
	const fewUnknowns, longSum = 7, 300_000
	if m.Dim <= fewUnknowns || len(m.Terms) == 0 {
		return false
	}
	size, n := 0.0, float64(m.Dim)
	for _, e := range m.Parts {
		size += lower.Size(e)
	}
	if len(m.Terms) > 1 || m.Terms[0].Len > 1 || !m.Terms[0].Kind.IsSum() {
		return size <= 2*n*n*n
	}
	// Every summand of a sum counts, so only ladders can leave rows unread.
	hasNoLadder := func(e *expr.Expr) bool { return !e.IsAffine() && !deservesLadder(e) }
	return slices.ContainsFunc(expr.Summands(m.Terms[0]), hasNoLadder) && size <= max(2*n*n*n, longSum)
}

func newListed(meter budget.Meter, m *model.Model, _ model.Ref, _ []float64) (program, error) {
	l, ledger := &listed{dim: m.Dim}, budget.NewLedger(meter)
	var ref model.Ref
	add := func(level int, piece expr.Tangent) error {
		if math.IsInf(piece.Const, -1) {
			return nil
		}
		l.rows, l.refs = append(l.rows, primal.Row{Tangent: piece, Level: level}), append(l.refs, ref)
		return ledger.Take(160 + 16*len(piece.Dir))
	}
	lowering := lower.New(ledger, m.Dim+1, add)
	for first, e := range m.Parts {
		level := m.Dim
		if first.Constraint {
			level = primal.NoLevel
		}
		for ref = first; ref.Entry < e.Len; ref.Entry++ {
			if err := lowering.Entry(e, ref.Entry, func(piece expr.Tangent) error { return add(level, piece) }); err != nil {
				return nil, err
			}
		}
	}
	var err error
	l.lp, err = primal.New(meter, m.Dim, lowering.Variables, l.rows)
	return l, err
}

func (l *listed) clone(meter budget.Meter) program {
	return &listed{l.lp.Clone(meter), l.dim, l.rows, l.refs}
}

func (l *listed) bytes() float64      { return l.lp.Bytes() }
func (l *listed) keepOptimal()        { l.lp.KeepOptimal() }
func (l *listed) isPinned(i int) bool { return l.lp.IsPinned(i) }
func (l *listed) ray() []float64      { return l.lp.Ray() }

func (l *listed) keepAtZero(i int) {
	l.lp.Require(expr.Axis(i, 1))
	l.lp.Require(expr.Axis(i, -1))
}

func (l *listed) minimize(cost expr.Linear) (model.Status, error) { return l.lp.Minimize(cost) }

func (l *listed) point(dim int) []float64 {
	x := make([]float64, dim)
	for i := range x {
		x[i], _ = l.lp.Unknown(i)
	}
	return x
}

func (l *listed) variable(i int) optima.Estimate {
	value, noise := l.lp.Unknown(i)
	return optima.Estimate{Value: value, Noise: noise}
}

func (l *listed) minimum() optima.Estimate {
	minimum, noise := l.lp.Minimum()
	return optima.Estimate{Value: minimum, Noise: noise}
}

func (l *listed) certificate(model.Status) (rows []weightedRow) {
	for _, dual := range l.lp.Duals() {
		row, from := l.rows[dual.Row], source{ref: l.refs[dual.Row]}
		if row.Level > l.dim {
			from.role = summand
		}
		if k := slices.IndexFunc(row.Dir, func(c expr.Coef) bool { return c.Var >= l.dim }); k >= 0 {
			row.Dir = row.Dir[:k]
		}
		rows = append(rows, weightedRow{from, 0, row.Tangent, dual.Value})
	}
	return rows
}
