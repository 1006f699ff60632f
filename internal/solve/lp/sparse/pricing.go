package sparse

// violations holds the square of how far the variable at each position of the basis is outside its bounds, with the
// best position to leave from in each block, so that a pivot that moves few variables looks at few.
type violations struct {
	squares []float64
	// best holds each block's position and its score. It is out of date where isStale.
	best    []entry
	isStale []bool
}

func (v *violations) reset(positions int) {
	blocks := positions>>blockBits + 1
	v.squares, v.best, v.isStale = zeroed(v.squares, positions), zeroed(v.best, blocks), zeroed(v.isStale, blocks)
}

// measure notes the violation at a position, or 0 within the tolerance. It must follow any change of the weight there.
func (p *Program) measure(position int32) {
	v, square := p.basis[position], 0.0
	if below := p.lower[v] - p.x[v]; below > p.tolerance.primal {
		square = below * below
	} else if above := p.x[v] - p.upper[v]; above > p.tolerance.primal {
		square = above * above
	}
	p.violations.squares[position], p.violations.isStale[position>>blockBits] = square, true
}

// chooseLeaving returns the position whose violation is greatest along its edge (Forrest and Goldfarb, 1992).
func (p *Program) chooseLeaving() int32 {
	all, chosen := &p.violations, entry{index: nonbasic}
	for block, isStale := range all.isStale {
		if isStale {
			all.best[block], all.isStale[block] = p.bestInBlock(block), false
		}
		if all.best[block].value > chosen.value {
			chosen = all.best[block]
		}
	}
	return chosen.index
}

func (p *Program) bestInBlock(block int) (best entry) {
	squares := p.violations.squares
	for position := block << blockBits; position < min((block+1)<<blockBits, len(squares)); position++ {
		if squares[position] == 0 {
			continue
		}
		if weight := p.weight[p.basis[position]]; squares[position] > best.value*weight {
			best = entry{int32(position), squares[position] / weight}
		}
	}
	return best
}
