package integer

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/discrete/mip"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/lp/lower"
	"github.com/tropic-lang/tropic/internal/solve/lp/sparse"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// lowered returns a model as a mixed-integer program, whose first variables are the model's unknowns.
func lowered(ledger *budget.Ledger, m *model.Model, generated *benders) (*mip.Problem, error) {
	listed := lower.NewProgram(ledger, m)
	unlisted := &tangents{dim: m.Dim, ev: expr.NewEvaluator(ledger, m.Dim)}
	for first, e := range m.Parts {
		if isWorthGenerating(e, m.Dim) {
			unlisted.add(first, e)
		} else if err := listed.Add(first, e); err != nil {
			return nil, err
		}
	}
	for _, e := range m.Definitions {
		if err := listed.Add(model.Ref{Constraint: true}, e); err != nil {
			return nil, err
		}
	}
	if err := listed.Finish(unlisted.terms != nil); err != nil {
		return nil, err
	}
	p := &mip.Problem{Problem: listed.Problem, IsWhole: make([]bool, len(listed.Lower))}
	if listed.Objective != nil {
		p.Offset = listed.Objective.Piece.Const
	}
	for i := range m.Dim {
		p.IsWhole[i] = m.Domain(i) != model.Real
	}
	if unlisted.terms != nil || unlisted.constraints != nil {
		p.Generator = &mip.Generator{Involves: unlisted.variables(len(p.Lower)), Violated: unlisted.violated}
	}
	if generated != nil && generated.groups != nil {
		addGroups(p, generated)
	}
	return p, nil
}

// addGroups has the problem's generator give the groups' rows too.
func addGroups(p *mip.Problem, b *benders) {
	others := p.Generator
	g := &mip.Generator{Involves: make([]bool, len(p.Lower)), IsWhole: others == nil && b.isWhole()}
	p.Generator = g
	isGroup := make([]bool, len(p.Lower))
	for _, group := range b.groups {
		isGroup[group.variable] = true
	}
	hasOtherReals := others != nil
	for v := range g.Involves {
		g.Involves[v] = isGroup[v] || b.choice.Has(v) || (others != nil && others.Involves[v])
		hasOtherReals = hasOtherReals || (!p.IsWhole[v] && !isGroup[v] && p.Lower[v] < p.Upper[v])
	}
	g.Violated = func(x []float64, isRay bool) (rows []sparse.Row, err error) {
		if others != nil {
			rows, err = others.Violated(x, isRay)
		}
		// A group's variables are all bounded, so no ray leads out of its rows.
		if isRay || err != nil {
			return rows, err
		}
		own, err := b.violated(x)
		return append(rows, own...), err
	}
	if hasOtherReals {
		return
	}
	g.Complete = b.complete
	if swapper := newSwapper(p, b); swapper != nil {
		g.Improve = swapper.improve
	}
}

// isWorthGenerating reports whether an expression has far more pieces than can hold a point in so few unknowns.
func isWorthGenerating(e *expr.Expr, dim int) bool {
	return !e.IsAffine() && lower.Size(e) > 200+20*math.Pow(float64(dim), 3)
}

// tangents generates the rows of long terms and constraints, as the pieces that hold at a point.
type tangents struct {
	dim                int
	ev                 *expr.Evaluator
	terms, constraints []*expr.Expr
}

func (t *tangents) add(first model.Ref, e *expr.Expr) {
	if first.Constraint {
		t.constraints = append(t.constraints, e)
	} else {
		t.terms = append(t.terms, e)
	}
}

// variables marks those that the rows may have.
func (t *tangents) variables(count int) []bool {
	involves := make([]bool, count)
	involves[t.dim] = t.terms != nil
	for _, parts := range [][]*expr.Expr{t.terms, t.constraints} {
		for _, e := range parts {
			for node := range e.All {
				for _, c := range node.Dir {
					involves[c.Var] = true
				}
			}
		}
	}
	return involves
}

// violated returns the greatest piece of each expression that is above its level at x.
func (t *tangents) violated(x []float64, isRay bool) (rows []sparse.Row, err error) {
	copy(t.ev.X, x)
	t.ev.Far = isRay
	for k, e := range slices.Concat(t.terms, t.constraints) {
		isTerm, level := k < len(t.terms), 0.0
		if isTerm {
			level = x[t.dim]
		}
		greatest, _, entry := t.ev.Greatest([]*expr.Expr{e})
		if !(greatest > level) {
			continue
		}
		piece := t.ev.Tangent(e, entry)
		if isTerm {
			piece = lower.Below(piece, t.dim)
		}
		rows = append(rows, sparse.Row{Coefs: piece.Dir, Lower: math.Inf(-1), Upper: -piece.Const, Size: piece.Size})
	}
	return rows, t.ev.Err
}
