package mip

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/lp/sparse"
)

func (p *Problem) isZeroOrOne(v int) bool { return p.IsWhole[v] && p.Lower[v] == 0 && p.Upper[v] == 1 }

// isCover reports whether a row asks for at least one of some binary variables.
func (p *Problem) isCover(row *sparse.Row) bool {
	for sign, limit := range sides(row) {
		isOther := func(c expr.Coef) bool { return sign*c.Value != -1 || !p.isZeroOrOne(c.Var) }
		if limit != -1 || slices.ContainsFunc(row.Coefs, isOther) {
			return false
		}
	}
	return true
}

// reduceCovers drops each cover that has all the variables of another, and fixes at 0 each variable whose covers all
// have one other variable that costs no more.
func (p *presolver) reduceCovers() error {
	// members holds the variables of each cover, and covers the covers of each variable that is in nothing else.
	members, covers := make([][]int32, len(p.Rows)), rowsOf(&p.Problem)
	allCovers, count := slices.Clone(covers), 0
	for i := range p.Rows {
		isCover := p.isCover(&p.Rows[i])
		for _, c := range p.Rows[i].Coefs {
			if isCover {
				members[i] = append(members[i], int32(c.Var))
				count++
			}
			if !isCover || p.cost[c.Var] < 0 || p.isGenerated(c.Var) {
				covers[c.Var] = nil
			}
		}
	}
	if count == 0 {
		return nil
	}
	err := p.eachSuperset(covers, members, func(v, other int32) (goOn bool) {
		if p.cost[other] > p.cost[v] {
			return true
		}
		p.fix(int(v), 0)
		covers[v] = nil
		return false
	})
	if err != nil {
		return err
	}
	return p.eachSuperset(members, allCovers, func(_, other int32) (goOn bool) {
		p.Rows[other].Lower, p.Rows[other].Upper = math.Inf(-1), math.Inf(1)
		members[other] = nil
		p.changes++
		return true
	})
}

// eachSuperset calls found with each set and each other that holds it, until that returns false for the set.
// The sets are ascending, and nil if they take no part. holders lists, for each item, at least the sets that have it.
func (p *presolver) eachSuperset(sets, holders [][]int32, found func(set, other int32) (goOn bool)) error {
	const mostSteps = 200_000_000
	// A signature has a bit for each item, and rules out most pairs at once.
	signatures := make([]uint64, len(sets))
	for k, set := range sets {
		for _, item := range set {
			signatures[k] |= 1 << (uint32(item) * 0x9e3779b1 >> 26)
		}
	}
	total := 0
	for k := 0; k < len(sets) && total < mostSteps; k++ {
		set := sets[k]
		if len(set) == 0 {
			continue
		}
		rarest := slices.MinFunc(set, func(a, b int32) int { return len(holders[a]) - len(holders[b]) })
		steps := len(set) + len(holders[rarest])
		for _, other := range holders[rarest] {
			if int(other) == k || signatures[k]&^signatures[other] != 0 || len(sets[other]) < len(set) {
				continue
			}
			isHeld, looked := isSubset(set, sets[other])
			steps += looked
			if isHeld && !found(int32(k), other) {
				break
			}
		}
		total += steps
		if err := p.ledger.Spend(steps); err != nil {
			return err
		}
	}
	return nil
}

func isSubset(set, other []int32) (is bool, steps int) {
	for _, item := range set {
		for steps < len(other) && other[steps] < item {
			steps++
		}
		if steps == len(other) || other[steps] != item {
			return false, steps
		}
	}
	return true, steps
}
