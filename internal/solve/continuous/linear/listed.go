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

// listed is the [engine] in float64 with all its rows written out, and an epigraph variable for every abs and
// max inside a sum.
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
	// Every summand of a sum counts, so only an index of breakpoints can leave rows unread.
	isUnindexed := func(e *expr.Expr) bool { return !e.IsAffine() && !isWorthIndexing(e) }
	return slices.ContainsFunc(expr.Summands(m.Terms[0]), isUnindexed) && size <= max(2*n*n*n, longSum)
}

// suitsDenseInverse reports whether the rows are so dense, or so many through epigraph variables, that an inverse as
// wide as the unknowns beats sparse factors as wide as the rows. BenchmarkEngines measures by how much.
func suitsDenseInverse(m *model.Model) bool {
	size, inverse := 0.0, float64(m.Dim)*float64(m.Dim)
	hasEpigraphs := false
	for _, e := range m.Parts {
		size += lower.Size(e)
		hasEpigraphs = hasEpigraphs || !e.IsAffine()
	}
	return size >= inverse/2 || (hasEpigraphs && size >= inverse/16)
}

func newListed(meter budget.Meter, m *model.Model, _ model.Ref) (engine, error) {
	l := &listed{dim: m.Dim}
	ledger := budget.NewLedger(meter)
	var ref model.Ref
	add := func(epigraph int, piece expr.Tangent) error {
		if math.IsInf(piece.Const, -1) {
			return nil
		}
		l.rows = append(l.rows, primal.Row{Tangent: piece, Level: epigraph})
		l.refs = append(l.refs, ref)
		return ledger.Take(160 + 16*len(piece.Dir))
	}
	lowering := lower.New(ledger, m.Dim+1, add)
	for first, e := range m.Parts {
		epigraph := m.Dim
		if first.Constraint {
			epigraph = primal.NoLevel
		}
		addPiece := func(piece expr.Tangent) error { return add(epigraph, piece) }
		for ref = first; ref.Entry < e.Len; ref.Entry++ {
			if err := lowering.Entry(e, ref.Entry, addPiece); err != nil {
				return nil, err
			}
		}
	}
	var err error
	l.lp, err = primal.New(meter, m.Dim, lowering.Variables, l.rows)
	return l, err
}

func (l *listed) clone(meter budget.Meter) engine {
	return &listed{l.lp.Clone(meter), l.dim, l.rows, l.refs}
}

func (l *listed) bytes() float64     { return l.lp.Bytes() }
func (l *listed) isExtended() bool   { return false }
func (l *listed) restrictToOptima()  { l.lp.RestrictToOptima() }
func (l *listed) isFixed(i int) bool { return l.lp.IsFixed(i) }
func (l *listed) ray() []float64     { return l.lp.Ray() }

func (l *listed) fixAtZero(i int) {
	l.lp.Require(expr.Axis(i, 1))
	l.lp.Require(expr.Axis(i, -1))
}

func (l *listed) minimize(cost expr.Linear) (model.Status, error) { return l.lp.Minimize(cost) }

func (l *listed) point() []float64 {
	x := make([]float64, l.dim)
	for i := range x {
		x[i], _ = l.lp.Unknown(i)
	}
	return x
}

func (l *listed) unknown(i int) optima.Estimate {
	value, noise := l.lp.Unknown(i)
	return optima.Estimate{Value: value, Noise: noise}
}

func (l *listed) minimum() optima.Estimate {
	minimum, noise := l.lp.Minimum()
	return optima.Estimate{Value: minimum, Noise: noise}
}

func (l *listed) certificate(model.Status) (rows []dual) {
	for _, d := range l.lp.Duals() {
		row := l.rows[d.Row]
		role := entire
		if row.Level > l.dim {
			role = summand
		}
		if k := slices.IndexFunc(row.Dir, func(c expr.Coef) bool { return c.Var >= l.dim }); k >= 0 {
			row.Dir = row.Dir[:k]
		}
		rows = append(rows, dual{l.refs[d.Row], role, row.Tangent, d.Value})
	}
	return rows
}
