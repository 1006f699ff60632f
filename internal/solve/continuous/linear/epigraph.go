package linear

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// epigraphForm is a model as the sources from which rows are generated, in either arithmetic.
type epigraphForm struct {
	// variables counts the dim unknowns, then the objective's epigraph variable, and then the summands'.
	dim, variables int
	sources        []source
}

// source is an expression whose entries must be at most an epigraph variable, or at most 0 if that is [noEpigraph].
type source struct {
	*expr.Expr
	epigraph int
	// ref names the entry of the model that the first entry comes from.
	ref  model.Ref
	role role
}

const noEpigraph = -1

// entryID names an entry of a source.
type entryID struct{ source, entry int }

// maxSummands bounds the extra variables, since a pivot takes time quadratic in their number.
const maxSummands = 768

func newEpigraphForm(meter budget.Meter, m *model.Model) epigraphForm {
	const worthwhile = 8
	f := epigraphForm{dim: m.Dim, variables: m.Dim + 1}
	ev := expr.NewEvaluator(meter, m.Dim)
	for part, e := range m.Terms {
		least := worthwhile
		if len(m.Terms) == 1 && e.Len == 1 {
			least = 2
		}
		f.add(ev, source{e, m.Dim, model.Ref{Part: part}, entire}, least)
	}
	for part, e := range m.Constraints {
		f.add(ev, source{e, noEpigraph, model.Ref{Constraint: true, Part: part}, entire}, worthwhile)
	}
	return f
}

// add gives each summand of s an epigraph variable, if there are at least so many and that is affordable.
// A sum of k absolute values has 2ᵏ pieces, so separate cuts for its summands converge far sooner.
func (f *epigraphForm) add(ev *expr.Evaluator, s source, least int) {
	width := 0
	if s.Kind.IsSum() && !s.IsAffine() && s.Len <= maxSummands {
		width = len(splitSum(s.Entry(0)))
	}
	if used := f.variables - f.dim - 1; width < least || used+width*s.Len > maxSummands {
		f.sources = append(f.sources, s)
		return
	}
	for j := range s.Len {
		if math.IsInf(ev.At(s.Expr, j), -1) {
			continue
		}
		var sum expr.Linear
		for _, group := range splitSum(s.Entry(j)) {
			f.sources = append(f.sources, source{group, f.variables, s.ref.Plus(j), summand})
			sum = append(sum, expr.Coef{Var: f.variables, Value: 1})
			f.variables++
		}
		f.sources = append(f.sources, source{expr.Plane(sum, 0), s.epigraph, s.ref.Plus(j), total})
	}
}

// initialEntries returns an entry for each epigraph variable that bounds it from below, given a finite term.
func (f *epigraphForm) initialEntries(term model.Ref) (entries []entryID) {
	for i, s := range f.sources {
		entry := term.Entry - s.ref.Entry
		switch {
		case s.role == summand:
			entries = append(entries, entryID{i, 0})
		case !s.ref.Constraint && s.ref.Part == term.Part && entry >= 0 && entry < s.Len:
			entries = append(entries, entryID{i, entry})
		}
	}
	return entries
}

// fixAtZero leaves any copy of the form as it was.
func (f *epigraphForm) fixAtZero(i int) {
	f.sources = append(slices.Clip(f.sources), source{Expr: expr.Absolute(expr.Var(i)), epigraph: noEpigraph})
}

// dualOf returns the dual of a row that was generated from the entry.
func (f *epigraphForm) dualOf(at entryID, piece expr.Tangent, value float64) dual {
	s := f.sources[at.source]
	return dual{s.ref.Plus(at.entry), s.role, piece, value}
}

// splitSum returns scalars that add up to e. Summands along one direction stay together.
func splitSum(e *expr.Expr) []*expr.Expr {
	const maxGroups, chunksPerBatch = 512, 8
	type direction struct{ first, last, count int }
	var groups [][]*expr.Expr
	byDirection := map[direction]int{}
	opened := 0
	open := func() int {
		opened++
		if opened <= maxGroups {
			groups = append(groups, nil)
		}
		return (opened - 1) % maxGroups
	}
	for _, summand := range expr.Summands(e) {
		if summand.Kind.IsMax() {
			size := 1 + summand.Len/chunksPerBatch
			for lo := 0; lo < summand.Len; lo += size {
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
