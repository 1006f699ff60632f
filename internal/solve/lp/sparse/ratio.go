package sparse

import "math"

// breakpoint is where a nonbasic variable's dual reaches 0 as the leaving variable's grows.
type breakpoint struct {
	variable int32
	// rate is the size of its entry in the pivot row, and room how far its dual is from 0.
	rate, room float64
}

// chooseEntering is the bound-flipping ratio test. The dual objective rises with the slope |excess| at first, and each
// breakpoint that is passed flips its variable and lessens the slope. The breakpoints go in groups that tie within
// Harris's tolerance, and the variable that enters has the largest pivot of the last group.
// If the slope stays positive past them all, none enters.
func (p *Program) chooseEntering(excess, leastPivot float64) (entering int32, flips []breakpoint) {
	points := p.nearBreakpoints(p.findBreakpoints(excess, leastPivot), math.Abs(excess))
	p.groups = append(p.groups[:0], 0)
	slope, passed := math.Abs(excess), 0
	for passed < len(points) && (passed == 0 || slope > p.tolerance.primal) {
		count, loss := p.pass(points[passed:], p.harrisStep(points[passed:]))
		passed, slope = passed+count, slope-loss
		p.groups = append(p.groups, passed)
	}
	if passed == 0 || slope > p.tolerance.primal {
		return nonbasic, nil
	}
	// A shorter step is better than a pivot that is far smaller than it might be.
	enough := min(largestRate(points[:passed]).rate/10, 1)
	for g := len(p.groups) - 2; ; g-- {
		if best := largestRate(points[p.groups[g]:p.groups[g+1]]); best.rate >= enough || g == 0 {
			return best.variable, points[:p.groups[g]]
		}
	}
}

func (p *Program) findBreakpoints(excess, leastPivot float64) []breakpoint {
	points, sign := p.breakpoints[:0], math.Copysign(1, excess)
	for _, v := range p.pivotRow.nonzeros {
		rate, room, way := sign*p.pivotRow.values[v], p.dual[v], rises
		if rate < 0 {
			rate, room, way = -rate, -room, falls
		}
		if p.moves[v]&way != 0 && rate > leastPivot {
			if room < 0 {
				room = 0
			}
			points = append(points, breakpoint{v, rate, room})
		}
	}
	p.breakpoints = points
	return points
}

// nearBreakpoints leaves out, in a few passes, most of those that the step cannot reach.
func (p *Program) nearBreakpoints(points []breakpoint, slope float64) []breakpoint {
	const few, growth = 32, 8
	passed := 0
	for slope >= 0 && len(points)-passed > few {
		count, loss := p.pass(points[passed:], growth*p.harrisStep(points[passed:]))
		passed, slope = passed+count, slope-loss
	}
	if slope >= 0 {
		return points
	}
	return points[:passed]
}

// harrisStep returns the longest step that takes no dual past 0 by more than the tolerance.
func (p *Program) harrisStep(points []breakpoint) float64 {
	step := math.Inf(1)
	for _, b := range points {
		if reach := b.room + p.tolerance.dual; reach < step*b.rate {
			step = reach / b.rate
		}
	}
	// The margin keeps the rounding of the quotient from leaving out its own breakpoint.
	return step * (1 + 1e-15)
}

// pass moves the breakpoints within a step to the front, and returns their number and what they take from the slope.
func (p *Program) pass(points []breakpoint, step float64) (count int, loss float64) {
	for k, b := range points {
		if !(b.room > step*b.rate) {
			points[k], points[count] = points[count], b
			count++
			loss += b.rate * (p.upper[b.variable] - p.lower[b.variable])
		}
	}
	return count, loss
}

func largestRate(points []breakpoint) breakpoint {
	best := points[0]
	for _, b := range points[1:] {
		if b.rate > best.rate {
			best = b
		}
	}
	return best
}
