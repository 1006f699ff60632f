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
	return s.closeGap()
}

func (s *solver) leastCount() error {
	s.run.Bound = 0
	if err := s.assign(nil); err != nil {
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
	return s.closeGap()
}

// start finds sites of finite cost and a first bound, or else a conflict.
func (s *solver) start() error {
	first := facility.Site{At: s.clamp([2]float64{})}
	if len(s.current.distances) > 0 {
		first, _ = s.space.closest(s.row(0))
	}
	if err := s.assign([]facility.Site{first}); err != nil {
		return err
	}
	if err := s.improve(s.Sites); err != nil {
		return err
	}
	if math.IsInf(s.run.Value, 1) {
		s.addRow(s.worst().number)
		outcome, err := s.advance(&decision{target: anyLevel}, setcover.Unlimited, usualShare)
		s.run.Bound = math.Inf(-1)
		switch {
		case err != nil:
			return err
		case outcome == setcover.Impossible:
			return s.narrowConflict()
		case math.IsInf(s.run.Value, 1):
			return model.ErrOverflow
		}
		if err := s.assign(s.best); err != nil {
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
	p := &decision{target: anyLevel}
	defer s.release(p)
	if err := s.formulate(p, rows); err != nil {
		return false, err
	}
	outcome, err := p.search.Run(s.ledger, setcover.Unlimited, usualShare)
	return outcome == setcover.Impossible, err
}

// A level is found to a fraction of its height above the first bound. Among candidates that fraction spares a proof for
// each rounding of one distance, as on a grid, and a matrix is taken exactly.
const planeAccuracy, tieAccuracy = 1e-10, 1e-13

// cutoff returns the highest target that would improve on the incumbent.
func (s *solver) cutoff() float64 {
	value := s.run.Value
	hasMatrix := func(d facility.Demand) bool { return d.Matrix != nil }
	switch {
	case s.minimisesCount:
		return value - 1
	case s.Candidates > 0 && slices.ContainsFunc(s.Demands, hasMatrix):
		return math.Nextafter(value, math.Inf(-1))
	case s.Candidates > 0:
		return math.Nextafter(value-tieAccuracy*(value-s.firstBound), math.Inf(-1))
	}
	noise := max(rounding.Allowance*math.Abs(value), math.SmallestNonzeroFloat64)
	return value - max(planeAccuracy*(value-s.firstBound), noise, s.resolution)
}

func (s *solver) isClosed() bool {
	return s.run.Value <= s.run.Bound || (!math.IsInf(s.run.Value, 1) && s.cutoff() < s.run.Bound)
}

// The shares of the steps that go to local search.
const (
	usualShare   = 0.4
	provingShare = 0.1
)

// nearEnd is the least move of a target, as a fraction of the value, that is worth a decision problem of its own.
const nearEnd = 1.0 / 800

// workLimit is the steps that a decision problem gets at a time.
const workLimit = 1 << 24

// closeGap closes the gap between value and bound. It bisects while the decision problems are easy. Those near the
// optimum are not, so it then comes down from the value and up from the bound, in moves that grow with success and
// shrink without.
func (s *solver) closeGap() error {
	s.firstBound = s.run.Bound
	var upper, lower decision
	down, up := math.Inf(1), math.Inf(1)
	isHard, lowerSteps := false, 0
	for !s.isClosed() {
		value, bound := s.run.Value, s.run.Bound
		halfGap := value/2 - bound/2
		span := value - s.firstBound
		stallLimit := max(workLimit, s.steps/16)
		isStuck := func(p *decision) bool { return p.search != nil && p.search.Steps > stallLimit }

		// Proofs are dear, so once the end is near only the last one is tried.
		if down = min(down, halfGap); down < span*nearEnd {
			down = 0
		}
		s.retarget(&upper, value-down)
		outcome, err := s.advance(&upper, workLimit, usualShare)
		switch {
		case err != nil:
			return err
		case outcome == setcover.Covered:
			down = 2 * max(down, (value-s.run.Value)/2)
		case isStuck(&upper):
			isHard = true
			if upper.target < s.cutoff() {
				down /= 4
				s.abandon(&upper)
			}
		}

		if !isHard || s.isClosed() || lowerSteps > s.steps/s.boundShare() {
			continue
		}
		up = min(up, s.run.Value/2-s.run.Bound/2)
		s.retarget(&lower, s.run.Bound+up)
		before := s.steps
		_, err = s.advance(&lower, 2*workLimit, provingShare)
		lowerSteps += s.steps - before
		switch {
		case err != nil:
			return err
		case isStuck(&lower) && lower.target > s.run.Bound:
			up /= 2
			s.abandon(&lower)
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

// retarget gives the decision problem a new target, unless its own is still open.
func (s *solver) retarget(p *decision, target float64) {
	if p.hasTarget && s.run.Bound <= p.target && p.target <= s.cutoff() {
		return
	}
	if s.minimisesCount {
		target = math.Floor(target)
	}
	s.release(p)
	p.target = max(min(target, s.cutoff()), s.run.Bound)
	p.hasTarget = true
}

func (s *solver) abandon(p *decision) {
	s.release(p)
	p.hasTarget = false
}
