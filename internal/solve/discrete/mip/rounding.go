package mip

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/lp/sparse"
)

// This file makes mixed-integer rounding cuts (Marchand and Wolsey, 2001) from a weighted sum of the rows. With the
// weights of a row of the tableau they are Gomory's. The sum is taken of the rows themselves, so wrong weights give a
// weak cut and never a false one. They use the domain's bounds, and so are only for the root.

// distance is a variable's distance from one of its bounds, or a row's from one of its sides, as a summand.
type distance struct {
	// variable numbers the rows after the problem's own variables.
	variable int
	// The distance is sign·(variable - bound).
	sign, bound float64
	coef, value float64
	isWhole     bool
}

// roundingCuts returns the cuts of single rows that hold the point.
func (s *solver) roundingCuts() (cuts []sparse.Row) {
	sums := newSums(len(s.x))
	for i, p := range s.lp.active {
		if p.role != core || s.lp.IsBasic(len(s.x)+i) {
			continue
		}
		for sign := range sides(&p.Row) {
			distances, limit := s.aggregate(sums, []expr.Coef{{Var: i, Value: sign}})
			if divisor := bestDivisor(distances, limit); divisor > 0 {
				cuts = s.appendRounded(cuts, sums, distances, limit, divisor)
			}
		}
	}
	return cuts
}

// gomoryCuts returns the cuts of the tableau's rows for the most fractional variables.
func (s *solver) gomoryCuts() (cuts []sparse.Row, err error) {
	const most = 100
	var fractional []int
	for _, v := range s.wholes {
		if s.lp.IsBasic(v) && fractionality(s.x[v]) > leastFraction {
			fractional = append(fractional, v)
		}
	}
	slices.SortStableFunc(fractional, func(a, b int) int {
		return cmp.Compare(fractionality(s.x[b]), fractionality(s.x[a]))
	})
	sums := newSums(len(s.x))
	for _, v := range fractional[:min(len(fractional), most)] {
		weights, err := s.lp.TableauRow(v)
		if err != nil {
			return nil, err
		}
		distances, limit := s.aggregate(sums, weights)
		cuts = s.appendRounded(cuts, sums, distances, limit, 1)
	}
	return cuts, nil
}

// leastFraction is how far from whole the right-hand side must be, since rounding divides by that.
const leastFraction = 0.02

// sums adds up linear functions.
type sums struct {
	of      []rounding.Sum
	touched []int
}

func newSums(variables int) *sums { return &sums{of: make([]rounding.Sum, variables)} }

func (s *sums) add(weight float64, coefs ...expr.Coef) {
	for _, c := range coefs {
		sum := &s.of[c.Var]
		isNew := sum.Size == 0
		sum.AddProduct(weight, c.Value)
		if isNew && sum.Size != 0 {
			s.touched = append(s.touched, c.Var)
		}
	}
}

// take returns the total, and starts again.
func (s *sums) take() (total expr.Linear) {
	slices.Sort(s.touched)
	for _, v := range s.touched {
		if value := s.of[v].ValueOrZero(); value != 0 {
			total = append(total, expr.Coef{Var: v, Value: value})
		}
		s.of[v] = rounding.Sum{}
	}
	s.touched = s.touched[:0]
	return total
}

// aggregate returns the weighted sum of some active rows in the form Σ coef·distance <= limit, with each distance taken
// from the nearest bound. It returns nil if a variable has none.
func (s *solver) aggregate(sums *sums, weights []expr.Coef) (distances []distance, limit float64) {
	var constant rounding.Sum
	isBounded := true
	add := func(v int, coef, value, lower, upper float64, isWhole bool) {
		d := distance{v, 1, lower, coef, value - lower, isWhole}
		if upper-value < value-lower {
			d = distance{v, -1, upper, -coef, upper - value, isWhole}
		}
		isBounded = isBounded && isFinite(d.bound)
		constant.AddProduct(coef, d.bound)
		if lower < upper {
			distances = append(distances, d)
		}
	}
	for _, w := range weights {
		row, own := &s.lp.active[w.Var].Row, len(s.x)+w.Var
		sums.add(w.Value, row.Coefs...)
		add(own, -w.Value, s.lp.Value(own), row.Lower, row.Upper, s.isWholeRow(row))
		constant.Size += math.Abs(w.Value) * row.Size
		s.steps += 16 * len(row.Coefs)
	}
	for _, c := range sums.take() {
		add(c.Var, c.Value, s.x[c.Var], s.lower[c.Var], s.upper[c.Var], s.IsWhole[c.Var])
	}
	if !isBounded {
		return nil, 0
	}
	return distances, 4*rounding.Allowance*constant.Size - constant.Value()
}

// isWholeRow reports whether a row's value and its sides are whole at every point of the problem.
func (s *solver) isWholeRow(row *sparse.Row) bool {
	isFractional := func(c expr.Coef) bool { return !s.IsWhole[c.Var] || !isWhole(c.Value) }
	return isWhole(row.Lower) && isWhole(row.Upper) && !slices.ContainsFunc(row.Coefs, isFractional)
}

// roundedCoef returns a distance's coefficient in the cut, where the limit over the divisor has the given fraction.
func (d *distance) roundedCoef(divisor, fraction float64) float64 {
	coef := d.coef / divisor
	if !d.isWhole {
		return min(coef, 0) / (1 - fraction)
	}
	floor := math.Floor(coef)
	return floor + max(coef-floor-fraction, 0)/(1-fraction)
}

// depthOf returns how far the point is outside the cut for a divisor, or 0.
func depthOf(distances []distance, limit, divisor float64) float64 {
	if fractionality(limit/divisor) < leastFraction {
		return 0
	}
	floor := math.Floor(limit / divisor)
	by, squares := -floor, 0.0
	for i := range distances {
		coef := distances[i].roundedCoef(divisor, limit/divisor-floor)
		by += coef * distances[i].value
		squares += coef * coef
	}
	return max(by, 0) / math.Sqrt(squares)
}

// bestDivisor tries the coefficients of a few fractional variables, and halves of the best. It returns 0 if none cuts.
func bestDivisor(distances []distance, limit float64) (best float64) {
	const most = 8
	deepest, tried := 0.0, 0
	try := func(divisor float64) {
		if depth := depthOf(distances, limit, divisor); depth > deepest {
			best, deepest = divisor, depth
		}
	}
	for _, d := range distances {
		if d.isWhole && d.value > nearlyWhole && tried < most {
			try(math.Abs(d.coef))
			tried++
		}
	}
	for divisor, halvings := best, 0; divisor > 0 && halvings < 3; halvings++ {
		divisor /= 2
		try(divisor)
	}
	return best
}

// appendRounded appends the cut for a divisor in the problem's own variables, unless it is dense or badly scaled.
func (s *solver) appendRounded(
	cuts []sparse.Row, sums *sums, distances []distance, limit, divisor float64,
) []sparse.Row {
	const widestRange, largestLimit, margin = 1e6, 1e9, 1e-11
	if !(depthOf(distances, limit, divisor) > 0) || math.Abs(limit/divisor) > largestLimit {
		return cuts
	}
	var upper rounding.Sum
	floor := math.Floor(limit / divisor)
	upper.Add(floor)
	for i := range distances {
		d := &distances[i]
		coef := d.sign * d.roundedCoef(divisor, limit/divisor-floor)
		upper.AddProduct(coef, d.bound)
		if d.variable < len(s.x) {
			sums.add(coef, expr.Coef{Var: d.variable, Value: 1})
		} else if coef != 0 {
			sums.add(coef, s.lp.active[d.variable-len(s.x)].Coefs...)
		}
	}
	coefs, greatest := sums.take(), 0.0
	for _, c := range coefs {
		greatest = max(greatest, math.Abs(c.Value))
	}
	// A tiny coefficient goes, with the least that its summand can be.
	coefs = slices.DeleteFunc(coefs, func(c expr.Coef) bool {
		if math.Abs(c.Value)*widestRange > greatest {
			upper.Size += math.Abs(c.Value) * (1 + math.Abs(s.x[c.Var]))
			return false
		}
		upper.Add(max(-c.Value*s.lower[c.Var], -c.Value*s.upper[c.Var]))
		return true
	})
	if !isFinite(upper.Value()) || len(coefs) > 100+len(s.x)/10 {
		return cuts
	}
	return append(cuts, sparse.Row{Coefs: coefs, Lower: math.Inf(-1), Upper: upper.Value() + margin*upper.Size})
}
