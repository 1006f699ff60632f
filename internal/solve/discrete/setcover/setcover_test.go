package setcover_test

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/discrete/setcover"
)

// fewest returns the size of the least cover of the rows, by trying every column of the first row.
func fewest(columns []uint64, rows uint64, known map[uint64]int) int {
	if size, isKnown := known[rows]; isKnown || rows == 0 {
		return size
	}
	size := math.MaxInt32
	for _, column := range columns {
		if column&rows&-rows != 0 {
			size = min(size, 1+fewest(columns, rows&^column, known))
		}
	}
	known[rows] = size
	return size
}

func TestAgainstBruteForce(t *testing.T) {
	for seed := range uint64(400) {
		r := rand.New(rand.NewPCG(seed, 1))
		// Columns that stay within a window make problems that fall into parts.
		rows, window := 1+r.IntN(26), 4+r.IntN(24)
		columns := make([]uint64, 1+r.IntN(70))
		for j := range columns {
			first := r.IntN(rows) / window * window
			for range 2 + r.IntN(3) {
				columns[j] |= 1 << min(first+r.IntN(window), rows-1)
			}
		}
		least := fewest(columns, 1<<rows-1, map[uint64]int{})
		for _, limit := range []int{min(least, len(columns)) - 1, min(least, len(columns))} {
			// Without local search, branching has to find the covers too.
			for _, localShare := range []float64{0, 0.5} {
				outcome, cover := decide(t, columns, rows, limit, localShare)
				if (outcome == setcover.Covered) != (limit >= least) {
					t.Fatalf("seed %d: outcome %d with %d columns, where %d are needed", seed, outcome, limit, least)
				}
				covered := uint64(0)
				for _, column := range cover {
					covered |= column
				}
				if outcome == setcover.Covered && (len(cover) > limit || bits.OnesCount64(covered) != rows) {
					t.Fatalf("seed %d: %b is no cover with %d columns", seed, cover, limit)
				}
			}
		}
	}
}

func decide(t *testing.T, columns []uint64, rows, limit int, localShare float64) (setcover.Outcome, []uint64) {
	ledger := budget.NewLedger(budget.Unlimited(t.Context()))
	family := setcover.NewFamily[uint64](ledger, rows)
	for _, column := range columns {
		if err := family.Add(setcover.Bits{column}, column); err != nil {
			t.Fatal(err)
		}
	}
	search, err := family.Search(limit, nil)
	if err != nil {
		t.Fatal(err)
	}
	outcome, err := search.Run(ledger, setcover.Unlimited, localShare)
	if err != nil {
		t.Fatal(err)
	}
	var cover []uint64
	for _, j := range search.Cover() {
		cover = append(cover, family.Tag(j))
	}
	return outcome, cover
}

// The lines of the affine space of order 3 in three dimensions are a Steiner triple system on 27 points. Its relaxation
// is 9, and it takes 18 points to meet every line, since at most 9 points have no three on one.
func TestAWeakRelaxation(t *testing.T) {
	var lines [][3]int
	for a := range 27 {
		for b := range a {
			c := 0
			for place := 1; place < 27; place *= 3 {
				c += (6 - a/place%3 - b/place%3) % 3 * place
			}
			if c < b {
				lines = append(lines, [3]int{a, b, c})
			}
		}
	}
	for limit, want := range map[int]setcover.Outcome{17: setcover.Impossible, 18: setcover.Covered} {
		ledger := budget.NewLedger(budget.Unlimited(t.Context()))
		family := setcover.NewFamily[int](ledger, len(lines))
		for point := range 27 {
			column := setcover.NewBits(len(lines))
			for i, line := range lines {
				if line[0] == point || line[1] == point || line[2] == point {
					column.Add(i)
				}
			}
			if err := family.Add(column, point); err != nil {
				t.Fatal(err)
			}
		}
		search, err := family.Search(limit, nil)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := search.Run(ledger, setcover.Unlimited, 0); got != want || err != nil {
			t.Errorf("%d points: outcome %d, %v", limit, got, err)
		}
	}
}
