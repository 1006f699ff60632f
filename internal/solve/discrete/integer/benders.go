package integer

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/lp/sparse"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// A client's cost is convex and piecewise linear in the candidates' binaries y. For any level δ up to its worst,
//
//	cost ≥ δ − Σ max(δ − cost[i], 0)·y[i],
//
// and the tightest δ is where the y, cheapest first, add up to 1. So no variable is needed for who serves whom. These
// are the Benders cuts of Fischetti, Ljubić and Sinnl (2017), added up over groups of clients as by Cordeau, Furini and
// Ljubić (2019).

// group is some clients with one epigraph variable for their weighted cost.
type group struct {
	variable int
	clients  []*client
}

// benders generates the rows of the groups.
type benders struct {
	ledger *budget.Ledger
	choice *model.Choice
	// allowed lists the candidates that may be chosen.
	allowed []int32
	groups  []group
	// depth is the most arcs of a client that a row takes, and longest the most that any has.
	depth, longest int
	// gains and touched are the row that is being added up, by candidates.
	gains   []float64
	touched []int
}

func newBenders(ledger *budget.Ledger, choice *model.Choice, isExcluded []bool) *benders {
	const leastDepth = 16
	b := &benders{ledger: ledger, choice: choice, depth: leastDepth, gains: make([]float64, choice.Candidates)}
	b.allowed = allowedOf(choice, isExcluded)
	if choice.Sites > 0 {
		b.depth = max(leastDepth/4, len(b.allowed)/choice.Sites)
	}
	return b
}

func allowedOf(choice *model.Choice, isExcluded []bool) (allowed []int32) {
	for i := range int32(choice.Candidates) {
		if isExcluded == nil || !isExcluded[i] {
			allowed = append(allowed, i)
		}
	}
	return allowed
}

// piece is the tightest of a client's cuts at some y.
type piece struct {
	// cost is its value there, and count is how many arcs are below its level.
	level, cost float64
	count       int
	// Where chosen candidates are passed, each arc counts for only a share, and those left out for nothing.
	share   float64
	leftOut []int
}

func (c *client) pieceAt(y []float64, depth int) piece {
	if c.passed > 0 {
		return c.passingPieceAt(y)
	}
	chosen, paid := 0.0, 0.0
	for k, a := range c.arcs {
		share := y[a.candidate]
		if chosen+share >= 1-1e-9 || k >= depth {
			return piece{level: a.cost, cost: paid + (1-chosen)*a.cost, count: k, share: 1}
		}
		chosen += share
		paid += share * a.cost
	}
	return piece{level: c.worst, cost: paid + (1-chosen)*c.worst, count: len(c.arcs), share: 1}
}

// passingPieceAt is for a client that needs k candidates within a level. Whichever r are left out, k - r others must be
// chosen, which gives a cut for each r below k. That with the first k - 1 chosen ones left out is exact at a choice.
func (c *client) passingPieceAt(y []float64) piece {
	best := piece{level: c.worst, count: len(c.arcs), cost: math.Inf(-1)}
	var positive []int
	chosen := 0.0
	for k, a := range c.arcs {
		if chosen += y[a.candidate]; chosen >= float64(c.passed+1)-1e-9 {
			best.level, best.count = a.cost, k
			break
		}
		if y[a.candidate] > 0 {
			positive = append(positive, k)
		}
	}
	gain := func(k int) float64 { return (best.level - c.arcs[k].cost) * y[c.arcs[k].candidate] }
	slices.SortStableFunc(positive, func(a, b int) int { return cmp.Compare(gain(b), gain(a)) })
	for r := range min(c.passed, len(positive)) + 1 {
		share, cost := 1/float64(c.passed+1-r), best.level
		for _, k := range positive[r:] {
			cost -= share * gain(k)
		}
		if cost > best.cost {
			best.cost, best.share, best.leftOut = cost, share, positive[:r]
		}
	}
	return best
}

func (b *benders) binaries(x []float64) []float64 { return x[b.choice.First:][:b.choice.Candidates] }

// add takes a group.
func (b *benders) add(g group) {
	b.groups = append(b.groups, g)
	for _, c := range g.clients {
		b.longest = max(b.longest, len(c.arcs))
	}
}

// violated returns a row for each group whose variable is below its cost. The first relaxations put all sites in one
// corner, which would give long rows that are never tight again, so rows go deeper only once the short ones all hold.
func (b *benders) violated(x []float64) (rows []sparse.Row, err error) {
	for {
		if rows, err = b.violatedAtDepth(x); err != nil || b.depth >= b.longest {
			return rows, err
		}
		if 10*len(rows) < len(b.groups) {
			b.depth *= 2
		}
		if rows != nil {
			return rows, nil
		}
	}
}

func (b *benders) violatedAtDepth(x []float64) (rows []sparse.Row, err error) {
	y := b.binaries(x)
	share := rounding.Allowance
	if b.depth < b.longest {
		// The caller may take a slight violation for none, and must not then stop short of the deeper rows.
		share = 1e-3
	}
	var pieces []piece
	for _, g := range b.groups {
		cost, steps := 0.0, 0
		pieces = pieces[:0]
		for _, c := range g.clients {
			p := c.pieceAt(y, b.depth)
			pieces = append(pieces, p)
			cost += c.weight * p.cost
			steps += 8 + 2*p.count
		}
		if cost-x[g.variable] > share*cost {
			rows = append(rows, b.row(g, pieces))
			steps *= 2
		}
		if err := b.ledger.Spend(steps); err != nil {
			return nil, err
		}
	}
	return rows, nil
}

// row adds up the pieces of a group's clients.
func (b *benders) row(g group, pieces []piece) sparse.Row {
	var level rounding.Sum
	for n, c := range g.clients {
		p := &pieces[n]
		level.Add(c.weight * p.level)
		for k, a := range c.arcs[:p.count] {
			gain := c.weight * p.share * (p.level - a.cost)
			if gain == 0 || slices.Contains(p.leftOut, k) {
				continue
			}
			if b.gains[a.candidate] == 0 {
				b.touched = append(b.touched, int(a.candidate))
			}
			b.gains[a.candidate] += gain
		}
	}
	slices.Sort(b.touched)
	coefs := make(expr.Linear, 0, len(b.touched)+1)
	for _, i := range b.touched {
		coefs = append(coefs, expr.Coef{Var: b.choice.First + i, Value: b.gains[i]})
		b.gains[i] = 0
	}
	b.touched = b.touched[:0]
	coefs = append(coefs, expr.Coef{Var: g.variable, Value: 1})
	return sparse.Row{Coefs: coefs, Lower: level.Value(), Upper: math.Inf(1), Size: level.Size}
}

// complete sets each group's variable to its cost.
func (b *benders) complete(x []float64) error {
	y, steps := b.binaries(x), 0
	for _, g := range b.groups {
		var cost rounding.Sum
		for _, c := range g.clients {
			p := c.pieceAt(y, len(c.arcs))
			cost.Add(c.weight * p.cost)
			steps += 8 + 2*p.count
		}
		x[g.variable] = cost.Value()
	}
	return b.ledger.Spend(steps)
}

// isWhole reports whether every group's cost is a whole number at every choice.
func (b *benders) isWhole() bool {
	for _, g := range b.groups {
		for _, c := range g.clients {
			isFractional := func(a arc) bool { return math.Mod(c.weight*a.cost, 1) != 0 }
			if isFractional(arc{cost: c.worst}) || slices.ContainsFunc(c.arcs, isFractional) {
				return false
			}
		}
	}
	return true
}
