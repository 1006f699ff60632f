package setcover

// The relaxation is in fixed point, so its bounds are exact, and the same on every processor.
const (
	// unit is the cost of a column.
	unit = 1 << 20
	// penalty is the penalty on a row's shortfall. It is also the primal value of a column that is wholly taken.
	penalty = unit / 4
)

// dualSolution is a feasible solution of the relaxation's dual: no cover costs less than bound, and none that has
// column j less than bound + reducedCosts[j].
type dualSolution struct {
	bound        int
	reducedCosts []int32
}

// relax improves the matrix's guesses at the linear relaxation, min Σx subject to Ax ≥ 1 and x ≥ 0, by the method of
// multipliers with one sweep of coordinate descent to each update. It ends once the bound passes the goal, or clearly
// will not. It returns the best dual solution and the steps taken.
func (m *matrix) relax(goal, rounds int) (best dualSolution, steps int) {
	const sweepsPerRound, farFromBasis = 8, unit / 8
	// A row's augmented dual is its dual plus the penalty on its shortfall.
	augmented := make([]int32, len(m.rows))
	for i, dual := range m.duals {
		augmented[i] = dual + penalty
	}
	active := make([]int32, len(m.cols))
	for j, col := range m.cols {
		active[j] = int32(j)
		for _, i := range col {
			augmented[i] -= m.primals[j]
		}
	}
	best = dualSolution{-1, make([]int32, len(m.cols))}
	trial := dualSolution{reducedCosts: make([]int32, len(m.cols))}
	duals := make([]int32, len(m.rows))
	for round := range rounds {
		for range sweepsPerRound {
			steps += m.sweep(active, augmented)
		}
		copy(duals, m.duals)
		trial.bound = m.makeFeasible(duals, trial.reducedCosts)
		steps += 3 * m.entries
		active = active[:0]
		for j, reduced := range trial.reducedCosts {
			if m.primals[j] > 0 || reduced < farFromBasis {
				active = append(active, int32(j))
			}
		}
		if trial.bound > best.bound {
			best, trial = trial, best
		}
		if best.bound > goal || (round > 0 && 2*m.estimate(augmented)-best.bound < goal) {
			break
		}
	}
	return best, steps
}

// sweep moves each active column's primal value towards its best, and then updates the duals.
func (m *matrix) sweep(active, augmented []int32) (steps int) {
	for _, j := range active {
		col, gain := m.cols[j], -unit
		for _, i := range col {
			gain += int(max(augmented[i], 0))
		}
		steps += len(col)
		if gain <= 0 && m.primals[j] == 0 {
			continue
		}
		primal := min(max(m.primals[j]+int32(gain/len(col)), 0), 2*penalty)
		change := primal - m.primals[j]
		m.primals[j] = primal
		for _, i := range col {
			augmented[i] -= change
		}
		steps += len(col)
	}
	for i, p := range augmented {
		dual := min(max(p, 0), 2*unit)
		augmented[i] += dual - m.duals[i]
		m.duals[i] = dual
	}
	return steps + len(augmented)
}

// estimate is about the relaxation's value: the cost of the primals, with each row's shortfall at its dual.
func (m *matrix) estimate(augmented []int32) int {
	total := 0
	for _, primal := range m.primals {
		total += int(primal)
	}
	for i, dual := range m.duals {
		total += int(int64(augmented[i]-dual) * int64(dual) / unit)
	}
	return total * (unit / penalty)
}

// makeFeasible lowers duals until no column's rows cost more than it does, raises them where there is room, and
// returns their sum.
func (m *matrix) makeFeasible(duals, reducedCosts []int32) int {
	load := func(col []int32) (sum int64) {
		for _, i := range col {
			sum += int64(duals[i])
		}
		return sum
	}
	for _, col := range m.cols {
		if sum := load(col); sum > unit {
			factor := unit * unit / sum
			for _, i := range col {
				duals[i] = int32(int64(duals[i]) * factor / unit)
			}
		}
	}
	for j, col := range m.cols {
		reducedCosts[j] = int32(unit - load(col))
	}
	total := 0
	for i, row := range m.rows {
		spare := int32(unit)
		for _, j := range row {
			if spare = min(spare, reducedCosts[j]); spare < 16 {
				spare = 0
				break
			}
		}
		if spare > 0 {
			for _, j := range row {
				reducedCosts[j] -= spare
			}
		}
		total += int(duals[i] + spare)
	}
	return total
}
