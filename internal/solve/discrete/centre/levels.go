package centre

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/discrete/facility"
	"github.com/tropic-lang/tropic/internal/solve/discrete/setcover"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/search"
)

func (s *solver) leastLevel() error {
	if err := s.start(); err != nil || s.conflict != nil {
		return err
	}
	return s.narrow()
}

func (s *solver) leastCount() error {
	s.run.Bound = 0
	if err := s.serve(nil); err != nil {
		return err
	}
	worst, err := s.fill(s.Candidates, 0)
	if err != nil {
		return err
	}
	if !s.offer(s.current.sites, worst.cost) {
		s.conflict = []row{s.row(worst.number)}
		return nil
	}
	return s.narrow()
}

// start finds sites of finite cost and a first bound, or else a conflict.
func (s *solver) start() error {
	first := facility.Site{At: s.clamp([2]float64{})}
	if len(s.current.distances) > 0 {
		first, _ = s.space.closest(s.row(0))
	}
	if err := s.serve([]facility.Site{first}); err != nil {
		return err
	}
	if err := s.improve(s.Sites); err != nil {
		return err
	}
	if math.IsInf(s.run.Value, 1) {
		s.addRow(s.worst().number)
		outcome, err := s.advance(&probe{target: anyLevel}, setcover.Unlimited, usualShare)
		switch s.run.Bound = math.Inf(-1); {
		case err != nil:
			return err
		case outcome == setcover.Impossible:
			return s.narrowConflict()
		case math.IsInf(s.run.Value, 1):
			return model.ErrOverflow
		}
		if err := s.serve(s.best); err != nil {
			return err
		}
	}
	if worst := s.worst(); worst.number >= 0 {
		r := s.row(worst.number)
		site, _ := s.space.closest(r)
		s.run.Bound = r.costAt(site)
		s.addRow(worst.number)
	}
	return nil
}

func (s *solver) clamp(at [2]float64) [2]float64 {
	if s.Candidates > 0 {
		return at
	}
	return box{s.Lower, s.Upper}.clamp(at)
}

// narrowConflict makes the rows, which have no cover, an irreducible conflict.
func (s *solver) narrowConflict() (err error) {
	s.conflict, err = search.Irreducible(s.rows, (len(s.rows)+1)/2, s.haveNoCover)
	return err
}

func (s *solver) haveNoCover(rows []row) (bool, error) {
	p := &probe{target: anyLevel}
	defer s.drop(p)
	if err := s.pose(p, rows); err != nil {
		return false, err
	}
	outcome, err := p.search.Run(s.ledger, setcover.Unlimited, usualShare)
	return outcome == setcover.Impossible, err
}

// A level is found to a fraction of its height above the first bound. Among candidates that fraction spares a proof for
// each rounding of one distance, as on a grid, and a matrix is taken exactly.
const planeAccuracy, tieAccuracy = 1e-10, 1e-13

// top returns the highest target that would improve on the best sites.
func (s *solver) top() float64 {
	value := s.run.Value
	switch {
	case s.counts:
		return value - 1
	case s.Candidates > 0 && slices.ContainsFunc(s.Demands, func(d facility.Demand) bool { return d.Matrix != nil }):
		return math.Nextafter(value, math.Inf(-1))
	case s.Candidates > 0:
		return math.Nextafter(value-tieAccuracy*(value-s.lowest), math.Inf(-1))
	}
	return value - max(planeAccuracy*(value-s.lowest), rounding.Allowance*math.Abs(value), s.blur, math.SmallestNonzeroFloat64)
}

func (s *solver) isClosed() bool {
	return s.run.Value <= s.run.Bound || (!math.IsInf(s.run.Value, 1) && s.top() < s.run.Bound)
}

// The shares of the steps that go to local search.
const (
	usualShare   = 0.4
	provingShare = 0.1
)

// nearEnd is the least stride, as a fraction of the value, that is worth a question of its own.
const nearEnd = 1.0 / 800

// turn is the steps that a probe gets at a time.
const turn = 1 << 24

// narrow closes the gap between value and bound. It bisects while the questions are easy. Those near the optimum are
// not, so it then comes down from the value and up from the bound, in strides that grow with success and shrink without.
func (s *solver) narrow() error {
	s.lowest = s.run.Bound
	var upper, lower probe
	down, up := math.Inf(1), math.Inf(1)
	isHard, lowerSteps := false, 0
	for !s.isClosed() {
		value, bound := s.run.Value, s.run.Bound
		halfGap, span := value/2-bound/2, value-s.lowest
		patience := max(turn, s.steps/16)
		isStuck := func(p *probe) bool { return p.search != nil && p.search.Steps > patience }

		// Proofs are dear, so once the end is near only the last one is tried.
		if down = min(down, halfGap); down < span*nearEnd {
			down = 0
		}
		s.aim(&upper, value-down)
		outcome, err := s.advance(&upper, turn, usualShare)
		switch {
		case err != nil:
			return err
		case outcome == setcover.Covered:
			down = 2 * max(down, (value-s.run.Value)/2)
		case isStuck(&upper):
			if isHard = true; upper.target < s.top() {
				down /= 4
				s.forget(&upper)
			}
		}

		if !isHard || s.isClosed() || lowerSteps > s.steps/s.boundShare() {
			continue
		}
		up = min(up, s.run.Value/2-s.run.Bound/2)
		s.aim(&lower, s.run.Bound+up)
		before := s.steps
		_, err = s.advance(&lower, 2*turn, provingShare)
		switch lowerSteps += s.steps - before; {
		case err != nil:
			return err
		case isStuck(&lower) && lower.target > s.run.Bound:
			up /= 2
			s.forget(&lower)
		}
	}
	return nil
}

// boundShare is the part of all steps, as one in so many, that may go to raising the bound before the last proof.
func (s *solver) boundShare() int {
	if s.run.IsLimited() {
		return 3
	}
	return 10
}

// aim gives the probe a new target, unless its own is still open.
func (s *solver) aim(p *probe, target float64) {
	if p.isAimed && s.run.Bound <= p.target && p.target <= s.top() {
		return
	}
	if s.counts {
		target = math.Floor(target)
	}
	s.drop(p)
	p.target, p.isAimed = max(min(target, s.top()), s.run.Bound), true
}

func (s *solver) forget(p *probe) {
	s.drop(p)
	p.isAimed = false
}
