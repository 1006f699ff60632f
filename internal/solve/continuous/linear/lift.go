package linear

import (
	"math"

	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// source is an expression whose entries must stay below the variable level, or below 0 when level is -1.
type source struct {
	*expr.Expr
	level int
	ref   model.Ref
	role  role
}

// role says what a source is to the entry of the model that its ref names.
type role uint8

const (
	entire  role = iota // the entries from there on, as written
	summand             // a part of the entry, under a level of its own
	total               // the sum of those levels, standing in for the entry
)

// maxLevels bounds the extra variables, since a pivot takes time quadratic in their number.
const maxLevels = 768

// lift returns the model's sources and the number of variables: x, then the objective's level, then the summands'.
// A sum of k absolute values has 2ᵏ pieces, so cutting its summands apart converges far sooner, where that is affordable.
func lift(ev *expr.Evaluator, m *model.Model) (sources []source, variables int) {
	const worthwhile = 8
	variables = m.Dim + 1
	add := func(s source, least int) {
		width := 0
		if s.Kind.IsSum() && !s.IsAffine() && s.Len <= maxLevels {
			width = len(splitSum(s.Entry(0)))
		}
		if width < least || variables-m.Dim-1+width*s.Len > maxLevels {
			sources = append(sources, s)
			return
		}
		for j := range s.Len {
			if math.IsInf(ev.At(s.Expr, j), -1) {
				continue
			}
			var sum expr.Linear
			for _, group := range splitSum(s.Entry(j)) {
				sources = append(sources, source{group, variables, s.ref.Plus(j), summand})
				sum = append(sum, expr.Coef{Var: variables, Value: 1})
				variables++
			}
			sources = append(sources, source{expr.Plane(sum, 0), s.level, s.ref.Plus(j), total})
		}
	}
	for part, e := range m.Terms {
		if len(m.Terms) == 1 && e.Len == 1 {
			add(source{e, m.Dim, model.Ref{}, entire}, 2)
		} else {
			add(source{e, m.Dim, model.Ref{Part: part}, entire}, worthwhile)
		}
	}
	for part, e := range m.Constraints {
		add(source{e, -1, model.Ref{Constraint: true, Part: part}, entire}, worthwhile)
	}
	return sources, variables
}

// splitSum returns scalars that add up to e. Summands along one direction stay together.
func splitSum(e *expr.Expr) []*expr.Expr {
	const maxGroups, chunksPerBatch = 512, 8
	type direction struct{ first, last, count int }
	var groups [][]*expr.Expr
	byDirection, opened := map[direction]int{}, 0
	open := func() int {
		if opened++; opened <= maxGroups {
			groups = append(groups, nil)
		}
		return (opened - 1) % maxGroups
	}
	for _, summand := range expr.Summands(e) {
		if summand.Kind.IsMax() {
			for lo, size := 0, 1+summand.Len/chunksPerBatch; lo < summand.Len; lo += size {
				g := open()
				groups[g] = append(groups[g], summand.Slice(lo, min(lo+size, summand.Len)))
			}
			continue
		}
		var key direction
		if dir := summand.Dir; summand.Kind == expr.Abs && len(dir) > 0 {
			key = direction{dir[0].Var, dir[len(dir)-1].Var, len(dir)}
		}
		g, known := byDirection[key]
		if !known {
			g = open()
			byDirection[key] = g
		}
		groups[g] = append(groups[g], summand)
	}
	totals := make([]*expr.Expr, len(groups))
	for g, group := range groups {
		totals[g] = expr.Total(group)
	}
	return totals
}
