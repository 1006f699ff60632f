package solve

import "math"

// closedForm is a solved system.
type closedForm struct {
	*system
	theta, thetaSize float64
	// critical is the cycle that gives θ, or that is positive among the constraints alone.
	critical []int
}

// sampleStep is how thinly a large batch is read while θ is still rough.
const sampleStep = 32

// solve finds θ by Newton's method. Each positive cycle at the current level names a term of the closed form, to which
// the level rises; when none is left, the level is the greatest term. A pass over the points lists the few that matter.
func (s *system) solve() (*Solution, error) {
	c := &closedForm{system: s, theta: math.Inf(-1)}
	solution := &Solution{Model: s.model, Method: s.method, Status: Optimal, closed: c}
	for i := range s.edges {
		if e := &s.edges[i]; e.ref.Constraint && math.IsInf(e.addend, 1) {
			return impossible(s.model, s.method, e.ref), nil
		}
	}
	s.setLevel(math.Inf(1), 0)
	conflict, err := s.positiveCycle()
	if err != nil {
		return nil, err
	}
	if conflict != nil {
		c.critical, solution.Status = conflict, Infeasible
		for _, i := range conflict {
			solution.Conflict = append(solution.Conflict, s.edges[i].ref)
		}
		return solution, nil
	}
	if len(s.batches) > 0 && s.batches[0].Len > 4*blockSize {
		if err := c.converge(sampleStep); err != nil {
			return nil, err
		}
	}
	if err := c.converge(1); err != nil {
		return nil, err
	}
	if c.critical == nil {
		solution.Status = Unbounded
		return solution, nil
	}
	solution.valueNoise = rounding * c.thetaSize
	solution.Value, solution.Binding = orZero(c.theta, solution.valueNoise), c.prices()
	solution.optima, err = c.optima()
	return solution, err
}

// converge alternates passes over the batches with raising θ, until a pass raises it no more.
func (c *closedForm) converge(step int) error {
	for {
		listed, before, level := len(c.edges), c.theta, c.theta
		if c.critical == nil {
			level = 0
		}
		if err := c.scan(c.batches, level, step); err != nil {
			return err
		}
		for i := listed; i < len(c.edges); i++ {
			c.place(&c.edges[i])
		}
		if err := c.raise(); err != nil || c.theta == before || len(c.batches) == 0 {
			return err
		}
	}
}

// raise lifts θ to the greatest level of a cycle among the edges listed so far.
func (c *closedForm) raise() error {
	for i := range c.edges {
		e := &c.edges[i]
		switch {
		case math.IsInf(e.addend, 1):
			return ErrInfinite
		case math.IsInf(e.size, 0) || math.IsNaN(e.size):
			return ErrOverflow
		}
		// With these lengths any cycle through the objective is positive, which is all that a start needs.
		e.length, e.noise = 1, 0
		if e.ref.Constraint {
			e.length = 0
		}
	}
	for {
		if c.critical != nil {
			c.setLevel(c.theta, math.Abs(c.theta))
		}
		cycle, err := c.positiveCycle()
		if err != nil || !c.crossesObjective(cycle) {
			return err
		}
		theta, size := c.levelOf(cycle)
		switch {
		case math.IsNaN(theta) || math.IsInf(theta, 0):
			return ErrOverflow
		case theta <= c.theta:
			return nil
		}
		c.theta, c.thetaSize, c.critical = theta, size, cycle
	}
}

// prices differentiates the critical cycle's level.
func (c *closedForm) prices() []Price {
	rate := 0.0
	for _, i := range c.critical {
		if e := &c.edges[i]; !e.ref.Constraint {
			rate += 1 / e.weight
		}
	}
	prices := make([]Price, len(c.critical))
	for k, i := range c.critical {
		e := &c.edges[i]
		prices[k] = Price{e.ref, 1 / e.weight / rate}
		if e.ref.Constraint {
			prices[k].Value = -prices[k].Value
		}
	}
	return merged(prices)
}
