//go:build unix

package eval_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tropic-lang/tropic/lang/eval"
)

var (
	surveys     = flag.Uint64("surveys", 300, "how many seeded blocks with round distances to solve")
	firstSurvey = flag.Uint64("firstsurvey", 0, "the seed of the first of them")
	patience    = flag.Duration("patience", 0, "the processor time that each may take, if not 0")
)

// surveySteps ends a block that would go on for ever.
const surveySteps = 100_000_000

func processorTime(t *testing.T) time.Duration {
	t.Helper()
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		t.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// The whole sweep is go test ./lang/eval -v -run Surveys -surveys 20000 -patience 2s.
func TestSurveysAreSolvedAndShown(t *testing.T) {
	var slowest time.Duration
	var slowestSeed, withoutRanges uint64
	for k := range *surveys {
		seed := *firstSurvey + k
		s, before := newSurvey(seed), processorTime(t)
		best, summary, err := s.solve(t.Context())
		took := processorTime(t) - before
		if took > slowest {
			slowest, slowestSeed = took, seed
		}
		if err == nil && *patience > 0 && took > *patience {
			err = fmt.Errorf("it took %v", took)
		}
		if err == nil {
			err = s.check(best)
		}
		if err != nil {
			t.Errorf("seed %d: %v\n%s\n%s", seed, err, s.script, summary)
		} else if strings.Contains(summary, "there may be others, but") {
			withoutRanges++
			t.Logf("seed %d has no ranges", seed)
		}
	}
	t.Logf("the slowest is seed %d, with %v of processor time", slowestSeed, slowest)
	if withoutRanges > 1+*surveys/1000 {
		t.Errorf("%d of %d blocks have no ranges", withoutRanges, *surveys)
	}
}

type surveyed struct {
	Status       string
	Value        float64
	X            any
	Lower, Upper []float64
	Vertices     [][]float64
}

func (s *survey) solve(ctx context.Context) (best surveyed, summary string, err error) {
	result, err := run(ctx, s.script, nil, eval.WithLimits(eval.Limits{Steps: surveySteps}))
	if err != nil {
		return best, "", err
	}
	solution, err := result.Value("best")
	if err == nil {
		summary, err = solution.Text(false)
	}
	if err == nil {
		err = solution.Decode(&best)
	}
	return best, summary, err
}

func flattened(v any) (numbers []float64) {
	switch v := v.(type) {
	case []float64:
		return v
	case [][]float64:
		return slices.Concat(v...)
	}
	return nil
}

// check tests the answer in plain Go: its points must reach its value, and no probe may do better.
func (s *survey) check(best surveyed) error {
	blur := 1e-9*s.span + 1e-13*s.origin[1]
	value, tolerance := s.sign*best.Value, 2e-8*math.Abs(best.Value)+s.steepness*blur
	probes := s.probes()
	switch best.Status {
	case "infeasible":
		value, tolerance = math.Inf(1), 0
	case "optimal":
		for _, x := range append(best.Vertices, flattened(best.X)) {
			if s.excess(x) > blur || math.Abs(s.cost(x)-value) > tolerance {
				return fmt.Errorf("%v has the cost %v and the excess %v", x, s.cost(x), s.excess(x))
			}
		}
		probes = append(probes, s.descend(flattened(best.X), blur))
	default:
		return errors.New("the status is " + best.Status)
	}
	for _, x := range probes {
		if s.excess(x) <= -blur && s.cost(x) < value-tolerance {
			return fmt.Errorf("%v does better, with %v", x, s.cost(x))
		}
		// With heavy weights, or points a few decimals off a line, costs can differ by less than their rounding.
		ties := s.excess(x) <= 0 && s.cost(x) == value && s.steepness < 1e3 && s.span*s.perUnit <= 1e6
		for i := range best.Lower {
			if ties && max(best.Lower[i]-x[i], x[i]-best.Upper[i]) > 1e-3*s.span {
				return fmt.Errorf("%v ties, but is outside the ranges", x)
			}
		}
	}
	return nil
}

// probes returns the points, a grid, and where a random descent leads from the best of those.
func (s *survey) probes() (probes [][]float64) {
	places := slices.Clone(s.points)
	for i := range 13 * 13 {
		places = append(places, s.at(float64(i%13-2)/8, float64(i/13-2)/8))
	}
	var best []float64
	for _, p := range places {
		x := slices.Repeat(p[:], s.sites)
		if best == nil || s.isBetter(x, best, 0) {
			best = x
		}
		probes = append(probes, x)
	}
	return append(probes, s.descend(best, 1e-6*s.span))
}

// isBetter prefers first to be inside the constraints by the margin, and then to cost less.
func (s *survey) isBetter(a, b []float64, margin float64) bool {
	if p, q := max(s.excess(a), -margin), max(s.excess(b), -margin); p != q {
		return p < q
	}
	return s.cost(a) < s.cost(b)
}

func (s *survey) descend(x []float64, margin float64) []float64 {
	for step := s.span; step > 1e-8*s.span; step *= 0.96 {
		next := slices.Clone(x)
		for i := range next {
			next[i] += step * s.NormFloat64()
		}
		if s.isBetter(next, x, margin) {
			x = next
		}
	}
	return x
}
