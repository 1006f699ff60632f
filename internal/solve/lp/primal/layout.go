package primal

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// layout is the rows in the order and the units that the pivots need.
type layout struct {
	dim int
	// rows holds an artificial row for each unknown, then the rows of each level, then the constraints.
	// An artificial row holds its unknown at its starting value until a pivot frees it.
	rows            []row
	firstConstraint int
	// levels has each level after those that it uses.
	levels []level
	// units holds the power of two that each variable is counted in, and reach the most that it moves when no unknown
	// moves by more than 1.
	units, reach []float64
	// isOuter marks the levels that only add to the cost, so that no row's slack depends on their keys but their own.
	isOuter []bool

	coefs int
	bytes float64
}

type row struct {
	Row
	// inner is the part of Dir that is on levels.
	inner expr.Linear
	// dense has a coefficient for each unknown, if the row has most of them and no level.
	dense []float64
	reach float64
	// number is the row's place among those given.
	number int
}

func (r *row) at(point []float64) float64 { return r.Dir.Dot(point) + r.Const }

// rise returns how fast the row rises along a direction in all the variables.
func (r *row) rise(edge []float64) float64 {
	if r.dense != nil {
		return dot(r.dense, edge)
	}
	return r.Dir.Dot(edge)
}

// level is a variable with the span of its rows.
type level struct{ variable, first, end int }

// arrange fills in the layout, and reports whether all numbers are finite.
func (l *layout) arrange(dim, variables int, rows []Row) bool {
	l.dim, l.bytes = dim, bytesFor(dim, variables, rows)
	l.units, l.reach = unitsFor(dim, variables, rows), make([]float64, variables)
	counts := make([]int, variables)
	for _, r := range rows {
		l.coefs += 4 + len(r.Dir)
		if r.Level != NoLevel {
			counts[r.Level]++
		}
	}
	// next holds where each level's next row goes.
	next, seen := make([]int, variables), make([]int, variables)
	l.firstConstraint = dim
	for _, r := range rows {
		if v := r.Level; v != NoLevel {
			if seen[v]++; seen[v] == counts[v] {
				next[v] = l.firstConstraint
				l.firstConstraint += counts[v]
				l.levels = append(l.levels, level{v, next[v], l.firstConstraint})
			}
		}
	}
	l.rows = make([]row, l.firstConstraint, dim+len(rows))
	for i := range dim {
		l.reach[i] = 1
	}
	total := 0.0
	for number, given := range rows {
		r := l.scaled(given, number)
		total += r.reach + r.Size
		if r.Level == NoLevel {
			l.rows = append(l.rows, r)
			continue
		}
		l.rows[next[r.Level]], l.reach[r.Level] = r, max(l.reach[r.Level], r.reach)
		next[r.Level]++
	}
	for i, start := range l.start() {
		l.rows[i] = row{Row: Row{expr.Tangent{Dir: expr.Axis(i, 1), Const: -start}, NoLevel}, reach: 1, number: -1}
	}
	l.findOuter(counts)
	return total < math.Inf(1)
}

// unitsFor brings the geometric mean of each unknown's coefficients near 1.
func unitsFor(dim, variables int, rows []Row) []float64 {
	exponents, counts := make([]int, variables), make([]int, variables)
	for _, r := range rows {
		for _, c := range r.Dir {
			_, exponent := math.Frexp(c.Value)
			exponents[c.Var] += exponent - 1
			counts[c.Var]++
		}
	}
	units := slices.Repeat([]float64{1}, variables)
	for i := range dim {
		units[i] = math.Ldexp(1, -exponents[i]/max(counts[i], 1))
	}
	return units
}

func (l *layout) inUnits(dir expr.Linear) expr.Linear {
	if !slices.ContainsFunc(dir, func(c expr.Coef) bool { return l.units[c.Var] != 1 }) {
		return dir
	}
	dir = slices.Clone(dir)
	for k, c := range dir {
		dir[k].Value *= l.units[c.Var]
	}
	return dir
}

func (l *layout) scaled(given Row, number int) row {
	r := row{Row: given, number: number}
	r.Dir = l.inUnits(r.Dir)
	r.reach = r.Dir.Magnitude(l.reach)
	if k := slices.IndexFunc(r.Dir, func(c expr.Coef) bool { return c.Var >= l.dim }); k >= 0 {
		r.inner = r.Dir[k:]
	} else if 4*len(r.Dir) > 3*l.dim {
		r.dense = make([]float64, l.dim)
		addTo(r.dense, 1, r.Dir)
	}
	return r
}

// start returns for each unknown the median of the breakpoints that depend on it alone, or 0 if there is none.
func (l *layout) start() []float64 {
	breakpoints := make([][]float64, l.dim)
	for _, level := range l.levels {
		for r := level.first + 1; r < level.end; r++ {
			a, b := &l.rows[r-1], &l.rows[r]
			if len(a.Dir) != 1 || len(b.Dir) != 1 || a.inner != nil {
				continue
			}
			if p, q := a.Dir[0], b.Dir[0]; p.Var == q.Var && p.Value*q.Value < 0 {
				breakpoints[p.Var] = append(breakpoints[p.Var], (b.Const-a.Const)/(p.Value-q.Value))
			}
		}
	}
	start := make([]float64, l.dim)
	for i, at := range breakpoints {
		slices.Sort(at)
		if len(at) > 0 {
			start[i] = at[len(at)/2]
		}
	}
	return start
}

// findOuter marks the levels that are used only by outer levels of one row.
// counts holds the number of each level's rows.
func (l *layout) findOuter(counts []int) {
	l.isOuter = slices.Repeat([]bool{true}, len(counts))
	for _, r := range slices.Backward(l.rows) {
		if r.Level == NoLevel || counts[r.Level] > 1 || !l.isOuter[r.Level] {
			for _, c := range r.inner {
				l.isOuter[c.Var] = false
			}
		}
	}
}
