package setcover

// The relaxation is in fixed point, so its bounds are exact, and the same on every processor.
const (
	// unit is the cost of a column.
	unit = 1 << 20
	// stiffness is the penalty on a row's shortfall. It is also the share of a column that is wholly taken.
	stiffness = unit / 4
)

// dual is a feasible solution of the relaxation's dual: no cover costs less than bound, and none that has column j
// less than bound + slack[j].
type dual struct {
	bound int
	slack []int32
}

// relax improves the matrix's guesses at the linear relaxation, min Σx subject to Ax ≥ 1 and x ≥ 0, by the method of
// multipliers with one sweep of coordinate descent to each update. It ends once the bound passes the goal, or clearly
// will not. It returns the best dual solution and the steps taken.
func (m *matrix) relax(goal, rounds int) (best dual, steps int) {
	const sweepsPerRound, farFromBasis = 8, unit / 8
	// A row's pull is its price plus the penalty on its shortfall.
	pull := make([]int32, len(m.rows))
	for i, price := range m.prices {
		pull[i] = price + stiffness
	}
	active := make([]int32, len(m.cols))
	for j, col := range m.cols {
		active[j] = int32(j)
		for _, i := range col {
			pull[i] -= m.shares[j]
		}
	}
	best = dual{-1, make([]int32, len(m.cols))}
	trial, prices := dual{slack: make([]int32, len(m.cols))}, make([]int32, len(m.rows))
	for round := range rounds {
		for range sweepsPerRound {
			steps += m.sweep(active, pull)
		}
		copy(prices, m.prices)
		trial.bound = m.makeFeasible(prices, trial.slack)
		steps += 3 * m.entries
		active = active[:0]
		for j, slack := range trial.slack {
			if m.shares[j] > 0 || slack < farFromBasis {
				active = append(active, int32(j))
			}
		}
		if trial.bound > best.bound {
			best, trial = trial, best
		}
		if best.bound > goal || (round > 0 && 2*m.estimate(pull)-best.bound < goal) {
			break
		}
	}
	return best, steps
}

// sweep moves each active column's share towards its best, and then updates the prices.
func (m *matrix) sweep(active, pull []int32) (steps int) {
	for _, j := range active {
		col, gain := m.cols[j], -unit
		for _, i := range col {
			gain += int(max(pull[i], 0))
		}
		steps += len(col)
		if gain <= 0 && m.shares[j] == 0 {
			continue
		}
		share := min(max(m.shares[j]+int32(gain/len(col)), 0), 2*stiffness)
		change := share - m.shares[j]
		m.shares[j] = share
		for _, i := range col {
			pull[i] -= change
		}
		steps += len(col)
	}
	for i, p := range pull {
		price := min(max(p, 0), 2*unit)
		pull[i] += price - m.prices[i]
		m.prices[i] = price
	}
	return steps + len(pull)
}

// estimate is about the relaxation's value: the cost of the shares, with each row's shortfall at its price.
func (m *matrix) estimate(pull []int32) int {
	total := 0
	for _, share := range m.shares {
		total += int(share)
	}
	for i, price := range m.prices {
		total += int(int64(pull[i]-price) * int64(price) / unit)
	}
	return total * (unit / stiffness)
}

// makeFeasible lowers prices until no column's rows cost more than it does, raises them where there is room, and
// returns their sum.
func (m *matrix) makeFeasible(prices, slack []int32) int {
	load := func(col []int32) (sum int64) {
		for _, i := range col {
			sum += int64(prices[i])
		}
		return sum
	}
	for _, col := range m.cols {
		if sum := load(col); sum > unit {
			factor := unit * unit / sum
			for _, i := range col {
				prices[i] = int32(int64(prices[i]) * factor / unit)
			}
		}
	}
	for j, col := range m.cols {
		slack[j] = int32(unit - load(col))
	}
	total := 0
	for i, row := range m.rows {
		room := int32(unit)
		for _, j := range row {
			if room = min(room, slack[j]); room < 16 {
				room = 0
				break
			}
		}
		if room > 0 {
			for _, j := range row {
				slack[j] -= room
			}
		}
		total += int(prices[i] + room)
	}
	return total
}
