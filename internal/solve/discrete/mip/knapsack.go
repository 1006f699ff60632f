package mip

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/lp/sparse"
)

// item is a binary variable of a knapsack, or 1 minus one, with its positive weight and its value at the point.
type item struct {
	variable      int
	isComplement  bool
	weight, value float64
}

// coverCuts returns a lifted cover inequality for each knapsack row where the point violates one.
// They use the problem's own bounds, and so hold at every node.
func (s *solver) coverCuts() (cuts []sparse.Row) {
	if s.knapsacks == nil {
		s.knapsacks = []int{}
		for i, row := range s.Rows {
			isUneven := func(c expr.Coef) bool { return math.Abs(c.Value) != math.Abs(row.Coefs[0].Value) }
			isBinary := func(c expr.Coef) bool { return s.isZeroOrOne(c.Var) }
			hasTwo := slices.ContainsFunc(row.Coefs[slices.IndexFunc(row.Coefs, isBinary)+1:], isBinary)
			if len(row.Coefs) > 2 && hasTwo && slices.ContainsFunc(row.Coefs, isUneven) {
				s.knapsacks = append(s.knapsacks, i)
			}
		}
	}
	var items []item
	for _, i := range s.knapsacks {
		row := &s.Rows[i]
		s.steps += 8 * len(row.Coefs)
		for sign, limit := range sides(row) {
			var capacity float64
			if items, capacity = s.knapsack(items[:0], row, sign, limit); len(items) > 0 {
				if cut, found := liftedCover(items, capacity); found {
					cuts = append(cuts, cut)
				}
			}
		}
	}
	return cuts
}

// knapsack appends the items of one side of a row, if any is fractional. Other variables are put where they weigh
// least.
func (s *solver) knapsack(items []item, row *sparse.Row, sign, limit float64) (_ []item, capacity float64) {
	least := leastActivity(row.Coefs, sign, s.Lower, s.Upper)
	hasFraction := false
	for _, c := range row.Coefs {
		if !s.isZeroOrOne(c.Var) {
			continue
		}
		it := item{c.Var, sign*c.Value < 0, math.Abs(c.Value), s.x[c.Var]}
		if it.isComplement {
			it.value = 1 - it.value
		}
		items, hasFraction = append(items, it), hasFraction || fractionality(it.value) > nearlyWhole
	}
	if least.infinite > 0 || !hasFraction {
		return items[:0], 0
	}
	capacity = limit - least.finite
	return items, capacity + noiseOf(row, least, limit) + rounding.Allowance*float64(len(items))*math.Abs(capacity)
}

// liftedCover finds items that cannot all be packed and that the point nearly packs. It lifts the others into the
// inequality one by one, each with the greatest coefficient that is valid (Gu, Nemhauser and Savelsbergh, 1998).
func liftedCover(items []item, capacity float64) (cut sparse.Row, found bool) {
	const largestCover = 200
	slices.SortStableFunc(items, func(a, b item) int {
		return cmp.Or(cmp.Compare(b.value, a.value), cmp.Compare(b.weight, a.weight))
	})
	count, total := 0, 0.0
	for ; count < len(items) && total <= capacity && items[count].value > nearlyWhole; count++ {
		total += items[count].weight
	}
	if total <= capacity || count > largestCover {
		return cut, false
	}
	// The cover is made minimal, from its least packed item on.
	inCover := make([]bool, len(items))
	var weights []float64
	for k := count - 1; k >= 0; k-- {
		if total-items[k].weight > capacity {
			total -= items[k].weight
		} else {
			inCover[k], weights = true, append(weights, items[k].weight)
		}
	}
	if len(weights) == 0 {
		return cut, false
	}
	// lightest[p] is the least weight with which the inequality so far reaches p.
	most := len(weights) - 1
	slices.Sort(weights)
	lightest := make([]float64, most+1)
	for p := range most {
		lightest[p+1] = lightest[p] + weights[p]
	}
	cut = sparse.Row{Lower: math.Inf(-1), Upper: float64(most)}
	packed := 0.0
	for k, it := range items {
		coef := 1
		if !inCover[k] {
			coef = lift(lightest, it.weight, capacity)
		}
		packed += float64(coef) * it.value
		switch {
		case coef == 0:
		case it.isComplement:
			cut.Coefs = append(cut.Coefs, expr.Coef{Var: it.variable, Value: -float64(coef)})
			cut.Upper -= float64(coef)
		default:
			cut.Coefs = append(cut.Coefs, expr.Coef{Var: it.variable, Value: float64(coef)})
		}
	}
	slices.SortFunc(cut.Coefs, byVariable)
	return cut, packed > float64(most)+0.01
}

// lift returns the coefficient for an item of the weight, and takes the item into the table of lightest weights.
func lift(lightest []float64, weight, capacity float64) (coef int) {
	most := len(lightest) - 1
	for coef < most && lightest[most-coef] > capacity-weight {
		coef++
	}
	for p := most; p > 0 && coef > 0; p-- {
		lightest[p] = min(lightest[p], lightest[max(p-coef, 0)]+weight)
	}
	return coef
}
