package solve

import (
	"errors"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/optima"
)

// SlowRanges is the reason that [Solution.Glance] gives for a set without ranges.
const SlowRanges = "their ranges take long to find; read .lower or .upper to wait for them"

// Glance is [Solution.Optima] for a caller that shows the ranges unasked. A wide linear program may need two solves for
// each unknown, so it gets about half a second of work, counted in steps so that the result is the same on every run.
func (s *Solution) Glance(meter budget.Meter) (*optima.Set, error) {
	const wide, steps, stepsPerByte = 20, 4e8, 8
	if s.Model.Dim < wide || s.Method != "linear" {
		return s.Optima(meter)
	}
	if !s.isSlow.Load() {
		set, err := s.Optima(&rationed{meter, steps + stepsPerByte*s.Model.Bytes()})
		if !errors.Is(err, errRationUsed) {
			return set, err
		}
		s.isSlow.Store(true)
	}
	return optima.OnlyPoint(s.Point, SlowRanges), nil
}

var errRationUsed = errors.New("the work allowed is used up")

// rationed is a meter that allows only so much work.
type rationed struct {
	budget.Meter
	left float64
}

func (r *rationed) Work(ops int) error {
	if r.left -= float64(ops); r.left < 0 {
		return errRationUsed
	}
	return r.Meter.Work(ops)
}
