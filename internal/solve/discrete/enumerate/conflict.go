package enumerate

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/search"
)

// violations records which constraints each case breaks. Constraints are numbered as they are first met.
type violations[Name comparable] struct {
	ledger  *budget.Ledger
	ofCases [][]violation
	names   []Name
	numbers map[Name]int
}

type violation struct {
	constraint int
	excess     float64
}

func newViolations[Name comparable](meter budget.Meter) *violations[Name] {
	return &violations[Name]{ledger: budget.NewLedger(meter), numbers: map[Name]int{}}
}

// add records a case that breaks the constraint name(i) by excesses[i], for each i.
func (v *violations[Name]) add(excesses []float64, name func(i int) Name) error {
	broken := make([]violation, len(excesses))
	for i, excess := range excesses {
		broken[i] = violation{v.number(name(i)), excess}
	}
	v.ofCases = append(v.ofCases, broken)
	return v.ledger.Take(32 + 32*len(broken))
}

func (v *violations[Name]) number(name Name) int {
	number, isKnown := v.numbers[name]
	if !isKnown {
		number = len(v.names)
		v.numbers[name] = number
		v.names = append(v.names, name)
	}
	return number
}

// all returns the numbers of the constraints.
func (v *violations[Name]) all() []int {
	numbers := make([]int, len(v.names))
	for c := range numbers {
		numbers[c] = c
	}
	return numbers
}

// irreducible returns constraints of which each case breaks one, and none of which can be spared.
func (v *violations[Name]) irreducible() ([]int, error) {
	// breakers holds the cases that break each constraint, and left counts the members that each case still breaks.
	breakers := make([][]int, len(v.names))
	left := make([]int, len(v.ofCases))
	for k, broken := range v.ofCases {
		left[k] = len(broken)
		for _, b := range broken {
			breakers[b.constraint] = append(breakers[b.constraint], k)
		}
	}
	count := func(run []int, change int) (steps int) {
		for _, c := range run {
			for _, k := range breakers[c] {
				left[k] += change
			}
			steps += len(breakers[c])
		}
		return steps
	}
	freesCase := func(c int) bool {
		return slices.ContainsFunc(breakers[c], func(k int) bool { return left[k] == 0 })
	}
	return search.IrreducibleByRuns(v.all(), 1, func(members []int, start, end int) (bool, error) {
		run := members[start:end]
		steps := count(run, -1)
		isNeeded := slices.ContainsFunc(run, freesCase)
		if isNeeded {
			count(run, +1)
		}
		return !isNeeded, v.ledger.Spend(3 * steps)
	})
}

// shortfall returns the least amount by which loosening all the members lets some case meet them.
func (v *violations[Name]) shortfall(members []int) float64 {
	isMember := make([]bool, len(v.names))
	for _, c := range members {
		isMember[c] = true
	}
	least := math.Inf(1)
	for _, broken := range v.ofCases {
		excess := 0.0
		for _, b := range broken {
			if isMember[b.constraint] {
				excess = max(excess, b.excess)
			}
		}
		least = min(least, excess)
	}
	return least
}
