package search

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// cover asks for the cheapest items whose sizes add up to the need.
type cover struct {
	costs, sizes []float64
	need         float64
}

func randomCover(seed uint64, items int) cover {
	r := rand.New(rand.NewPCG(seed, 1))
	c := cover{need: float64(1 + r.IntN(3*items))}
	for range items {
		c.costs, c.sizes = append(c.costs, float64(1+r.IntN(9))), append(c.sizes, float64(r.IntN(6)))
	}
	return c
}

func (c cover) bruteForce() float64 {
	least := math.Inf(1)
	for set := range uint(1) << len(c.costs) {
		cost, size := 0.0, 0.0
		for rest := set; rest != 0; rest &= rest - 1 {
			item := bits.TrailingZeros(rest)
			cost, size = cost+c.costs[item], size+c.sizes[item]
		}
		if size >= c.need {
			least = min(least, cost)
		}
	}
	return least
}

// partial has decided the items before next.
type partial struct {
	next       int
	cost, size float64
}

func (p partial) Bound() float64              { return p.cost }
func (p partial) Precedes(other partial) bool { return p.next > other.next }
func (partial) Bytes() int                    { return 1000 }

func (c cover) search(meter budget.Meter, limits Limits, width int) (Result, error) {
	return Do(meter, limits, func(run *Run) error {
		tree := NewTree(run, budget.NewLedger(run), func(p partial) bool { return p.cost >= run.Value })
		if err := tree.Push(partial{}); err != nil {
			return err
		}
		return tree.ExploreBatches(width, func(batch []partial) (err error) {
			for _, p := range batch {
				if p.next == len(c.costs) || err != nil {
					continue
				}
				with := partial{p.next + 1, p.cost + c.costs[p.next], p.size + c.sizes[p.next]}
				if with.size >= c.need {
					run.Offer([]float64{with.cost}, with.cost)
				}
				err = tree.Push(with, partial{p.next + 1, p.cost, p.size})
			}
			return err
		})
	})
}

func TestTheTreeAgreesWithBruteForce(t *testing.T) {
	seen := map[model.Status]int{}
	for seed := range uint64(300) {
		c := randomCover(seed, 1+int(seed%9))
		want, gap := c.bruteForce(), float64(seed%2)/2
		got, err := c.search(budget.Unlimited(t.Context()), Limits{Gap: gap}, 1+int(seed%3))
		seen[got.Status]++
		isRight := got.Value == want && got.IsFinished()
		if got.Status == model.Feasible {
			isRight = got.Bound <= want && want <= got.Value && got.Value <= (1+gap)*got.Bound
		}
		if err != nil || !isRight || (got.HasIncumbent() && got.Point[0] != got.Value) {
			t.Fatalf("seed %d: %+v, %v; want %v", seed, got, err, want)
		}
	}
	if len(seen) != 3 {
		t.Errorf("not every status came up: %v", seen)
	}
}

// rationed ends its context after so many calls, and refuses memory beyond a limit.
type rationed struct {
	budget.Meter
	cancel func()
	calls  int
	bytes  float64
}

var errFull = errors.New("out of memory")

func (m *rationed) Work(ops int) error {
	if m.calls--; m.calls == 0 {
		m.cancel()
	}
	return m.Meter.Work(ops)
}

func (m *rationed) Reserve(bytes float64) error {
	if bytes > m.bytes {
		return errFull
	}
	return nil
}

func TestTheMeterEndsASearch(t *testing.T) {
	c := randomCover(3, 16)
	c.need = 25
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := c.search(&rationed{budget.Unlimited(ctx), cancel, 100, math.Inf(1)}, Limits{}, 1)
	stopped, is := errors.AsType[*Interrupted](err)
	if !is || !errors.Is(err, context.Canceled) || !(0 < stopped.Bound && stopped.Bound <= c.bruteForce()) {
		t.Errorf("cancelled: %#v", err)
	}
	_, err = c.search(&rationed{Meter: budget.Unlimited(t.Context()), bytes: 20_000}, Limits{}, 1)
	if !errors.Is(err, errFull) {
		t.Errorf("with room for 20 nodes: %v", err)
	}
}

func TestASearchThatUsesItsTimeIsNoError(t *testing.T) {
	got, err := Do(budget.Unlimited(t.Context()), Limits{Seconds: 1e-6}, func(run *Run) error {
		run.Bound = 3
		<-run.Context().Done()
		return run.Work(1)
	})
	if err != nil || got.Status != model.Unknown || got.Bound != 3 {
		t.Errorf("%+v, %v", got, err)
	}
}

func TestTheFilterLeavesAnIrreducibleConflict(t *testing.T) {
	for seed := range uint64(500) {
		r := rand.New(rand.NewPCG(seed, 2))
		members := r.Perm(1 + r.IntN(40))
		cores := make([][]int, 1+r.IntN(4))
		for k := range cores {
			cores[k] = r.Perm(len(members))[:1+r.IntN(min(len(members), 4))]
		}
		conflicts := func(some []int) bool {
			isMissing := func(member int) bool { return !slices.Contains(some, member) }
			return slices.ContainsFunc(cores, func(core []int) bool { return !slices.ContainsFunc(core, isMissing) })
		}
		without := func(some []int, i int) []int { return slices.Delete(slices.Clone(some), i, i+1) }
		oneByOne := members
		for i := range slices.Backward(members) {
			if rest := without(oneByOne, i); conflicts(rest) {
				oneByOne = rest
			}
		}
		for _, grain := range []int{1, (len(members) + 1) / 2} {
			got, _ := Irreducible(members, grain, func(some []int) (bool, error) { return conflicts(some), nil })
			isRight := conflicts(got) && (grain > 1 || slices.Equal(got, oneByOne))
			for i := range got {
				isRight = isRight && !conflicts(without(got, i))
			}
			if !isRight {
				t.Fatalf("seed %d, grain %d: %v from the cores %v", seed, grain, got, cores)
			}
		}
	}
}

func TestAClosedGapStopsOnlyItsOwnSearch(t *testing.T) {
	isPolished := false
	result, err := Do(budget.Unlimited(t.Context()), Limits{Gap: 0.5}, func(run *Run) error {
		run.Offer(nil, 10)
		run.Bound = 9
		_, err := Do(run, Limits{}, func(inner *Run) error { return inner.Work(1) })
		return run.Polish(err, func() error {
			isPolished = run.Work(1) == nil
			return nil
		})
	})
	if err != nil || result.Status != model.Feasible || result.Bound != 9 || !isPolished {
		t.Errorf("the result is %+v (%v), polished: %v", result, err, isPolished)
	}
}
