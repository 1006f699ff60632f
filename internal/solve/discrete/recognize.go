// Package discrete recognises the models that are a p-centre, p-median or location set covering problem, and declines
// any other. It states the model as a [facility.Problem], has the package centre or median search that, and gives the
// answer in the model's terms.
package discrete

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/discrete/facility"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/search"
)

// The names of the methods.
const (
	Centre = "p-centre"
	Median = "p-median"
	Cover  = "cover"
)

// formulation is a model as a problem of several sites.
type formulation struct {
	facility.Problem
	model  *model.Model
	ledger *budget.Ledger
	method string
	// isHandedOver says that the general method finished the search.
	isHandedOver bool
	// origins holds the entry of the model behind each demand's first.
	origins []origin
	// constant is the objective's part that no site changes.
	constant *expr.Expr
	// axes holds the unknowns of each free site, and bounds the tightest lower and upper bound on each unknown.
	axes   [][2]int
	metric expr.Metric
	bounds [][2]variableBound
	// broken is a constraint that fails wherever the sites are, by excess.
	broken model.Ref
	excess float64
}

type origin struct {
	model.Ref
	// isReduced says that all the demand's entries lie within that one.
	isReduced bool
}

// Recognize is a [model.Method].
func Recognize(meter budget.Meter, m *model.Model) (model.Solver, error) {
	if !m.HasSites() {
		return nil, nil
	}
	if m.Choice == nil && m.HasWholeUnknowns() {
		return nil, model.SitesAreWhole
	}
	if m.Choice != nil && m.Dim > m.Choice.Candidates {
		return nil, nil
	}
	solver, err := formulate(meter, m)
	if _, declines := errors.AsType[model.Obstacle](err); declines && m.Choice != nil {
		// The general method takes any choice, so there is nothing to tell.
		return nil, nil
	}
	return solver, err
}

func formulate(meter budget.Meter, m *model.Model) (model.Solver, error) {
	r := &formulation{model: m, ledger: budget.NewLedger(meter), method: Centre}
	r.Limits = search.LimitsOf(m)
	if m.Choice != nil {
		r.Candidates, r.Sites, r.General = m.Choice.Candidates, m.Choice.Sites, r.handOver
	} else {
		r.bounds = slices.Repeat([][2]variableBound{{{value: math.Inf(-1)}, {value: math.Inf(1)}}}, m.Dim)
	}
	if err := r.readObjective(); err != nil {
		return nil, err
	}
	for part, e := range m.Constraints {
		if err := r.readGreatest(e, origin{Ref: model.Ref{Constraint: true, Part: part}}); err != nil {
			return nil, err
		}
	}
	if m.Choice == nil {
		if err := r.readBox(); err != nil {
			return nil, err
		}
	}
	return r, r.addConstant()
}

// isCount reports whether a term is the number of chosen candidates.
func (r *formulation) isCount(e *expr.Expr) bool {
	isOther := func(c expr.Coef) bool { return c.Value != 1 }
	return e.Kind == expr.Affine && len(e.Dir) == r.Candidates && !slices.ContainsFunc(e.Dir, isOther) &&
		e.Scale.Is(1) && e.Shift.Is(0)
}

func (r *formulation) readObjective() error {
	terms := r.model.Terms
	isSingle := len(terms) == 1 && terms[0].Len == 1
	switch isOpen := r.Candidates > 0 && r.Sites == 0; {
	case isOpen && isSingle && r.isCount(terms[0]):
		r.method = Cover
		return nil
	case isOpen:
		return model.ObjectiveIsNotService
	case isSingle && terms[0].Kind == expr.Sum && terms[0].Uses(expr.Sited):
		return r.readSum(terms[0])
	}
	for part, e := range terms {
		if err := r.readGreatest(e, origin{Ref: model.Ref{Part: part}}); err != nil {
			return err
		}
	}
	return nil
}

func (r *formulation) readSum(sum *expr.Expr) error {
	r.method = Median
	if r.Candidates == 0 {
		return model.SumOverFreeSites
	}
	var constants []*expr.Expr
	for _, e := range expr.Summands(sum) {
		switch {
		case e.IsFixed():
			constants = append(constants, e)
		case e.Kind != expr.Sited:
			return model.ObjectiveIsNotService
		default:
			if err := r.addDemand(e, origin{isReduced: true}); err != nil {
				return err
			}
		}
	}
	r.constant = expr.Total(constants)
	return nil
}

// readGreatest reads terms or constraints, through any maxima.
func (r *formulation) readGreatest(e *expr.Expr, from origin) error {
	switch {
	case e.Kind == expr.Sited:
		return r.addDemand(e, from)
	case e.IsFixed() && from.Constraint:
		for j := range e.Len {
			if excess := e.Shift.At(j); excess > r.excess && excess > rounding.Allowance*e.Cancelled {
				r.broken, r.excess = from.entry(j), excess
			}
		}
		return nil
	case e.IsFixed():
		_, greatest := e.Shift.Range(e.Len)
		if r.constant == nil || greatest > r.constant.Shift.At(0) {
			r.constant = expr.Fixed(expr.Constant(greatest), 1)
		}
		return nil
	case e.Kind == expr.Max:
		return r.readArguments(e, from)
	case !from.Constraint:
		return model.ObjectiveIsNotService
	case r.Candidates == 0 && (e.Kind == expr.Affine || e.Kind == expr.Abs) && len(e.Dir) == 1:
		r.readBounds(e, from)
		return nil
	}
	return model.ConstraintIsNotCapOrBound
}

func (r *formulation) readArguments(e *expr.Expr, from origin) error {
	for _, arg := range e.Args {
		n, inner := max(arg.Len, e.Len), from
		inner.isReduced = from.isReduced || e.Reduces
		arg = expr.Shifted(expr.Scaled(arg, e.Scale, n), e.Shift, n)
		arg.Cancelled = max(arg.Cancelled, e.Cancelled)
		if err := cmp.Or(r.ledger.Take(16*n), r.readGreatest(arg, inner)); err != nil {
			return err
		}
	}
	return nil
}

func (o origin) entry(j int) model.Ref {
	if o.isReduced {
		return o.Ref
	}
	return o.Plus(j)
}

func (r *formulation) addDemand(e *expr.Expr, from origin) error {
	reach, isReach := e.Siting.(*facility.Reach)
	if !isReach || !reach.IsPlain() {
		return model.ObjectiveIsNotService
	}
	if _, greatest := e.Shift.Range(e.Len); math.IsInf(greatest, 1) && !from.Constraint {
		return model.ErrInfinite
	}
	if err := r.checkFreeSites(reach); err != nil {
		return err
	}
	d := facility.Demand{Table: reach.Table, Existing: reach.Existing, IsCap: from.Constraint, Cancelled: e.Cancelled}
	isWhole := e.Len == reach.Count
	for j := 0; j < e.Len && isWhole; j++ {
		isWhole = int(e.Offset.At(j)) == j
	}
	if !isWhole {
		if err := r.ledger.Take(8 * e.Len * (4 + reach.Dim + len(reach.Matrix)/reach.Count)); err != nil {
			return err
		}
		points := make([]int, e.Len)
		for j := range points {
			points[j] = int(e.Offset.At(j))
		}
		d = d.Pick(points)
	}
	d.Weights, d.Addends = e.Scale, e.Shift
	r.Demands = append(r.Demands, d)
	r.origins = append(r.origins, from)
	return r.ledger.Spend(e.Len)
}

// addConstant states the objective's constant as a point of no weight.
func (r *formulation) addConstant() error {
	if r.constant == nil {
		return nil
	}
	if math.IsInf(r.constant.Shift.At(0), 1) {
		return model.ErrInfinite
	}
	table := &facility.Table{Count: 1, Metric: r.metric, Dim: 2, Points: make([]float64, 2)}
	if r.Candidates > 0 {
		table = &facility.Table{Count: 1, Matrix: make([]float64, r.Candidates)}
	}
	r.Demands = append(r.Demands, facility.Demand{Table: table, Addends: r.constant.Shift})
	r.origins = append(r.origins, origin{})
	return r.ledger.Take(8 * r.Candidates)
}
