package integer

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/solve/discrete/facility"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/search"
)

// arc is a candidate, with what a point costs if that candidate is the one that counts.
type arc struct {
	cost      float64
	candidate int32
}

const arcBytes = 16

// client is some points that every choice serves alike.
type client struct {
	// arcs holds the candidates that cost less than worst, cheapest first. The client costs what the first chosen one
	// does, after so many chosen ones are passed, and worst if there is none.
	arcs   []arc
	passed int
	worst  float64
	weight float64
}

// clientsOf returns the clients of a batch of a reach's entries, whose weighted costs add up to those without their
// shifts. With isCap, an entry instead costs 0 where it is not above 0, and otherwise +inf.
func (r *rewriting) clientsOf(e *expr.Expr, reach *facility.Reach, isCap bool) ([]*client, error) {
	const arcsAtATime, tasks = 1 << 20, 16
	ledger, candidates := r.ledger, max(len(r.allowed), 1)
	scanner := scanner{reach, facility.NewSweep(reach.Table, r.allowed)}
	var clients []*client
	byHash := map[uint64][]*client{}
	found := make([]client, min(e.Len, 16+arcsAtATime/candidates))
	if err := ledger.Reserve(ledger.Held() + float64(2*arcBytes*len(found)*candidates)); err != nil {
		return nil, err
	}
	for first := 0; first < e.Len; first += len(found) {
		found := found[:min(len(found), e.Len-first)]
		err := search.Share(ledger, tasks, 8*candidates*len(found), func(task int) (steps int) {
			for k := task * len(found) / tasks; k < (task+1)*len(found)/tasks; k++ {
				steps += scanner.scan(&found[k], e, first+k, isCap)
			}
			return steps
		})
		for k := 0; k < len(found) && err == nil; k++ {
			c := &found[k]
			if c.weight == 0 {
				continue
			}
			hash := c.hash()
			if twin := slices.IndexFunc(byHash[hash], c.isLike); twin >= 0 {
				byHash[hash][twin].weight += c.weight
				continue
			}
			kept := *c
			kept.arcs = slices.Clone(c.arcs)
			clients, byHash[hash] = append(clients, &kept), append(byHash[hash], &kept)
			if math.IsInf(c.worst, -1) || (len(c.arcs) > 0 && math.IsInf(c.arcs[0].cost, -1)) {
				return nil, model.ChoiceIsMinusInfinite
			}
			err = ledger.Take(160 + arcBytes*len(c.arcs))
		}
		if err != nil {
			return nil, err
		}
	}
	return clients, nil
}

func (c *client) hash() uint64 {
	const odd = 0x9e3779b97f4a7c15
	hash := math.Float64bits(c.worst)
	for _, a := range c.arcs {
		hash = (hash ^ hash>>29 + math.Float64bits(a.cost) + uint64(a.candidate)) * odd
	}
	return hash
}

func (c *client) isLike(other *client) bool {
	return c.worst == other.worst && slices.Equal(c.arcs, other.arcs)
}

// scanner finds the arcs of a reach's points.
type scanner struct {
	*facility.Reach
	sweep *facility.Sweep
}

// scan writes entry k of a batch to c, whose arcs it reuses.
func (s *scanner) scan(c *client, e *expr.Expr, k int, isCap bool) (steps int) {
	j, weight, shift := int(e.Offset.At(k)), e.Scale.At(k), e.Shift.At(k)
	*c = client{arcs: c.arcs[:0], passed: s.Passed, weight: weight}
	costAt := func(distance float64) float64 { return s.At(j, distance) }
	if isCap {
		demand := facility.Demand{Table: s.Table, Weights: e.Scale, Addends: e.Shift, IsCap: true}
		demand.Cancelled = e.Cancelled
		entry := demand.Entry(k)
		costAt = func(distance float64) float64 { return max(entry.Cost(s.At(j, distance)), 0) }
		c.weight = 1
	}
	if c.weight == 0 || math.IsInf(shift, -1) {
		c.weight = 0
		return 1
	}
	c.worst = costAt(math.Inf(1))
	// No candidate from the horizon on is better than none, since costs never fall with the distance.
	horizon := math.Inf(1)
	steps = 8 * s.sweep.Within(j, &horizon, func(i int32, distance float64) {
		if cost := costAt(distance); cost < c.worst {
			c.arcs = append(c.arcs, arc{cost, i})
		} else {
			horizon = distance
		}
	})
	slices.SortFunc(c.arcs, func(a, b arc) int {
		if a.cost == b.cost {
			return int(a.candidate - b.candidate)
		}
		return cmp.Compare(a.cost, b.cost)
	})
	return steps + 64*(1+len(c.arcs))
}
