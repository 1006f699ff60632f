package enumerate

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/search"
)

// Merit is how good a choice is.
type Merit struct {
	// Broken counts the constraints that fail by no finite amount, and Excess adds up the amounts of the others.
	Broken int
	Excess float64
	// Value is to be small. It counts only if nothing fails.
	Value float64
}

func (m Merit) isFeasible() bool { return m.Broken == 0 && m.Excess == 0 }

func (m Merit) compare(other Merit) int {
	if m.isFeasible() && other.isFeasible() {
		return cmp.Compare(m.Value, other.Value)
	}
	return cmp.Or(cmp.Compare(m.Broken, other.Broken), cmp.Compare(m.Excess, other.Excess))
}

// Swaps looks for a good choice for so many seconds, by iterated local search: it keeps each random change that is no
// worse, and when none has helped for long, starts again a few changes from the best. It proves nothing, and returns
// nil if it found no feasible choice.
func Swaps(meter budget.Meter, s Space, seconds float64, try func(Choice) (Merit, error)) (best Choice, err error) {
	w := &walk{Space: s, random: rand.New(rand.NewPCG(1, 1))}
	patience := 0
	for _, part := range s {
		patience += 2 * part.Items * max(part.Len, 2)
	}
	worst := Merit{Broken: math.MaxInt}
	current, merit, bestMerit := s.First(), worst, worst
	best = current
	result, err := search.Do(meter, search.Limits{Seconds: seconds}, func(run *search.Run) error {
		for next, idle := current, 0; ; idle++ {
			found, err := try(next)
			if err != nil {
				return err
			}
			order := found.compare(merit)
			if order <= 0 {
				current, merit = next, found
			}
			if order < 0 {
				idle = 0
			}
			if found.compare(bestMerit) < 0 {
				best, bestMerit = next, found
			}
			if found.isFeasible() {
				run.Offer(nil, found.Value)
			}
			if err := run.Work(patience / 16); err != nil {
				return err
			}
			changes := 1
			if idle > patience {
				current, merit, changes = best, worst, 2+w.random.IntN(4)
			}
			next = current.clone()
			for range changes {
				w.change(next)
			}
		}
	})
	if err != nil || !result.HasIncumbent() {
		return nil, err
	}
	return best, nil
}

type walk struct {
	Space
	random *rand.Rand
}

// change makes one small change at random.
func (w *walk) change(c Choice) {
	k := w.random.IntN(len(c))
	part, items := w.Space[k], c[k]
	if part.IsSet {
		w.changeSet(c, k)
		return
	}
	switch j, other := w.random.IntN(len(items)), w.random.IntN(len(items)); {
	case items[j] != items[other] && w.random.IntN(2) == 0:
		items[j], items[other] = items[other], items[j]
	case part.Within >= 0:
		items[j] = w.oneOf(c[part.Within])
	default:
		items[j] = w.random.IntN(part.Items)
	}
}

func (w *walk) oneOf(items []int) int { return items[w.random.IntN(len(items))] }

// changeSet swaps a member for another item, or adds or drops one if the size is free.
func (w *walk) changeSet(c Choice, k int) {
	set, item := c[k], w.random.IntN(w.Space[k].Items)
	at, isMember := slices.BinarySearch(set, item)
	mayResize, leaving := w.Space[k].Len == 0 && w.random.IntN(2) == 0, item
	switch {
	case isMember && (w.Space[k].Len > 0 || len(set) == w.leastSize(k)):
		return
	case !isMember && (mayResize || len(set) == 0):
		c[k] = slices.Insert(set, at, item)
		return
	case !isMember:
		leaving = w.oneOf(set)
		set = slices.Insert(set, at, item)
	}
	c[k] = slices.DeleteFunc(set, func(member int) bool { return member == leaving })
	for n, part := range w.Space {
		for j := 0; !part.IsSet && part.Within == k && j < part.Len; j++ {
			if c[n][j] == leaving && isMember {
				c[n][j] = w.oneOf(c[k])
			} else if c[n][j] == leaving {
				c[n][j] = item
			}
		}
	}
}
