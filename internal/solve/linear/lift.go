package linear

import (
	"math"

	"github.com/tropic-lang/tropic/internal/solve/convex"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// source is an expression whose entries must stay below the variable level, or below 0 when level is -1.
type source struct {
	*convex.Expr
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
func lift(ev *convex.Evaluator, m *model.Model) (sources []source, variables int) {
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
			var sum convex.Linear
			for _, group := range splitSum(s.Entry(j)) {
				sources = append(sources, source{group, variables, s.ref.Plus(j), summand})
				sum = append(sum, convex.Coef{Var: variables, Value: 1})
				variables++
			}
			sources = append(sources, source{convex.Plane(sum, 0), s.level, s.ref.Plus(j), total})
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
func splitSum(e *convex.Expr) []*convex.Expr {
	const maxGroups, chunksPerBatch = 512, 8
	type direction struct{ first, last, count int }
	var groups [][]*convex.Expr
	byDirection, opened := map[direction]int{}, 0
	open := func() int {
		if opened++; opened <= maxGroups {
			groups = append(groups, nil)
		}
		return (opened - 1) % maxGroups
	}
	for _, summand := range convex.Summands(e) {
		if summand.Kind.IsMax() {
			for lo, size := 0, 1+summand.Len/chunksPerBatch; lo < summand.Len; lo += size {
				g := open()
				groups[g] = append(groups[g], summand.Slice(lo, min(lo+size, summand.Len)))
			}
			continue
		}
		var key direction
		if dir := summand.Dir; summand.Kind == convex.Abs && len(dir) > 0 {
			key = direction{dir[0].Var, dir[len(dir)-1].Var, len(dir)}
		}
		g, known := byDirection[key]
		if !known {
			g = open()
			byDirection[key] = g
		}
		groups[g] = append(groups[g], summand)
	}
	totals := make([]*convex.Expr, len(groups))
	for g, group := range groups {
		totals[g] = convex.Total(group)
	}
	return totals
}
